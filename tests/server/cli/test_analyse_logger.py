import json
from datetime import datetime
from functools import partial

import pytest

from tests.core.files.loggers.exports import EXPORTS, PLAIN, series


@pytest.fixture
def analyse(analyse_text):
    return partial(analyse_text, "logger", "logger.csv")


def test_json_gives_the_period_the_mean_and_the_degree_days(analyse):
    assert json.loads(analyse(EXPORTS["HOBOware"], "--json", "--base", "12").stdout) == {
        "readings": 6,
        "first": "2010-06-03T22:30:00",
        "last": "2010-06-04T01:00:00",
        "step_minutes": 30,
        "mean_c": pytest.approx(52.475 / 6),
        "min_c": pytest.approx(-0.5),
        "max_c": pytest.approx(13.1),
        "base_c": 12,
        "degree_days": pytest.approx(1.1 / 48),
        "reason": None,
        "gaps": [],
        "channel": "Temp, °F wet site",
        "channels": ["Temp, °F wet site"],
        "unit": "F",
        "zone": "GMT+03:00",
        "warnings": [],
    }


def test_options_settle_what_the_messages_ask_for(analyse):
    text, options = "time,A,B\n03/06/2010 10:00,1.5,50.0\n", []
    for option, value in (("--channel", "B"), ("--date-order", "month-first"), ("--unit", "f")):
        outcome = analyse(text, *options)
        assert (outcome.exit_code, option in outcome.stderr) == (1, True)
        options += [option, value]
    found = json.loads(analyse(text, *options, "--json").stdout)
    assert (found["first"], found["mean_c"]) == ("2010-03-06T10:00:00", 10)
    assert (found["step_minutes"], found["degree_days"]) == (None, None)
    assert found["reason"] == "one_reading"


def test_text_shows_warnings_and_gaps_in_french(analyse):
    shown = analyse(PLAIN + "2010-06-05 01:00,85\n", "--language", "fr").stdout
    assert shown.startswith("7 mesures (2010-06-03 22:30:00 – 2010-06-05 01:00:00)")
    assert "Températures invraisemblables" in shown
    assert "24,0" in shown


@pytest.mark.parametrize("days", [1, 40])
def test_report_has_the_plot(analyse, tmp_path, days):
    text = series("%F %R", datetime(2010, 6, 1), 24 * days) + "2010-06-02 12:30,5\n"
    assert analyse(text, "--report", tmp_path / "report.html").exit_code == 0
    assert "data:image" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("base", ["nan", "inf", "warm"])
def test_base_must_be_a_temperature(analyse, base):
    assert analyse(PLAIN, "--base", base).exit_code == 2
