"""The rows under a table's header, and the habits that they show."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ...records.problems import InputError, Problem
from ..cell_text import cell_key, tidy
from ..cells import Cell, Line, cell_at
from ..dates import DateOrder, orders_shown, whole_date
from ..numbers import DecimalMark, marks_shown
from ..spelling import plain_digits
from .choice import RowChoice
from .columns import Column, Options
from .rows import MAX_PROBLEMS, Row, RowProblem, Table
from .sheets import Header
from .strays import Strays
from .values import Habits, reader_of

_CONTINUATION = re.compile("…[0-9]+$")


class Body:
    """The cells of the wanted columns, not yet read as values. Raises `InputError`.

    `exact` is for what a program wrote, whose text must come back to the letter.
    """

    def __init__(
        self, header: Header, columns: Sequence[Column], options: Options, exact: bool = False
    ) -> None:
        header.match.check()
        titles, positions = header.match.headers, header.match.positions
        present = [column for column in columns if column.name in positions]
        self.headers = {column.name: titles[positions[column.name]] for column in present}
        self._choice = RowChoice(titles, positions, options.where)
        used = {*positions.values(), *header.match.date_parts, *self._choice.positions}
        self.ignored = [
            title
            for at, title in enumerate(titles)
            if title and at not in used and not _CONTINUATION.search(title)
        ]
        self.problems: list[RowProblem] = []
        """Of rows that are not data, or whose cells are out of place."""
        lines = list(self._cut(header, present, exact))
        self._choice.check()
        self.notes = [*header.notes, *self._choice.notes()]
        if options.on_read:
            options.on_read(self.ignored, self.notes)
        self.lines = [line for line in lines if line[0] > header.number]
        """Their cells are in the order of `headers`."""
        self._habits = replace(_habits(header, present, self.lines, options), exact=exact)
        self._check_titles(lines[: len(lines) - len(self.lines)], present)

    def read(self, columns: Sequence[Column], lines: Iterable[Line] | None = None) -> Table:
        """Some or all of the columns as values: in the whole table, or in some of its lines."""
        problems = [*self.problems] if lines is None else []
        table = Table(self.headers, self.ignored, problems=problems, notes=self.notes)
        order = list(self.headers)
        readers = [
            (column.name, order.index(column.name), reader_of(column, self._habits))
            for column in columns
            if column.name in order
        ]
        blanks = dict.fromkeys(column.name for column in columns)
        for number, cells in self.lines if lines is None else lines:
            if table.full:
                break
            values, known = blanks.copy(), len(table.problems)
            for name, at, read in readers:
                try:
                    values[name] = read(cells[at])
                except InputError as error:
                    title = self.headers[name] or name
                    table.problems.append(
                        RowProblem.at(number, error.problems[0], title, cells[at])
                    )
            if len(table.problems) == known:
                table.rows.append(Row(number, values))
        table.problems.sort(key=lambda problem: problem.row)
        return table

    def _cut(self, header: Header, columns: Sequence[Column], exact: bool) -> Iterator[Line]:
        """Every row but the header and its repeats, and those below it that are no data."""
        spans = [_span(header.match.headers, header.match.positions[c.name]) for c in columns]
        titles = [cell_key(title) for title in self.headers.values()]
        any_title = {cell_key(title) for title in header.match.headers if title}
        strays = Strays(header, columns)
        previous, parts = header.number, header.match.date_parts
        for number, cells in header.grid.rows():
            wanted = tuple(_joined(cells[span]) for span in spans)
            fault = strays.fault(cells, number > previous + 1) if number > header.number else None
            previous = number
            if number == header.number:
                continue
            if (
                wanted
                and cell_key(wanted[0]) in any_title
                and set(titles) <= set(map(cell_key, cells))
            ):
                if titles == [*map(cell_key, wanted)]:
                    continue
                fault = "row_other_header" if number > header.number else None
            if fault and not (exact and fault == "row_swallows"):
                shown = (header.grid.delimiter or " ").join(map(str, cells))
                self.problems.append(RowProblem.at(number, Problem(fault), cell=shown))
                if len(self.problems) >= MAX_PROBLEMS:
                    return
            elif number < header.number or self._choice.keeps(number, cells):
                if parts:
                    at = [span.start for span in spans].index(parts[0])
                    day = whole_date(*(tidy(str(cell_at(cells, part))) for part in parts))
                    wanted = (*wanted[:at], day, *wanted[at + 1 :])
                yield number, wanted

    def _check_titles(self, above: Sequence[Line], columns: Sequence[Column]) -> None:
        """What stands above the header is passed over as a title, unless it reads as data."""
        typed = [column.name for column in columns if column.type not in ("id", "text")]
        for row in self.read(columns, above).rows:
            filled = [name for name, value in row.values.items() if value is not None]
            if len(filled) > len(columns) / 2 and set(filled) & set(typed):
                self.problems.append(RowProblem.at(row.number, Problem("row_above_header")))


def _span(titles: Sequence[str], start: int) -> slice:
    """A text too long for a workbook's cell goes on under headers such as `readings …2`."""
    end = start + 1
    while end < len(titles) and titles[end] == f"{titles[start]} …{end - start + 1}":
        end += 1
    return slice(start, end)


def _joined(cells: Sequence[Cell]) -> Cell:
    return cells[0] if len(cells) == 1 else "".join(map(str, cells))


def _habits(
    header: Header, columns: Sequence[Column], lines: Sequence[Line], options: Options
) -> Habits:
    def texts(*types: str) -> set[str]:
        positions = [at for at, column in enumerate(columns) if column.type in types]
        cells = {cells[at] for _, cells in lines for at in positions}
        return {plain_digits(tidy(cell)) for cell in cells if isinstance(cell, str)}

    delimiter = header.grid.delimiter
    numbers = texts("whole", "decimal")
    marks = marks_shown(numbers)
    # Spreadsheets use semicolons where the comma is the decimal mark and the day comes first.
    likely: DecimalMark = "," if delimiter == ";" else "."
    return Habits(
        date_order=options.date_order or _date_order(texts("date", "moment"), delimiter),
        decimal=options.decimal or _decimal_mark(marks, numbers),
        likely_decimal=None if marks else likely,
        epoch=header.grid.epoch,
    )


def _decimal_mark(marks: set[DecimalMark], numbers: set[str]) -> DecimalMark | None:
    """People mix marks, so `1,5` does not make `1.234` a thousand. `1.234,5` does."""
    if len(marks) != 1:
        return None
    [mark] = marks
    grouped = {text for text in numbers if ("," if mark == "." else ".") in text}
    return mark if not grouped or marks_shown(grouped) else None


def _date_order(texts: set[str], delimiter: str | None) -> DateOrder | None:
    shown = orders_shown(texts)
    if len(shown) > 1:
        day, month = (min(t for t in texts if orders_shown([t]) == {o}) for o in sorted(shown))
        raise InputError("date_orders_mixed", day_first=day[:20], month_first=month[:20])
    if shown:
        return shown.pop()
    dotted = all(text.count(".") >= 2 for text in texts if text)
    return "day-first" if delimiter == ";" or dotted else None
