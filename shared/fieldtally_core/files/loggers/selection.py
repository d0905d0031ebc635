"""The rows to read, in a file that holds several tables, stations or sites."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from ...records.problems import InputError
from ..cell_text import cell_key
from ..cells import cell_at
from ..where import ColumnValues, column_headed, listed
from .body import source_columns, sources_in
from .grid import Grid, Row
from .headings import words
from .layout import Layout, find_layout

_OPEN_METEO_OFFSET = "utc offset seconds"
_PREAMBLE_ROWS = 8


def main_table(grid: Grid) -> Grid:
    """Of an Open-Meteo file, the longest table with temperatures. Any other grid is as it was.

    Its current, hourly and daily figures follow one another, each under its own header.
    """
    top = [list(map(words, cells)) for _, cells in grid.head[:_PREAMBLE_ROWS]]
    at = next((at for at, cells in enumerate(top[:-1]) if _OPEN_METEO_OFFSET in cells), None)
    if at is None:
        return grid
    tables: list[list[Row]] = [[]]
    for row in grid.rows():
        if "time" in map(str.lower, row[1][:2]):
            tables.append([])
        tables[-1].append(row)
    warm = [table for table in tables[1:] if "temperature" in " ".join(table[0][1]).lower()]
    if not warm:
        return grid
    offset = cell_at(grid.head[at + 1][1], top[at].index(_OPEN_METEO_OFFSET))
    known = offset.removeprefix("-").isdecimal() and len(offset) <= 6
    return replace(grid, rows=_again(max(warm, key=len)), offset=int(offset) if known else None)


def _again(rows: Sequence[Row]) -> Callable[[], Iterator[Row]]:
    """As copies, since readers pad the cells that they are given."""
    return lambda: ((number, list(cells)) for number, cells in rows)


def narrowed(layout: Layout, where: Mapping[str, Sequence[str]]) -> Layout:
    """To the rows with one of these values under each of these headers. Raises `InputError`."""
    for header, values in where.items():
        column = column_headed(header, layout.headings)
        if column is None:
            headers = listed(layout.headings)
            raise InputError("logger_no_such_column", name=header[:40], headers=headers)
        layout = _only(layout, column, values)
    return layout


def of_site(layout: Layout, site: str, strict: bool) -> Layout:
    """The rows of `site`, where the file names it among several.

    With `strict`, a `site` column of several others raises `InputError`.
    """
    several = {
        at: found for at in source_columns(layout) if len(found := sources_in(layout, at)) > 1
    }
    headed = [at for at in several if words(layout.heading(at)) == "site"]
    naming = [at for at in (*headed, *several) if cell_key(site) in map(cell_key, several[at])]
    columns = naming or (headed if strict else [])
    return _only(layout, columns[0], [site]) if columns else layout


def _only(layout: Layout, column: int, wanted: Sequence[str]) -> Layout:
    values, grid = ColumnValues(wanted), layout.grid
    body = list(islice(grid.rows(), layout.start, None))
    spellings = set(filter(values.meet, dict.fromkeys(cell_at(row[1], column) for row in body)))
    kept = [row for row in body if cell_at(row[1], column) in spellings]
    found = find_layout(replace(grid, rows=_again([*islice(grid.rows(), layout.start), *kept])))
    if values.absent() or found is None:
        params = {"header": layout.heading(column), "values": listed(values.met())}
        raise InputError("logger_no_such_rows", wanted=listed(values.absent() or wanted), **params)
    return found
