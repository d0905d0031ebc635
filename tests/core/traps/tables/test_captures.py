import datetime
import io
import json
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fieldtally_core.files.inp.capture_file import file_section
from fieldtally_core.files.tables import Options
from fieldtally_core.records.problems import InputError
from fieldtally_core.reporting.language import ENGLISH, Translator
from fieldtally_core.traps.tables.captures import Selection, read_capture_table

PORTAL = Path(__file__).parents[5] / "shared/reference/traps/portal"
YEARS = """tag,date,sex,session
A,2002-11-01,F,first
A,2002-11-03,F,first
B,2002-11-03,M,first
A,2004-12-02,F,second
B,2005-05-03,M,last
"""


def read(text, columns=None, **selection):
    return read_capture_table(
        text.encode(), Selection(**selection), "t.csv", Options(columns or {})
    )


def rows(captures):
    return ["".join(map(str, row * 1)) for row in captures.histories.caught]


def flags(captures):
    return {
        code.removeprefix("captures_"): items for code, items in captures.flagged.items() if items
    }


@pytest.mark.parametrize(
    ("occasion", "labels", "intervals", "histories"),
    [
        ("year", ("2002", "2004", "2005"), (2, 1), ["110", "101"]),
        ("month", ("2002-11", "2004-12", "2005-05"), (25, 5), ["110", "101"]),
        ("session", ("first", "second", "last"), (761 / 365.25, 152 / 365.25), ["110", "101"]),
        (
            "night",
            ("2002-11-01", "2002-11-03", "2004-12-02", "2005-05-03"),
            (2, 760, 152),
            ["1110", "0101"],
        ),
    ],
)
def test_occasions_and_intervals_come_from_the_dates(occasion, labels, intervals, histories):
    captures = read(YEARS, occasion=occasion)
    assert (captures.histories.occasions, rows(captures)) == (labels, histories)
    assert captures.intervals == pytest.approx(intervals, abs=1e-6)


def test_several_sessions_are_not_taken_for_one():
    with pytest.raises(InputError, match=r"several sessions \(last, first, second\)"):
        read(YEARS)
    assert rows(read(YEARS, session="First")) == ["11", "01"]
    assert read(YEARS, within_session=False).histories.occasions == ("first", "second", "last")


def test_without_a_session_column_a_year_or_month_is_the_session():
    text = YEARS.replace("session", "remark")
    with pytest.raises(InputError, match=r"several sessions \(2002, 2004, 2005\)"):
        read(text)
    assert rows(read(text, session="2002")) == rows(read(text, session="2002-11")) == ["11", "01"]


def test_a_column_of_occasions_needs_no_dates_and_is_in_natural_order():
    captures = read("ID,Round\nA,N10\nB,N2\nA,N1\n", {"tag": "ID"}, occasion="Round")
    assert (captures.histories.occasions, rows(captures)) == (("N1", "N2", "N10"), ["101", "010"])
    assert read("tag,year\nA,2002\nA,2004\n", within_session=False).intervals == (2,)


def test_french_table_with_day_month_and_year_apart():
    captures = read(
        "Jour;Mois;Année;Puce;Sexe;Relâché\n1;nov;2009;a1;mâle;oui\n2;11;2009;A1;;non\n"
    )
    histories = captures.histories
    assert histories.occasions == ("2009-11-01", "2009-11-02")
    assert (rows(captures), histories.group.tolist(), histories.lost.tolist()) == (["11"], [1], [1])


def test_nights_with_only_unmarked_animals_or_other_species_are_occasions():
    text = "tag,date,species\nA,2026-03-01,DM\n0,2026-03-02,DM\nB,2026-03-03,PP\nA,2026-03-04,\n"
    with pytest.raises(InputError, match=r"several species \(DM, PP\)"):
        read(text)
    captures = read(text, species="dm")
    assert (rows(captures), captures.counts) == (["1001"], {"rows": 3, "rows_without_tag": 1})


def test_a_study_s_export_gives_its_captures_and_the_nights_of_its_rounds():
    captures = read(
        """kind,observed_on,tag,fate
capture,2026-03-01,A,released
trap_round,2026-03-02,,
capture,2026-03-03,A,removed
habitat_plot,2026-03-04,,
tag_merge,2026-03-05,B,
"""
    )
    assert (rows(captures), captures.histories.lost.tolist()) == (["101"], [True])
    assert flags(captures) == {"other_records": ["5", "6"]}


def test_dirty_rows_are_kept_and_flagged():
    captures = read(
        """tag,date,sex,released,new,species
7.10E+06,2026-03-01,F,,,DM
1E4110,2026-03-01,F,,*,DM
1E4110,2026-03-01,M,,*,DM
007,2026-03-01,2,dead,,DM
007,2026-03-03,,,,DM
7,2026-03-03,,,,DM
7,2026-03-03,,,,PP
12?,2026-03-03,,,,DM
&é(-è_,2026-03-03,,,,DM
,2026-03-03,,,,DM
X,2026-03-03,,,,
""",
        species="DM",
    )
    assert captures.histories.animals == 6
    assert flags(captures) == {
        "unmarked": ["11"],
        "tag_spoilt": ["7.10E+06"],
        "tag_keyboard": ["&É(-È_"],
        "tag_uncertain": ["12?"],
        "tag_zeros": ["007", "7"],
        "same_night": ["1E4110 (2026-03-01)"],
        "sex_changes": ["1E4110"],
        "new_again": ["1E4110"],
        "after_loss": ["007"],
        "species_changes": ["7"],
        "species_missing": ["X"],
        "sex_unreadable": ["2"],
        "night_missing": ["2026-03-02"],
    }
    assert len(file_section(captures, Translator("fr")).blocks) == 1 + 13


def test_tags_that_a_workbook_holds_as_dates_or_rounded_numbers_are_flagged():
    book, content = openpyxl.Workbook(), io.BytesIO()
    night = datetime.date(2026, 3, 1)
    tags = [datetime.date(2026, 4, 3), 1.95e96, 125]
    for row in [("tag", "date"), *((tag, night) for tag in tags)]:
        book.active.append(row)
    book.save(content)
    captures = read_capture_table(content.getvalue(), Selection())
    assert flags(captures) == {"tag_spoilt": ["1.95E+96", "2026-04-03"]}


@pytest.mark.parametrize(
    ("text", "selection", "words"),
    [
        ("tag,sex\nA,F\n", {}, "No column gives the occasion"),
        ("tag,date\nA,2026-03-01\nB,\n", {}, "Row 3, date: This is required"),
        ("tag,dy,mo,yr\nA,31,2,2026\n", {}, "Row 2, dy .*: This must be a real date"),
        ("tag,date\n0,2026-03-01\n", {}, "No row has a tag"),
        ("tag,night\nA,1\nB,\n", {}, "Row 3, night: This is required"),
        (YEARS, {"session": "fourth"}, "no session “fourth”"),
        (YEARS, {"occasion": "week"}, "column occasion is missing"),
        (YEARS, {"occasion": "year", "species": "DM"}, "No row has the species “DM”"),
        ("tag,night\n" + "".join(f"A,{n}\n" for n in range(501)), {}, "at most 500 occasions"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_faults_are_named(text, selection, words):
    with pytest.raises(InputError, match=words):
        read(text, **selection)


@pytest.mark.skipif(not PORTAL.is_dir(), reason="the Portal table is not ours to commit")
def test_portal_table_gives_its_known_counts():
    expected = json.loads((PORTAL / "expected.json").read_text())
    text = next(PORTAL.glob("*.csv")).read_text()
    by_date = read(text, {"new": "note2"}, occasion="night")
    by_period = read(text, occasion="period")
    described, flagged = by_date.to_json(ENGLISH), flags(by_date)
    for name in ("rows", "rows_without_tag", "individuals"):
        assert described[name] == expected[name]
    for captures, unit in ((by_date, "date"), (by_period, "period")):
        assert len(captures.histories.occasions) == expected[f"occasions_by_{unit}"]
        assert captures.histories.caught.sum() == expected[f"distinct_tag_and_{unit}"]
    assert flagged["tag_spoilt"] == sorted(expected["tags_in_scientific_notation"])
    assert flagged["sex_changes"] == expected["tags_whose_sex_changes"]
    assert len(flagged["new_again"]) == expected["tags_flagged_new_more_than_once"]
    assert flagged["same_night"] == sorted(
        f"{pair['tag']} ({pair['date']})" for pair in expected["same_night_duplicates"]
    )


HEADERS = ["date", "dy", "mo", "yr", "night", "session", "sex", "species", "released"]
CELLS = ["", "0", "1", "2", "2002", "A", "F", "no", "2026-03-01", "2027-03-02", "7.1E+06", "²"]


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    st.lists(st.sampled_from(HEADERS), min_size=3, max_size=3, unique=True),
    st.lists(st.lists(st.sampled_from(CELLS), min_size=4, max_size=4), min_size=1, max_size=3),
    st.builds(
        Selection,
        st.sampled_from([None, "night", "month", "year", "session", "sex"]),
        st.sampled_from([None, None, "A"]),
        st.sampled_from([None, None, "2002"]),
        st.booleans(),
    ),
)
def test_any_table_is_read_or_refused_in_words(headers, cells, selection):
    text = "\n".join(",".join(row) for row in [["tag", *headers], *cells])
    try:
        captures = read_capture_table(text.encode(), selection)
    except InputError as error:
        assert error.message(Translator("fr")) != str(error)  # noqa: PT017
    else:
        assert captures.histories.caught.any(axis=1).all()
        assert all(length > 0 for length in captures.intervals or ())
