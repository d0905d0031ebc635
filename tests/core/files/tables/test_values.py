import datetime

import pytest

from fieldtally_core.files.dates import parse_datetime
from fieldtally_core.files.numbers import parse_number
from fieldtally_core.records.problems import InputError


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("+30", 30), ("30.", 30), (",5", 0.5), ("−1,5", -1.5), ("0,125", 0.125), ("3,00E+01", 30),
        ("1\u202f234\u202f567,5", 1234567.5), ("1'234.5", 1234.5), ("1.234.567", 1234567),
        ("1234,567", 1234.567),
    ],
)  # fmt: skip
def test_numbers_are_read_in_either_convention(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize(
    "text", ["", ".", "1 5", "1,2,3", "12,34.5", "1_000", "inf", "1e999", "5%", "<5", "٣", "3 kg"]
)
def test_what_is_nearly_a_number_is_refused(text):
    with pytest.raises(InputError, match="must be a number"):
        parse_number(text)


@pytest.mark.parametrize(
    "text",
    [
        "2026-08-22", "2026/8/22", "2026.08.22", "20260822", "22/08/2026", "8/22/26", "22-08-2026",
        "22.08.26", "22 août 2026", "samedi 22 AOUT 2026", "22-Aug-26", "22AUG2026", "46256",
        "Saturday, August 22nd, 2026", "2026-08-22T23:30:00-08:00", "2026-08-22T00:30:00+12:00",
    ],
)  # fmt: skip
def test_a_day_is_the_one_written_whatever_its_form_or_time_zone(text):
    assert parse_datetime(text).date() == datetime.date(2026, 8, 22)


@pytest.mark.parametrize(
    ("text", "time"),
    [("12:05 AM", (0, 5)), ("12:05:09 p.m.", (12, 5, 9)), ("1:05PM", (13, 5)), ("9h30", (9, 30))],
)
def test_times_are_read_on_either_clock(text, time):
    assert parse_datetime(f"22/08/2026 {text}").time() == datetime.time(*time)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("01/06/2026", "date_ambiguous"),
        ("10-06-22", "date_short_year"),
        ("29/02/2026", "not_a_date"),
        ("22/08", "not_a_date"),
        ("August 2026", "not_a_date"),
        ("2026", "not_a_date"),
        ("22/08/0026", "not_a_date"),
        ("22/08/2026 25:00", "not_a_date"),
        ("22/08/2026 24:00", "not_a_date"),
        ("22/08/2026?", "not_a_date"),
        ("<2026-08-22", "not_a_date"),
        ("10-12/06", "not_a_date"),
    ],
)
def test_a_date_that_is_impossible_or_unclear_is_refused(text, code):
    with pytest.raises(InputError) as raised:
        parse_datetime(text)
    assert raised.value.code == code
