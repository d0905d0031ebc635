"""The tablets' estimates ride on a sync's reply."""

import json

import pytest

from fieldtally.base.actors import COMMAND_LINE
from fieldtally.client import new_record
from fieldtally.studies.results import brief_findings, listing, results_of
from fieldtally.studies.setup import change_study, create_study
from fieldtally.sync.exchange import exchange
from fieldtally.workers.fitting import ESTIMATES, fit
from tests.survey import PLAN, REGISTER, count


def sync(folder, study, records=(), **request):
    return json.loads(exchange(folder, COMMAND_LINE, study, records, **request))


def capture(tag):
    return new_record("capture", {"tag": tag}, "2009-11-01")


def animals(reply):
    return reply["estimates"]["sessions"][0]["animals"]


@pytest.fixture
def grid(data_folder):
    """With one animal, and fitted."""
    study = create_study(data_folder, COMMAND_LINE, "Grid", "traps", {}, [])
    assert "estimates" not in sync(data_folder, study, [capture("A")], fitted=0)
    fit(data_folder.path, study, ESTIMATES, lambda _: None)
    return study


def test_each_fit_is_sent_once_and_only_to_those_who_ask(data_folder, grid):
    assert "estimates" not in sync(data_folder, grid)
    first = sync(data_folder, grid, fitted=0)
    assert animals(first) == 1
    assert "estimates" not in sync(data_folder, grid, [capture("B")], fitted=first["fitted"])
    fit(data_folder.path, grid, ESTIMATES, lambda _: None)
    assert animals(sync(data_folder, grid, fitted=first["fitted"])) == 2


def test_they_are_sent_again_after_a_restore(data_folder, grid):
    held = sync(data_folder, grid)["fitted"]
    assert animals(sync(data_folder, grid, cursor="9.9.lost", fitted=held)) == 1


def test_failed_fit_takes_the_older_estimates_away(data_folder, grid):
    held = sync(data_folder, grid, [capture("B")])["fitted"]
    data_folder.store.fits.keep_failure(grid, ESTIMATES, held + 1, "fit_crashed")
    assert sync(data_folder, grid, fitted=held)["estimates"] is None


def test_fit_stored_by_release_1_is_trimmed(data_folder, grid):
    data_folder.store.connections.change("DELETE FROM fits WHERE name != ?", [ESTIMATES])
    reply = sync(data_folder, grid, fitted=0)
    assert (animals(reply), set(reply["estimates"])) == (1, {"sites", "sessions"})


@pytest.mark.parametrize("stop_when", ["plan", "settled"])
def test_surveys_running_estimates_are_those_of_its_full_results(data_folder, stop_when):
    def check(reply):
        whole = results_of(data_folder, study).estimates
        names = ("estimate", "lower", "upper", "provisional", "reason")
        assert reply["estimates"] == {name: whole[name] for name in names}
        assert brief_findings(data_folder, study).estimates == reply["estimates"]

    settings = PLAN | {"seed": 1, "stop_when": stop_when, "replacement": False}
    study = create_study(data_folder, COMMAND_LINE, "Zone", "herds", settings, REGISTER[:200])
    for at, draw in enumerate(listing(data_folder, study, "draws")["draws"]):
        check(sync(data_folder, study, [count(draw["herd"], int(at == 1))], fitted=0))
        if at == 2:
            for closed in (True, False):
                change_study(data_folder, COMMAND_LINE, study, {"closed": closed})
                check(sync(data_folder, study, fitted=0))
