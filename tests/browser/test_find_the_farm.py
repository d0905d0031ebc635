"""Reaching a farm with the tablet alone, and never losing one's place in the list."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.accessibility import serious_findings
from tests.browser.herd_survey import listed

HERE = {"latitude": 48.0, "longitude": -3.0}
# A minute of latitude is 1.85 km; at 48° north, 0.1° of longitude is 7.4 km.
FARMS = [
    {
        "herd": "02215031",
        "village": "Séno",
        "name": "GAEC de l’Étang",
        "phone": "+33 (0)2 61 91 00 01 / 06 39 98 00 02\n06 39 98 00 03",
        "address": "<b>Le Grand Pré</b>",
        "latitude": 48.0,
        "longitude": -2.9,
        "herd_size": 80,
        "details": {"Chien": "mord"},
    },
    {"herd": "02215032", "village": "Yvias", "latitude": 48 - 1 / 60, "longitude": -3.0},
    {"herd": "02215033", "village": "Kerfot"},
]
CENSUS = {"min_herds": 3, "max_herds": 3, "replacement": False}


@pytest.mark.parametrize(("protocol", "settings"), [("herds", CENSUS), ("sentinel", {})])
def test_farm_is_found_offline_by_its_details_distance_and_map(
    shared_server, new_tablet, protocol, settings
):
    coordinator = shared_server.client
    settings = settings | {"looked_for": "ticks"}
    study = coordinator.create_study("Simulated farms", protocol, settings, FARMS)
    tablet = new_tablet(shared_server.url, geolocation=HERE, permissions=["geolocation"])
    tablet.travel_to("2026-06-15T12:00:00Z")
    tablet.enrol(coordinator.invite(study), "Team A")
    tablet.go_offline()
    tablet.page.reload()

    tablet.tap("Nearest first")
    rows = tablet.page.locator(".visits.needed .row")
    expect(rows).to_contain_text(["1.9 km south", "7.4 km east", "Kerfot"])
    for typed in ("etang gaec", "06.39.98", "MORD"):
        tablet.fill({"Herd or village": typed})
        assert listed(tablet) == ["02215031"]
    rows.click()
    farm = tablet.page.locator(".farm")
    expect(farm).to_contain_text(
        re.compile(r"<b>Le Grand Pré</b>7.4\skm east.*size80Chienmord", re.DOTALL)
    )
    assert [link.get_attribute("href") for link in farm.get_by_role("link").all()] == [
        "tel:+33261910001",
        "tel:0639980002",
        "tel:0639980003",
        "geo:48,-2.9?q=48,-2.9",
    ]
    tablet.tap("I could not examine this herd")
    tablet.field("Owner absent").check()
    tablet.fill({"Note": "Back after five"})
    tablet.save()

    rows.click()
    expect(farm).to_contain_text(re.compile(r"15 Jun 2026Owner absent\sBack after five"))
    tablet.fill({"Animals examined": 12, "Animals with ticks": 1})
    tablet.sees("The register gives this herd 80 animals.")
    assert serious_findings(tablet.page) == {}
    tablet.save()

    tablet.fill({"Herd or village": ""})
    tablet.tap("Map")
    tablet.sees("With no position: 1.")
    done, to_do = (tablet.page.locator(f".sheet .{state}") for state in ("infested", "needed"))
    assert done.bounding_box()["x"] > to_do.bounding_box()["x"] + 250
    assert done.bounding_box()["y"] < to_do.bounding_box()["y"] - 50
    assert serious_findings(tablet.page) == {}
    to_do.click()
    expect(tablet.page.locator(".subject")).to_contain_text("02215032")


@pytest.mark.parametrize(
    ("protocol", "settings"), [("herds", {"replacement": False}), ("sentinel", {})]
)
def test_list_comes_back_as_it_was_left(shared_server, new_tablet, protocol, settings):
    coordinator = shared_server.client
    register = [{"herd": f"0{2200000 + n}", "village": f"Village {n}"} for n in range(200)]
    study = coordinator.create_study("Simulated villages", protocol, settings, register)
    tablet = new_tablet(shared_server.url)
    tablet.travel_to("2026-06-15T12:00:00Z")
    tablet.enrol(coordinator.invite(study), "Team A")
    rows = tablet.page.locator(".visits.needed .row")

    tablet.page.get_by_role("button", name="more").click()
    herd = rows.nth(70).locator("strong").inner_text()
    rows.nth(70).click()
    tablet.tap("Back")
    expect(rows.nth(70)).to_be_in_viewport()

    tablet.fill({"Herd or village": herd})
    rows.click()
    tablet.fill({"Animals examined": 30})
    tablet.save()
    expect(tablet.field("Herd or village")).to_have_value(herd)
    counted = tablet.page.locator(".visits.others .row")
    expect(counted).to_contain_text("Counted 15 Jun 2026")
    counted.click()
    tablet.tap("Correct the count of 15 Jun 2026")
    expect(tablet.field("Animals examined")).to_have_value("30")
    tablet.home()

    tablet.fill({"Herd or village": ""})
    tablet.tap("Villages")
    assert tablet.page.locator(".villages").bounding_box()["height"] < 450
    other = next(row for row in register[100:] if row["herd"] != herd)
    tablet.fill({"Find a village": other["village"]})
    tablet.tap(other["village"])
    assert listed(tablet) == [other["herd"]]
