"""`pytest tests/faults --seasons 200` is the long run."""

import pytest

from fieldtally.backup import carry_over
from fieldtally.state import StudyState
from fieldtally.store.log import Log
from fieldtally.store.restores import Restores
from fieldtally.sync import exchange
from fieldtally_core.records import ledger
from fieldtally_core.records.ledger import Shift
from tests.faults.servers import InnerServer, RealServer
from tests.faults.simulation import EVENTS, Season
from tests.faults.tablet import Tablet


def pytest_generate_tests(metafunc):
    if "seed" in metafunc.fixturenames:
        seasons = metafunc.config.getoption("seasons")
        real = "real" in metafunc.function.__name__
        metafunc.parametrize("seed", range(1 + seasons // 10 if real else seasons))


def live_through(server, seed, steps=400, kills=4, restores=2):
    server.start()
    try:
        season = Season(server, seed)
        season.play(steps, kills, restores)
        season.settle_and_check()
    finally:
        server.kill()
    return season.happened


def test_every_saved_record_ends_up_once_and_the_results_are_those_from_scratch(tmp_path, seed):
    live_through(InnerServer(tmp_path / "data"), seed)


def test_the_same_holds_when_a_real_process_is_killed(tmp_path, seed):
    happened = live_through(RealServer(tmp_path / "data"), seed, kills=2, restores=1)
    assert seed or all(
        happened[event] for event in [*EVENTS, "resend", "copies", "edit_held", "right"]
    )


def plant_cursor_that_only_counts(monkeypatch):
    monkeypatch.setattr(Log, "has", lambda log, study, position, _: position <= log.head(study)[0])


def plant_tally_that_never_forgets(monkeypatch):
    move = StudyState.move
    monkeypatch.setattr(
        StudyState, "move", lambda state, shift: move(state, Shift(shift.entered, []))
    )


def plant_pull_that_skips_an_entry(monkeypatch):
    pull = exchange._pull
    monkeypatch.setattr(exchange, "_pull", lambda o, s, after, *rest: pull(o, s, after + 1, *rest))


def plant_tablet_that_trusts_the_network(monkeypatch):
    def forget(season, tablet):
        for record in season._request(tablet)[3]["records"]:
            del tablet.waiting[record["id"]]

    monkeypatch.setattr(Season, "lose_request", forget)


def plant_tablet_that_ignores_resend(monkeypatch):
    hear = Tablet.hear
    monkeypatch.setattr(
        Tablet, "hear", lambda tablet, sent, reply: hear(tablet, sent, reply | {"resend": False})
    )


def plant_tablet_that_drops_its_copies(monkeypatch):
    request = Tablet.request
    monkeypatch.setattr(Tablet, "request", lambda t, size: t.lacking.clear() or request(t, size))


def plant_edit_that_undoes_a_review(monkeypatch):
    monkeypatch.setattr(ledger._Word, "opposes", lambda *_: False)


def plant_restore_that_says_nothing(monkeypatch):
    monkeypatch.setattr(Restores, "add", lambda *_: None)


def plant_restore_that_carries_nothing(monkeypatch):
    monkeypatch.setattr(carry_over, "_add", lambda *_: None)


@pytest.mark.parametrize(
    ("plant", "symptom"),
    [
        (plant_cursor_that_only_counts, "records lost|a tablet misses"),
        (plant_tally_that_never_forgets, "the decision is wrong"),
        (plant_pull_that_skips_an_entry, "a tablet misses|the decision is wrong"),
        (plant_tablet_that_trusts_the_network, "records lost"),
        (plant_tablet_that_ignores_resend, "records lost|a restore dropped|nothing says so"),
        (plant_tablet_that_drops_its_copies, "records lost|a tablet misses reviews"),
        (plant_edit_that_undoes_a_review, "the decision is wrong|the wrong records count"),
        (plant_restore_that_says_nothing, "nothing says so"),
        (plant_restore_that_carries_nothing, "a restore dropped"),
    ],
)
def test_simulation_catches_a_planted_bug(tmp_path, monkeypatch, plant, symptom):
    def seasons():
        for seed in range(20):
            live_through(InnerServer(tmp_path / str(seed)), seed, steps=100, kills=0, restores=1)

    plant(monkeypatch)
    with pytest.raises(AssertionError, match=symptom):
        seasons()
