import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from operator import methodcaller

import pytest

from fieldtally.workers.pool import WorkerDied, WorkerHung


def test_work_resumes_after_its_process_dies(data_folder):
    run = partial(data_folder.workers.run, lane="pages")
    first = run(os.getpid)
    with pytest.raises(WorkerDied):
        run(partial(os._exit, 1))
    assert run(os.getpid) not in (first, os.getpid())


def test_hung_job_is_ended_and_leaves_another_lane_running(data_folder):
    run = data_folder.workers.run
    with ThreadPoolExecutor() as threads:
        hung = threads.submit(run, partial(time.sleep, 600), "fit", 1)
        assert run(partial(pow, 2, 5), "pages") == 32
        assert isinstance(hung.exception(), WorkerHung)


def test_progress_and_errors_reach_the_caller(data_folder):
    shares = []
    data_folder.workers.run(methodcaller("__call__", 0.5), "fit", progress=shares.append)
    assert shares == [0.5]
    with pytest.raises(ValueError, match="seven"):
        data_folder.workers.run(partial(int, "seven"), "fit")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a process choose its cores")
def test_workers_leave_a_core_to_sync_unless_it_is_the_only_one(data_folder):
    ours = os.sched_getaffinity(0)
    theirs = data_folder.workers.run(partial(os.sched_getaffinity, 0), "fit")
    assert theirs <= ours
    assert len(theirs) == max(len(ours) - 1, 1)
