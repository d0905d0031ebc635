"""Whatever the bytes, the reader gives readings or an `InputError` that can be put into words."""

import json
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fieldtally_core.files.loggers.present import logger_document, summarise
from fieldtally_core.records.problems import InputError
from fieldtally_core.reporting.language import Translator
from tests.core.files.loggers.exports import EXPORTS, read, series
from tests.core.files.test_any_file import edited, edits, quick

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

CELLS = [
    *("time", "Date", "Temp", "RH", "Unit", "site", "Property", "S/N", "C", "°F", "PM", "", '"'),
    *("2010-06-03", "03/06/10 23:00", "04/06/10 00:00", "99/99/99", "23:30", "2010-06-03T10:00Z"),
    *("40332.5", "1275604200", "1", "21", "5", "-3.5", "1e99", "13,1 °C", "-200", "²", "٣"),
]
options = st.fixed_dictionaries(
    {},
    optional={
        "channel": st.sampled_from([1, "2", "temp", "?", "²"]),
        "date_order": st.sampled_from(["day-first", "month-first", "year-first"]),
        "unit": st.sampled_from(["C", "F"]),
    },
)


def survives(content, chosen):
    french = Translator("fr")
    try:
        readings = read(content, **chosen)
    except InputError as error:
        return (str(error) + error.message(french)).encode()
    assert np.all(np.diff(readings.times).astype(int) > 0)
    assert logger_document(readings, 10, french).headline
    return json.dumps(summarise(readings, 10), allow_nan=False)


@quick
@given(st.sampled_from(list(EXPORTS.values())), edits, options)
def test_damaged_export_gives_readings_or_a_message(text, changes, chosen):
    assert survives(edited(text.encode(), changes), chosen)


@quick
@given(
    st.lists(st.lists(st.sampled_from(CELLS), min_size=1, max_size=5), max_size=6),
    st.sampled_from(",;\t "),
    options,
)
def test_any_table_gives_readings_or_a_message(table, separator, chosen):
    assert survives("\n".join(map(separator.join, table)), chosen)


@quick
@given(st.binary(max_size=60) | st.text(max_size=60), options)
def test_any_bytes_give_readings_or_a_message(content, chosen):
    assert survives(content, chosen)


@quick
@given(
    st.datetimes(datetime(2001, 1, 1), datetime(2040, 1, 1)),
    st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m/%d/%y", "%y-%m-%d", "%d %b %y"]),
    st.sampled_from(["%H:%M", "%I:%M %p"]),
    st.integers(1, 60),
    st.sampled_from([15, 60, 90, 360]),
)
def test_dates_are_read_rightly_or_found_ambiguous(start, day, clock, count, minutes):
    start = start.replace(second=0, microsecond=0, fold=0)
    times = [start + timedelta(minutes=minutes * step) for step in range(count)]
    try:
        found = read(series(f"{day} {clock}", start, count, minutes)).times.tolist()
    except InputError as error:
        found = error.code
    within_a_day = times[0].date() == times[-1].date()
    assert found == times or (within_a_day and found == "logger_date_ambiguous")
