"""What reading a table gives: rows, and problems that know their row."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Self

from ...records.problems import InputError, Json, Problem
from ...reporting.language import ENGLISH, Translator

MAX_PROBLEMS = 1000
_PROBLEMS_IN_AN_ERROR = 5
_SHOWN_LENGTH = 40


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
    notes: list[Problem] = field(default_factory=list)
    """What was assumed or left out, which stops nothing but must be said."""

    @property
    def full(self) -> bool:
        return len(self.problems) >= MAX_PROBLEMS

    def refuse(self, row: Row, problems: Iterable[Problem]) -> None:
        """Add what a caller's own check found. A problem's field may be a column's name."""
        for problem in problems:
            header, value = self.headers.get(problem.field, ""), row.values.get(problem.field)
            self.problems.append(
                RowProblem.at(row.number, problem, header, "" if value is None else value)
            )

    def checked(self) -> list[Row]:
        """The rows. Raises `InputError` with the first problems, or if there is no row."""
        if self.problems:
            raise _error_of(sorted(self.problems, key=lambda problem: problem.row))
        if not self.rows:
            raise InputError("file_no_rows", self.name)
        return self.rows


def _error_of(problems: list[RowProblem]) -> InputError:
    """A fault that many rows share, such as an ambiguous date, is spelled out only twice."""
    shown: list[Problem] = []
    for problem in problems:
        repeats = sum(earlier.code == problem.code for earlier in shown)
        if repeats < 2 and len(shown) < _PROBLEMS_IN_AN_ERROR:
            shown.append(problem)
    if more := len(problems) - len(shown):
        code = "many_more_problems" if len(problems) >= MAX_PROBLEMS else "more_problems"
        shown.append(Problem(code, params={"count": more}))
    return InputError.of(shown)
