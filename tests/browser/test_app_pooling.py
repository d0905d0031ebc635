"""Teams that meet with no signal share their records by file."""

import json

from playwright.sync_api import expect

from tests.browser.herd_survey import HerdSurvey, count, herd_count, listed
from tests.browser.test_traps import Trapping


def unsealed(study_id, *records):
    """Only the server can tell that it is."""
    file = {"format": "fieldtally-handover", "version": 1, "study": study_id, "tablet": "b"}
    return json.dumps(
        file | {"name": "Team B", "payload": json.dumps(records), "seal": "0"}
    ).encode()


def test_colleagues_records_enter_the_list_and_the_decision(new_tablet, network, shared_server):
    survey = HerdSurvey(shared_server, min_herds=2, max_herds=6)
    mine, theirs = (new_tablet(network.url).enrol(survey.invite(), f"Team {x}") for x in "AB")
    mine.wait_until_installed()
    network.cut()
    count(mine, survey.herds[0], infested=1)
    count(theirs, survey.herds[1], infested=3)
    content = theirs.saved_file()
    theirs.page.close()
    expect(mine.decision).to_contain_text("CONTINUE")
    for _ in range(2):
        mine.take(content)
        mine.sees("To deliver")
    mine.page.reload()
    mine.tap("Records")
    expect(mine.page.locator(".row .badge")).to_have_text(["Waiting", "By file from Team B"])
    mine.home()
    expect(mine.decision).to_contain_text("STOP")
    expect(mine.decision).to_contain_text("It includes a record taken by file from Team B")

    network.mend()
    mine.sync()
    expect(mine.decision).not_to_contain_text("by file")
    assert (survey.decision()["status"], survey.decision()["n"]) == ("stop", 2)


def test_what_the_server_would_not_take_does_not_stay_in_the_count(tablet, survey, network):
    first, second, third = survey.herds[:3]
    refused = herd_count(first, infested=1)
    ruling = herd_count(third) | {"kind": "herd_exclusion", "data": {"herd": third, "reason": "x"}}
    records = [refused, herd_count(first, mends=refused["id"]), herd_count(second, 31), ruling, 7]
    before = listed(tablet)
    network.cut()
    tablet.take(unsealed(survey.id, *records))
    tablet.sees("To deliver")
    tablet.home()
    tablet.sees("It includes a record taken by file")
    assert set(before) - set(listed(tablet)) == {first}
    tablet.sees("with warbles0")

    network.mend()
    tablet.sync()
    assert listed(tablet) == before


def test_animal_tagged_by_a_colleague_is_known_by_its_tag(new_tablet, network, shared_server):
    trapping = Trapping(shared_server)
    tablet = new_tablet(network.url).enrol(trapping.client.invite(trapping.id))
    network.cut()
    data = {"trap": "B2", "tag": "481516", "sex": "female", "weight_g": 141.5}
    tablet.take(unsealed(trapping.id, herd_count("") | {"kind": "capture", "data": data}))
    tablet.sees("To deliver")
    tablet.open(f"study/{trapping.id}/new/capture")
    tablet.fill({"Tag": "٤٨١٥١٦"})
    tablet.sees("141.5")


def test_a_record_with_no_note_is_not_found_by_the_word_undefined(tablet, survey):
    herd = survey.herds[0]
    tablet.go_offline()
    tablet.take(unsealed(survey.id, herd_count(herd)))
    tablet.home()
    tablet.tap("Records")
    for word, found in [(herd, 1), ("undefined", 0)]:
        tablet.fill({"Search": word})
        expect(tablet.page.locator(".row")).to_have_count(found)
