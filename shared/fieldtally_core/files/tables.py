"""The one reader of tables: CSV or xlsx as people save them, to typed rows or problems by row.

>>> table = read_table(b"Herd;Animals\\n007;30,0\\n", [Column("herd"), Column("animals", "whole")])
>>> table.checked()
[Row(number=2, values={'herd': '007', 'animals': 30})]
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from marshmallow import Schema

from ..fields import load
from ..language import ENGLISH, Translator
from ..problems import InputError, Json, Problem
from .cells import Cell, Line
from .columns import Column, Options, columns_of, nested
from .dates import DateOrder, orders_shown
from .numbers import DecimalMark, marks_shown
from .sheets import Header, Sheet, sheet_with, sheets_of
from .strays import Strays
from .values import Habits, reader_of, tidy

__all__ = ["Column", "Options", "Row", "RowProblem", "Table", "read_objects", "read_table"]

MAX_PROBLEMS = 1000
_PROBLEMS_IN_AN_ERROR = 5
_SHOWN_LENGTH = 40
_NO_OPTIONS = Options()


@dataclass(frozen=True, slots=True)
class Row:
    number: int
    """As a spreadsheet shows it."""
    values: Json
    """By column name. None where the cell is blank or an optional column absent."""

    def __getitem__(self, name: str) -> Any:
        return self.values[name]


@dataclass(frozen=True)
class RowProblem(Problem):
    """A problem, and where it is. `field` is the column's header."""

    row: int = 0
    value: str = ""
    sheet: str = ""

    @classmethod
    def at(cls, row: int, problem: Problem, header: str = "", cell: object = "") -> Self:
        shown = "".join(c if c.isprintable() else " " for c in str(cell)[: _SHOWN_LENGTH + 1])
        shown = shown if len(shown) <= _SHOWN_LENGTH else f"{shown[:_SHOWN_LENGTH]}…"
        return cls(problem.code, header or problem.field, problem.params, row, shown.strip())

    def sentence(self, t: Translator = ENGLISH) -> str:
        place = ", ".join(filter(None, (self.sheet, t("files.row", row=self.row), self.field)))
        key = "files.problem_with_value" if self.value else "files.problem"
        return t(key, place=place, value=self.value, message=self.message(t))

    def to_json(self, t: Translator = ENGLISH) -> Json:
        return {**super().to_json(t), "sheet": self.sheet, "row": self.row, "value": self.value}


@dataclass
class Table:
    """Every row under the header is in `rows` or has a problem, unless blank or a header again.

    Reading stops at `MAX_PROBLEMS`.
    """

    headers: dict[str, str]
    """The file's header for each wanted column that it has."""
    ignored: list[str]
    """Its other headers."""
    name: str = ""
    rows: list[Row] = field(default_factory=list)
    problems: list[RowProblem] = field(default_factory=list)

    def refuse(self, row: Row, problems: Iterable[Problem]) -> None:
        """Add what a caller's own check found. A problem's field may be a column's name."""
        for problem in problems:
            header, value = self.headers.get(problem.field, ""), row.values.get(problem.field)
            self.problems.append(
                RowProblem.at(row.number, problem, header, "" if value is None else value)
            )

    def checked(self) -> list[Row]:
        """The rows. Raises `InputError` with the first problems, or if there is no row."""
        problems: list[Problem] = [*sorted(self.problems, key=lambda problem: problem.row)]
        if more := len(problems[_PROBLEMS_IN_AN_ERROR:]):
            problems[_PROBLEMS_IN_AN_ERROR:] = [Problem("more_problems", params={"count": more})]
        if problems:
            raise InputError.of(problems)
        if not self.rows:
            raise InputError("file_no_rows", self.name)
        return self.rows


def read_table(
    content: bytes, columns: Sequence[Column], name: str = "", options: Options = _NO_OPTIONS
) -> Table:
    """Raises `InputError`, led by the file's `name`, where the fault is not in one row."""
    try:
        check_named(columns, options)
        sheet = sheet_with(sheets_of(content, options), columns, options)
        return replace(read_sheet(sheet, columns, options), name=name)
    except InputError as error:
        raise InputError.of([replace(p, field=p.field or name) for p in error.problems]) from None


def read_objects(
    content: bytes, schema: Schema, name: str = "", options: Options = _NO_OPTIONS
) -> Table:
    """As `read_table`, with a column for each field of `schema`, which then loads each row.

    A field's metadata may give `aliases` for its header and, for a choice, `spellings` by value.
    """
    table = read_table(content, columns_of(schema), name, options)
    rows, table.rows = table.rows, []
    for row in rows:
        try:
            table.rows.append(Row(row.number, load(schema, nested(row.values, schema))))
        except InputError as error:
            table.refuse(row, error.problems)
            if len(table.problems) >= MAX_PROBLEMS:
                break
    table.problems.sort(key=lambda problem: problem.row)
    return table


def check_named(columns: Sequence[Column], options: Options) -> None:
    names = dict.fromkeys(column.name for column in columns)
    for name in options.columns.keys() - names:
        raise InputError("column_unknown", name=name[:_SHOWN_LENGTH], names=", ".join(names))


def read_sheet(
    sheet: Sheet, columns: Sequence[Column], options: Options, exact: bool = False
) -> Table:
    """`exact` is for what a program wrote, whose text must come back to the letter."""
    header = sheet.header(columns, options)
    header.match.check()
    headers, positions = header.match.headers, header.match.positions
    present = [column for column in columns if column.name in positions]
    table = Table(
        headers={column.name: headers[positions[column.name]] for column in present},
        ignored=[text for at, text in enumerate(headers) if text and at not in positions.values()],
    )
    lines = _body(header, present, table, exact)
    habits = replace(_habits(header, present, lines, options), exact=exact)
    readers = [(column.name, reader_of(column, habits)) for column in present]
    blanks = dict.fromkeys(column.name for column in columns)
    # Popped, so that the cells and their values are not all in memory at once.
    lines.reverse()
    while lines and len(table.problems) < MAX_PROBLEMS:
        number, cells = lines.pop()
        values, known = blanks.copy(), len(table.problems)
        for (name, read), cell in zip(readers, cells, strict=True):
            try:
                values[name] = read(cell)
            except InputError as error:
                label = table.headers[name] or name
                table.problems.append(RowProblem.at(number, error.problems[0], label, cell))
        if len(table.problems) == known:
            table.rows.append(Row(number, values))
    table.problems.sort(key=lambda problem: problem.row)
    return table


def _body(header: Header, columns: Sequence[Column], table: Table, exact: bool) -> list[Line]:
    """The wanted cells of each row of data. Rows that are something else become problems."""
    positions = [header.match.positions[column.name] for column in columns]
    titles = [header.match.headers[at].casefold() for at in positions]
    strays = Strays(header, columns)
    lines: list[Line] = []
    previous = header.number
    for number, cells in header.grid.rows():
        if number <= header.number:
            continue
        wanted: list[Cell] = [cells[at] if at < len(cells) else "" for at in positions]
        fault = strays.fault(cells, after_gap=number > previous + 1)
        previous = number
        if fault and not (exact and fault == "row_swallows"):
            shown = (header.grid.delimiter or " ").join(map(str, cells))
            table.problems.append(RowProblem.at(number, Problem(fault), cell=shown))
            if len(table.problems) >= MAX_PROBLEMS:
                break
        elif any(str(c).strip().casefold() != t for c, t in zip(wanted, titles, strict=True)):
            lines.append((number, wanted))
    return lines


def _habits(
    header: Header, columns: Sequence[Column], lines: Sequence[Line], options: Options
) -> Habits:
    def texts(*types: str) -> set[str]:
        positions = [at for at, column in enumerate(columns) if column.type in types]
        cells = {cells[at] for _, cells in lines for at in positions}
        return {tidy(cell) for cell in cells if isinstance(cell, str)}

    delimiter = header.grid.delimiter
    marks = marks_shown(texts("whole", "decimal"))
    # Spreadsheets use semicolons where the comma is the decimal mark and the day comes first.
    likely: DecimalMark = "," if delimiter == ";" else "."
    return Habits(
        date_order=options.date_order or _date_order(texts("date", "moment"), delimiter),
        decimal=options.decimal or (next(iter(marks)) if len(marks) == 1 else None),
        likely_decimal=None if marks else likely,
        epoch=header.grid.epoch,
    )


def _date_order(texts: set[str], delimiter: str | None) -> DateOrder | None:
    shown = orders_shown(texts)
    if len(shown) > 1:
        day, month = (min(t for t in texts if orders_shown([t]) == {o}) for o in sorted(shown))
        raise InputError("date_orders_mixed", day_first=day[:20], month_first=month[:20])
    if shown:
        return shown.pop()
    dotted = all(text.count(".") >= 2 for text in texts if text)
    return "day-first" if delimiter == ";" or dotted else None
