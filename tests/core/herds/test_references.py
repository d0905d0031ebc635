import pytest

from fieldtally_core.herds import Plan, curve, decide
from fieldtally_core.herds.protocol import PROTOCOL
from fieldtally_core.herds.rule.tally import HerdTally
from tests.core.herds.surveys import CURVES, DECISIONS, RECORD_SETS, assert_matches, study_of


def name_of(case):
    return case["name"]


@pytest.mark.parametrize("case", DECISIONS, ids=name_of)
def test_decision_matches_the_reference(case):
    assert_matches(decide(Plan.of(case["plan"]), case["draws"].encode()), case["decision"])


@pytest.mark.parametrize("case", CURVES)
def test_curve_matches_the_reference(case):
    rows = curve(Plan.of(case["plan"]), [row["prevalence"] for row in case["curve"]])
    for row, reference in zip(rows, case["curve"], strict=True):
        assert_matches(row, reference)


@pytest.mark.parametrize("case", RECORD_SETS, ids=name_of)
def test_records_give_the_decision_and_draws_that_the_tablet_must(case):
    study = study_of(case["stream"], **case["plan"])
    records = [PROTOCOL.parse(raw) for raw in case["records"]]
    decision = HerdTally.of(study, records).decide()
    assert {name: decision[name] for name in case["decision"]} == case["decision"]
    assert decision.get("missing_draws") == case["decision"].get("missing_draws")
    listed = PROTOCOL.listings["draws"](study, records)["draws"]
    assert [(draw["position"], draw["herd"]) for draw in listed] == list(
        enumerate(case["draws"], 1)
    )
