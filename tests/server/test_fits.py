"""Real worker processes, fitting a small trapping study."""

import json
import os
import signal
import sys
from contextlib import closing

import pytest

from fieldtally.actors import COMMAND_LINE
from fieldtally.client import new_record
from fieldtally.fits import process, worker
from fieldtally.fits.scheduler import ESTIMATES
from fieldtally.intake import receive
from fieldtally.office import Office
from fieldtally.results import results_of
from fieldtally.studies import create_study
from fieldtally.sync import exchange
from fieldtally_core.registry import protocol_named
from tests.running import wait_until

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="stops workers with signals")


def night(number):
    tags = [f"TAG{animal}" for animal in range(number, number + 8)]
    return [new_record("capture", {"tag": tag}, f"2009-11-{number:02}") for tag in tags]


def fresh(office, study):
    return wait_until(lambda: not (found := results_of(office, study)).stale and found, 120)


@pytest.fixture
def study(office):
    study = create_study(office, COMMAND_LINE, "Grid", "traps", {}, [])
    receive(office, COMMAND_LINE, study, night(1) + night(2))
    return study


@pytest.fixture
def started(monkeypatch):
    """The worker processes, as they start. Each is then sent `started.signal`, if there is one."""

    class Started(list):
        signal = None

    processes, popen = Started(), process.subprocess.Popen

    def watched(*arguments, **options):
        processes.append(popen(*arguments, **options))
        if processes.signal:
            os.kill(processes[-1].pid, processes.signal)
        return processes[-1]

    monkeypatch.setattr(process.subprocess, "Popen", watched)
    return processes


def test_fit_left_undone_is_taken_up_at_the_next_start(office, study):
    assert results_of(office, study).stale
    with closing(Office(office.data)) as restarted:
        restarted.fits.start()
        wait_until(lambda: restarted.store.fits.latest(study, ESTIMATES), 120)
    assert not results_of(office, study).stale


def test_syncs_during_a_fit_get_their_advice_and_make_one_more_fit(
    office, study, started, monkeypatch
):
    runs, run = [], process.WorkerProcess.run
    monkeypatch.setattr(process.WorkerProcess, "run", lambda *a: runs.append(1) or run(*a))
    started.signal = signal.SIGSTOP
    office.fits.start()
    wait_until(lambda: started)
    replies = [json.loads(exchange(office, COMMAND_LINE, study, night(n))) for n in (3, 4, 5)]
    assert [reply["stale"] for reply in replies] == [True] * 3
    assert replies[-1]["decision"]["status"] == "stop"
    os.kill(started[0].pid, signal.SIGCONT)
    results = fresh(office, study)
    wait_until(lambda: office.fits.progress(study, ESTIMATES) is None)
    assert (len(runs), len(started), results.failure) == (2, 1, None)


@pytest.mark.parametrize(
    ("harm", "code"), [(signal.SIGKILL, "fit_crashed"), (signal.SIGSTOP, "fit_timed_out")]
)
def test_fit_that_dies_or_hangs_is_reported_and_the_next_works(office, study, started, harm, code):
    started.signal, office.fits.patience = harm, 1 if harm == signal.SIGSTOP else 600
    office.fits.start()
    failed = fresh(office, study)
    assert (failed.failure.code, failed.estimates) == (code, None)
    started.signal, office.fits.patience = None, 600
    reply = json.loads(exchange(office, COMMAND_LINE, study, night(3)))
    assert {receipt["status"] for receipt in reply["receipts"]} == {"accepted"}
    assert fresh(office, study).estimates


def test_model_that_raises_leaves_a_failure_and_the_decision(office, study, monkeypatch):
    monkeypatch.setattr(protocol_named("traps"), "estimate", lambda *_: 1 / 0)
    worker.run_job(office.store, office.views, study, ESTIMATES, sys.stderr)
    results = results_of(office, study)
    assert (results.failure.code, results.stale) == ("fit_failed", False)
    assert results.decision["status"] == "continue"
