"""Six made-up readings across a midnight, and the ways in which loggers would export them."""

from datetime import datetime, timedelta

import pytest

from fieldtally_core.files.loggers import LoggerOptions, read_logger
from fieldtally_core.records.problems import InputError
from fieldtally_core.reporting.language import LANGUAGES, Translator

# 3 and 4 June could be 6 March and 6 April, or days of 2003 and 2004.
TIMES = [datetime(2010, 6, 3, 22, 30) + timedelta(minutes=30 * step) for step in range(6)]
CELSIUS = [13.1, 12.0, 10.25, 9.5, -0.5, 8.125]
HUMIDITY = [71.5, 72.0, 75.5, 80.0, 81.5, 83.0]


def comma(number):
    return str(number).replace(".", ",")


def rows(form, times=TIMES):
    """`form` may use n, t, c (°C), f (°F) and h (humidity), and cc and hc with decimal commas."""
    return "".join(
        form.format(n=n, t=t, c=c, f=round(c * 1.8 + 32, 3), h=h, cc=comma(c), hc=comma(h)) + "\n"
        for n, (t, c, h) in enumerate(zip(times, CELSIUS, HUMIDITY, strict=True), 1)
    )


def series(form, start, count, minutes=60):
    """A longer table, in which reading n is n tenths of a degree."""
    times = (start + timedelta(minutes=minutes * step) for step in range(count))
    return "time,temp\n" + "".join(f"{t:{form}},{n % 300 / 10}\n" for n, t in enumerate(times))


def tinytag(properties, form, serials=None, separator=","):
    count = len(properties)
    header = [
        ["", "Time", *map(str, range(1, count + 1))],
        ["S/N", "", *(serials or ["600001"] * count)],
        ["Type", "", *["TGP-4500"] * count],
        ["Description", "", *["Site F"] * count],
        ["Property", "", *properties],
    ]
    return "".join(separator.join(cells) + "\n" for cells in header) + rows(form)


def read(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_logger(content, options=LoggerOptions(**options))


def codes(readings):
    for warning in readings.warnings:
        assert all(warning.message(Translator(language)) for language in LANGUAGES)
    return [warning.code for warning in readings.warnings]


def gives_the_readings(content, warnings=(), **options):
    readings = read(content, **options)
    assert readings.times.tolist() == TIMES
    assert readings.celsius.tolist() == pytest.approx(CELSIUS)
    assert codes(readings) == list(warnings)
    return True


def refusal(content, **options):
    with pytest.raises(InputError) as raised:
        read(content, **options)
    assert raised.value.message(Translator("fr"))
    return raised.value


ISO = "{t:%Y-%m-%d %H:%M:%S}"
PLAIN = "time,temperature_c\n" + rows(ISO + ",{c}")
IBUTTON = (
    "1-Wire/iButton Part Number: DS1922L\nMission Start:  Thu Jun 03 22:30:00 EAT 2010\n"
    "Sample Rate:  Every 30 minute(s)\nHigh Temperature Alarm:  85 °C\n\nDate/Time,Unit,Value\n"
)
EXPORTS = {
    "plain": PLAIN,
    "plain French": "Date;Heure;Température\n" + rows("{t:%d/%m/%Y};{t:%Hh%M};{cc}"),
    "plain, temperature first": "Temp\tHeure\tDate\n" + rows("{c}\t{t:%H:%M}\t{t:%d/%m/%Y}"),
    "plain, no header": rows(ISO + ";{cc}"),
    "plain, spaces": "timestamp rh temp (°C)\n" + rows(ISO + "  {h}  {c}"),
    "plain, bars and padding": " time | T \n" + rows(" " + ISO + " | {c} "),
    "plain, units in a row": "Time,Air,Shade\n,%,F\n" + rows(ISO + ",{h},{f}"),
    "plain, unit in a column": "Time,Temp,Unit\n" + rows(ISO + ",{f},°F"),
    "plain, unit in the preamble": "Unit: Fahrenheit\nTime,Temp\n" + rows(ISO + ",{f}"),
    "plain, unit in the name": "Time,air_temp_f\n" + rows(ISO + ",{f}"),
    "plain, dates in the preamble": "Start,2010-06-03 22:30\nEnd,2010-06-04 01:00\nMax,13.1\n"
    + PLAIN,
    "plain, R's row names": '"time","rh","temp"\n' + rows('"{n}",' + ISO + ",{h},{c}"),
    "plain, quoted commas": "time,temp\n" + rows(ISO + ',"{cc}"'),
    "plain, unquoted commas": "time,humidity,temp\n" + rows(ISO + ",{hc},{cc}"),
    "plain, a heading on two lines": 'time,"Temperature\n(°F)"\n' + rows(ISO + ",{f}"),
    "plain, each line quoted": '"time,temp"\n' + rows('"' + ISO + ',{c}"'),
    "plain, padded with semicolons": "time,temp;;\n" + rows(ISO + ",{c};;"),
    "plain, declared separator": "sep=;\ntime;temp\n" + rows(ISO + ";{c}"),
    "plain, a date and a timestamp": "Date,Time stamp,Temp\n" + rows("{t:%F}," + ISO + ",{c}"),
    "plain, AM and PM apart": "Date,Time,AM/PM,Temp\n" + rows("{t:%x},{t:%I:%M},{t:%p},{c}"),
    "plain, a damp place": "date;Température forêt humide\n" + rows(ISO + ";{cc}"),
    "plain, unquoted commas and no notes": "time,temp,note\n" + rows(ISO + ",{cc}"),
    "plain, UTC and local time": "Time UTC,Local time,Temp\n"
    + rows("2010-06-03 1{n}:00," + ISO + ",{c}"),
    "plain, one site": "site,time,temp\n" + rows("T," + ISO + ",{c}"),
    "Tinytag": tinytag(["Temperature", "Humidity"], "{n}," + ISO + ",{c},{h}"),
    "Tinytag, temperature last": tinytag(
        ["Humidity", "Dew Point", "Temperature"], "{n}," + ISO + ",{h} %RH,4.2 °C,{c} °C"
    ),
    "Tinytag, French": tinytag(
        ["Point de rosée", "Humidité", "Température"],
        "{n};{t:%d/%m/%Y %H:%M:%S};4,2 °C;{hc} %HR;{cc}\xa0°C",
        separator=";",
    ).replace("Property", "Propriété"),
    "Tinytag, unquoted commas": tinytag(
        ["Humidity", "Temperature"], "{n}," + ISO + ",{hc} %RH,{cc} °C"
    ),
    "Tinytag, extremes": tinytag(
        ["Minimum Temperature", "Maximum Temperature", "Temperature"],
        "{n}," + ISO + ",1.0,20.0,{c}",
    ),
    "Tinytag, Fahrenheit": tinytag(["Temperature"], "{n}\t{t:%d %b %Y %X}\t{f} °F", separator="\t"),
    "Tinytag, no header": rows("{n};" + ISO + ";{hc} %RH;{cc} °C"),
    "Tinytag, a date as description": tinytag(["Temperature"], "{n}," + ISO + ",{c}").replace(
        "Site F", "01/06/2010"
    ),
    "HOBOware": '"Plot Title: 5" deep"\n"#","Date Time, GMT+03:00","RH, % (LGR S/N: 1)",'
    '"DewPt, °F (LGR S/N: 1)","Temp, °F (LGR S/N: 1, LBL: wet site)","Stopped (LGR S/N: 1)"\n'
    + rows("{n},{t:%m/%d/%y %I:%M:%S  %p},{h},40.1,{f},")
    + "7,06/04/10 01:12:07  AM,,,,Logged\n",
    "HOBOware, French": '"Titre de tracé : 1"\n"#";"Date Heure, GMT+03:00";'
    '"Temp., °C (LGR S/N: 1)";"Intensité, Lux (LGR S/N: 1)"\n'
    + rows("{n};{t:%m/%d/%y %Hh%Mmin%Ss};{cc};1 205,6"),
    "HOBOware, year first": "Date Time,Temp (°C) c:1,RH (%) c:1 2\n"
    + rows("{t:%y.%m.%d %X},{c},{h}"),
    "HOBOware, statistics": '"Date Time","Max: Temp, °C","Std. Dev.: Temp, °C","Avg: Temp, °C"\n'
    + rows(ISO + ",20.0,0.1,{c}"),
    "HOBOconnect": "#,Date-Time (EAT),Ch:1 - RH (%),Ch:2 - Temperature (°C),Host Connected\n"
    + rows("{n},{t:%m/%d/%Y %X},{hc},{cc},")
    + "7,06/04/2010 01:12:07,,,Logged,,\n",
    "HOBOmobile": '"Serial Number:1"\n\n"Date Time, GMT +0300","Temp, (*F)","DewPt, (*F)"\n'
    + rows(ISO + ",{f},40.0"),
    "iButton": IBUTTON + rows("{t:%d/%m/%y %I:%M:%S %p},C,{c}"),
    "iButton, Fahrenheit": IBUTTON + rows("{t:%m/%d/%y %I:%M:%S %p},F,{f}"),
    "iButton, unquoted commas": IBUTTON + rows("{t:%d.%m.%y %X},C,{cc}").replace(",0\n", "\n"),
    "iButton, comma in the time": IBUTTON + rows("{t:%m/%d/%y, %I:%M}\u202f{t:%p},C,{c}"),
    "iButton, comma in the date": IBUTTON + rows("{t:%b} {t.day}, {t:%Y, %I:%M:%S %p},C,{c}"),
    "iButton, no header": rows("{t:%d/%m/%y %X},F,{f}"),
    "Lascar": "Temp 1,Time,Celsius(°C),High Alarm,Humidity(%rh),dew point(°C),Serial Number\n"
    + rows("{n}," + ISO + ",{c},40.0,{h},4.2").replace("\n", ",010000001\n", 1),
    "Lascar, unquoted commas": "Site,Time,Celsius(°C),Serial Number\n"
    + rows("{n}," + ISO + ",{cc}").replace("\n", ",010000001\n", 1),
    "Lascar, comma in the name": "Site A, north,Time,Humidity(%rh),Fahrenheit(°F)\n"
    + rows("{n}," + ISO + ",{h},{f}"),
    "TOMST": rows("{n};{t:%Y.%m.%d %H:%M};12;{cc};-200;-200;2201;206;0;"),
    "TOMST, under a title": "Site T;;;;;;;;\n"
    + rows("{n}.0;" + ISO + ";4.0;{c};-200;-200;1;204;0"),
    "TOMST, no time at midnight": rows("{n};{t:%d.%m.%Y %X};4;{c};-200;-200;1;204;0").replace(
        " 00:00:00", ""
    ),
}
