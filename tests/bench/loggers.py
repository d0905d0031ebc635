"""CPU time to read 100,000 simulated readings in each maker's format.

The baseline is the standard library's `csv`, `strptime` and `float` on the same file.
"""

import csv
import math
import time
from datetime import datetime, timedelta

from fieldtally_core.files.loggers import read_logger

COUNT = 100_000
FORMATS = {
    "plain": ("n,time,temperature_c", "{n},{t},{c:.1f}", "%Y-%m-%d %H:%M", ","),
    "tinytag": (
        ";Time;1;2\nS/N;;1;1\nType;;A;A\nDescription;;A;A\nProperty;;Temperature;Humidity",
        "{n};{t};{c:.3f} °C;71.5 %RH",
        "%d/%m/%Y %H:%M:%S",
        ";",
    ),
    "hobo": (
        '"#","Date Time, GMT+03:00","Temp, °F","RH, %","Host Connected","End Of File"',
        "{n},{t},{c:.3f},71.500,,",
        "%m/%d/%y %I:%M:%S %p",
        ",",
    ),
}


def measure() -> dict:
    figures = {}
    for name, (header, row, stamp, separator) in FORMATS.items():
        lines = [
            row.format(
                n=n,
                t=f"{datetime(2010, 6, 1) + timedelta(minutes=15 * n):{stamp}}",
                c=18 + 6 * math.sin(n / 15.3) + 4 * math.sin(n / 5500),
            )
            for n in range(COUNT)
        ]
        content = "\r\n".join([header, *lines]).encode("cp1252")
        reader = min(_cpu_seconds(read_logger, content) for _ in range(3))
        baseline = _cpu_seconds(_read_plainly, lines, stamp, separator)
        figures[name] = {"cpu_s": round(reader, 2), "times_baseline": round(reader / baseline, 2)}
    return figures


def _read_plainly(lines, stamp, separator):
    rows = csv.reader(lines, delimiter=separator)
    return [(datetime.strptime(row[1], stamp), float(row[2].split()[0])) for row in rows]


def _cpu_seconds(function, *arguments):
    start = time.process_time()
    function(*arguments)
    return time.process_time() - start
