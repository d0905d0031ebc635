"""From a file's bytes to rows of text, in each way that the file might be cut into cells."""

import csv
import datetime
import gzip
import io
import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import compress, islice, repeat

from ...records.problems import InputError
from ..cells import DELIMITERS, Cell, cell_at, split_rows
from ..limits import MAX_BYTES, MAX_CELLS, MAX_COLUMNS, MAX_ROWS
from ..text import decode_text
from ..workbook import Workbook

MAX_LINE_LENGTH = 20_000
HEAD_ROWS = 300
"""The layout is found from so many rows at the top, or fewer if they are wide."""
_HEAD_CELLS = 10_000

Cells = Sequence[str]
Row = tuple[int, list[str]]
"""A row's number, as an editor or a spreadsheet shows it, and its cells."""

# Commas come late, because they also stand in numbers and names.
_DELIMITERS = sorted(DELIMITERS, key=lambda delimiter: delimiter == ",")
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?: (?:[(\[°%]\S*|[CF]\b))*)')
_COMMA_IN_DATE = re.compile(r", (?:(?<=[a-z] \d, )|(?<=[a-z] \d\d, ))(?=(?:19|20)\d\d\b)")
"""As in Jun 22, 2010, which Java writes with no quotation marks."""
_SAMPLE_BYTES = 16_384


@dataclass(frozen=True)
class Grid:
    rows: Callable[[], Iterator[Row]]
    """Those that are not blank. They are never all held at once."""
    delimiter: str = ""
    sheet: str = ""
    offset: int | None = None
    """Seconds ahead of UTC, where the lines above the table tell."""

    @cached_property
    def head(self) -> list[Row]:
        rows, room = [], _HEAD_CELLS
        for number, cells in islice(self.rows(), HEAD_ROWS):
            rows.append((number, [cell.strip() for cell in cells[:MAX_COLUMNS]]))
            room -= sum(map(bool, rows[-1][1]))
            if room < 0:
                break
        return rows


def text_grids(content: bytes) -> Iterator[Grid]:
    text = _decoded(content).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if _COMMA_IN_DATE.search(text, 0, _SAMPLE_BYTES):
        text = _COMMA_IN_DATE.sub(" ", text)
    lines = text.split("\n")
    if len(lines) - lines.count("") > MAX_ROWS + HEAD_ROWS:
        raise InputError("file_too_many_rows", maximum=MAX_ROWS)
    if max(map(len, lines)) > MAX_LINE_LENGTH:
        raise InputError("logger_line_too_long", maximum=MAX_LINE_LENGTH)
    head = list(islice(filter(None, lines), HEAD_ROWS))
    for delimiter in _DELIMITERS:
        if any(delimiter in line for line in head):
            if text.count(delimiter) > MAX_CELLS:
                raise InputError("file_too_many_cells", maximum=MAX_CELLS)
            yield _delimited(lines, delimiter)
    if any(line.startswith('"') and "," in line for line in head):
        # A spreadsheet that expects semicolons saves each line of a comma file as one quoted cell.
        cells = (next(csv.reader([line], delimiter=";")) for line in lines)
        yield _delimited([cell_at(line, 0) for line in cells], ",")
    yield Grid(partial(_spaced, lines), " ")


def sheet_grids(content: bytes, sheet: str | None) -> list[Grid]:
    book = Workbook(content)

    def rows(name: str) -> Iterator[Row]:
        return ((number, list(map(_text, cells))) for number, cells in book.rows(name))

    names = [book.named(sheet)] if sheet else [s for s in book.sheets if s not in book.hidden]
    return [Grid(partial(rows, name), sheet=name) for name in names]


def gunzipped(content: bytes, limit: int = MAX_BYTES) -> bytes:
    """At most one byte past `limit`. Content that is not gzipped is returned as it is."""
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        return gzip.GzipFile(fileobj=io.BytesIO(content)).read(limit + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("logger_not_an_export") from None


def _decoded(content: bytes) -> str:
    try:
        return decode_text(content, "cp1252" if _is_windows_text(content) else None)
    except InputError as error:
        if error.code == "file_not_text":
            raise InputError("logger_not_an_export") from None
        if error.code == "file_encoding_unknown" or _is_windows_text(content):
            # Dates and numbers are the same in every code page.
            return decode_text(content, "latin-1")
        raise


def _is_windows_text(content: bytes) -> bool:
    """Judged from the top: it is slow to look at each line where each holds a degree sign."""
    top = content[:_SAMPLE_BYTES]
    try:
        return not top.isascii() and decode_text(top) == top.decode("cp1252")
    except ValueError:
        return False


def _delimited(lines: list[str], delimiter: str) -> Grid:
    if delimiter == "," and lines[0].endswith(";"):
        # Padding, from a spreadsheet that expects semicolons.
        lines = [line.rstrip(";") for line in lines]
    cut = partial(csv.reader, delimiter=delimiter, skipinitialspace=True)
    quoted = [line for line in lines if '"' in line]
    reader = cut([*quoted, ""])
    with suppress(csv.Error):
        if all(reader.line_num == number for number, _ in enumerate(reader, 1)):
            # No cell spans lines, so the careful reader, which is far slower, is not needed.
            filled = list(map(bool, map(str.strip, lines, repeat(f' "{delimiter}'))))
            return Grid(lambda: compress(enumerate(cut(lines), 1), filled), delimiter)
    return Grid(partial(split_rows, "\n".join(lines), delimiter), delimiter)


def _spaced(lines: list[str]) -> Iterator[Row]:
    count = 0
    for number, line in enumerate(lines, 1):
        if cells := [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)]:
            count += len(cells)
            if count > MAX_CELLS:
                raise InputError("file_too_many_cells", maximum=MAX_CELLS)
            yield number, cells


def _text(cell: Cell) -> str:
    if not isinstance(cell, datetime.datetime):
        return str(cell)
    # A spreadsheet's times are fractions of a day, which fall just short of the second.
    rounded = min(cell, datetime.datetime(9999, 1, 1)) + datetime.timedelta(seconds=0.5)
    return rounded.isoformat(" ", "seconds")
