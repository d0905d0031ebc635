"""A backup is one zip file: the database, the server's key, and the local authority if any."""

import os
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path

from fieldtally_core.records.problems import InputError

from ..store import DATABASE_FILE, TLS_FOLDER, Store
from ..store.signing import KEY_FILE
from ..store.upkeep import copy_database, in_use
from .check import StudyCheck, check, require_data_folder

BACKUPS_FOLDER = "backups"
_CONTENTS = (DATABASE_FILE, f"{DATABASE_FILE}-wal", f"{DATABASE_FILE}-shm", KEY_FILE)


def timestamp() -> str:
    return datetime.now().strftime("%Y-%m-%d-%H%M%S")


def back_up(data: Path, target: Path) -> None:
    """Safe while the server runs. The file appears whole or not at all."""
    require_data_folder(data)
    if target.exists():
        raise InputError("backup_exists", path=str(target))
    target.parent.mkdir(parents=True, exist_ok=True)
    # Filling the disk would stop the syncs that the backup is there to protect.
    needed = 2 * sum(file.stat().st_size for file in data.glob(f"{DATABASE_FILE}*"))
    if shutil.disk_usage(target.parent).free < needed:
        raise InputError("no_room_for_backup", path=str(target.parent), megabytes=needed >> 20)
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=target.parent) as scratch:
        copy, archive = Path(scratch, DATABASE_FILE), Path(scratch, "backup.zip")
        with closing(Store(data).connections) as connections:
            copy_database(connections, copy)
        archive.touch(0o600)
        with archive.open("wb") as file:
            with zipfile.ZipFile(
                file, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False
            ) as bundle:
                bundle.write(copy, DATABASE_FILE)
                for path in (data / KEY_FILE, *sorted(data.glob(f"{TLS_FOLDER}/*"))):
                    bundle.write(path, path.relative_to(data).as_posix())
            file.flush()
            os.fsync(file.fileno())
        archive.replace(target)


def check_backup(backup: Path) -> list[StudyCheck]:
    with _unpacked(backup, None) as folder:
        return check(folder)


def restore(backup: Path, data: Path) -> tuple[list[StudyCheck], Path | None]:
    """Returns what was restored, and the folder that now holds what it replaced, if anything."""
    if in_use(data / DATABASE_FILE):
        raise InputError("data_in_use", path=str(data))
    data.mkdir(mode=0o700, parents=True, exist_ok=True)
    with _unpacked(backup, data) as folder:
        studies = check(folder)
        # A newer authority than the backup's is the one that the tablets trust.
        restored = [path for path in folder.iterdir() if path.name in _CONTENTS]
        restored += [] if (data / TLS_FOLDER).exists() else folder.glob(TLS_FOLDER)
        replaced = [data / name for name in _CONTENTS if (data / name).exists()]
        aside = None
        if replaced:
            aside = Path(tempfile.mkdtemp(prefix=f"replaced-{timestamp()}-", dir=data))
            for path in replaced:
                path.rename(aside / path.name)
        for path in restored:
            path.rename(data / path.name)
    return studies, aside


@contextmanager
def _unpacked(backup: Path, within: Path | None) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=within) as scratch:
        try:
            with zipfile.ZipFile(backup) as bundle:
                wanted = [DATABASE_FILE, KEY_FILE]
                wanted += [name for name in bundle.namelist() if name.startswith(f"{TLS_FOLDER}/")]
                for name in wanted:
                    path = Path(bundle.extract(name, scratch))
                    if path.is_file():
                        path.chmod(0o600)
                        with path.open("rb+") as file:
                            os.fsync(file.fileno())
        except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, RuntimeError):
            raise InputError("not_a_backup", path=str(backup)) from None
        yield Path(scratch)
