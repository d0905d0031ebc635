"""The backup that a running server makes each day."""

import logging
import time
from datetime import date
from pathlib import Path

from fieldtally_core.records.problems import InputError

from .archive import back_up

_CHECK_EVERY_SECONDS = 60
"""Also the wait for the first: a laptop may serve for only a few minutes a day."""

log = logging.getLogger(__name__)


def back_up_daily(data: Path, folder: Path, keep: int) -> None:
    """Never returns."""
    complaint = None
    while True:
        time.sleep(_CHECK_EVERY_SECONDS)
        try:
            back_up_if_due(data, folder, keep, date.today())
        except Exception as error:
            if complaint != (complaint := (date.today(), type(error))):
                expected = isinstance(error, InputError | OSError)
                log.error("The daily backup failed: %s", error, exc_info=not expected)


def back_up_if_due(data: Path, folder: Path, keep: int, today: date) -> None:
    """Keeps the newest `keep` daily backups. Those made by hand are never removed."""
    target = folder / f"daily-{today}.zip"
    if target.exists():
        return
    back_up(data, target)
    log.info("Backed up to %s", target)
    # Today's stays even if a wrong clock once named others after it.
    others = sorted(set(folder.glob("daily-????-??-??.zip")) - {target}, reverse=True)
    for old in others[keep - 1 :]:
        old.unlink()
