"""Photos as one zip, with a table of the records that name them."""

import io
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from fieldtally_core.records.problems import Json

from .csv_export import csv_lines

PHOTOS = "photos.zip"


class _Sink(io.RawIOBase):
    """Cannot seek, so that zipfile never goes back to what has been sent."""

    def __init__(self) -> None:
        self.written: list[bytes] = []

    def write(self, content: Any) -> int:
        self.written.append(bytes(content))
        return len(content)

    def take(self) -> bytes:
        taken, self.written = b"".join(self.written), []
        return taken


def photo_blocks(
    names: Sequence[str], rows: Iterable[Json], path_of: Callable[[str], Path], dialect: str
) -> Iterator[bytes]:
    """`photos.csv` has a row a photo. `photo_file` is blank for one that has not arrived."""
    sink, listed, packed = _Sink(), [], set()
    with zipfile.ZipFile(sink, "w", strict_timestamps=False) as bundle:
        for row in rows:
            for photo in row.get("photos") or ():
                path = path_of(photo)
                if path.name not in packed and path.is_file():
                    bundle.write(path, path.name)
                    packed.add(path.name)
                    yield sink.take()
                listed.append(row | {"photo_file": path.name if path.name in packed else None})
        table = csv_lines(["photo_file", *names], listed, dialect)
        bundle.writestr("photos.csv", b"".join(table))
    yield sink.take()
