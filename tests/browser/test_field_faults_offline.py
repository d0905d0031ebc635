"""The app's offline copy, and transfers over a poor link."""

import random
import threading

import pytest
from playwright.sync_api import expect

from tests.browser.herd_survey import start_count
from tests.browser.network import Answer

NOT_READY, READY = "would not open without a signal", "This app opens with no network."
REPLACE = """async (ending) => {
  const cache = await caches.open((await caches.keys())[0]);
  const key = (await cache.keys()).find(({url}) => new URL(url).pathname.endsWith(ending));
  const whole = await cache.match(key);
  await cache.put(key, new Response((await whole.text()).slice(0, 300), whole));
}"""
ERASE = "async () => Promise.all((await caches.keys()).map((name) => caches.delete(name)))"
UNREGISTER = "async () => (await navigator.serviceWorker.getRegistration()).unregister()"
HARMS = [(ERASE, None), (REPLACE, ".js"), (REPLACE, ".html")]
# As Safari near 16.4 can.
CUT_COMPRESSION = """globalThis.CompressionStream = class extends CompressionStream {
  get readable() {
    return this.cut ??= super.readable.pipeThrough(new TransformStream({
      transform: (piece, out) => out.enqueue(piece.slice(0, 40)),
    }));
  }
  constructor(format) {
    super(format);
    return {readable: this.readable, writable: this.writable};
  }
}"""


def opens_offline(tablet, network):
    network.cut()
    tablet.page.context.new_cdp_session(tablet.page).send("Network.clearBrowserCache")
    tablet.page.goto("about:blank")
    tablet.open().decision.wait_for()


@pytest.mark.parametrize("answer", [None, Answer(200, b"<h1>Log in</h1>")], ids=["cut", "portal"])
def test_first_install_that_fails_says_so_and_is_taken_up(new_tablet, network, survey, answer):
    network.carry = lambda request: answer if "index.html" in request.path else request.forward()
    tablet = new_tablet(network.url).enrol(survey.invite())
    tablet.sees(NOT_READY)
    network.mend()
    tablet.tap("Studies")
    tablet.sees(READY)
    opens_offline(tablet, network)


def test_harmed_copy_is_never_promised_and_is_mended_with_a_signal(tablet, network):
    tablet.wait_until_installed()
    main = tablet.page.locator("main")
    for harm in HARMS:
        network.cut()
        tablet.page.evaluate(*harm)
        tablet.tap("Studies")
        tablet.sees(NOT_READY)
        expect(main).not_to_contain_text(READY)
        network.mend()
        tablet.home()
        tablet.sync()
        expect(main).not_to_contain_text(NOT_READY)
        opens_offline(tablet, network)


def test_worker_that_was_removed_is_put_back(tablet, network):
    tablet.wait_until_installed()
    tablet.page.evaluate(UNREGISTER)
    tablet.tap("Studies")
    tablet.sees(READY)
    opens_offline(tablet, network)


def test_app_with_a_damaged_script_still_opens_with_a_signal(tablet):
    tablet.wait_until_installed()
    tablet.page.evaluate(REPLACE, ".js")
    tablet.page.reload()
    tablet.tap("Studies")
    tablet.sees(READY)


def test_large_upload_is_given_the_time_that_a_slow_link_needs(new_tablet, network, survey):
    """The proxy takes the body at once, as the system's buffers do, and carries it slowly."""
    tablet = new_tablet(network.url)
    tablet.page.clock.install()
    tablet.enrol(survey.invite())
    network.cut()
    chance = random.Random(1)
    for herd in survey.herds[:6]:
        start_count(tablet, herd)
        tablet.fill({"Note": "".join(chr(chance.randint(0x4E00, 0x9FFF)) for _ in range(2000))})
        tablet.save()
    sizes, taken, carried = [], threading.Event(), threading.Event()

    def slowly(request):
        if request.records:
            sizes.append(len(request.body))
            taken.set()
            carried.wait(60)
        return request.forward()

    network.on_sync(slowly)
    tablet.tap("Sync")
    assert taken.wait(30)
    tablet.page.wait_for_timeout(300)
    bytes_a_second = 2400 / 8
    tablet.page.clock.fast_forward(round(1000 * sizes[0] / bytes_a_second))
    carried.set()
    tablet.wait_until_synced()
    assert len(sizes) == 1
    assert sizes[0] > 20_000
    assert len(survey.counted()) == 6


def test_compression_that_cuts_its_output_is_done_without(new_tablet, network, survey):
    tablet = new_tablet(network.url)
    tablet.page.add_init_script(CUT_COMPRESSION)
    tablet.enrol(survey.invite())
    start_count(tablet, survey.herds[0])
    tablet.fill({"Note": random.Random(1).randbytes(900).hex()})
    tablet.save()
    tablet.wait_until_synced()
    assert survey.counted() == survey.herds[:1]


def test_firefox_that_writes_late_is_warned_of(new_tablet, network, survey):
    agent = "Mozilla/5.0 (Android 10; Mobile; rv:115.0) Gecko/115.0 Firefox/115.0"
    tablet = new_tablet(network.url, user_agent=agent).enrol(survey.invite())
    tablet.tap("Studies")
    tablet.sees("This Firefox can lose the last record saved")
