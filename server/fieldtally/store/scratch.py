"""Folders for work in progress. One that a killed process left is removed by the next."""

import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from .upkeep import in_use

_PREFIX, _LOCK = ".partial-", "fieldtally.lock"


@contextmanager
def scratch_folder(within: Path | None = None) -> Iterator[Path]:
    """`within` is by default the system's temporary folder."""
    sweep(within or Path(tempfile.gettempdir()))
    with (
        tempfile.TemporaryDirectory(prefix=_PREFIX, dir=within) as name,
        # SQLite's lock is the one that works alike on every system, and ends with its process.
        closing(sqlite3.connect(Path(name, _LOCK), check_same_thread=False)) as lock,
    ):
        lock.execute("BEGIN EXCLUSIVE")
        Path(name, "work").mkdir()
        yield Path(name, "work")


def sweep(within: Path) -> None:
    for folder in within.glob(f"{_PREFIX}*"):
        # Release 1 took no lock, and worked in the folder itself.
        ours = any(folder.glob("fieldtally.db*")) or any(folder.glob("work"))
        if ours and not in_use(folder / _LOCK):
            shutil.rmtree(folder, ignore_errors=True)
