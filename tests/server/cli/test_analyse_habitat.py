import json
from functools import partial

import pytest

from tests.core.files.samples import workbook
from tests.server.cli.commands import printed_json, run

HEADER = "plot,use,small_trees,large_trees,canopy_opening\n"
PLOTS = HEADER + "".join(
    f"{number},{use},{40 + number},{large + number},12.5\n"
    for use, large in (("used", 4), ("unused", 0))
    for number in range(1, 5)
)


@pytest.fixture
def analyse(analyse_text):
    return partial(analyse_text, "habitat", "plots.csv")


def test_difference_is_told_in_words_and_as_json(analyse):
    # 2 of the 70 ways to split eight plots keep the groups wholly apart.
    assert "more trees over 10 cm (p = 0.029)" in " ".join(analyse(PLOTS).stdout.split())
    large = json.loads(analyse(PLOTS, "--json", "--plot-area", "100").stdout)["measures"]
    assert large["large_trees"]["used"]["median"] == 650
    assert large["large_trees"]["p_exact"] == pytest.approx(2 / 70)


def test_french_table_needs_no_option(analyse):
    text = (
        "Fréquenté;Petits arbres;Gros arbres;Ouverture de la canopée (%)\n"
        "oui;40;3;12,5\nnon;30;1;\n"
    )
    measures = json.loads(analyse(text, "--json").stdout)["measures"]
    assert [measure["used"]["median"] for measure in measures.values()] == [16_000, 1200, 12.5]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (HEADER + "1,used,4,2,120\n", [], "at most 100"),
        (HEADER + "1,used,4%,2,10\n", [], "must be a number"),
        (HEADER + "1,maybe,4,2,10\n", [], "used, unused"),
        (HEADER + "1,used,4,2,10\n1,used,5,2,10\n", [], "in row 2 too"),
        ("plot,use,small_trees\n1,used,4\n", [], "large_trees"),
        (PLOTS, ["--plot-area", "0"], "at least 0.1"),
    ],
)
def test_bad_input_is_refused_with_its_cause(analyse, text, options, cause):
    outcome = analyse(text, *options)
    assert outcome.exit_code == 1
    assert cause in outcome.stderr


@pytest.mark.parametrize(
    ("stored", "number_format"),
    [(0.125, "0.0%"), (12.5, '0.0"%"'), (12.5, r"0.0\%"), ("12,5 %", "General")],
)
def test_percentage_is_read_as_the_spreadsheet_shows_it(tmp_path, stored, number_format):
    def formatted(book):
        book.active["E2"].number_format = number_format

    file = tmp_path / "plots.xlsx"
    file.write_bytes(workbook(HEADER.split(","), [1, "used", 4, 2, stored], change=formatted))
    measures = printed_json(run("analyse", "habitat", file, "--json"))["measures"]
    assert measures["canopy_opening"]["used"]["median"] == 12.5
