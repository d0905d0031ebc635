"""Databases that earlier versions of the app left on tablets must still open."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser import indexeddb

DUMPS = sorted((Path(__file__).parents[1] / "data/tablet").glob("indexeddb-*.json"))


def read(dump):
    return json.loads(dump.read_text(encoding="utf-8"))


def test_the_current_format_has_its_fixture(tablet):
    def layout(database):
        return database["version"], {name: s["keyPath"] for name, s in database["stores"].items()}

    assert layout(indexeddb.dump(tablet.page)) in [layout(read(dump)) for dump in DUMPS]


@pytest.mark.parametrize("dump", DUMPS, ids=lambda dump: dump.stem)
def test_database_of_each_format_opens_with_all_that_it_held(new_tablet, network, dump):
    tablet = new_tablet(network.url)
    indexeddb.load(tablet.page, network.url, read(dump))
    sent = []
    network.on_sync(lambda request: sent.append(request.records))
    tablet.open()
    tablet.sees("2 records waiting No connection")
    assert [record["data"]["animals_examined"] for record in sent[0]] == [13, 14]
    pooled = ["By file from Team C"] if read(dump)["version"] > 1 else []
    tablet.sees(f"herds counted{4 + len(pooled)}with warbles1")

    tablet.page.get_by_role("link", name="Unfinished").click()
    expect(tablet.field("Animals examined")).to_have_value("15")
    if pooled:
        expect(tablet.field("Observer")).to_have_value("Awa")
        expect(tablet.page.get_by_alt_text("Photo 1")).to_have_js_property("naturalWidth", 8)
        tablet.sees("to within 5 m")
    tablet.tap("Back")
    tablet.tap("Records")
    states = ["Waiting", "Waiting", "Refused", "Question", "Corrected", *pooled]
    expect(tablet.page.locator(".badge")).to_have_text(states)
    tablet.tap("Hand over")
    tablet.sees("Team B 1 record To deliver")


def test_newer_database_is_refused_untouched(new_tablet, network):
    newer = read(DUMPS[-1]) | {"version": 999}
    tablet = new_tablet(network.url)
    indexeddb.load(tablet.page, network.url, newer)
    tablet.open()
    tablet.sees("A newer version of the app wrote this tablet's records")
    assert indexeddb.dump(tablet.page) == newer
