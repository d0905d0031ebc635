"""A trapping morning and afternoon on the tablet, with no signal."""

from datetime import timedelta

from playwright.sync_api import expect

from fieldtally.client import new_record
from tests.browser.accessibility import serious_findings
from tests.browser.test_traps import TODAY, Trapping, choose, scan, tap_trap

GRID = {"rows": 4, "columns": 3}
NORTH, SOUTH = ([f"{row}{n}" for row in rows for n in (1, 2, 3)] for rows in ("AB", "CD"))
MOUSE = {"tag": "1E4110", "species": "Microcebus murinus", "sex": "male", "age": "adult"}
DWARF = {"tag": "77C0DE", "species": "Cheirogaleus medius", "sex": "female"}


def ago(nights, kind, **data):
    return new_record(kind, data, TODAY - timedelta(nights))


def sure_nights(nights_ago, traps):
    """The same animal in each trap every night, which soon makes the estimate precise."""
    return [
        record
        for nights in nights_ago
        for record in (
            ago(nights, "trap_round", occupied=traps),
            *(ago(nights, "capture", trap=trap, tag=trap * 3) for trap in traps),
        )
    ]


def with_known_animals(server):
    known = [ago(1, "capture", trap="A1", **MOUSE), ago(1, "capture", trap="A2", **DWARF)]
    return Trapping(server, known, **GRID)


def checked(tablet, name):
    return tablet.page.get_by_role("radio", name=name, exact=True)


def test_recaptures_take_one_tap_each_and_are_ticked_off_at_release(shared_server, new_tablet):
    trapping = with_known_animals(shared_server)
    trapping.client.sync(trapping.id, [ago(0, "trap_round", occupied=["C2", "B1"])])
    tablet = trapping.enrol(new_tablet)
    tablet.go_offline()
    tablet.tap("B1")
    for trap, animal, weight in (("B1", MOUSE, 61), ("C2", DWARF, 150)):
        expect(tablet.field("Trap")).to_have_value(trap)
        scan(tablet, animal["tag"])
        expect(tablet.field("Weight (g)")).to_be_in_viewport(ratio=1)
        tablet.fill({"Weight (g)": weight})
        tablet.tap("Save and next")
    tablet.sees("B1 · Microcebus murinus · Male · 61 g")

    tablet.tap("Release list")
    boxes = tablet.page.get_by_role("checkbox")
    expect(boxes.first).to_have_accessible_name("B1 Microcebus murinus 1E4110 · Male")
    boxes.last.check()
    assert serious_findings(tablet.page) == {}
    tablet.page.reload()
    tablet.sees("Released: 1 of 2")
    expect(boxes.last).to_be_checked()

    tablet.home()
    tablet.go_online()
    tablet.sync()
    saved = {e["record"]["data"]["trap"]: e["record"]["data"] for e in trapping.records("capture")}
    again = {"marking": "recaptured", "fate": "released"}
    assert saved == {
        "B1": {"trap": "B1", "weight_g": 61, **MOUSE, **again},
        "C2": {"trap": "C2", "weight_g": 150, **DWARF, **again},
    }


def test_another_tag_takes_back_what_was_filled_in_but_not_what_was_chosen(
    shared_server, new_tablet
):
    tablet = with_known_animals(shared_server).enrol(new_tablet)
    tablet.tap("Record a capture")
    tablet.fill({"Trap": "A1", "Tag": "١E٤١١٠"})
    expect(checked(tablet, "Microcebus murinus")).to_be_checked()
    tablet.fill({"Tag": "1E4110999"})
    expect(checked(tablet, "Cheirogaleus medius")).to_be_checked()
    expect(checked(tablet, "Male")).not_to_be_checked()
    expect(checked(tablet, "Recaptured")).not_to_be_checked()

    choose(tablet, "Female")
    tablet.fill({"Tag": MOUSE["tag"]})
    expect(checked(tablet, "Female")).to_be_checked()
    choose(tablet, "Cheirogaleus medius")
    tablet.page.evaluate("() => scrollTo(0, 0)")
    expect(tablet.page.locator(".repeats")).to_contain_text("recorded as Microcebus murinus")

    tablet.tap("Save and next")
    expect(tablet.field("Tag")).to_have_value("")
    expect(tablet.field("Trap")).to_have_value("")


def test_second_tap_on_a_capture_s_save_does_not_save_the_round(shared_server, new_tablet):
    trapping = with_known_animals(shared_server)
    tablet = trapping.enrol(new_tablet)
    tablet.tap("Do the round")
    for trap, animal, button in (("B2", DWARF, "Save"), ("B3", MOUSE, "Save and next")):
        tap_trap(tablet, trap)
        tablet.tap("Animal")
        tablet.tap(f"Record the animal in {trap}")
        scan(tablet, animal["tag"])
        save = tablet.page.get_by_role("button", name=button, exact=True)
        save.click(trial=True)
        box = save.bounding_box()
        for _ in range(2):
            tablet.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
            tablet.page.wait_for_timeout(250)
        tablet.sees("Tap a trap on the map")
        tablet.wait_until_uncovered()
    tablet.home()
    tablet.sync()
    assert (len(trapping.records("capture")), trapping.records("trap_round")) == (2, [])


def test_last_month_s_stop_is_not_today_s_advice(shared_server, new_tablet):
    trapping = Trapping(shared_server, sure_nights([32, 31, 30], NORTH + SOUTH), **GRID)
    assert trapping.client.results(trapping.id)["decision"]["status"] == "stop"
    tablet = trapping.enrol(new_tablet)
    expect(tablet.decision.get_by_role("heading")).to_have_text("No session under way")
    tablet.go_offline()
    tablet.tap("Do the round")
    tablet.save()
    expect(tablet.decision).to_contain_text("CONTINUE")
    expect(tablet.decision).to_contain_text("One night is done")


def test_stop_waits_for_the_other_team_s_traps_and_names_it(shared_server, new_tablet):
    records = [*sure_nights([2, 1], NORTH + SOUTH), *sure_nights([0], NORTH)[1:]]
    trapping = Trapping(shared_server, records, **GRID)
    code = trapping.client.invite(trapping.id)
    first, second = (new_tablet(shared_server.url).enrol(code, f"Team {n}") for n in "AB")
    path = f"/studies/{trapping.id}"
    ids = {t["name"]: t["id"] for t in trapping.client.request("GET", f"{path}/tablets")["tablets"]}
    shares = {ids["Team A"]: ["A", "B"], ids["Team B"]: ["C", "D"]}
    trapping.client.request("PATCH", path, {"assignments": shares})
    first.sync()
    first.sees("Left to report: Team B (C, D).")
    first.go_offline()
    first.tap("Do the round")
    first.save()
    expect(first.decision).to_have_attribute("data-source", "tablet")
    for words in ("CONTINUE", "6 traps that were out", "Left to report: Team B (C, D)."):
        expect(first.decision).to_contain_text(words)

    second.sync()
    second.go_offline()
    second.tap("Do the round")
    second.tap("D")
    second.tap("Mark the 3 unchecked as not set")
    second.sees("not set: 3")
    second.save()
    expect(second.decision).to_contain_text("STOP")


def test_round_offers_only_today_s_block(shared_server, new_tablet):
    blocks = "North = A:B; South = C:D"
    trapping = Trapping(shared_server, sure_nights([3, 2, 1], NORTH), blocks=blocks, **GRID)
    tablet = trapping.enrol(new_tablet)
    expect(tablet.decision).to_contain_text("block North is done. Move the traps to block South.")
    expect(tablet.decision).to_contain_text("CONTINUE")
    tablet.go_offline()
    tablet.tap("Do the round")
    shown = tablet.page.locator(".grid-map text")
    expect(shown).to_have_text(SOUTH)
    tablet.tap("North")
    expect(shown).to_have_text(NORTH + SOUTH)
    tablet.tap("North")
    assert serious_findings(tablet.page) == {}
    tablet.save()
    expect(tablet.decision).to_contain_text("Block South: to go on. Nights: 1")
    tablet.go_online()
    tablet.sync()
    [round_] = trapping.records("trap_round")
    assert round_["record"]["data"]["empty"] == SOUTH
    decision = trapping.client.results(trapping.id)["decision"]
    assert [(block["nights"], block["status"]) for block in decision["blocks"]] == [
        (3, "stop"),
        (1, "continue"),
    ]
