"""Opening offline and saving, on a slow tablet that holds 10,000 records and on an empty one."""

import json
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser import indexeddb
from tests.browser.chromium import MortalBrowser
from tests.browser.herd_survey import HerdSurvey, herd_count
from tests.browser.network import Network
from tests.browser.tablet import PHONE, Tablet
from tests.running import RunningServer

RECORDS = 10_000
SLOWDOWN = 4
RUNS = 7

# Resolves with the time just after the first frame that shows the element.
SHOWN = """window.shown = (selector) => new Promise((resolve) => {
  const watcher = new MutationObserver(() => {
    if (!document.querySelector(selector)) return;
    watcher.disconnect();
    requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
  });
  watcher.observe(document, {childList: true, subtree: true});
});
window.opened = shown(".visits");"""
SAVE = """async () => {
  const moments = Promise.all([shown(".toast"), shown(".visits")]);
  const tapped = performance.now();
  document.querySelector(".save button").click();
  return (await moments).map((moment) => moment - tapped);
}"""


def measure() -> dict:
    """Median milliseconds. Half the records are the tablet's own, and half are pulled.

    `save` runs from the tap until "Saved" is painted, and `home_after_save` until the new decision.
    """
    with (
        tempfile.TemporaryDirectory() as folder,
        RunningServer(Path(folder) / "data") as server,
        sync_playwright() as playwright,
    ):
        browser = MortalBrowser(playwright, Path(folder) / "profile")
        try:
            context = browser.start()
            context.add_init_script(SHOWN)
            # Each tablet has its own proxy, and so its own origin and storage.
            empty, full = (_tablet(context, server, records) for records in (0, RECORDS))
            runs = [
                (_open_and_save(context, empty), _open_and_save(context, full)) for _ in range(RUNS)
            ]
        finally:
            browser.kill()
    figures = {"records": RECORDS, "cpu_slowdown": SLOWDOWN}
    for suffix, times in zip(("_empty", ""), zip(*runs, strict=True), strict=True):
        for name in times[0]:
            figures[f"{name}{suffix}_ms"] = round(statistics.median(run[name] for run in times))
    return figures


def _tablet(context, server, records):
    """The address of a tablet that holds this many records, with the network cut."""
    survey = HerdSurvey(server, herds=12_000, min_herds=200, max_herds=1000, threshold=0.05)
    left = set(survey.herds[150:])
    herds = [herd for number in range(12_000) if (herd := f"0{2200000 + number}") not in left]
    counts = [herd_count(herd, observer="Team A") for herd in herds[:records]]
    pulled, own = counts[::2], counts[1::2]
    for start in range(0, len(pulled), 500):
        survey.send(*pulled[start : start + 500])

    network = Network(server.url)
    tablet = Tablet(context.new_page(), network.url).enrol(survey.invite())
    tablet.wait_until_installed()
    database = indexeddb.dump(tablet.page)
    journal = database["stores"]["journal"]["rows"]
    for start in range(0, len(own), 100):
        entries = [{"type": "saved", "record": record} for record in own[start : start + 100]]
        text = "".join(f"{json.dumps(entry, separators=',:')}," for entry in entries)
        journal.append({"study": survey.id, "number": len(journal), "text": text})
    indexeddb.load(tablet.page, network.url, database)
    tablet.open().wait_until_synced()
    assert survey.tablets().popitem()[1]["records"] == len(own)
    tablet.page.close()
    network.close()
    return network.url


def _open_and_save(context, url):
    tablet = Tablet(context.new_page(), url)
    page = tablet.page
    page.set_viewport_size(PHONE)
    context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": SLOWDOWN})
    tablet.open()
    opened = page.evaluate("() => opened")
    page.locator(".visits .row").first.click()
    tablet.fill({"Animals examined": 30})
    tablet.sees("Discard this draft")
    page.wait_for_timeout(500)
    saved, home = page.evaluate(SAVE)
    page.close()
    return {"open": opened, "save": saved, "home_after_save": home}
