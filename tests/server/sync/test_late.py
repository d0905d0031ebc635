from fieldtally.client import new_record
from fieldtally.review import edits
from fieldtally.review.items import item_of
from fieldtally.studies.setup import change_study
from tests.desk import COORDINATOR, TEAM_B
from tests.survey import count


def close(zone, closed=True):
    change_study(zone.data_folder, COORDINATOR, zone.id, {"closed": closed})


def counted(zone):
    state = zone.state
    return {one: state.arrivals[one].author for one in state.ledger.counting}


def test_reopening_takes_late_records_in_under_their_teams_names(zone, desk):
    close(zone)
    first, dismissed, mended = zone.visit("AAA")
    mend = zone.send(count(zone.herds[2], 1, mends=mended["id"]))
    other = zone.send(count(zone.herds[3]), team=TEAM_B)
    ruling = zone.send(new_record("herd_exclusion", {"herd": zone.herds[4], "reason": "Gone"}))
    [key] = [held.key for held in zone.state.held() if held.id == dismissed["id"]]
    with zone.data_folder.states.writing(zone.id, COORDINATOR) as writer:
        writer.add_review(key, "reject", "Made after the end")

    said = desk.submit(f"{zone.path}/settings", action="/reopen")
    assert "The 3 records that came while it was closed have gone in" in said
    assert counted(zone) == {first["id"]: "Team A", mend["id"]: "Team A", other["id"]: "Team B"}
    assert [held.id for held in zone.state.held()] == [ruling["id"]]


def test_late_record_accepted_alone_keeps_its_teams_name(zone):
    close(zone)
    [late] = zone.visit("A")
    close(zone, False)
    item = item_of(zone.state, zone.state.held()[0].key, {})
    edits.accept(zone.data_folder, COORDINATOR, zone.id, item)
    assert counted(zone) == {late["id"]: "Team A"}
