"""The processes that do slow work. In the server's own, it would hold up every sync."""

import ctypes
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, TypeVar, cast

if TYPE_CHECKING:
    from multiprocessing.connection import _ConnectionBase
    from multiprocessing.process import BaseProcess

    Pipe = _ConnectionBase[Any, Any]

Result = TypeVar("Result")

SIZE = 3
"""Two for fits, and one that they leave to the pages."""
PATIENCE_SECONDS = 180.0

# The matrices are small: more threads only take cores from sync.
_ONE_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1")


class WorkerDied(Exception):
    pass


class WorkerHung(Exception):
    pass


class WorkerPool:
    """Unlike the standard library's pools, it can end one hung job and leave the others running."""

    def __init__(self) -> None:
        self._workers = [_Worker() for _ in range(SIZE)]
        self._busy: dict[Hashable, _Worker] = {}
        self._usual: dict[Hashable, _Worker] = {}
        self._freed = threading.Condition()

    def run(
        self,
        job: Callable[..., Result],
        lane: Hashable,
        patience: float = PATIENCE_SECONDS,
        progress: Callable[[float], None] | None = None,
    ) -> Result:
        """Waits for `job`, which must be picklable, and raises what it raises.

        A lane's jobs run one at a time, where possible in the process that has their data loaded.
        With `progress`, the job is called with a function that reaches it. Raises `WorkerDied`,
        or `WorkerHung` after `patience` seconds of silence.
        """
        with self._freed:
            self._freed.wait_for(lambda: lane not in self._busy and len(self._busy) < SIZE)
            idle = [worker for worker in self._workers if worker not in self._busy.values()]
            usual = self._usual.get(lane)
            worker = self._busy[lane] = usual if usual and usual in idle else idle[0]
            self._usual.setdefault(lane, worker)
        try:
            return cast(Result, worker.run(job, patience, progress))
        finally:
            with self._freed:
                del self._busy[lane]
                self._freed.notify_all()

    @property
    def busy(self) -> bool:
        return bool(self._busy)

    def stop(self) -> None:
        for worker in self._workers:
            worker.stop()


class _Worker:
    """Started on first use and kept, with its imports, for the next job."""

    def __init__(self) -> None:
        self._running: tuple[BaseProcess, Pipe] | None = None

    def run(
        self, job: Callable[..., Any], patience: float, progress: Callable[[float], None] | None
    ) -> Any:
        order = pickle.dumps((job, progress is not None))
        process, pipe = self._started()
        hung = threading.Event()

        def give_up() -> None:
            hung.set()
            process.kill()

        while True:
            # A timer, not a poll: a stuck process also blocks the sending of a large job.
            watchdog = threading.Timer(patience, give_up)
            watchdog.daemon = True
            watchdog.start()
            try:
                if order:
                    pipe.send_bytes(order)
                    order = b""
                kind, value = pipe.recv()
            except (EOFError, OSError):
                self.stop()
                raise (WorkerHung if hung.is_set() else WorkerDied) from None
            finally:
                watchdog.cancel()
            if kind == "error":
                raise value
            if kind == "result":
                return value
            if progress:
                progress(value)

    def stop(self) -> None:
        if running := self._running:
            running[0].kill()
            running[0].join()

    def _started(self) -> "tuple[BaseProcess, Pipe]":
        if self._running is None or not self._running[0].is_alive():
            # Spawned, because SQLite connections must not cross a fork. Jobs go by a pipe of their
            # own: on Windows, loading OpenBLAS blocks while another thread reads stdin.
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=_work, args=[theirs], daemon=True)
            with theirs, _ctrl_c_ignored():
                process.start()
            self._running = process, ours
        return self._running


@contextmanager
def _ctrl_c_ignored() -> Iterator[None]:
    """A process started meanwhile inherits this, and so prints no traceback while it loads."""
    if sys.platform == "win32":
        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
    else:
        before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def end_with_parent() -> None:
    """A killed server must not leave a process that holds its port or its database."""

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


def _give_way_to_sync() -> None:
    """A low priority is not enough, as a sync still waits for a busy core; a lower would starve."""
    if sys.platform != "win32":
        os.nice(4)
    if sys.platform == "linux" and len(cores := sorted(os.sched_getaffinity(0))) > 1:
        # A server's workers all leave the same core free; another server's may leave another.
        del cores[os.getppid() % len(cores)]
        with suppress(OSError):
            os.sched_setaffinity(0, cores)


def _work(pipe: "Pipe") -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.environ.update(_ONE_THREAD)
    _give_way_to_sync()
    end_with_parent()

    def report(share: float) -> None:
        pipe.send(("progress", float(share)))

    while True:
        try:
            order = pipe.recv_bytes()
        except (EOFError, OSError):
            return
        try:
            job, reports = pickle.loads(order)
            pipe.send(("result", job(report) if reports else job()))
        except Exception as error:
            error.add_note("".join(traceback.format_tb(error.__traceback__)))
            pipe.send(("error", error))
