"""A process for slow work that a page asks for, such as drawing: `python -m fieldtally.studio`.

In the server's own process, that work would hold the interpreter's lock against every sync.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Literal, TypeVar, cast

from fieldtally_core.document import Document, Paragraph, Section
from fieldtally_core.language import Translator
from fieldtally_core.plotting import render
from fieldtally_core.problems import Json
from fieldtally_core.protocol import Study
from fieldtally_core.registry import protocol_named

from .errors import NotFound
from .report import render_report

FileType = Literal["svg", "png"]
Source = Callable[[], Document]
"""A document cannot be pickled, so the process is sent the call that makes it."""
Result = TypeVar("Result")

_PATIENCE_SECONDS = 180


class Studio:
    """Started on first use. It ends when the server does, which closes its input."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()

    def run(self, job: Callable[[], Result]) -> Result:
        """`job` must be picklable. What it raises is raised here."""
        order = pickle.dumps(job)
        with self._lock:
            process = self._started()
            assert process.stdin
            assert process.stdout
            watchdog = threading.Timer(_PATIENCE_SECONDS, process.kill)
            watchdog.daemon = True
            watchdog.start()
            try:
                process.stdin.write(order)
                process.stdin.flush()
                result, error = pickle.load(process.stdout)
            except Exception:
                process.kill()
                process.wait()
                raise
            finally:
                watchdog.cancel()
        if error:
            raise error
        return cast(Result, result)

    def _started(self) -> subprocess.Popen[bytes]:
        if self._process is None or self._process.poll() is not None:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            )
        return self._process


def study_document(study: Study, decision: Json, estimates: Json | None, t: Translator) -> Document:
    return protocol_named(study.protocol).present(study, decision, estimates, t)


def draw(source: Source, name: str, file_type: FileType) -> bytes:
    for plot in source().plots():
        if plot.name == name:
            return render(plot, file_type)
    raise NotFound("not_found")


def report(
    source: Source, title: str, settings: Sequence[tuple[str, str]], caveat: str, t: Translator
) -> str:
    document = source()
    if caveat:
        warning = Section("", [Paragraph(caveat, warning=True)])
        document = replace(document, sections=[warning, *document.sections])
    return render_report(title, document, settings, t)


def _work() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    replies, sys.stdout = sys.stdout.buffer, sys.stderr
    with suppress(EOFError, BrokenPipeError):
        while True:
            job = pickle.load(sys.stdin.buffer)
            reply: tuple[object, Exception | None]
            try:
                reply = job(), None
            except Exception as error:
                error.add_note("".join(traceback.format_tb(error.__traceback__)))
                reply = None, error
            replies.write(pickle.dumps(reply))
            replies.flush()


if __name__ == "__main__":
    _work()
