"""What a table and a logger's export may both hold, they read alike."""

import pytest

from fieldtally_core.files.tables import Column
from tests.core.files import samples
from tests.core.files.loggers import exports

COLUMNS = [Column("date", "date"), Column("temp", "decimal", blank=True)]


@pytest.mark.parametrize(
    "stamp",
    [
        "mar. 23 juin 2026", "mar 23/06/2026", "23/06/2026 9h", "23/06/2026 à 10:00", "2026-Jun-23",
        "23 juin 2026 10 h 30", "2026-06-23 10:00 CEST", "Tue Jun 23 10:00:00 GMT 2026",
    ],
)  # fmt: skip
def test_a_timestamp_gives_the_same_day(stamp):
    text = f"date;temp\n{stamp};3\n"
    assert samples.values(text, COLUMNS)[0]["date"] == "2026-06-23"
    assert str(exports.read(text).times[0])[:10] == "2026-06-23"


def test_two_days_of_a_named_month_are_not_a_day_and_a_month():
    text = "date;temp\n13-11 juin 2026;3\n"
    assert samples.refusal(text, COLUMNS).code == "not_a_date"
    assert exports.refusal(text).code == "logger_no_readings"


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("jj;mm;aaaa;heure", "3;6;2026;10:30"),
        ("yyyy;mm;dd;hh;mm", "2026;06;03;10;30"),
        ("year;month;day;hour;minute;mm", "26;6.0;3.0;10;30;12"),
    ],
)
def test_a_date_in_three_columns_gives_the_same_day(headers, cells):
    text = f"{headers};temp\n{cells};3\n"
    assert samples.values(text, COLUMNS)[0]["date"] == "2026-06-03"
    assert str(exports.read(text).times[0]) == "2026-06-03T10:30:00"


@pytest.mark.parametrize("marker", ["\\N", "n.d.", "None", "?"])
def test_a_word_for_no_value_is_a_blank(marker):
    text = f"date;temp\n2026-06-03 10:00;{marker}\n2026-06-03 11:00;3\n"
    assert [row["temp"] for row in samples.values(text, COLUMNS)] == [None, 3]
    assert exports.read(text).warnings == []


@pytest.mark.parametrize(("written", "site"), [('="007"', "007"), ("'-B", "-b")])
def test_where_picks_the_same_rows_and_refuses_a_value_that_none_has(written, site):
    text = f"site;date;temp\nA;2026-06-03 10:00;1\n{written};2026-06-03 10:00;2\n"
    right, mistyped = {"Site": [site]}, {"Site": [site, "Z"]}
    assert [row["temp"] for row in samples.values(text, COLUMNS, where=right)] == [2]
    assert exports.read(text, where=right).celsius.tolist() == [2]
    assert samples.refusal(text, COLUMNS, where=mistyped).code == "where_no_row"
    assert "No reading has Z" in str(exports.refusal(text, where=mistyped))
