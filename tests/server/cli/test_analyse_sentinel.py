import csv
import json
from functools import partial

import pytest

from tests.core.herds.surveys import ROOT, read_json

HEADER = "herd,date,animals_examined,animals_infested\n"
PUBLISHED = read_json("tests/data/herds/sentinel_published.json")


@pytest.fixture
def analyse(analyse_text):
    return partial(analyse_text, "sentinel", "counts.csv")


def article_counts():
    """The article's herds, with made-up names, days and sizes; a tenth of the clean ones."""
    lines = [HEADER]
    patterns = (ROOT / "tests/data/herds/sentinel_patterns.csv").read_text().splitlines()
    for number, row in enumerate(csv.DictReader(patterns)):
        infested = row["months_infested"]
        for copy in range(int(row["herds"]) // (1 if infested else 10)):
            lines += [
                f"H{number}-{copy},{row['year']}-0{month}-15,30,{int(month in infested)}\n"
                for month in "4567"
            ]
    return "".join(lines)


def test_counts_give_the_articles_tables(analyse):
    found = json.loads(analyse(article_counts(), "--json").stdout)
    assert found["periods"] == [
        {
            name: pytest.approx(value, abs=0.01 if name == "points_per_cost" else 0.001)
            for name, value in period.items()
        }
        for period in PUBLISHED["periods"]
    ]
    for factor, squares, df in (("month", 0.1850, 3), ("year", 0.0168, 5)):
        row = found["anova"][factor]
        published = PUBLISHED["anova"][factor]
        assert {name: row[name] for name in published} == pytest.approx(published, abs=0.01)
        assert (row["sum_of_squares"], row["df"]) == pytest.approx((squares, df), abs=0.001)
    # The article marks the month, and not the year, as significant at 2.5%.
    assert found["anova"]["month"]["p"] < 0.025 < found["anova"]["year"]["p"]


def test_text_leads_with_the_best_month(analyse):
    text = analyse(article_counts()).stdout
    assert text.startswith("One count in June is the best for its cost: it finds 48.0%")


def test_french_table_with_other_months_and_cost_is_read(analyse):
    text = (
        "Cheptel;Date;Examinés;Infestés\n007;02/05/2026;30;0\n007;03/06/2026;30;2\n8;03/06/2026;;"
    )
    found = json.loads(
        analyse(text, "--first-month=5", "--last-month=6", "--count-cost=20", "--json").stdout
    )
    assert [period["points_per_cost"] for period in found["periods"]] == [0, 50]


@pytest.mark.parametrize(
    ("row", "cause"),
    [("a,2026-04-15,30,1", "clean in another"), ("b,2026-04-31,30,1", "date")],
)
def test_faulty_row_is_named(analyse, row, cause):
    outcome = analyse(f"{HEADER}a,2026-04-15,30,0\n{row}\n")
    assert outcome.exit_code == 1
    assert "Row 3" in outcome.stderr
    assert cause in outcome.stderr
