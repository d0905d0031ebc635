"""What is wrong with an input, as a stable code that either language can put into words."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, Self

from ..reporting.language import ENGLISH, Translator

Json = dict[str, Any]


@dataclasses.dataclass(frozen=True)
class Problem:
    """An error or a warning. Its words are `problem.<code>` in the catalogue."""

    code: str
    field: str = ""
    params: Mapping[str, Any] = dataclasses.field(default_factory=dict)

    def message(self, t: Translator = ENGLISH) -> str:
        return t(f"problem.{self.code}", **self.params)

    def sentence(self, t: Translator = ENGLISH) -> str:
        """The message, led by its field where it has one."""
        return f"{self.field}: {self.message(t)}" if self.field else self.message(t)

    def to_json(self, t: Translator = ENGLISH) -> Json:
        described: Json = {"field": self.field, "code": self.code, "message": self.message(t)}
        return {**described, "params": dict(self.params)} if self.params else described

    @classmethod
    def from_json(cls, described: Json) -> Self:
        return cls(described["code"], described["field"], described.get("params", {}))


class InputError(ValueError):
    """Input that cannot be used. `str()` names the cause on one line."""

    def __init__(self, code: str, /, field: str = "", **params: Any) -> None:
        self.problems: Sequence[Problem] = [Problem(code, field, params)]

    @classmethod
    def of(cls, problems: Sequence[Problem]) -> Self:
        error = cls(problems[0].code)
        error.problems = problems
        return error

    @property
    def code(self) -> str:
        return self.problems[0].code

    def about(self, field: str) -> Self:
        """The same problems, each led by `field`, such as a file's name."""
        return self.of([dataclasses.replace(problem, field=field) for problem in self.problems])

    def message(self, t: Translator = ENGLISH) -> str:
        return " ".join(problem.sentence(t) for problem in self.problems)

    def __str__(self) -> str:
        return self.message()


def examples(items: Sequence[str], shown: int = 5) -> str:
    """For a message: the first few, each cut short."""
    return ", ".join(item[:40] for item in items[:shown]) + ("…" if len(items) > shown else "")
