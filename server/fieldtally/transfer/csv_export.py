"""Rows as CSV that Excel opens with its accents, and in which nothing runs as a formula."""

import codecs
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from fieldtally_core.files.formulas import escape
from fieldtally_core.records.problems import Json

DIALECTS = {"en": (",", "."), "fr": (";", ",")}
"""The delimiter and the decimal mark."""

# Wider than the csv module's rule: a spreadsheet set to another delimiter would cut `a;=1+1`
# into two cells, and run the second.
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^\s|\s$')


def csv_lines(names: Sequence[str], rows: Iterable[Json], dialect: str) -> Iterator[bytes]:
    delimiter, decimal_mark = DIALECTS[dialect]
    yield (
        codecs.BOM_UTF8 + f"{delimiter.join([_cell(n, decimal_mark) for n in names])}\r\n".encode()
    )
    for row in rows:
        yield f"{delimiter.join([_cell(row.get(n), decimal_mark) for n in names])}\r\n".encode()


def _cell(value: Any, decimal_mark: str) -> str:
    if value is None:
        return ""
    if type(value) in (int, float):
        return repr(value).replace(".", decimal_mark)
    text = escape(value) if isinstance(value, str) else as_json(value)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def as_json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
