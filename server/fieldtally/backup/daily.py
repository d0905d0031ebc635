"""The backup that a running server makes each day."""

import logging
import time
from contextlib import suppress
from datetime import date
from pathlib import Path

from fieldtally_core.records.problems import InputError, Problem

from ..base.errors import Damaged
from ..store.backup_status import backup_status, note_backup_failure, note_good_backup
from ..store.scratch import sweep
from .archive import back_up, check_backup, damaged_name
from .photos import drop_unlisted

_CHECK_EVERY_SECONDS = 60
"""Also the wait for the first: a laptop may serve for only a few minutes a day."""

log = logging.getLogger(__name__)


def back_up_daily(data: Path, folder: Path, keep: int) -> None:
    """Never returns."""
    complaint = None
    with suppress(OSError):
        sweep(data)
        sweep(folder)
    while True:
        time.sleep(_CHECK_EVERY_SECONDS)
        try:
            back_up_if_due(data, folder, keep, date.today())
        except Exception as error:
            refusal = error if isinstance(error, InputError) else None
            unforeseen = Problem(
                "backup_unwritable", "", {"path": str(folder), "cause": str(error)}
            )
            note_backup_failure(data, refusal.problems[0] if refusal else unforeseen)
            if complaint != (date.today(), type(error)):
                complaint = date.today(), type(error)
                expected = isinstance(error, InputError | OSError)
                log.error("The daily backup failed: %s", error, exc_info=not expected)


def back_up_if_due(data: Path, folder: Path, keep: int, today: date) -> None:
    """Keeps the newest `keep` daily backups. A damaged one never displaces a good one."""
    target, status = folder / f"daily-{today}.zip", backup_status(data)
    if target.exists():
        if not status.good_at and not status.failure:
            # Made by a release that did not check it.
            check_backup(target)
            note_good_backup(data, target)
        return
    if status.failure and damaged_name(target).exists():
        return
    try:
        back_up(data, target, share_photos=True)
    except Damaged:
        _rotate(damaged_name(target), "daily-????-??-??-damaged.zip", keep)
        raise
    log.info("Backed up to %s", target)
    _rotate(target, "daily-????-??-??.zip", keep)


def _rotate(todays: Path, pattern: str, keep: int) -> None:
    # Today's stays even if a wrong clock once named others after it.
    for old in sorted(set(todays.parent.glob(pattern)) - {todays}, reverse=True)[keep - 1 :]:
        old.unlink()
    drop_unlisted(todays.parent)
