import json

import pytest

from tests.core.herds.surveys import DECISIONS, as_options, assert_matches

HEADER = "herd,animals_examined,animals_infested\n"
SMALL = {"min_herds": 3, "max_herds": 6, "stop_at": 2, "threshold": 0.2}


@pytest.fixture
def analyse(analyse_text):
    def run(text, *options, plan=SMALL, **file):
        return analyse_text("herds", "survey.csv", text, *as_options(plan), *options, **file)

    return run


def progress(outcome):
    decision = json.loads(outcome.stdout)
    return decision["status"], decision["n"], decision["infested"], decision["needed"]


@pytest.mark.parametrize("case", DECISIONS, ids=lambda case: case["name"])
def test_file_gives_the_reference_decision(analyse, case):
    counts = {"A": "30,0", "P": "30,2", "?": ","}
    rows = "".join(f"H{at},{counts[letter]}\n" for at, letter in enumerate(case["draws"]))
    outcome = analyse(HEADER + rows, "--json", plan=case["plan"])
    assert_matches(json.loads(outcome.stdout), case["decision"])


def test_herd_listed_twice_counts_at_both_positions(analyse):
    outcome = analyse(HEADER + "02215031,,\nb,30,0\nFR02215031,30,1\n", "--json")
    assert progress(outcome) == ("stop", 3, 2, [])


def test_table_saved_by_french_excel_is_read(analyse):
    text = "Enquête\nN° cheptel;Animaux varronnés;Animaux examinés\n007;1;30,0\n7;0;12\n"
    assert progress(analyse(text, "--json", encoding="cp1252")) == ("continue", 2, 1, [3])


def test_position_column_gives_the_draw_order(analyse):
    outcome = analyse(f"position,{HEADER}4,d,30,1\n1,a,30,0\n3,c,30,1\n", "--json")
    assert progress(outcome) == ("continue", 1, 0, [2])


def test_text_gives_the_verdict_and_owns_up_to_rows_left_out(analyse):
    text = analyse(HEADER + "".join(f"{herd},30,1\n" for herd in "abcdefgh")).stdout
    assert text.startswith("Stop at draw 3: the prevalence is above the threshold of 20%")
    assert "2 rows lie beyond the plan's maximum" in text


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("b,3,4", "More animals are infested"),
        ("b,0,0", "at least 1"),
        ("b,30,-1", "at least 0"),
        ("b,30,", "Give both counts"),
        ("a,30,1", "clean in another (row 2)"),
        ("7.10E+06,30,0", "spreadsheet"),
        (",30,0", "required"),
    ],
)
def test_impossible_or_contradictory_row_is_named(analyse, row, cause):
    outcome = analyse(f"{HEADER}a,30,0\n{row}\nc,30,0\n")
    assert outcome.exit_code == 1
    assert "Row 3" in outcome.stderr
    assert cause in outcome.stderr


@pytest.mark.parametrize(
    ("position", "cause"), [("1", "already"), ("0", "least"), ("", "required")]
)
def test_unusable_position_is_named(analyse, position, cause):
    error = analyse(f"position,{HEADER}1,a,30,0\n{position},b,30,0\n").stderr
    assert "Row 3, position" in error
    assert cause in error
