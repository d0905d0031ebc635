"""Photos, as files named by their SHA-256, in a folder for each study."""

import errno
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ..base.errors import Unavailable

PHOTOS_FOLDER = "photos"


class Photos:
    """Names and ids must have been checked: they become paths."""

    def __init__(self, data: Path) -> None:
        self.root = data / PHOTOS_FOLDER

    def path(self, study_id: str, name: str) -> Path:
        return self.root / study_id / f"{name}.jpg"

    def has(self, study_id: str, name: str) -> bool:
        return self.path(study_id, name).is_file()

    def all(self) -> list[Path]:
        """Relative to `root`."""
        return sorted(path.relative_to(self.root) for path in self.root.glob("*/*.jpg"))

    def keep(self, study_id: str, name: str, content: bytes) -> None:
        with _outages():
            write_durably(self.path(study_id, name), content)

    def remove(self, study_id: str, names: Iterable[str]) -> None:
        with _outages():
            for name in names:
                for path in (self.root / study_id).glob(f"{name}.*"):
                    path.unlink()

    def remove_study(self, study_id: str) -> None:
        with _outages():
            if (self.root / study_id).exists():
                shutil.rmtree(self.root / study_id)


def write_durably(path: Path, content: bytes) -> None:
    """Whole or not at all, and on disk when this returns."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    descriptor, scratch = tempfile.mkstemp(prefix=f"{path.stem}.", dir=path.parent)
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(descriptor)
        Path(scratch).replace(path)
    finally:
        Path(scratch).unlink(missing_ok=True)
    if os.name == "posix":  # Windows cannot open a folder, and journals its entries itself.
        for folder in path.parents[:3]:
            descriptor = os.open(folder, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)


@contextmanager
def _outages() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        full = error.errno == errno.ENOSPC
        raise Unavailable("disk_full" if full else "disk_unwritable") from error
