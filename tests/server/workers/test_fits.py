"""Real worker processes, fitting a small trapping study."""

import json
import os
import signal
import sys
from contextlib import closing
from multiprocessing.context import SpawnProcess

import pytest

from fieldtally.base.actors import COMMAND_LINE
from fieldtally.client import new_record
from fieldtally.data_folder import DataFolder
from fieldtally.studies.results import results_of
from fieldtally.studies.setup import create_study
from fieldtally.sync.exchange import exchange
from fieldtally.sync.intake import receive
from fieldtally.workers.fitting import ESTIMATES, fit
from fieldtally.workers.pool import WorkerPool
from fieldtally_core.registry import protocol_named
from tests.running import wait_until

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="stops workers with signals")


def night(number):
    tags = [f"TAG{animal}" for animal in range(number, number + 8)]
    return [new_record("capture", {"tag": tag}, f"2009-11-{number:02}") for tag in tags]


def fresh(data_folder, study):
    return wait_until(lambda: not (found := results_of(data_folder, study)).stale and found, 120)


@pytest.fixture
def study(data_folder):
    study = create_study(data_folder, COMMAND_LINE, "Grid", "traps", {}, [])
    receive(data_folder, COMMAND_LINE, study, night(1) + night(2))
    return study


@pytest.fixture
def started(monkeypatch):
    """The worker processes, as they start. Each is then sent `started.signal`, if there is one."""

    class Started(list):
        signal = None

    processes, start = Started(), SpawnProcess.start

    def watched(process):
        start(process)
        if processes.signal:
            os.kill(process.pid, processes.signal)
        processes.append(process)

    monkeypatch.setattr(SpawnProcess, "start", watched)
    return processes


def test_fit_left_undone_is_taken_up_at_the_next_start(data_folder, study):
    assert results_of(data_folder, study).stale
    with closing(DataFolder(data_folder.path)) as restarted:
        restarted.fits.start()
        wait_until(lambda: restarted.store.fits.latest(study, ESTIMATES), 120)
    assert not results_of(data_folder, study).stale


def test_syncs_during_a_fit_get_their_advice_and_make_one_more_fit(
    data_folder, study, started, monkeypatch
):
    runs, run = [], WorkerPool.run
    monkeypatch.setattr(WorkerPool, "run", lambda *a: runs.append(1) or run(*a))
    started.signal = signal.SIGSTOP
    data_folder.fits.start()
    wait_until(lambda: started)
    replies = [json.loads(exchange(data_folder, COMMAND_LINE, study, night(n))) for n in (3, 4, 5)]
    assert [reply["stale"] for reply in replies] == [True] * 3
    assert replies[-1]["decision"]["status"] == "stop"
    os.kill(started[0].pid, signal.SIGCONT)
    results = fresh(data_folder, study)
    wait_until(lambda: data_folder.fits.progress(study, ESTIMATES) is None)
    assert (len(runs), len(started), results.failure) == (2, 1, None)


@pytest.mark.parametrize(
    ("harm", "code"), [(signal.SIGKILL, "fit_crashed"), (signal.SIGSTOP, "fit_timed_out")]
)
def test_fit_that_dies_or_hangs_is_reported_and_the_next_works(
    data_folder, study, started, harm, code
):
    started.signal, data_folder.fits.patience = harm, 1 if harm == signal.SIGSTOP else 600
    data_folder.fits.start()
    failed = fresh(data_folder, study)
    assert (failed.failure.code, failed.estimates) == (code, None)
    started.signal, data_folder.fits.patience = None, 600
    reply = json.loads(exchange(data_folder, COMMAND_LINE, study, night(3)))
    assert {receipt["status"] for receipt in reply["receipts"]} == {"accepted"}
    assert fresh(data_folder, study).estimates


def test_model_that_raises_leaves_a_failure_and_the_decision(data_folder, study, monkeypatch):
    monkeypatch.setattr(protocol_named("traps"), "estimate", lambda *_: 1 / 0)
    fit(data_folder.path, study, ESTIMATES, print)
    results = results_of(data_folder, study)
    assert (results.failure.code, results.stale) == ("fit_failed", False)
    assert results.decision["status"] == "continue"
