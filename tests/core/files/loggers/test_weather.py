"""Weather services' files, and stations' loggers. All are invented, in the real layouts."""

import gzip
import math

import numpy as np
import pytest

from fieldtally_core.files.loggers import LoggerOptions, read_logger
from fieldtally_core.records.problems import InputError

POWER = (
    "-BEGIN HEADER-\nNASA/POWER Source Native Resolution Daily Data\n"
    "Dates (month/day/year): 02/28/2024 through 03/01/2024 in LST\n"
    "Location: latitude  -19.8   longitude 47.0\n"
    "The value for missing source data that cannot be computed: -999\nParameter(s):\n"
    "T2M     MERRA-2 Temperature at 2 Meters (C)\n-END HEADER-\n"
)
OPEN_METEO = (
    "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
    "-19.8,47.0,1500.0,10800,Indian/Antananarivo,GMT+3\n\n"
)
STATION = "NUM_POSTE;NOM_USUEL;LAT;LON;ALTI;"
DAYS = ["2024-02-28", "2024-02-29", "2024-03-01"]
HOURS = ["2024-02-29T22", "2024-02-29T23", "2024-03-01T00"]
CELSIUS = [12.5, 11.0, 14.0]


def lines(form, times):
    return "".join(
        form.format(t=np.datetime64(time, "s").item(), c=c, low=c - 4, high=c + 4, k=c + 273.15)
        + "\n"
        for time, c in zip(times, CELSIUS, strict=True)
    )


def read(text, **options):
    return read_logger(text.encode(), options=LoggerOptions(**options))


def refusal(text, **options):
    with pytest.raises(InputError) as raised:
        read(text, **options)
    return raised.value


def assert_gives(readings, times):
    assert readings.times.tolist() == np.array(times, "datetime64[s]").tolist()
    assert readings.celsius == pytest.approx(CELSIUS)


OPEN_METEO_DAYS = (
    "time,sunrise (iso8601),temperature_2m_max (°C),temperature_2m_min (°C),"
    "apparent_temperature_max (°C)\n" + lines("{t:%F},{t:%F}T05:41,{high},{low},30", DAYS)
)
HOURLY = {
    "Météo-France": STATION
    + "AAAAMMJJHH;RR1;QRR1;T;QT;TD;QTD;TN;QTN;HTN;TX;QTX;TNSOL;U\n"
    + lines(
        "99001001;VALBOIS;47.1;-1.7;13;{t:%Y%m%d%H};0.0;1;{c};1;8.0;1;{low};1;2210;{high};1;3;80",
        HOURS,
    ),
    "Météo-France by order": "POSTE;DATE;RR1;T;QT\n"
    + lines("99001001;{t:%Y%m%d%H};0,0;{c};1", HOURS).replace(".", ","),
    "SYNOP, in kelvins": "numer_sta;date;pmer;t;td;u\n"
    + lines("07005;{t:%Y%m%d%H%M%S};mq;{k:.2f};280.15;80", HOURS),
    "NASA POWER": POWER
    + "YEAR,MO,DY,HR,T2MDEW,RH2M,T2M\n"
    + lines("{t.year},{t.month},{t.day},{t.hour},8.1,70.5,{c}", HOURS),
    "Open-Meteo": OPEN_METEO
    + "time,dew_point_2m (°C),temperature_2m (°C)\n"
    + lines("{t:%FT%H:%M},8.1,{c}", HOURS),
    "Open-Meteo, with other tables": OPEN_METEO
    + "time,temperature_2m (°C)\n2024-02-29T22:15,30\n\n"
    + "time,temperature_2m (°C)\n"
    + lines("{t:%FT%H:%M},{c}", HOURS)
    + "\n"
    + OPEN_METEO_DAYS,
    "Campbell": '"TOA5","Meadow","CR1000"\n'
    '"TIMESTAMP","RECORD","PTemp_C_Avg","AirTC_Avg"\n"TS","RN","Deg C","Deg C"\n'
    + lines('"{t}",{t.hour},21.3,{c}', HOURS),
    "a panel by name": "time,Panel temperature (°C),Battery temp (°C),Air (°C)\n"
    + lines("{t},21.3,22,{c}", HOURS),
    "day numbers and times": "date,time,temperature\n"
    "45351,22:00,12.5\n45351,11:00 PM,11\n45352,00:00:00,14\n",
    "HR as humidity": "annee;mois;jour;HR;heure;T\n"
    + lines("{t.year};{t.month};{t.day};18;{t.hour};{c}", HOURS),
}
DAILY = {
    "Météo-France": STATION
    + "AAAAMMJJ;RR;TN;QTN;HTN;TX;QTX;HTX;TM;QTM;TAMPLI\n"
    + lines("99001001;VALBOIS;47.1;-1.7;13;{t:%Y%m%d};0.0;{low};1;510;{high};1;1420;{c};1;8", DAYS),
    "Météo-France with no mean": STATION
    + "AAAAMMJJ;TN;TX;TM\n"
    + lines("99001001;VALBOIS;47.1;-1.7;13;{t:%Y%m%d};{low};{high};", DAYS),
    "NASA POWER": POWER
    + "YEAR,DOY,T2M_RANGE,T2M_MAX,T2M_MIN,T2M\n"
    + lines("{t.year},{t:%j},8,{high},{low},{c}", DAYS),
    "NASA POWER by month": POWER
    + "YEAR,MO,DY,T2M_MAX,T2M_MIN\n"
    + lines("{t.year},{t.month},{t.day},{high},{low}", DAYS),
    "Open-Meteo": OPEN_METEO + OPEN_METEO_DAYS,
    "a notebook": "Date;Tmin;Tmax\n" + lines("{t:%d/%m/%Y};{low};{high}", DAYS),
    "Fahrenheit": "date,Low (°F),High (°F)\n"
    "2024-02-28,47.3,61.7\n2024-02-29,44.6,59\n2024-03-01,50,64.4\n",
}


@pytest.mark.parametrize("name", HOURLY)
def test_hourly_file_gives_the_airs_temperature(name):
    readings = read(HOURLY[name])
    assert_gives(readings, HOURS)
    assert (readings.warnings, readings.daily) == ([], None)


@pytest.mark.parametrize("name", DAILY)
def test_daily_file_gives_each_days_mean_and_range(name):
    readings = read(DAILY[name])
    assert_gives(readings, DAYS)
    times, celsius = readings.through_the_day()
    assert (str(times[0]), str(times[celsius.argmax()])) == (
        "2024-02-28T00:00:00",
        "2024-03-01T15:00:00",
    )
    assert celsius.reshape(3, 24).min(axis=1) == pytest.approx(np.array(CELSIUS) - 4)
    assert celsius.reshape(3, 24).mean(axis=1) == pytest.approx(CELSIUS)


@pytest.mark.parametrize(("base", "expected"), [(0, 12), (12, 4 / math.pi), (14, 0.43599), (16, 0)])
def test_degree_days_of_minima_and_maxima_are_the_area_under_a_sine_wave(base, expected):
    # At 14: (4 cos a - 2 (pi / 2 - a)) / pi, with a = asin(1 / 2).
    readings = read("date,min (°C),max (°C)\n2024-02-28,8,16\n")
    assert readings.degree_days(base) == pytest.approx(expected, abs=1e-5)


def test_day_that_lacks_an_end_or_has_them_reversed_is_left_out_and_counted():
    readings = read(DAILY["a notebook"] + "02/03/2024;-999;15\n03/03/2024;9;\n04/03/2024;15;9\n")
    assert_gives(readings, DAYS)
    assert [warning.params["count"] for warning in readings.warnings] == [3]


def test_daily_means_hold_for_the_whole_day():
    readings = read("date,temperature\n" + lines("{t:%F},{c}", DAYS))
    assert readings.through_the_day()[1].tolist() == np.repeat(CELSIUS, 24).tolist()


def test_instruments_own_temperature_is_read_only_by_name_or_with_a_warning():
    assert set(read(HOURLY["Campbell"], channel="PTemp").celsius) == {21.3}
    alone = read("time,PTemp_C\n" + lines("{t},{c}", HOURS))
    assert [warning.code for warning in alone.warnings] == ["logger_channel_assumed"]


def test_one_station_is_picked_from_a_gzipped_file_of_several():
    header, _, rows = HOURLY["Météo-France"].partition("\n")
    gauge = lines("99000001;PLUVIO;47;-1;9;{t:%Y%m%d%H};0.0;1;;;;;;;;;;;", HOURS)
    text = f"{header}\n{gauge}{rows}"
    assert refusal(text).code == "logger_channel_empty"
    options = LoggerOptions(where={"nom_usuel": ["Valbois"]})
    readings = read_logger(gzip.compress(text.encode()), options=options)
    assert_gives(readings, HOURS)
    assert readings.unread[:4] == ["LAT", "LON", "ALTI", "RR1"]
    assert_gives(read(text, site="99001001"), HOURS)
    assert "PLUVIO, VALBOIS" in str(refusal(text, where={"NOM_USUEL": ["Brest"]}).message())
    assert refusal(text, where={"station": ["A"]}).code == "logger_no_such_column"


def test_table_of_other_sites_is_not_taken_for_this_ones():
    text = "site,time,temperature\n" + lines("A,{t},1", HOURS) + lines("B,{t},{c}", HOURS)
    assert_gives(read(text, site="b"), HOURS)
    assert refusal(text, site="C").code == "logger_no_such_rows"


def test_open_meteo_says_its_zone():
    assert read(HOURLY["Open-Meteo"]).zone == "UTC+03:00"


@pytest.mark.parametrize("resaved", ["20{t:%m-%d-%y %T}", "20{t:%m/%d/%y %T}", "{t:%d/%m/%y %T}"])
def test_dates_that_a_spreadsheet_rewrote_on_the_first_twelve_days_are_refused(resaved):
    times = np.arange("2023-03-27", "2023-04-17", 6, "datetime64[h]").astype("datetime64[s]")
    forms = {True: resaved, False: "{t:%m/%d/%y %T}"}
    text = "".join(forms[t.day <= 12].format(t=t) + ",15.5\n" for t in times.tolist())
    assert "spreadsheet" in refusal(f"time,temperature\n{text}").message()
