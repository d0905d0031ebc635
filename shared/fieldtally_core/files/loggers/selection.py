"""The rows to read, in a file that holds several tables, stations or sites."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from ...records.names import name_key
from ...records.problems import InputError
from ..spelling import folded
from .body import source_column, sources_in
from .grid import Grid, Row, cell_at
from .headings import words
from .layout import Layout, find_layout

_OPEN_METEO_OFFSET = "utc offset seconds"
_PREAMBLE_ROWS = 8
_MAX_LISTED = 20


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
        columns = [at for at, one in enumerate(layout.headings) if folded(one) == folded(header)]
        if not columns:
            headers = _listed([heading for heading in layout.headings if heading])
            raise InputError("logger_no_such_column", name=header[:40], headers=headers)
        layout = _only(layout, columns[0], values)
    return layout


def of_site(layout: Layout, site: str, strict: bool) -> Layout:
    """The rows of `site`, where the file names it among several.

    With `strict`, a `site` column of several others raises `InputError`.
    """
    column = source_column(layout)
    if column is None or len(sources := sources_in(layout, column)) < 2:
        return layout
    if name_key(site) in map(name_key, sources) or (
        strict and words(layout.heading(column)) == "site"
    ):
        return _only(layout, column, [site])
    return layout


def _only(layout: Layout, column: int, values: Sequence[str]) -> Layout:
    wanted, grid = set(map(name_key, values)), layout.grid
    body = list(islice(grid.rows(), layout.start, None))
    seen = dict.fromkeys(cell_at(cells, column).strip() for _, cells in body)
    spellings = {value for value in seen if name_key(value) in wanted}
    kept = [row for row in body if cell_at(row[1], column).strip() in spellings]
    rows = [*islice(grid.rows(), layout.start), *kept]
    found = find_layout(replace(grid, rows=_again(rows)))
    if not kept or found is None:
        params = {"header": layout.heading(column), "values": _listed(list(seen))}
        raise InputError("logger_no_such_rows", wanted=_listed(values), **params)
    return found


def _listed(names: Sequence[str]) -> str:
    shown = [name[:40] for name in names[:_MAX_LISTED]]
    return ", ".join([*shown, "…"] if len(names) > _MAX_LISTED else shown) or "—"
