from datetime import datetime, timedelta

import pytest

from tests.core.files.loggers.exports import (
    CELSIUS,
    IBUTTON,
    PLAIN,
    TIMES,
    codes,
    gives_the_readings,
    read,
    refusal,
    rows,
    series,
)

ONE_DAY = "time,temp\n03/06/2010 10:00,13.5\n03/06/2010 10:15,14.5\n"


@pytest.mark.parametrize(
    "form",
    [
        "{t:%d/%m/%Y %H:%M}",
        "{t:%m/%d/%Y %H:%M}",
        "{t:%d-%m-%y %H:%M:%S}",
        "{t:%y-%m-%d %H:%M:%S}",
        "{t.month}/{t.day}/{t:%y} {t.hour}:{t:%M}",
        "{t:%d.%m.%Y %H.%M.%S}",
        "{t:%Y/%m/%d %I:%M %p}",
        "{t:%Y-%m-%dT%H:%M:%S}.000",
        "{t:%Y-%m-%dT%H:%M:%S}+03:00",
        "{t:%Y-%m-%d %H:%M:%S} -0400",
        "{t:%Y-%m-%dT%H:%M}Z",
        "{t:%Y-%m-%d %H:%M} CEST",
        "{t:%Y%m%dT%H%M%S}",
        "{t:%Y%m%d %H:%M}",
        "{t:%H:%M %d-%m-%Y}",
        "{t:%d-%b-%y %H:%M}",
        "{t:%A, %B %d, %Y at %I:%M%p}",
        "{t:%a %b %d %H:%M:%S} EAT {t:%Y}",
        "mar. {t.day} juin {t:%Y à %H h %M}",
    ],
)
def test_date_spelling_gives_the_same_times(form):
    assert gives_the_readings("time;temp\n" + rows(form + ";{c}"))


@pytest.mark.parametrize(("am", "pm"), [("a. m.", "p. m."), ("dop.", "odp."), ("am", "pm")])
def test_other_words_for_the_half_days_are_understood(am, pm):
    text = "date;time;temp\n" + rows("{t:%m.%d.%y};{t:%I:%M:%S %p};{c}")
    assert gives_the_readings(text.replace("AM", am).replace("PM", pm))


def test_unknown_words_for_the_half_days_are_never_ignored():
    text = "time;temp\n" + rows("{t:%F %I:%M %p};{c}")
    assert refusal(text.replace("AM", "de.").replace("PM", "du.")).code == "logger_no_readings"


def test_french_months_are_understood():
    text = "date;temp\n1er févr. 2010 12:00;1\n15 août 2010 12:00;2\n25 DÉCEMBRE 2010 12:00;3\n"
    assert [(time.month, time.day) for time in read(text).times.tolist()] == [
        (2, 1),
        (8, 15),
        (12, 25),
    ]


@pytest.mark.parametrize("count", ["40332,9375", "1275604200", "1275604200000"])
def test_spreadsheet_and_unix_counts_are_times_under_a_heading_that_says_so(count):
    assert read(f"date;temp\n{count};13\n").times.tolist() == TIMES[:1]
    assert refusal(f"serial;temp\n{count};13\n").code == "logger_no_readings"


def test_tinytag_dates_that_lost_their_format_are_read():
    text = ",Time,1\nS/N,,600001\nProperty,,Temperature\n1,40332.9375,13.1 °C\n"
    assert read(text).times.tolist() == TIMES[:1]


def test_midnight_written_as_24_is_the_next_day():
    assert gives_the_readings(PLAIN.replace("06-04 00:00", "06-03 24:00"))


def test_dates_that_never_change_ask_for_their_order():
    assert "2010-06-03 or 2010-03-06" in str(refusal(ONE_DAY))
    assert "Choose the date order." in str(refusal(ONE_DAY))
    assert read(ONE_DAY, date_order="day-first").times[0] == datetime(2010, 6, 3, 10)
    assert read(ONE_DAY, date_order="month-first").times[0] == datetime(2010, 3, 6, 10)


def test_two_digit_year_that_could_be_first_asks_for_the_order():
    text = "time,temp\n22/06/10 10:00,13.5\n"
    assert "2010-06-22 or 2022-06-10" in str(refusal(text))
    assert read(text, date_order="year-first").times[0] == datetime(2022, 6, 10, 10)


def test_two_separate_mornings_do_not_show_the_order():
    text = ONE_DAY + "03/07/2010 10:00,13.5\n03/07/2010 10:15,14.5\n"
    assert refusal(text).code == "logger_date_ambiguous"


@pytest.mark.parametrize(
    "text",
    [ONE_DAY.replace("time", "Date (jj/mm/aaaa)"), IBUTTON + "03/06/10 10:00:00 AM,C,13.5\n"],
)
def test_heading_or_mission_start_settles_the_order_of_a_single_day(text):
    assert read(text).times[0] == datetime(2010, 6, 3, 10)


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%y"])
def test_one_reading_a_day_shows_the_order(form):
    readings = read(series(form, datetime(2010, 6, 1), 5, minutes=1440))
    assert readings.times[-1] == datetime(2010, 6, 5)


def test_given_order_that_the_dates_contradict_is_refused_or_flagged():
    text = series("%d/%m/%Y %R", datetime(2010, 6, 11), 96)
    assert refusal(text, date_order="month-first").code == "logger_wrong_date_order"
    short = series("%d/%m/%Y %R", datetime(2010, 6, 3), 48)
    assert codes(read(short, date_order="month-first")) == ["logger_dates_jump"]


@pytest.mark.parametrize("usual", ["%m/%d/%Y %R", "%Y-%m-%d %R"])
def test_dates_that_a_spreadsheet_swapped_up_to_the_twelfth_are_refused(usual):
    swapped = usual.replace("%m", "%_").replace("%d", "%m").replace("%_", "%d")
    early = series(swapped, datetime(2010, 6, 9), 96)
    late = series(usual, datetime(2010, 6, 13), 240).removeprefix("time,temp\n")
    assert refusal(early + late).code == "logger_dates_jump"


def test_dates_in_both_orders_are_refused():
    first = series("%d/%m/%Y %R", datetime(2010, 6, 20), 72)
    second = series("%m/%d/%Y %R", datetime(2010, 6, 23), 72).removeprefix("time,temp\n")
    assert refusal(first + second).code == "logger_dates_unread"


def test_one_impossible_date_is_left_out_and_reported():
    text = series("%d/%m/%Y %R", datetime(2010, 6, 3), 72).replace("04/06/2010 05", "31/06/2010 05")
    readings = read(text)
    assert (len(readings.times), readings.times[-1]) == (71, datetime(2010, 6, 5, 23))
    assert "row 31: “31/06/2010 05:00 2.9”" in readings.warnings[0].message()


@pytest.mark.parametrize(
    ("form", "code"), [("%F %I:%M", "logger_no_half_day"), ("%F", "logger_no_clock")]
)
def test_times_that_lost_a_part_are_refused(form, code):
    assert refusal(series(form, datetime(2010, 6, 3), 48)).code == code


def test_newest_first_file_is_turned_round():
    lines = rows("{t:%d/%m/%y %R},{c}").splitlines()
    assert gives_the_readings("\n".join(["time,temp", *reversed(lines)]))


def test_first_of_repeated_times_is_kept():
    readings = read(PLAIN + "2010-06-03 23:00,30.0\n2010-06-03 23:30,10.25\n")
    assert readings.celsius.tolist() == CELSIUS
    assert readings.warnings[0].params == {"count": 2, "different": 1, "time": "2010-06-03 23:00"}


def test_clock_that_was_set_back_is_flagged():
    readings = read(PLAIN + "2010-06-04 00:40,8.0\n2010-06-04 01:10,8.0\n")
    assert codes(readings) == ["logger_out_of_order"]


@pytest.mark.parametrize("direction", [1, -1])
def test_end_of_summer_time_loses_no_reading_where_offsets_are_written(direction):
    stamps = ["02:00+02:00", "02:30+02:00", "02:00+01:00", "02:30+01:00"]
    lines = [f"2010-10-31T{stamp},{n}" for n, stamp in enumerate(stamps)][::direction]
    readings = read("\n".join(["time,temp", *lines]))
    start = datetime(2010, 10, 31, 2)
    assert readings.times.tolist() == [start + timedelta(minutes=30 * n) for n in range(4)]
    assert (readings.celsius.tolist(), readings.zone) == ([0, 1, 2, 3], "UTC+02:00")


def test_gap_adds_no_degree_days():
    readings = read(PLAIN + "2010-06-20 12:00,22.0\n")
    assert readings.step_seconds == 1800
    assert readings.degree_days(10) == pytest.approx((3.1 + 2 + 0.25 + 12) / 48)


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("year,month,day,hour,minute,temp", "{t.year},{t.month},{t.day},{t.hour},{t.minute},{c}"),
        ("Site F\nJour;Mois;Année;Heure (TU);T", "{t:%d;%m;%Y;%H:%M};{cc}"),
        ("temp,Day,Month,Year,Hour,Min,Sec", "{c},{t:%d,%b,%Y,%H,%M,%S}"),
        ("year,month,day,hour,minute,AM/PM,temp", "{t:%Y,%m,%d,%I,%M,%p},{c}"),
        ("year,month,day,hour,minute,temp", "{t:%Y,%m,%d,%H,%M},{cc}"),
        ("date,hour,minute,HR,temp", "{t:%d/%m/%Y,%H,%M},{h},{c}"),
        ("date,hour,temp", "{t:%F %R,%H},{c}"),
        ("stamp,year,month,day,temp", "{t:%F %R,%Y,%m,%d},{c}"),
    ],
)
def test_timestamp_may_be_spread_over_columns(header, form):
    assert gives_the_readings(f"{header}\n{rows(form)}")


def test_least_temperature_beside_the_hour_is_not_the_minute():
    readings = read("date,hour,min,max,temp\n2010-06-03,9,11,15,13\n2010-06-03,10,12,16,14\n")
    assert readings.times.tolist() == [datetime(2010, 6, 3, 9), datetime(2010, 6, 3, 10)]


def test_decimal_hours_are_not_taken_for_minutes():
    assert refusal("year,month,day,hour,temp\n2010,6,3,14.25,13\n2010,6,3,14.50,14\n")


def test_spread_timestamp_keeps_its_zone_and_shows_a_second_table():
    table = "year,month,day,hour (UTC),{}\n" + rows("{t:%Y,%m,%d,%R},{c},{h}")
    assert read(table.format("temp,rh")).zone == "UTC"
    assert refusal(table.format("temp,rh") + table.format("rh,temp")).code == "logger_second_table"
