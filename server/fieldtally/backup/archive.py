"""A backup is one zip file: the database, the server's key, photos, and any local authority."""

import errno
import os
import re
import shutil
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

from fieldtally_core.records.problems import InputError, Problem

from ..base.errors import Damaged, Unavailable
from ..store import DATABASE_FILE, TLS_FOLDER
from ..store.backup_status import note_backup_failure, note_good_backup
from ..store.salvage import salvage
from ..store.scratch import scratch_folder
from ..store.signing import KEY_FILE
from ..store.upkeep import copy_database
from ..store.wholeness import require_data_folder
from .check import Findings, StudyCheck, examine
from .members import UNREADABLE, members
from .photos import SHARED_FOLDER, bytes_needed, pack_photos

BACKUPS_FOLDER = "backups"
_BLOCK = 2**18
_OPTIONAL = re.compile(rf"{TLS_FOLDER}/\w[\w.-]*|{re.escape(DATABASE_FILE)}-wal")
"""A data folder zipped by hand may have its latest records in the write-ahead log."""


def timestamp() -> str:
    return datetime.now().strftime("%Y-%m-%d-%H%M%S")


def damaged_name(target: Path) -> Path:
    return target.with_stem(f"{target.stem}-damaged")


def back_up(data: Path, target: Path, *, share_photos: bool = False) -> None:
    """Safe while the server runs. The file appears whole and checked, or not at all.

    Damaged data raises `Damaged`, and is kept under `damaged_name`: its sound studies need a copy.
    """
    require_data_folder(data)
    if target.exists():
        raise InputError("backup_exists", path=str(target))
    with _failures_noted(data, target.parent):
        target.parent.mkdir(parents=True, exist_ok=True)
        shared = target.parent / SHARED_FOLDER if share_photos else None
        with _packed(data, target.parent, shared) as (archive, faults):
            archive.replace(damaged_name(target) if faults else target)
        if faults:
            kept = Problem("backup_damaged", "", {"path": str(damaged_name(target))})
            raise Damaged.of([kept, *faults])
    note_good_backup(data, target.resolve())


def backup_blocks(data: Path) -> Iterator[bytes]:
    """A backup to download. It is made and checked before the first block, which is empty."""
    with _failures_noted(data, data), _packed(data, data) as (archive, faults):
        if faults:
            raise Damaged.of(faults)
        yield b""
        with archive.open("rb") as file:
            while block := file.read(_BLOCK):
                yield block
    note_good_backup(data, None)


@contextmanager
def _failures_noted(data: Path, folder: Path) -> Iterator[None]:
    try:
        try:
            yield
        except OSError as error:
            cause = error.strerror or str(error)
            raise Unavailable("backup_unwritable", path=str(folder), cause=cause) from error
    except InputError as error:
        note_backup_failure(data, error.problems[0])
        raise


@contextmanager
def _packed(
    data: Path, within: Path, shared: Path | None = None
) -> Iterator[tuple[Path, list[Problem]]]:
    """The zip file, and the faults that a restore would find in it."""
    with scratch_folder(within) as scratch:
        # Filling the disk would stop the syncs that the backup is there to protect.
        needed = 2 * sum(file.stat().st_size for file in data.glob(f"{DATABASE_FILE}*"))
        needed += bytes_needed(data, shared)
        if shutil.disk_usage(within).free < needed:
            raise InputError("no_room_for_backup", path=str(within), megabytes=needed >> 20)
        copy, archive = scratch / DATABASE_FILE, scratch / "backup.zip"
        faults: list[Problem] = []
        try:
            copy_database(data / DATABASE_FILE, copy)
        except Damaged as error:
            faults += error.problems
            copy.unlink(missing_ok=True)
            salvage(data / DATABASE_FILE, copy)
        archive.touch(0o600)
        with archive.open("wb") as file:
            with zipfile.ZipFile(
                file, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False
            ) as bundle:
                bundle.write(copy, DATABASE_FILE)
                for path in (data / KEY_FILE, *sorted(data.glob(f"{TLS_FOLDER}/*"))):
                    bundle.write(path, path.relative_to(data).as_posix())
                pack_photos(bundle, data, shared)
            file.flush()
            os.fsync(file.fileno())
        copy.unlink()
        yield archive, faults or examine_backup(archive, scratch, data).faults


def check_backup(backup: Path) -> list[StudyCheck]:
    return examine_backup(backup).whole()


def examine_backup(backup: Path, within: Path | None = None, of: Path | None = None) -> Findings:
    """Faults name the files as in the folder `of`, by default the backup itself."""
    with scratch_folder(within) as scratch:
        unpack(backup, scratch)
        return examine_unpacked(scratch, of or backup)


def examine_unpacked(folder: Path, known_as: Path) -> Findings:
    def renamed(problem: Problem) -> Problem:
        params = dict(problem.params)
        if "path" in params:
            params["path"] = params["path"].replace(str(folder), str(known_as))
        return Problem(problem.code, problem.field, params)

    try:
        studies, faults = examine(folder)
    except InputError as error:
        raise type(error).of(list(map(renamed, error.problems))) from None
    return Findings(studies, list(map(renamed, faults)))


def unpack(backup: Path, folder: Path) -> str:
    """Returns when it was made, by the clock of the machine that made it."""
    try:
        with zipfile.ZipFile(backup) as bundle:
            held = members(bundle)
            for name in (DATABASE_FILE, KEY_FILE, *filter(_OPTIONAL.fullmatch, held)):
                (folder / name).parent.mkdir(0o700, parents=True, exist_ok=True)
                (folder / name).touch(0o600)
                with bundle.open(held[name]) as member, (folder / name).open("wb") as file:
                    shutil.copyfileobj(member, file)
                    file.flush()
                    os.fsync(file.fileno())
            return "{}-{:02}-{:02} {:02}:{:02}".format(*held[DATABASE_FILE].date_time)
    except (*UNREADABLE, OSError) as error:
        # A zip that has lost its start makes zipfile seek before the file's.
        if isinstance(error, OSError) and error.errno != errno.EINVAL:
            raise
        raise InputError("not_a_backup", path=str(backup)) from None
