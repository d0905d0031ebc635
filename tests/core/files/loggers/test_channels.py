from datetime import timedelta

import pytest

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
    tinytag,
)

TWO_LOGGERS = tinytag(
    ["Humidity", "Temperature", "Temperature"],
    "{n}," + ISO + ",{h},20.5,{c}",
    serials=["600001", "600001", "600002"],
)


def test_first_of_several_temperatures_is_read_and_the_others_are_named():
    readings = read(TWO_LOGGERS)
    assert set(readings.celsius) == {20.5}
    assert readings.channels == ["Temperature S/N 600001 Site F", "Temperature S/N 600002 Site F"]
    assert "3 = Temperature S/N 600002" in readings.warnings[0].message()


@pytest.mark.parametrize("channel", [3, "3", "600002", "temperature s/n 600002 site f"])
def test_channel_is_chosen_by_number_serial_number_or_name(channel):
    assert gives_the_readings(TWO_LOGGERS, channel=channel)


@pytest.mark.parametrize("channel", ["1", "Humidity", "4", "soil"])
def test_channel_that_is_no_temperature_cannot_be_chosen(channel):
    assert refusal(TWO_LOGGERS, channel=channel).code == "logger_no_such_channel"


def test_name_that_fits_two_channels_asks_which():
    assert refusal(TWO_LOGGERS, channel="temperature").code == "logger_channel_unclear"


@pytest.mark.parametrize("channel", ["2", "soil", "222"])
def test_hobo_probe_is_chosen_by_its_label_or_serial_number(channel):
    header = "Date Time;Temp, °C (SEN S/N: 111, LBL: air);Temp, °C (SEN S/N: 222, LBL: soil)\n"
    assert gives_the_readings(header + rows(ISO + ";20.5;{c}"), channel=channel)


def test_every_listed_channel_can_be_chosen_by_its_name():
    text = "time,Temp,Temp,Temp 1\n" + rows(ISO + ",1.5,2.5,3.5")
    assert [read(text, channel=name).celsius[0] for name in read(text).channels] == [1.5, 2.5, 3.5]


def test_tomst_gives_the_soil_unless_the_air_is_chosen():
    text = rows("{n};{t:%Y.%m.%d %R};4;16,125;17;{cc};432;202;0;")
    assert (read(text).celsius[0], read(text).zone) == (16.125, "UTC")
    assert gives_the_readings(text, channel="T3")
    assert gives_the_readings(text, channel=3)
    assert refusal(EXPORTS["TOMST"], channel="T3").code == "logger_channel_empty"


def test_loggers_side_by_side_each_keep_their_own_times():
    other = [time + timedelta(minutes=7) for time in TIMES]
    left, right = rows(ISO + ",20.5", other).split("\n"), rows(ISO + ",{c}").split("\n")
    lines = map(",".join, zip(left[:-1], right[:-1], strict=True))
    text = "\n".join(["Time,Temp A,Time,Temp B", *lines])
    assert gives_the_readings(text, channel="B")
    assert read(text, channel="A").times.tolist() == other


def test_loggers_one_under_the_other_are_channels():
    text = "site,time,temp\n" + rows("A," + ISO + ",20.5") + rows("T," + ISO + ",{c}")
    assert read(text).channels == ["temp A", "temp T"]
    assert codes(read(text)) == ["logger_several_channels"]
    assert gives_the_readings(text, channel="T")


def test_quantities_that_share_a_column_are_told_apart():
    body = rows(ISO + ",humidity,{h}") + rows(ISO + ",temperature,{c}")
    assert gives_the_readings("time,variable,value\n" + body)


@pytest.mark.parametrize(
    "text",
    [
        tinytag(["Humidity", "Dew Point"], "{n}," + ISO + ",{h} %RH,{c} °C"),
        "Date;Humidité;Température du point de rosée\n" + rows(ISO + ";{hc};{cc}"),
        IBUTTON + rows(ISO + ",%RH,{h}"),
    ],
)
def test_humidity_and_dew_point_are_never_taken_for_the_temperature(text):
    assert refusal(text).code == "logger_no_temperature"


@pytest.mark.parametrize("header", ["time,Temp max,Temp min\n", "time,A,F\n", ""])
def test_extremes_alone_or_unknown_columns_ask_for_the_channel(header):
    text = header + rows(ISO + ",20.5,{c}")
    assert "Choose the channel: 1 = " in str(refusal(text))
    assert gives_the_readings(text, channel=2)


@pytest.mark.parametrize("heading", ["Site F", "Maximum Temperature", "Sensor"])
def test_only_column_that_could_be_the_temperature_is_taken_with_a_warning(heading):
    text = f"time,RH,{heading}\n" + rows(ISO + ",{h},{c}")
    assert gives_the_readings(text, ["logger_channel_assumed"])


def test_values_that_could_be_fahrenheit_ask_for_the_unit():
    text = "time,temp\n" + rows(ISO + ",{f}")
    assert "Choose the temperature unit." in str(refusal(text))
    assert gives_the_readings(text, unit="F")
    assert codes(read("time,temp\n" + rows(ISO + ",38.5"))) == ["logger_unit_unclear"]


def test_unit_that_contradicts_the_file_is_refused():
    assert refusal(PLAIN, unit="F").code == "logger_wrong_unit"
    assert gives_the_readings(PLAIN, unit="C")


def test_each_cell_is_converted_by_its_own_unit():
    text = "time,temp\n" + rows(ISO + ",{c} °C").replace("9.5 °C", "49.1 °F")
    assert gives_the_readings(text)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("−3,07", -3.07),
        ("+.5", 0.5),
        ("12.", 12),
        ("1.25E+01", 12.5),
        ("7°", 7),
        ("21.3℃", 21.3),
        ("20.872999999999998", 20.872999999999998),
    ],
)
def test_number_is_read_exactly_however_it_is_spelt(cell, value):
    assert read(f"time;temp\n2010-06-03 10:00;{cell}\n").celsius.tolist() == [value]


@pytest.mark.parametrize("marker", ["", "NA", "NaN", "---", "#N/A"])
def test_blank_reading_is_a_gap(marker):
    readings = read(PLAIN.replace("12.0", marker))
    assert (readings.celsius.tolist(), codes(readings)) == ([13.1, *CELSIUS[2:]], [])


@pytest.mark.parametrize("marker", ["-888.88", "-200", "-99.9", "9999", "Err", "<-40", "55 %RH"])
def test_failed_reading_is_left_out_and_reported(marker):
    readings = read(PLAIN.replace("12.0", marker))
    assert readings.celsius.tolist() == [13.1, *CELSIUS[2:]]
    assert f"row 3: “2010-06-03 23:00:00 {marker}”" in readings.warnings[0].message()


@pytest.mark.parametrize("value", [85.0, -45.5])
def test_implausible_temperature_is_kept_and_flagged(value):
    readings = read(PLAIN.replace("12.0", str(value)))
    assert (readings.celsius[1], codes(readings)) == (value, ["logger_implausible"])


def test_humidity_in_a_long_table_of_several_sites_is_not_taken_for_the_temperature():
    text = "site,time,variable,value\n" + "".join(
        rows(f"{site},{ISO},humidity,30") + rows(f"{site},{ISO},temperature,{value}")
        for site, value in (("A", "20"), ("B", "{c}"))
    )
    assert gives_the_readings(text, site="B")
    assert set(read(text).celsius) == {20}


def test_site_is_found_after_a_column_that_names_the_logger():
    text = "logger,site,time,temp\n" + rows(f"L1,A,{ISO},20") + rows(f"L2,B,{ISO},{{c}}")
    assert gives_the_readings(text, site="B")
    assert refusal(text, site="C").code == "logger_no_such_rows"


def test_kelvins_that_the_caller_names_are_converted():
    assert read("time,temp\n" + rows(ISO + ",290.15"), unit="K").celsius[0] == pytest.approx(17)
