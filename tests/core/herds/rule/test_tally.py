import gzip
import json
import subprocess
import sys

import pytest
from hypothesis import given, settings, strategies

from fieldtally_core.herds.protocol import PROTOCOL
from fieldtally_core.herds.rule.tally import HerdTally
from fieldtally_core.records.ledger import Ledger
from fieldtally_core.reporting.language import Translator
from tests.core.herds.surveys import count, exclusion, study_of, unexamined

STUDY = study_of("abacdefbgh", undrawn=["z", "02215031"])
herds = strategies.sampled_from("abcdefgzy")
days = strategies.sampled_from(["2026-06-14", "2026-06-15"])
counts = strategies.builds(count, herds, strategies.integers(0, 1), day=days)
records = strategies.lists(counts | herds.map(unexamined) | herds.map(exclusion), max_size=14)
examples = settings(max_examples=100, deadline=None, derandomize=True)


def state(tally):
    return tally.decide(), list(tally.flags()), tally.draws(), tally.excluded()


@examples
@given(records, strategies.randoms())
def test_any_order_or_repetition_of_the_records_gives_the_same_decision(sent, random):
    arrivals = sent + [one for one in sent if random.random() < 0.5]
    random.shuffle(arrivals)
    ledger, tally = Ledger(), PROTOCOL.tally(STUDY)
    for arrival in arrivals:
        for entered in ledger.add(arrival).entered:
            tally.add(entered)
        tally.decide()
    assert state(tally) == state(HerdTally.of(STUDY, sent))


@examples
@given(records, records)
def test_removing_records_undoes_adding_them(kept, withdrawn):
    tally = HerdTally.of(STUDY, withdrawn + kept)
    for one in withdrawn:
        tally.decide()
        tally.remove(one)
    assert state(tally) == state(HerdTally.of(STUDY, kept))


def test_changing_a_decision_does_not_change_the_next():
    tally = HerdTally.of(STUDY, [count("a", 1), count("b")])
    tally.decide()["published"].clear()
    assert tally.decide()["published"]["sd"] > 0


def test_decision_of_the_advised_plan_is_small_on_the_wire():
    study = study_of([str(herd) for herd in range(1000)], min_herds=200, max_herds=1000)
    body = json.dumps(PROTOCOL.tally(study).decide(), separators=(",", ":"))
    assert len(gzip.compress(body.encode())) < 500


def test_deciding_loads_neither_scipy_nor_matplotlib():
    script = """import sys
from fieldtally_core.herds import Plan, decide, protocol
assert decide(Plan.of({"batch": 25}), b"P" * 200)["verdict"] == "above"
print({"scipy", "matplotlib"} & set(sys.modules))"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


@pytest.mark.parametrize(
    ("held", "codes"),
    [
        ([count("a"), count("b", 2), exclusion("c")], [None, None, None]),
        ([count("y")], ["herd_not_in_register"]),
        ([exclusion("y")], ["herd_not_in_register"]),
        ([count("A")], ["herd_misspelt"]),
        ([count("2215031")], ["herd_misspelt"]),
        ([count("2,22E+06")], ["herd_number_spoilt"]),
        ([count("1E4110")], ["herd_not_in_register"]),
        ([count("z"), count("FR 02 215 031"), count("h")], ["herd_not_drawn"] * 3),
        ([count("a"), count("a", 1)], ["herd_counts_disagree"] * 2),
        ([count("a", 1), count("a", 2)], ["herd_counted_again"] * 2),
        ([count("a", 1), exclusion("a")], ["herd_counted_but_excluded", None]),
        ([unexamined("b")], ["herd_awaits_exclusion"]),
        ([unexamined("b"), exclusion("b")], [None, None]),
        ([unexamined("b"), count("b")], [None, None]),
        ([unexamined("d"), count("a", 1)], [None, None]),
        ([count("a", examined=4200)], ["herd_very_large"]),
        ([count("a", 30, 30), count("b", 2, 2)], ["herd_all_infested", None]),
    ],
)
def test_odd_records_are_flagged_in_both_languages(held, codes):
    flags = list(HerdTally.of(STUDY, held).flags())
    expected = [(one.id, code) for one, code in zip(held, codes, strict=True) if code]
    assert sorted((record_id, problem.code) for record_id, problem in flags) == sorted(expected)
    assert all(problem.message() != problem.message(Translator("fr")) for _, problem in flags)
