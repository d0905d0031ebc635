"""Asking a question never changes what counts."""

import pytest

from fieldtally.review.actions import review
from fieldtally.studies.setup import change_study
from tests.desk import COORDINATOR, words
from tests.survey import withdrawal


def rule(zone, action, *records):
    versions = {record["id"]: 2**40 for record in records}
    review(zone.data_folder, COORDINATOR, zone.id, action, "Seen", versions)


def query(desk, zone, *records):
    """As the ticks of a list send it."""
    send = desk.form(f"{zone.path}/records", "/reviews")
    seen = [f"{record['id']}:{2**40}" for record in records]
    return send({"action": "query", "reason": "Which barn?", "seen": seen})


@pytest.mark.parametrize("ruling", ["rejected", "approved only", "approved, then withdrawn"])
def test_the_pages_take_no_query_that_would_undo_a_ruling(desk, zone, ruling):
    first, *others, last = zone.visit("AAAPP")
    if ruling == "approved only":
        change_study(zone.data_folder, COORDINATOR, zone.id, {"settings": {"approved_only": True}})
        rule(zone, "approve", *others)
    rule(zone, "reject" if ruling == "rejected" else "approve", last)
    if ruling == "approved, then withdrawn":
        zone.send(withdrawal(last))
    head = zone.state.head

    page = desk.get(f"{zone.path}/records/{last['id']}")
    assert 'value="query"' not in page.text
    assert "To ask one all the same, undo the review first." in words(page)
    refused = query(desk, zone, first, last)
    assert (refused.status_code, zone.state.head) == (422, head)
    assert "A query would undo a rejection" in words(refused)
    assert "no longer ticked" in words(refused)

    # Programs keep the plain rule: the latest review holds.
    rule(zone, "query", last)
    assert (last["id"] in zone.state.ledger.counting) == (ruling == "rejected")


def test_an_approved_record_that_counts_either_way_can_be_queried(desk, zone):
    last = zone.visit("AAAPP")[-1]
    rule(zone, "approve", last)
    assert 'value="query"' in desk.get(f"{zone.path}/records/{last['id']}").text
    assert "Record queried." in words(query(desk, zone, last))
    assert zone.state.decision["status"] == "stop"
