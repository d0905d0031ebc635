"""A coordinator's word outlasts a tablet's."""

import pytest

from fieldtally.review.actions import review
from fieldtally.studies.setup import change_study
from fieldtally.transfer.exports import export_study
from tests.desk import COORDINATOR
from tests.survey import count, withdrawal


def rule(zone, action, record):
    review(zone.data_folder, COORDINATOR, zone.id, action, "Asked", {record["id"]: 2**40})


def edit(record, infested):
    return count(record["data"]["herd"], infested, supersedes=record["id"])


def counting(zone, *records):
    exported = b"".join(export_study(zone.data_folder, zone.id, "csv").blocks).decode()
    found = [record["id"] in zone.state.ledger.counting for record in records]
    assert [record["id"] in [line[:36] for line in exported.split()] for record in records] == found
    return found


def test_saving_a_rejected_count_again_is_queued_and_stops_nothing_until_approved(zone, desk):
    last = zone.visit("AAAPP")[-1]
    rule(zone, "reject", last)
    again = zone.send(edit(last, 1))
    assert (zone.state.decision["status"], counting(zone, again)) == ("continue", [False])
    page = desk.read(f"{zone.path}/review")
    for text in ("Changed after review", "could change the decision", "Rejected", "Asked"):
        assert text in page
    desk.submit(f"{zone.path}/review", action="/reviews")
    assert (zone.state.decision["status"], counting(zone, again)) == ("stop", [True])
    assert "Nothing to review" in desk.read(f"{zone.path}/review")


@pytest.mark.parametrize("change", [withdrawal, lambda record: edit(record, 0)])
def test_an_approved_count_stands_through_a_change_of_settings(zone, desk, change):
    last = zone.visit("AAAPP")[-1]
    rule(zone, "approve", last)
    changed = zone.send(change(last))
    for approved_only in (True, False):
        changes = {"settings": {"approved_only": approved_only}}
        change_study(zone.data_folder, COORDINATOR, zone.id, changes)
    assert counting(zone, last, changed) == [True, False]
    assert "no effect unless you approve it" in desk.read(f"{zone.path}/review")
    rule(zone, "reject", changed)
    assert "Nothing to review" in desk.read(f"{zone.path}/review")


@pytest.mark.parametrize("ids", [("0", "f"), ("f", "0")])
def test_an_approved_edit_takes_the_place_of_the_desk_correction_that_it_rivals(zone, ids):
    (first,) = zone.visit("A")
    at_desk, in_field = (edit(first, n + 1) for n in range(2))
    for record, digit in zip((at_desk, in_field), ids, strict=True):
        record["id"] = digit + record["id"][1:]
    zone.send(at_desk, team=COORDINATOR)
    zone.send(in_field)
    assert counting(zone, at_desk, in_field) == [True, False]
    rule(zone, "approve", in_field)
    assert counting(zone, at_desk, in_field) == [False, True]


def test_another_correction_after_a_rejected_one_counts_and_is_queued(zone, desk):
    (first,) = zone.visit("A")
    rule(zone, "reject", zone.send(edit(first, 1)))
    assert counting(zone, first, zone.send(edit(first, 1))) == [True, False]
    assert counting(zone, first, zone.send(edit(first, 2))) == [False, True]
    assert "the change is in force" in desk.read(f"{zone.path}/review")


@pytest.mark.parametrize("approved_only", [False, True])
@pytest.mark.parametrize("keeps_edit", [False, True])
def test_many_edits_of_an_approved_count_are_one_choice(zone, desk, keeps_edit, approved_only):
    settings = {"settings": {"approved_only": approved_only}}
    change_study(zone.data_folder, COORDINATOR, zone.id, settings)
    counts = zone.visit("AAAPP")
    for one in counts:
        rule(zone, "approve", one)
    approved, queue = counts[-1], f"{zone.path}/review"
    zone.send(*(edit(approved, 2) for _ in range(40)))
    clean = zone.send(edit(approved, 0))

    page = desk.read(queue)
    assert ("All 1 " in page, page.count("Keep this version")) == (True, 6)
    assert "If the other version were kept Continue" in page
    assert desk.read(desk.link(queue, "See all 42 versions")).count("Keep this version") == 42

    kept = clean if keeps_edit else approved
    assert "Nothing to review" in desk.submit(queue, action=f"{kept['id']}/keep")
    assert counting(zone, approved, clean) == [not keeps_edit, keeps_edit]
