"""Photos in backups. Daily ones only list them, and share one copy in a folder beside them."""

import hashlib
import logging
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from fieldtally_core.records.problems import Problem

from ..state import StudyStates
from ..state.erasing import is_named
from ..store import Store
from ..store.photos import PHOTOS_FOLDER, Photos, write_durably
from .members import UNREADABLE, members

SHARED_FOLDER = "daily"
"""Beside the daily backups, which may be in the data folder itself."""
_LIST = "photos.txt"
_NAME = re.compile(rf"{PHOTOS_FOLDER}/([0-9a-f]+)/([0-9a-f]{{64}})\.jpg")

log = logging.getLogger(__name__)


def bytes_needed(data: Path, shared: Path | None) -> int:
    names = (name for name in _names(data) if not (shared and (shared / name).exists()))
    return sum((data / name).stat().st_size for name in names)


def pack_photos(bundle: zipfile.ZipFile, data: Path, shared: Path | None) -> None:
    """Into the zip, or else under the folder `shared`."""
    names = []
    for name in _names(data):
        with suppress(FileNotFoundError):  # It has just been erased.
            if not (shared and _is_sound(name, _read(shared / name))):
                content = (data / name).read_bytes()
                if not _is_sound(name, content):
                    log.error("%s is damaged, and is not in the backup.", data / name)
                elif shared:
                    write_durably(shared / name, content)
                else:
                    bundle.writestr(name, content, zipfile.ZIP_STORED)
            names.append(name)
    if names:
        bundle.writestr(_LIST, "\n".join(names))


def drop_unlisted(folder: Path) -> None:
    """The shared photos that no backup in the folder lists any more."""
    shared = folder / SHARED_FOLDER
    listed: set[str] = set()
    for backup in folder.glob("*.zip"):
        with suppress(*UNREADABLE), zipfile.ZipFile(backup) as bundle:
            listed.update(_listed(bundle))
    for name in set(_names(shared)) - listed:
        (shared / name).unlink()


def photos_to_restore(backup: Path, data: Path, restored: Store) -> tuple[list[str], list[Problem]]:
    """Those that `data` lacks or has damaged, and a line on any that the backup cannot give."""
    states, studies, wanted = StudyStates(restored), restored.log.studies(), []
    with zipfile.ZipFile(backup) as bundle:
        for name in _listed(bundle):
            _, study_id, photo = name.removesuffix(".jpg").split("/")
            if study_id in studies and not _is_sound(name, _read(data / name)):
                with states.reading(study_id) as state:
                    if photo not in state.erasures.photos or is_named(state, photo):
                        wanted.append(name)
    found = [name for name, _ in _sound_copies(backup, wanted)]
    return found, _lost(len(wanted) - len(found))


def missing_photos(backup: Path) -> list[Problem]:
    """A line on those that the backup lists and cannot give."""
    with zipfile.ZipFile(backup) as bundle:
        listed = _listed(bundle)
    return _lost(len(listed) - sum(1 for _ in _sound_copies(backup, listed)))


def restore_photos(backup: Path, data: Path, names: list[str]) -> None:
    for name, content in _sound_copies(backup, names):
        write_durably(data / name, content)


def damaged_photos(data: Path) -> list[Problem]:
    damaged = (name for name in _names(data) if not _is_sound(name, _read(data / name)))
    return [Problem("photo_damaged", "", {"path": str(data / name)}) for name in damaged]


def _lost(count: int) -> list[Problem]:
    return [Problem("restored_photos_lost", "", {"count": count})] if count else []


def _sound_copies(backup: Path, names: list[str]) -> Iterator[tuple[str, bytes]]:
    with zipfile.ZipFile(backup) as bundle:
        held = members(bundle)
        for name in names:
            try:
                content = bundle.read(held[name])
            except (OSError, *UNREADABLE):
                content = _read(backup.parent / SHARED_FOLDER / name)
            if _is_sound(name, content):
                yield name, content


def _names(folder: Path) -> list[str]:
    names = (f"{PHOTOS_FOLDER}/{path.as_posix()}" for path in Photos(folder).all())
    return list(filter(_NAME.fullmatch, names))


def _listed(bundle: zipfile.ZipFile) -> list[str]:
    held = members(bundle)
    names = list(held)
    with suppress(OSError, *UNREADABLE):
        names = bundle.read(held[_LIST]).decode(errors="replace").split()
    return list(filter(_NAME.fullmatch, names))


def _read(path: Path) -> bytes:
    with suppress(OSError):
        return path.read_bytes()
    return b""


def _is_sound(name: str, content: bytes) -> bool:
    return name.endswith(f"{hashlib.sha256(content).hexdigest()}.jpg")
