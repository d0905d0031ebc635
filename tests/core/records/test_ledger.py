import itertools
import json
import random
from pathlib import Path

import pytest

from fieldtally_core.records.ledger import Ledger
from fieldtally_core.records.record import Record

VECTORS = Path(__file__).parents[3] / "shared/contract/vectors/ledger.json"
CASES = json.loads(VECTORS.read_text(encoding="utf-8"))["cases"]


def arrivals(case):
    """Every order of the case's records and reviews, each arriving twice."""
    records = case["records"]
    for order in itertools.permutations([*records, *case["reviews"].items()]):
        yield [*order, *order]


def feed(ledger, event):
    if isinstance(event, tuple):
        return ledger.review(*event)
    if isinstance(event, Record):
        return ledger.add(event)
    data = event.get("data", {"of": event["id"]})
    record = Record(event["id"], event["kind"], "", "", data, event["supersedes"])
    return ledger.add(record, event.get("origin", "tablet"))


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


def link(id_, supersedes):
    return Record(id_, "count", "", "", {}, supersedes)


@pytest.mark.parametrize("seed", range(200))
def test_the_record_that_counts_heads_its_rivals_after_every_event(seed):
    """The winner is kept up step by step; the rivals are worked out from the whole family."""
    chance, ids = random.Random(seed), list("abcdefghij")
    events = [link(id_, chance.choice([None, "absent", *sorted(set(ids) - {id_})])) for id_ in ids]
    events += [(chance.choice(ids), chance.choice(["approve", "reject"])) for _ in range(12)]
    chance.shuffle(events)
    ledger = Ledger(approved_only=seed % 2 == 1)
    for event in events:
        feed(ledger, event)
        assert set(ledger.counting) == {one for id_ in ids for one in ledger.rivals(id_)[:1]}


@pytest.mark.parametrize("seed", range(200))
def test_any_tangle_of_edits_and_reviews_ends_the_same_in_any_order(seed):
    chance, ids = random.Random(seed), list("abcdefg")
    events = [
        {
            "id": id_,
            "kind": "count",
            "supersedes": chance.choice([None, "absent", *sorted(set(ids) - {id_})]),
            "data": {"n": chance.randrange(4)},
            "origin": chance.choice(["tablet"] * 6 + ["desk", ""]),
        }
        for id_ in ids
    ]
    events += [
        (id_, chance.choice(["approve", "reject", "reject"])) for id_ in chance.sample(ids, 2)
    ]
    endings = set()
    for _ in range(10):
        ledger = Ledger()
        for event in chance.sample(events, len(events)):
            feed(ledger, event)
        endings.add(tuple(map(ledger.standing, ids)))
    assert len(endings) == 1


class Watched(Ledger):
    looks = 0

    def _eligible(self, record_id):
        self.looks += 1
        return super()._eligible(record_id)


@pytest.mark.parametrize("order", [list, reversed, lambda links: links[::2] + links[1::2]])
@pytest.mark.parametrize(
    "original_of",
    [lambda n: n - 1, lambda n: -1, lambda n: (n - 1) % 2000],
    ids=["deep", "wide", "ring"],
)
def test_thousands_of_corrections_are_each_looked_at_a_few_times(original_of, order):
    ledger = Watched()
    for record in order([link(f"{n:04}", f"{original_of(n):04}") for n in range(2000)]):
        ledger.add(record)
    standings = [ledger.standing(id_) for id_ in ledger.records]
    assert (list(ledger.counting), standings.count("counts")) == (["1999"], 1)
    assert ledger.looks < 10 * 2000


def test_so_are_thousands_of_corrections_of_a_rejected_record():
    ledger = Watched()
    ledger.review("0", "reject")
    for n in range(2000):
        ledger.add(link(str(n), str(n - 1) if n else None))
    assert (ledger.counting, len(ledger.contested)) == ({}, 1999)
    assert ledger.looks < 10 * 2000


@pytest.mark.parametrize("seed", range(300))
def test_step_by_step_is_as_if_each_family_were_weighed_whole(seed):
    chance, ids = random.Random(seed), list("abcdefgh")
    originals = chance.choice([["a"], ["a", "a", "b"], [None, "absent", *ids]])
    actions = [*chance.choice([["reject"] * 4, ["approve", "reject"] * 2]), "query", "clear"]
    events = [
        {
            "id": id_,
            "kind": "count",
            "supersedes": None if id_ == "a" and seed % 2 else chance.choice(originals),
            "data": {"n": [chance.randrange(4)]},
            "origin": chance.choice(["tablet"] * 12 + ["desk", ""]),
        }
        for id_ in ids
    ]
    reviews = [(chance.choice(ids), chance.choice(actions)) for _ in range(16)]
    ledger = Ledger(approved_only=seed % 5 == 0)
    for event in chance.sample(events + reviews[:8], 16) + reviews[8:]:
        feed(ledger, event)
        parts = ledger.records.values(), ledger.origins, ledger.reviews
        whole = Ledger.of(ledger.approved_only, *parts)
        assert (ledger.counting, ledger.contested) == (whole.counting, whole.contested)


@pytest.mark.parametrize("approved_only", [False, True])
@pytest.mark.parametrize("origin", ["tablet", "desk"])
@pytest.mark.parametrize("kept", [[], ["0007"]])
def test_thousands_of_rivals_are_rejected_in_a_few_looks_each(kept, origin, approved_only):
    ledger, rivals = Watched(approved_only), [f"{n:04}" for n in range(2000)]
    ledger.add(link("first", None))
    ledger.review("first", "query")
    for id_ in rivals:
        ledger.add(Record(id_, "count", "", "", {"n": id_}, "first"), origin)
    for id_ in kept:
        ledger.review(id_, "approve")
    for id_ in sorted(set(rivals) - set(kept)):
        ledger.review(id_, "reject")
    assert list(ledger.counting) == (kept or ([] if approved_only else ["first"]))
    assert ledger.looks < 10 * 2000
