"""A look through a workbook's zip archive, before a parser spends memory on it."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple

from ..records.problems import InputError
from .limits import MAX_BYTES, MAX_CELLS, MAX_ROWS, MAX_UNZIPPED_BYTES, MEGABYTE

_MAX_PARTS = 5000
# A parser holds all the tags of a part in memory, or in a sheet those of one row.
_MAX_TAGS = 500_000
_MAX_SHARED_TEXT_TAGS = 4_000_000
_NEVER_PARSED = ("xl/calcChain", "xl/media/", "xl/pivotCache/pivotCacheRecords")
_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]{1,2})([0-9]{1,7}):\1([0-9]{1,7})"')


class Merge(NamedTuple):
    """Cells of one column, shown as one."""

    first_row: int
    last_row: int
    column: str


def inspect_archive(content: bytes) -> dict[str, list[Merge]]:
    """Each sheet's merged cells, by its path. Raises `InputError` if this is no usable xlsx."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    names = archive.namelist()
    if "content.xml" in names:
        raise InputError("file_open_document")
    if "[Content_Types].xml" not in names or "xl/workbook.xml" not in names:
        raise InputError("file_not_text")
    # zipfile gives no more of a part than its stated size.
    if sum(part.file_size for part in archive.infolist()) > MAX_UNZIPPED_BYTES:
        raise InputError("file_unzips_too_large", maximum=MAX_UNZIPPED_BYTES // MEGABYTE)
    if len(names) > _MAX_PARTS:
        raise InputError("file_too_intricate")
    merges = {}
    for part in archive.infolist():
        if part.filename.startswith("xl/worksheets/"):
            merges[part.filename] = _inspect_sheet(_chunks(archive, part))
        elif not part.filename.startswith(_NEVER_PARSED):
            most = _MAX_SHARED_TEXT_TAGS if "sharedStrings" in part.filename else _MAX_TAGS
            if (
                part.file_size > MAX_BYTES
                or sum(c.count(b"<") for c in _chunks(archive, part)) > most
            ):
                raise InputError("file_too_intricate")
    return merges


def _chunks(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> Iterator[bytes]:
    """Cut between tags, so that none is missed."""
    rest = b""
    with archive.open(part) as file:
        while read := file.read(MEGABYTE):
            chunk = rest + read
            # Entities can make a small part expand without end, and no spreadsheet writes them.
            if b"<!ENTITY" in chunk.replace(b"\0", b""):
                raise InputError("file_damaged")
            cut = chunk.rfind(b"<", -200)
            chunk, rest = (chunk, b"") if cut < 0 else (chunk[:cut], chunk[cut:])
            yield chunk
    yield rest


def _inspect_sheet(chunks: Iterator[bytes]) -> list[Merge]:
    merges: list[Merge] = []
    filled_rows = tags = tags_in_row = 0
    for chunk in chunks:
        count = chunk.count(b"<")
        tags += count
        tags_in_row = 0 if b"row>" in chunk else tags_in_row + count
        filled_rows += chunk.count(b"</v></c></row>") + chunk.count(b"</is></c></row>")
        merges += [Merge(int(a), int(b), c.decode()) for c, a, b in _MERGED_DOWN.findall(chunk)]
        if filled_rows > MAX_ROWS + 1:
            raise InputError("file_too_many_rows", maximum=MAX_ROWS)
        if tags_in_row > _MAX_TAGS or len(merges) > _MAX_TAGS or tags > 3 * MAX_CELLS:
            raise InputError("file_too_intricate")
    return merges
