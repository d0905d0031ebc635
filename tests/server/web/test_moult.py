"""The moult at any site, on the page and by command."""

import io
import json
from datetime import date, timedelta

import pytest

from fieldtally.workers.fitting import ESTIMATES
from tests.core.cages.studies import START, logger_file, six_sites_analysed, steady
from tests.desk import Desk, words
from tests.server.cli.commands import printed_json, run
from tests.server.transfer.studies import Study

PLACED = START + timedelta(2)


def weather(mean_c):
    """A year of daily minima and maxima, from the day before the logger sites' first."""
    days = (START + timedelta(day) for day in range(-1, 365))
    return "date,Tmin,Tmax\n" + "".join(f"{day},{mean_c - 3},{mean_c + 3}\n" for day in days)


@pytest.fixture
def predict(tmp_path):
    def predicted(mean_c, *options, placed=PLACED, fit=None):
        (tmp_path / "weather.csv").write_text(weather(mean_c))
        (tmp_path / "fit.json").write_text(fit or json.dumps({"estimates": six_sites_analysed()}))
        files = tmp_path / "weather.csv", "--fit", tmp_path / "fit.json"
        return run("analyse", "moult", *files, "--placed-on", placed, *options)

    return predicted


@pytest.fixture
def study(data_folder):
    study = Study(data_folder, "cages", {}, [{"site": "S3"}, {"site": "Bare"}])
    study.send(logger_file(steady(16).export(), "S3").to_json())
    with data_folder.states.reading(study.id) as state:
        found, basis = {**six_sites_analysed(), "files": []}, state.basis
    data_folder.store.fits.keep(study.id, ESTIMATES, basis, found)
    return study


def test_command_gives_intervals_that_hold_the_truth_this_year_and_next(predict):
    for year in (0, 365):
        found = printed_json(predict(16, "--json", placed=PLACED + timedelta(year)))
        assert (found["beyond_studied"], found["fitted_site"]) == (False, False)
        for moult in found["moult"]:
            early, late = (
                date.fromisoformat(moult[end]) - timedelta(year) for end in ("lower", "upper")
            )
            assert (
                steady(16).moulted(PLACED, early)
                < moult["share"]
                < steady(16).moulted(PLACED, late)
            )


def test_command_says_when_the_site_is_beyond_the_temperatures_studied(predict):
    assert "is beyond those studied" in " ".join(predict(27).output.split())


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"fit": "[1]"}, "This is not a fit"),
        ({"fit": '{"posterior": {"model": "hinge", "sites": [], "draws": [1]}}'}, "not a fit"),
        ({"fit": '{"posterior": null}'}, "no fitted model"),
        ({"placed": "2001-06-03"}, "Check its year"),
        ({"placed": "9999-12-31"}, "Check its year"),
    ],
)
def test_command_refuses_what_it_cannot_predict_from(predict, given, cause):
    outcome = predict(16, **given)
    assert (outcome.exit_code, cause in outcome.stderr) == (1, True)


def test_page_predicts_from_a_file_as_the_command_does_and_stores_nothing(desk, study, predict):
    address = desk.link(f"/studies/{study.id}", "Predict the moult")
    half = printed_json(predict(16, "--json"))["moult"][1]
    file = (io.BytesIO(weather(16).encode()), "weather.csv")
    shown = desk.submit(address, {"placed_on": str(PLACED), "file": file}, "#prediction")
    assert f"{half['on']} ({half['lower']} to {half['upper']})" in shown
    assert len(study.counted) == 1
    refused = desk.submit(
        address,
        {"placed_on": str(PLACED), "file": (io.BytesIO(b"\0\1"), "a.ttd")},
        "#prediction",
        status=422,
    )
    assert "Export the readings as CSV" in refused


def test_reader_predicts_from_a_sites_own_logger(data_folder, study):
    reader, address = Desk(data_folder, "viewer"), f"/studies/{study.id}/moult?placed_on={PLACED}"
    assert "This site’s own cages are allowed for" in reader.read(f"{address}&site=S3")
    assert "no whole day of temperatures" in words(reader.get(f"{address}&site=Bare", 422))


def test_fit_stored_by_release_1_is_shown_without_its_intervals(desk, study):
    added = ("mixed", "dispersion", "posterior")
    old = {name: part for name, part in six_sites_analysed().items() if name not in added}
    moult = [{"share": 0.5, "on": "2010-08-20", "lower": "2010-08-17", "upper": "2010-08-21"}] * 3
    so_far = {"degree_days": None, "weather": {"kind": "usual", "mean_c": 16}}
    old |= {"files": [], "series": [{"site": "S3", "series": "1", "moult": moult, **so_far}]}
    with study.data_folder.states.reading(study.id) as state:
        basis = state.basis
    study.data_folder.store.fits.keep(study.id, ESTIMATES, basis, old)
    shown = desk.read(f"/studies/{study.id}")
    assert ("2010-08-20 (scenario)" in shown, "2010-08-17" in shown) == (True, False)


def test_page_says_what_the_bases_interval_can_support(desk, study):
    shown = desk.read(f"/studies/{study.id}")
    assert shown.index("nominal 95% interval") < shown.index("four simulated studies out of five")
