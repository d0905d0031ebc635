import itertools
import json
from pathlib import Path

import pytest

from fieldtally_core.ledger import Ledger
from fieldtally_core.records import Record

VECTORS = Path(__file__).parents[2] / "shared/contract/vectors/ledger.json"
CASES = json.loads(VECTORS.read_text(encoding="utf-8"))["cases"]


def arrivals(case):
    """Every order of the case's records and reviews, each arriving twice."""
    records = [Record(**link, observed_on="", recorded_at="", data={}) for link in case["records"]]
    for order in itertools.permutations([*records, *case["reviews"].items()]):
        yield [*order, *order]


def feed(ledger, event):
    return ledger.add(event) if isinstance(event, Record) else ledger.review(*event)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_standing_is_the_same_in_every_order_of_arrival(case):
    for events in arrivals(case):
        ledger = Ledger(case["approved_only"])
        for event in events:
            feed(ledger, event)
        assert {id_: ledger.standing(id_) for id_ in ledger.records} == case["standing"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_shifts_add_up_to_the_records_that_count(case):
    expected = [id_ for id_, standing in sorted(case["standing"].items()) if standing == "counts"]
    for events in arrivals(case):
        ledger = Ledger(case["approved_only"])
        tallied = []
        for event in events:
            shift = feed(ledger, event)
            for record in shift.left:
                tallied.remove(record.id)
            tallied += [record.id for record in shift.entered]
        assert sorted(tallied) == expected
