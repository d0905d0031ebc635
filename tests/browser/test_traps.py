import math
import random
import re
from datetime import date, datetime, timedelta

import pytest
from playwright.sync_api import expect

from fieldtally.client import new_record
from fieldtally.demo import traps as demo
from tests.browser.accessibility import serious_findings
from tests.running import wait_until

KNOWN = "4E19D2"
TODAY = date.today()


class Trapping:
    def __init__(self, server, records=(), register=(), **settings):
        self.server, self.client = server, server.client
        self.id = self.client.create_study("Grid", "traps", settings, register)
        self.client.sync(self.id, records)

    def enrol(self, new_tablet, **options):
        return new_tablet(self.server.url, **options).enrol(self.client.invite(self.id))

    def fitted(self):
        return wait_until(lambda: not (r := self.client.results(self.id))["stale"] and r)

    def records(self, kind, day=TODAY):
        listed, after = [], 0
        path = f"/studies/{self.id}/records"
        while page := self.client.request("GET", f"{path}?after={after}")["records"]:
            listed, after = [*listed, *page], page[-1]["position"]
        return [
            entry
            for entry in listed
            if (entry["record"]["kind"], entry["record"]["observed_on"]) == (kind, str(day))
        ]


@pytest.fixture
def trapping(shared_server):
    """One female, caught yesterday."""
    data = {"trap": "B2", "tag": KNOWN, "sex": "female", "weight_g": 141.5}
    return Trapping(shared_server, [new_record("capture", data, TODAY - timedelta(1))])


def tap_trap(tablet, name):
    """On the map, as a thumb would."""
    tablet.wait_until_uncovered()
    box = tablet.page.locator(".grid-map .trap").get_by_text(name, exact=True).bounding_box()
    tablet.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def choose(tablet, *labels):
    for label in labels:
        tablet.page.get_by_role("radio", name=label, exact=True).check()


def scan(tablet, tag):
    expect(tablet.field("Tag")).to_be_focused()
    tablet.page.keyboard.type(f"{tag}\n")


def record_capture(tablet, trap, tag, weight="150"):
    tablet.tap("Record a capture")
    tablet.fill({"Trap": trap, "Tag": tag, "Weight (g)": weight})
    choose(tablet, "Recaptured", "Female")
    tablet.save()


def test_night_recorded_offline_gives_new_advice_and_estimates(shared_server, new_tablet):
    past = demo.simulate(random.Random(demo.SEED))
    trapping = Trapping(shared_server, past, demo.REGISTER, **demo.SETTINGS)
    before = trapping.fitted()
    session = [r["data"] for r in past if r["observed_on"] > "2009-12" and r["kind"] == "capture"]
    tags = [capture["tag"] for capture in session]
    again = [
        capture for capture in session if tags.count(capture["tag"]) == 1 and capture["trap"] > "N"
    ][:3]
    tablet = trapping.enrol(new_tablet)
    expect(tablet.decision).to_contain_text("CONTINUE")
    tablet.go_offline()
    tablet.page.reload()

    tablet.tap("Add a night to it: 18 Dec 2009")
    tablet.tap("Record a capture")
    tablet.tap("Back")
    expect(tablet.field("Traps checked on")).to_have_value("2009-12-18")
    tablet.tap("Do the round")
    traps = ["N03", "R07", "V11"]
    for trap, found in [*zip(traps, ["Animal"] * 3, strict=True), ("L01", "Sprung")]:
        tap_trap(tablet, trap)
        tablet.tap(found)
    tablet.save()
    for trap, earlier in zip(traps, again, strict=True):
        tablet.tap(trap)
        scan(tablet, earlier["tag"])
        tablet.save()
    expect(tablet.decision).to_have_attribute("data-source", "tablet")
    expect(tablet.decision).to_contain_text("Advice: end this session.")
    expect(tablet.decision).to_contain_text("STOP")
    offline = tablet.decision.locator("> p:not(.source)").all_inner_texts()

    tablet.go_online()
    tablet.sync()
    assert tablet.decision.locator("> p:not(.source)").all_inner_texts() == offline
    after = trapping.fitted()
    assert (after["decision"]["status"], after["decision"]["nights"]) == ("stop", 5)
    was, now = (r["decision"]["blocks"][1] for r in (before, after))
    assert now["recaptures"] == was["recaptures"] + 3
    [round_] = trapping.records("trap_round", "2009-12-18")
    data = round_["record"]["data"]
    assert (data["occupied"], data["sprung"], len(data["empty"])) == (traps, ["L01"], 117)
    old, new = (r["estimates"]["species"][0]["sessions"][-1]["closed"] for r in (before, after))
    assert (old["occasions"], new["occasions"]) == (4, 5)
    assert new["estimate"]["N"] != old["estimate"]["N"]
    tablet.sync()
    lower, upper = math.floor(now["lower"]), math.ceil(now["upper"])
    expect(tablet.page.locator(".fitted tbody tr").first).to_contain_text(f"({lower}–{upper})")


def test_scan_shows_history_and_warnings_offline_and_saves_nothing(trapping, new_tablet):
    tablet = trapping.enrol(new_tablet)
    tablet.go_offline()
    tablet.tap("Record a capture")
    scan(tablet, "'E&çDé")
    tablet.tap(f"Use {KNOWN}")
    tablet.sees("Caught once")
    tablet.sees("B2 · Female · 141.5 g")
    tablet.fill({"Trap": "B3"})
    choose(tablet, "New", "Male")
    tablet.sees("Recorded as new, but this tag was caught on")
    tablet.sees("This animal has been recorded as female.")
    assert serious_findings(tablet.page) == {}

    tablet.field("Tag").press("Enter")
    scan(tablet, "5E19D2")
    expect(tablet.field("Tag")).to_have_value("5E19D2")
    tablet.sees(f"One character away from a known tag: {KNOWN}.")
    tablet.home()
    tablet.go_online()
    tablet.sync()
    assert trapping.records("capture") == []


def test_doubtful_tags_and_animals_are_warned_of_offline_with_the_animal_in_hand(
    shared_server, new_tablet
):
    def caught(tag, nights_ago, **more):
        data = {"trap": "B2", "tag": tag, "species": "Cheirogaleus medius", **more}
        return new_record("capture", data, TODAY - timedelta(nights_ago))

    earlier = [
        caught("999123456789012", 1),
        caught("1E4110", 1, species="Microcebus murinus"),
        caught("DEAD77", 1, fate="dead"),
        caught(KNOWN, 0),
        caught("0", 0),
    ]
    tablet = Trapping(shared_server, earlier).enrol(new_tablet)
    tablet.go_offline()
    tablet.tap("Record a capture")
    warnings = tablet.page.locator(".message")
    for tag, expected in {
        "3E7.1CBE991A14": [],
        "1E4110": [],
        "7.10E+06": ["spreadsheet"],
        "DEAD77": ["dead"],
        KNOWN: ["night"],
        "0": [],
    }.items():
        tablet.fill({"Tag": tag})
        expect(warnings).to_have_text([re.compile(words) for words in expected])
        known = tag not in ("7.10E+06", "0")
        expect(tablet.page.get_by_text("Caught once")).to_have_count(int(known))
    tablet.fill({"Weight (g)": 1500})
    expect(warnings).to_have_text(["This is outside the expected 120 to 270 g."])


def test_weight_is_the_right_number_or_an_error(trapping, new_tablet):
    tablet = trapping.enrol(new_tablet)
    for trap, typed in {"A1": "1,5", "A2": "1.5", "A3": "1.234,5"}.items():
        record_capture(tablet, trap, trap * 3, typed)
    tablet.tap("Record a capture")
    tablet.fill({"Trap": "A4", "Tag": "77"})
    choose(tablet, "New", "Male")
    for doubtful in ("1,234", "1.5.2", "15O"):
        tablet.fill({"Weight (g)": doubtful})
        tablet.tap("Save")
        tablet.sees("This must be a number.")
    tablet.home()
    tablet.sync()
    saved = [entry["record"]["data"] for entry in trapping.records("capture")]
    assert {d["trap"]: d["weight_g"] for d in saved} == {"A1": 1.5, "A2": 1.5, "A3": 1234.5}


def test_capture_made_on_two_tablets_is_kept_flagged_and_counted_once(trapping, new_tablet):
    tablets = [trapping.enrol(new_tablet) for _ in "AB"]
    for tablet in tablets:
        tablet.go_offline()
    for tablet, spelling in zip(tablets, (KNOWN, KNOWN.lower()), strict=True):
        record_capture(tablet, "B2", spelling)
    for tablet in tablets:
        tablet.go_online()
        tablet.sync()
    flags = [[flag["code"] for flag in entry["flags"]] for entry in trapping.records("capture")]
    assert flags == [["capture_recorded_twice"]] * 2
    decision = trapping.client.results(trapping.id)["decision"]
    assert (decision["animals"], decision["recaptures"]) == (1, 1)


def test_two_teams_share_a_round_and_record_an_animal_on_the_way(trapping, new_tablet):
    first, second = (trapping.enrol(new_tablet) for _ in "AB")
    first.tap("Do the round")
    first.tap("None")
    first.tap("Save")
    first.sees("Mark at least one trap.")
    first.tap("A")
    first.tap("Next trap")
    first.tap("Animal")
    assert serious_findings(first.page) == {}
    first.tap("Record the animal in A2")
    first.tap("No tag")
    choose(first, "Male")
    first.save()
    first.sees("Checked: 11 · animals: 1")
    first.save()
    first.sync()
    second.sync()
    second.tap("Add to the round")
    second.sees("Checked: 110 · animals: 0")
    second.save()
    second.sync()
    assert serious_findings(second.page) == {}
    assert [entry["flags"] for entry in trapping.records("trap_round")] == [[], []]
    assert trapping.client.results(trapping.id)["decision"]["nights"] == 2


def test_proposed_plot_is_surveyed_in_french(trapping, new_tablet):
    [site] = trapping.fitted()["estimates"]["sites"]["unused"]
    tablet = trapping.enrol(new_tablet, locale="fr-FR")
    tablet.tap("Placettes d’habitat")
    tablet.tap(f"{site} À faire")
    tablet.fill({"Arbres de moins de 10 cm": 40, "Arbres de plus de 10 cm": 3})
    tablet.page.get_by_label("Ouverture de la canopée").fill("12,5")
    assert serious_findings(tablet.page) == {}
    tablet.save()
    tablet.sees(f"{site} Faite")
    assert serious_findings(tablet.page) == {}
    tablet.home()
    tablet.sync()
    measures = trapping.fitted()["estimates"]["habitat"]["measures"]
    assert [measure["unused"]["median"] for measure in measures.values()] == [16_000, 1200, 12.5]


def test_advice_drawn_away_by_a_misdated_record_comes_with_a_warning(trapping, new_tablet):
    tablet = trapping.enrol(new_tablet)
    warning = tablet.page.get_by_text("A record is misdated")
    tablet.sees("The session began on")
    expect(warning).to_have_count(0)
    ahead = TODAY + timedelta(366)
    trapping.client.sync(trapping.id, [new_record("capture", {"tag": KNOWN}, ahead)])
    tablet.sync()
    expect(warning).to_contain_text(str(ahead.year))


def test_clock_a_year_ahead_is_flagged_and_moves_no_advice(shared_server, new_tablet):
    decisions, flags = [], []
    for ahead in (0, 365):
        first = new_record("capture", {"trap": "B2", "tag": KNOWN}, TODAY - timedelta(1))
        trapping = Trapping(shared_server, [first])
        tablet = new_tablet(shared_server.url)
        tablet.page.clock.set_system_time(datetime.now() + timedelta(ahead))
        tablet.enrol(trapping.client.invite(trapping.id)).go_offline()
        record_capture(tablet, "B3", KNOWN)
        tablet.go_online()
        tablet.sync()
        [kept] = trapping.records("capture")
        flags.append("wrong_clock" in [flag["code"] for flag in kept["flags"]])
        decisions.append(trapping.client.results(trapping.id)["decision"])
    assert flags == [False, True]
    assert decisions[0] == decisions[1]
    assert (decisions[1]["nights"], decisions[1]["recaptures"]) == (2, 1)
