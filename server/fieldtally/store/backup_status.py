"""How the latest backups went. It is a file of its own, since the database may be what failed."""

import json
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from fieldtally_core.records.problems import Json, Problem

from ..base import clock

_FILE = "backup-status.json"


class BackupStatus(NamedTuple):
    good_at: str | None = None
    good_path: str | None = None
    """None for one that was downloaded."""
    failure: Problem | None = None
    """Of an attempt since."""


def backup_status(data: Path) -> BackupStatus:
    try:
        held = json.loads((data / _FILE).read_bytes())
        at = held["good_at"] and datetime.fromisoformat(held["good_at"]).isoformat()
        return BackupStatus(
            at, held["good_path"], held["failure"] and Problem.from_json(held["failure"])
        )
    except (OSError, ValueError, KeyError, TypeError):
        return BackupStatus()


def note_good_backup(data: Path, path: Path | None) -> None:
    _write(data, {"good_at": clock.now(), "good_path": path and str(path), "failure": None})


def note_backup_failure(data: Path, failure: Problem | None) -> None:
    status = backup_status(data)
    if status.failure != failure:
        _write(data, status._asdict() | {"failure": failure and failure.to_json()})


def _write(data: Path, status: Json) -> None:
    # On a full disk the page goes on showing the last good backup, and its age.
    with suppress(OSError):
        draft = data / f"{_FILE}.new"
        draft.write_text(json.dumps(status))
        draft.replace(data / _FILE)
