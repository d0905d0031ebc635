import math
from datetime import date, timedelta

import numpy as np
import pytest

from fieldtally_core.cages.models import forecast
from fieldtally_core.cages.models.analysis import Series, analyse
from fieldtally_core.cages.models.basis import Basis
from fieldtally_core.cages.models.simulation import TRUTH, SimulatedSite
from fieldtally_core.cages.models.weather import Weather
from tests.core.cages.studies import (
    START,
    settings,
    six_sites,
    six_sites_analysed,
    steady,
    temperatures,
)


def outlook(*sites, usual=None, ended_on=None, **given):
    series = [Series("T", "1", str(START), ended_on)]
    readings = {"T": temperatures(*sites)} if sites else {}
    return analyse(settings(**given), [], series, readings, {"T": usual})["series"][0]


def days_to(day):
    return (date.fromisoformat(day) - START).days


def exact_days(share, celsius, base, threshold, shape, scale):
    """At a steady temperature the hinge's integral is quadratic in time, on each side of it."""
    pace = (celsius - base) / threshold
    goal = -math.log(1 - share) / scale - (1 - shape) / (2 * pace)
    return (1 + math.sqrt((1 - shape) ** 2 + 2 * pace * goal) - (1 - shape)) / pace


def later(site, days):
    return SimulatedSite(site.times + np.timedelta64(days, "D"), site.celsius)


def test_thesis_estimates_give_a_scenario_until_the_study_has_a_fit():
    found = outlook(steady(18, days=31))
    assert [moult["share"] for moult in found["moult"]] == [0.1, 0.5, 0.9]
    for moult in found["moult"]:
        expected = exact_days(moult["share"], 18, 1.02, 442.2, 0.996, 0.013)
        assert days_to(moult["on"]) == pytest.approx(expected, abs=0.7)
        assert (moult["lower"], moult["upper"], moult["scenario"]) == (None, None, "no_fit")
    assert (found["degree_days"], found["until"]) == (round(30 * 16.98, 1), "2010-07-01")


def test_starting_values_of_ones_own_give_dates_but_no_interval():
    for moult in outlook(usual=14, **TRUTH)["moult"]:
        assert days_to(moult["on"]) == round(exact_days(moult["share"], 14, **TRUTH))
        assert (moult["lower"], moult["upper"]) == (None, None)


def test_days_to_come_repeat_the_last_two_weeks_and_the_forecast_says_so():
    # Too cold to develop for 20 days, so the moult is that of a series placed when it warmed.
    found = outlook(steady(5, days=20), later(steady(20, days=16), 20), **TRUTH)
    assert found["weather"] == {
        "kind": "recent",
        "mean_c": 20,
        "first": "2010-06-22",
        "last": "2010-07-06",
    }
    assert days_to(found["moult"][1]["on"]) == pytest.approx(
        19.5 + exact_days(0.5, 20, **TRUTH), abs=0.5
    )


def test_next_years_readings_do_not_stand_in_for_this_seasons():
    alone = outlook(steady(18, days=31))
    assert outlook(steady(18, days=31), later(steady(5, days=31), 365))["moult"] == alone["moult"]


def test_days_in_a_long_gap_are_estimated_and_counted():
    found = outlook(steady(16, days=10), later(steady(16, days=11), 20), **TRUTH)
    assert (found["degree_days"], found["days_assumed"]) == (300, 11)


def test_degree_days_of_an_ended_series_stop_at_its_last_check():
    found = outlook(steady(16), ended_on="2010-06-21", **TRUTH)
    assert (found["degree_days"], found["until"]) == (200, "2010-06-21")


def test_no_date_is_given_without_temperatures_or_warmth():
    assert (outlook()["moult"], outlook()["reason"]) == (None, "no_temperatures")
    frozen = outlook(steady(-2))
    assert ([moult["on"] for moult in frozen["moult"]], frozen["reason"]) == (
        [None] * 3,
        "beyond_horizon",
    )


def fitted_outlook(site, *weather, placed=START):
    basis = Basis.of_posterior(six_sites_analysed()["posterior"])
    known = Weather.at(temperatures(*weather), None, 14)
    return forecast.outlook(site, str(placed), None, known, basis)


def width(moult):
    return days_to(moult["upper"]) - days_to(moult["lower"])


def test_fitted_study_forecasts_intervals_that_hold_the_true_dates():
    placed, shown = START + timedelta(2), 0
    for name, site in six_sites().sites.items():
        for moult in fitted_outlook(name, site, placed=placed)["moult"]:
            if moult["scenario"]:
                assert days_to(moult["on"]) > 160, "only where the readings run out"
                continue
            shown += 1
            # Dates are rounded to the day.
            early = date.fromisoformat(moult["lower"]) - timedelta(1)
            late = date.fromisoformat(moult["upper"]) + timedelta(1)
            assert site.moulted(placed, early) < moult["share"] < site.moulted(placed, late)
            assert moult["lower"] <= moult["on"] <= moult["upper"]
            assert (late - early).days < 20
    assert shown >= 16


def test_date_past_the_readings_is_a_scenario_with_no_interval():
    # At 16 °C the three dates are 63, 79 and 107 days after placing.
    moults = fitted_outlook("S3", steady(16, days=72))["moult"]
    assert [moult["scenario"] for moult in moults] == [None, "weather_assumed", "weather_assumed"]
    assert [bool(moult["lower"]) for moult in moults] == [True, False, False]


def test_earlier_year_brings_the_season_to_come_and_a_wider_interval():
    season = steady(12, days=43), later(steady(20, days=200), 43)
    known = fitted_outlook("S3", *season)
    last_year = [later(part, -365) for part in season]
    found = fitted_outlook("S3", season[0], *last_year)
    assert found["weather"]["years"] == 1
    for sure, moult in zip(known["moult"], found["moult"], strict=True):
        assert days_to(moult["on"]) == pytest.approx(days_to(sure["on"]), abs=1)
        assert width(moult) > width(sure)
    repeated = fitted_outlook("S3", season[0])["moult"][1]
    assert days_to(repeated["on"]) > days_to(found["moult"][1]["on"]) + 20


def test_interval_holds_a_logger_that_runs_warmer_than_the_earlier_years():
    true = fitted_outlook("S3", steady(18))["moult"][1]["on"]
    years = [later(steady(15), -365 * ago) for ago in (1, 2, 3)]
    moult = fitted_outlook("S3", steady(18, days=43), *years)["moult"][1]
    assert moult["lower"] <= true <= moult["upper"]


def test_site_with_no_cages_has_wider_intervals_and_says_when_it_is_beyond_those_studied():
    own, new = (fitted_outlook(site, steady(16)) for site in ("s3", "Elsewhere"))
    assert width(new["moult"][1]) > width(own["moult"][1])
    assert (new["mean_c"], new["beyond_studied"]) == (16, False)
    assert [fitted_outlook(None, steady(c, 400))["beyond_studied"] for c in (8, 25)] == [True] * 2
