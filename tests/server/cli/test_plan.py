import json
import re

import pytest

from fieldtally_core.herds import Plan
from tests.core.herds.surveys import CURVES, as_options, assert_matches
from tests.server.cli.commands import run


@pytest.mark.parametrize("case", CURVES)
def test_plan_prints_the_reference_curve(case):
    at = ",".join(str(row["prevalence"]) for row in case["curve"])
    printed = json.loads(run("plan", *as_options(case["plan"]), "--at", at, "--json").stdout)
    for row, reference in zip(printed["curve"], case["curve"], strict=True):
        assert_matches(row, reference)


def test_plan_prints_a_table_for_people():
    text = run("plan", "--threshold", "0.01").stdout
    assert re.search(r"0\.5% +411\.2 +338\.0 +0\.46% +31\.5% +68\.4% +0\.1%", text)


@pytest.mark.parametrize("threshold", ["5%", "0,05", "5,0 %"])
@pytest.mark.parametrize("at", ["1%,2.5%", "0,01;0,025", "0,01,0,025", "1%,2,5%", "0.01, 0.025"])
def test_shares_are_taken_as_percentages_and_with_decimal_commas(threshold, at):
    def printed(threshold, at):
        return json.loads(run("plan", "--threshold", threshold, "--at", at, "--json").stdout)

    assert printed(threshold, at) == printed("0.05", "0.01,0.025")


def test_help_states_the_defaults_that_apply():
    stated = re.findall(
        r"--([a-z-]+) [A-Z]+ .*\[default: ([0-9.]+)\]", run("plan", "--help").stdout
    )
    assert len(stated) == 7
    assert Plan.of({name.replace("-", "_"): float(value) for name, value in stated}) == Plan.of({})


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--min-herds 2000", "cannot exceed the maximum"),
        ("--at 0.01,2", "at most 1"),
        ("--at nan", "must be a number"),
        ("--at 0.01,x", "not a list of numbers"),
        ("--at 0,5%,10%", "two ways"),
        ("--alpha five", "not a share"),
    ],
)
def test_impossible_plan_ends_with_its_cause(options, cause):
    outcome = run("plan", "--threshold", "0.05", *options.split())
    assert outcome.exit_code != 0
    assert cause in outcome.stderr


def test_design_finds_the_classic_survey_for_freedom_from_disease():
    # 59 clean herds rule out 5% with 95% confidence: 0.95^58 > 0.05 > 0.95^59.
    options = ["design", "--threshold", "0.05", "--low", "0", "--high", "0.5", "--compare", "1,3"]
    designed = json.loads(run(*options, "--json").stdout)
    assert designed["cheapest"]["plan"]["max_herds"] == 59
    assert [one["plan"]["stop_at"] for one in designed["compared"]] == [1, 3]
    assert "to 59 herds" in run(*options).stdout
