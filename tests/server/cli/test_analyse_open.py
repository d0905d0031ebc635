from functools import partial

import pytest

from tests.core.traps.models.open.studies import DATA, reference
from tests.server.cli import commands

THESIS_LIKE = DATA / "open_thesis_like.inp"
HISTORIES, EXPECTED = reference("open_thesis_like")
SMALL = (
    "1111 6;1101 3;1011 4;1100 9;1010 3;1000 14;1110 5;0111 8;0110 7;0101 3;0100 9;0011 9;0010 8;"
)


run = partial(commands.run, "analyse", "open")


def result_of(file, *options):
    return commands.printed_json(run(file, "--json", *options))


def capture_table(folder, dates):
    rows = [
        f"A{animal},{dates[occasion]},{'FM'[HISTORIES.group[animal]]},S{occasion}"
        for animal, occasion in zip(*HISTORIES.caught.nonzero(), strict=True)
    ]
    file = folder / "captures.csv"
    file.write_text("\n".join(["tag,date,sex,trip", *rows]))
    return file


def assert_matches_the_reference(result):
    for family in ("cjs", "link_barker"):
        found, expected = (
            {name: model["AICc"] for name, model in source[family]["models"].items()}
            for source in (result, EXPECTED)
        )
        assert found == pytest.approx(expected, abs=0.001)


def test_inp_file_gives_the_reference_fits_under_the_names_given():
    result = result_of(THESIS_LIKE, "--intervals", "2,1,1,1,1,1", "--groups", "doe, old buck")
    assert_matches_the_reference(result)
    assert list(result["cjs"]["model_average"]["phi"]) == ["doe", "old buck"]


def test_written_inp_keeps_the_intervals_given(tmp_path):
    result_of(THESIS_LIKE, "--intervals", "2,1,1,1,1,1", "--write-inp", tmp_path / "copy.inp")
    assert_matches_the_reference(result_of(tmp_path / "copy.inp"))


def test_written_inp_of_weekly_trips_counts_in_days(tmp_path):
    table = tmp_path / "captures.csv"
    table.write_text("tag,date,trip\nA,2026-06-01,a\nA,2026-06-08,b\nB,2026-06-22,c\n")
    result_of(table, "--occasion", "trip", "--write-inp", tmp_path / "copy.inp")
    assert result_of(tmp_path / "copy.inp")["intervals"] == pytest.approx([7, 14], abs=0.001)


def test_table_takes_its_intervals_from_the_years_trapped(tmp_path):
    dates = [f"{year}-11-15" for year in (2002, *range(2004, 2010))]
    result = result_of(capture_table(tmp_path, dates))
    assert (result["intervals"], result["interval_unit"]) == (EXPECTED["intervals"], "year")
    assert_matches_the_reference(result)


def test_sessions_days_apart_give_rates_per_day(tmp_path):
    dates = [f"2009-11-{day:02}" for day in (1, 9, 13, 17, 21, 25, 29)]
    result = result_of(capture_table(tmp_path, dates), "--occasion", "trip")
    assert result["intervals"] == pytest.approx([8, 4, 4, 4, 4, 4], abs=0.001)
    assert result["interval_unit"] == "day"


def test_median_c_hat_is_repeatable_and_is_the_one_used(tmp_path):
    file = tmp_path / "small.inp"
    file.write_text(SMALL.replace("1101 3", "1101 12").replace(";", ";\n"))
    first, again = (result_of(file, "--c-hat", "median", "--seed", 7) for _ in range(2))
    assert first == again
    assert first["c_hat"] == first["median_c_hat"]["estimate"] > 1


def test_text_and_report_are_written_in_french(tmp_path):
    report = tmp_path / "report.html"
    outcome = run(THESIS_LIKE, "--c-hat", 1.5, "--language", "fr", "--report", report)
    assert "ΔQAICc" in outcome.stdout
    assert "ĉ = 1,50" in outcome.stdout
    assert report.read_text(encoding="utf-8").count("<img") == 6


def test_sparse_file_gives_its_reason_rather_than_an_error(tmp_path):
    file = tmp_path / "two.inp"
    file.write_text("11 4;\n10 3;\n")
    outcome = run(file)
    assert outcome.exit_code == 0
    assert outcome.stdout.startswith("Survival cannot be told from capture")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--intervals", "2,1"], "6 in all, not 2"),
        (["--intervals", "2,1,x"], "not a list of numbers"),
        (["--intervals", "2,1,1,1,1,-1"], "-1 is not"),
        (["--c-hat", "mean"], "neither median nor a number"),
        (["--c-hat", "inf"], "at most 100"),
    ],
)
def test_bad_option_is_refused_with_its_cause(options, words):
    outcome = run(THESIS_LIKE, *options)
    assert outcome.exit_code != 0
    assert words in outcome.stderr
