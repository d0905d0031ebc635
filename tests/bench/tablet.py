"""Opening offline and saving, on a slow tablet that holds 10,000 records and on an empty one."""

import json
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.bench import workloads
from tests.browser import indexeddb
from tests.browser.chromium import MortalBrowser
from tests.browser.network import Network
from tests.browser.tablet import PHONE, Tablet
from tests.running import RunningServer, wait_until
from tests.survey import count

RECORDS = 10_000
SLOWDOWN = 4
RUNS = 7
SETUP_SECONDS = 300
HOMES = {"herds": ".visits", "traps": ".morning", "cages": ".series"}
"""The list of what to do next, which each home screen draws under its decision."""
OWN_FIELDS = [
    {"name": "weather", "label": "Weather", "type": "choice", "choices": ["Dry", "Wet"]},
    {"name": "minutes", "label": "Minutes spent", "type": "integer"},
]

# Resolves with the time just after the first frame that shows the element.
SHOWN = """window.shown = (selector) => new Promise((resolve, reject) => {
  setTimeout(() => reject(new Error(`${selector} was never shown`)), 120_000);
  const watcher = new MutationObserver(() => {
    if (!document.querySelector(selector)) return;
    watcher.disconnect();
    requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
  });
  watcher.observe(document, {childList: true, subtree: true});
});"""
SAVE = """async (home) => {
  const moments = Promise.all([shown(".toast"), shown(home)]);
  const tapped = performance.now();
  document.querySelector(".save button").click();
  return (await moments).map((moment) => moment - tapped);
}"""


def measure() -> dict:
    """Median milliseconds. Half the records are the tablet's own, and half are pulled.

    `save` runs from the tap until "Saved" is painted, and `home_after_save` until the new decision.
    """
    cases = {"empty": ("herds", 0)} | {protocol: (protocol, RECORDS) for protocol in HOMES}
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = MortalBrowser(playwright, Path(folder) / "profile")
        try:
            context = browser.start()
            with RunningServer(Path(folder) / "data") as server:
                # Each tablet has its own proxy, and so its own origin and storage.
                urls = {name: _tablet(context, server, *case) for name, case in cases.items()}
            runs = [
                {name: _open_and_save(context, url, cases[name][0]) for name, url in urls.items()}
                for _ in range(RUNS)
            ]
        finally:
            browser.kill()
    figures = {"records": RECORDS, "cpu_slowdown": SLOWDOWN}
    for name, steps in runs[0].items():
        figures[name] = {
            f"{step}_ms": round(statistics.median(run[name][step] for run in runs))
            for step in steps
        }
    return figures


def new_study(server, protocol, size, herds=12_000):
    """A new study's id, and records for it."""
    settings, register = workloads.STUDIES[protocol]
    register = workloads.farms(herds) if protocol == "herds" else register
    settings = settings | {"extra_fields": OWN_FIELDS}
    study = server.client.create_study(protocol, protocol, settings, register)
    if protocol == "herds":
        left = {draw["herd"] for draw in server.client.draws(study)[150:]}
        records = (count(row["herd"]) for row in register if row["herd"] not in left)
    elif protocol == "traps":
        records = workloads.captures(rounds=True)
    else:
        # The last series has had no check yet.
        records, size = workloads.cage_checks(), size + 1
    extra = {"observer": "Team A", "extra": {"weather": "Dry", "minutes": 12}}
    return study, [record | extra for record in workloads.take(records, size)]


def _tablet(context, server, protocol, size):
    """The address of a tablet that holds this many records, with the network cut."""
    study, records = new_study(server, protocol, size)
    pulled, own = records[::2], records[1::2]
    server.client.sync(study, pulled)

    network = Network(server.url)
    tablet = Tablet(context.new_page(), network.url)
    tablet.page.set_default_timeout(SETUP_SECONDS * 1000)
    tablet.enrol(server.client.invite(study)).wait_until_installed()
    database = indexeddb.dump(tablet.page)
    journal = database["stores"]["journal"]["rows"]
    for start in range(0, len(own), 100):
        entries = [{"type": "saved", "record": record} for record in own[start : start + 100]]
        text = "".join(f"{json.dumps(entry, separators=',:')}," for entry in entries)
        journal.append({"study": study, "number": len(journal), "text": text})
    indexeddb.load(tablet.page, network.url, database)
    tablet.open().wait_until_synced()
    [listed] = server.client.request("GET", f"/studies/{study}/tablets")["tablets"]
    assert listed["records"] == len(own)
    wait_until(lambda: not server.client.results(study)["stale"], SETUP_SECONDS)
    tablet.sync()
    tablet.page.close()
    network.close()
    return network.url


def _open_and_save(context, url, protocol):
    tablet = Tablet(context.new_page(), url)
    page = tablet.page
    page.set_viewport_size(PHONE)
    page.add_init_script(f"{SHOWN} window.opened = shown('{HOMES[protocol]}');")
    context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": SLOWDOWN})
    tablet.open()
    opened = page.evaluate("() => opened")
    fill_a_form(tablet, protocol)
    tablet.sees("Discard this draft")
    page.wait_for_timeout(500)
    saved, home = page.evaluate(SAVE, HOMES[protocol])
    page.close()
    return {"open": opened, "save": saved, "home_after_save": home}


def fill_a_form(tablet, protocol):
    if protocol == "herds":
        tablet.page.locator(".visits .row").first.click()
        tablet.fill({"Animals examined": 30})
    elif protocol == "traps":
        tablet.tap("Record a capture")
        tablet.fill({"Trap": "B2", "Tag": "4E19D2"})
        for choice in ("Recaptured", "Female"):
            tablet.page.get_by_role("radio", name=choice, exact=True).check()
    else:
        tablet.page.locator(".series .button").first.click()
        tablet.fill({"Moving nymphs": 28})
