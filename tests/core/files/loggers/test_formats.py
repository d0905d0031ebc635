import json
from pathlib import Path

import pytest

from fieldtally_core.files.limits import MAX_BYTES, MAX_ROWS
from fieldtally_core.files.loggers import read_logger
from fieldtally_core.records.problems import InputError
from tests.core.files.loggers.exports import (
    CELSIUS,
    EXPORTS,
    IBUTTON,
    ISO,
    PLAIN,
    TIMES,
    codes,
    gives_the_readings,
    read,
    refusal,
    rows,
    series,
)
from tests.core.files.samples import workbook

REFERENCE = Path(__file__).parents[5] / "shared/reference/loggers"
EXPECTED = REFERENCE / "expected.json"
FIGURES = json.loads(EXPECTED.read_text()) if EXPECTED.exists() else {}
ABSENT = pytest.param(None, marks=pytest.mark.skip(reason="../shared/reference is absent"))


@pytest.mark.parametrize("name", FIGURES or [ABSENT])
def test_real_export_gives_its_reference_figures(name):
    readings, expected = read((REFERENCE / name).read_bytes()), FIGURES[name]
    found = {
        "readings": len(readings.times),
        "first": str(readings.times[0]),
        "last": str(readings.times[-1]),
        "step_minutes": readings.step_seconds / 60,
        "mean_c": readings.celsius.mean(),
        "degree_days_above_1": readings.degree_days(1),
        "degree_days_above_10": readings.degree_days(10),
    }
    assert found == pytest.approx({key: expected[key] for key in found}, abs=6e-5)
    assert ("logger_implausible" in codes(readings)) == name.startswith("lascar")


@pytest.mark.parametrize("name", EXPORTS)
def test_export_gives_its_readings_with_no_warning(name):
    assert gives_the_readings(EXPORTS[name])


@pytest.mark.parametrize("ending", ["\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac_roman", "cp850"]
)
@pytest.mark.parametrize("name", ["Tinytag, French", "Tinytag, Fahrenheit", "HOBOware"])
def test_encoding_and_line_ends_change_nothing(name, encoding, ending):
    assert gives_the_readings(EXPORTS[name].replace("\n", ending).encode(encoding))


def test_words_in_an_unknown_code_page_do_not_stop_the_reading():
    assert gives_the_readings(("Площадка\ntime;Temp, °F\n" + rows(ISO + ";{f}")).encode("cp1251"))


def test_degree_sign_that_was_decoded_twice_is_still_a_unit():
    assert gives_the_readings(EXPORTS["Tinytag, Fahrenheit"].encode().decode("cp1252"))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (["Time", "Temperature"], lambda t, c: [t, c]),
        (["Date", "Heure", "Température"], lambda t, c: [t.date(), t.time(), c]),
        (["Date", "Temp"], lambda t, c: [f"{t:%d/%m/%Y %H:%M}", f"{c} °C"]),
    ],
)
def test_workbook_gives_its_readings(header, row):
    assert gives_the_readings(workbook(["Site T"], header, *map(row, TIMES, CELSIUS)))


def test_workbook_with_readings_on_two_sheets_asks_for_the_sheet():
    def add_sheets(book):
        book.create_sheet("Events").append([1, TIMES[0], "Logged"])
        for row in [("Time", "Temp"), *zip(TIMES, CELSIUS, strict=True)]:
            (book["B"] if "B" in book else book.create_sheet("B")).append(row)

    assert gives_the_readings(workbook(["Details"], change=add_sheets))
    both = workbook(["Time", "Temp"], [TIMES[0], 1.5], change=add_sheets)
    assert "Sheet, B. Only one can be read" in str(refusal(both))
    assert gives_the_readings(both, sheet="B")
    assert refusal(both, sheet="C").code == "sheet_unknown"


@pytest.mark.parametrize(
    "content",
    [
        "time,temp,rh\n" + rows(ISO + ",21,5,60"),
        "time,temp,rh\n" + rows(ISO + ",21,5,60,1").replace(",60,1", ",", 3),
        rows(ISO + ",{cc}"),
        "time,temp,rh\n" + rows(ISO + ",{cc},"),
        "time,temp,rh\n" + rows(ISO + ",{cc},{h}"),
    ],
)
def test_decimal_commas_that_can_be_placed_in_two_ways_are_refused(content):
    assert refusal(content).code == "logger_commas_unclear"


def test_whole_degrees_are_not_joined_to_the_next_column():
    for header in ("time,temp,rh\n", "time,temp,flag\n"):
        assert set(read(header + rows(ISO + ",21,60")).celsius) == {21}


def test_decimal_commas_that_start_far_down_the_file_are_not_cut_off():
    text = series("%F %R", TIMES[0], 400).replace(".", "") + "2010-07-01 00:00,21,5\n"
    assert read(text.replace("temp", "temp_c")).celsius[-1] == 21.5


def test_one_decimal_comma_among_points_is_left_out_and_reported():
    readings = read(series("%F %R", TIMES[0], 40).replace(",2.5\n", ",2,5\n"))
    assert (len(readings.times), codes(readings)) == (39, ["logger_rows_unread"])


def test_number_in_a_last_row_that_was_cut_short_is_not_trusted():
    readings = read(EXPORTS["Tinytag"].removesuffix("125,83.0\n"))
    assert readings.celsius.tolist() == CELSIUS[:-1]
    assert readings.warnings[0].params["row"] == 11


def test_exports_joined_end_to_end_are_one_series_if_their_columns_agree():
    later = rows(ISO + ",{h},{c}", [time.replace(day=time.day + 1) for time in TIMES])
    first = "time,rh,temp\n" + rows(ISO + ",{h},{c}")
    assert read(first + "time,rh,temp\n" + later).celsius.tolist() == CELSIUS * 2
    for header in ("time,temp,rh\n", "time,rh,temp (°F)\n"):
        assert "start at row 8" in str(refusal(first + header + later))


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "file_empty"),
        (b"HOBO\x00\x01\x02\x88" * 50, "logger_not_an_export"),
        ("time,temp\n", "logger_no_readings"),
        (IBUTTON, "logger_no_readings"),
        ("herd,animals\nA,30\n", "logger_no_readings"),
        (PLAIN.replace("12.0", '"12.0'), "file_open_quote"),
        (lambda: b"1" * (MAX_BYTES + 1), "file_too_large"),
        (lambda: PLAIN + "1\n" * (MAX_ROWS + 400), "file_too_many_rows"),
        (lambda: PLAIN + "," * 30_000, "logger_line_too_long"),
        (lambda: PLAIN + ("," * 10_000 + "\n") * 1001, "file_too_many_cells"),
    ],
    ids=lambda value: value if isinstance(value, str) and "_" in value[:7] else "",
)
def test_file_that_is_no_export_or_too_large_is_refused_with_the_cause(content, code):
    assert refusal(content() if callable(content) else content).code == code


def test_refusal_names_the_file():
    with pytest.raises(InputError, match=r"^site-t\.csv: The file is empty"):
        read_logger(b"", "site-t.csv")
