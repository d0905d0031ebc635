"""A form made from a marshmallow schema, so that no page knows a protocol's fields."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from marshmallow import Schema, fields, missing

from fieldtally_core.records.fields import Day, Label, RecordId, load
from fieldtally_core.records.problems import InputError, Json, Problem

from .typed_values import Spec, from_text, is_share, to_text
from .values import LONGEST_TEXT, choice_label, is_bulky, value_text
from .words import first_known, label, language, say

Keys = Callable[[str], list[str]]
"""The catalogue keys that may hold a field's label, best first. Its help is under `<key>.help`."""

_LONG_TEXT = 70


@dataclass
class Control:
    name: str
    spec: Spec
    label: str
    help: str
    initial: Any
    text: str
    locked: bool
    errors: list[str] = field(default_factory=list)
    suggestions: list[str] = field(default_factory=list)

    @property
    def widget(self) -> str:
        spec = self.spec
        if _holds_a_file(spec) and self.initial is missing:
            return "file"
        if not _is_typable(spec) or self._bulky_list:
            return "kept"
        if isinstance(spec, fields.Boolean) and isinstance(spec.load_default, bool):
            return "tick"
        if self.choices:
            return "choice"
        if isinstance(spec, Day):
            return "date"
        if isinstance(spec, fields.Number):
            # A phone's numeric keypads have neither a percent sign nor, on some, a minus.
            plain = not is_share(spec) and spec.metadata["minimum"] >= 0
            return (
                ("numeric" if isinstance(spec, fields.Integer) else "decimal") if plain else "text"
            )
        long = spec.metadata.get("lines", False) or len(self.text) > _LONG_TEXT or "\n" in self.text
        return "long" if long else "text"

    @property
    def _bulky_list(self) -> bool:
        return isinstance(self.spec, fields.List) and is_bulky(self.initial)

    @property
    def choices(self) -> dict[str, str]:
        name, limits = self.name.rpartition(".")[2], self.spec.metadata
        if isinstance(self.spec, fields.Boolean):
            return {"yes": say("pages.yes"), "no": say("pages.no")}
        if limits.get("verbatim"):
            # A study's own words, and a value that is no longer among them.
            listed = [*limits["enum"], self.text] if "enum" in limits else []
            return {choice: choice for choice in listed if choice}
        if name.endswith("month") and (limits.get("minimum"), limits.get("maximum")) == (1, 12):
            return {str(at): month for at, month in enumerate(say("pages.months").split(), 1)}
        return {choice: choice_label(name, choice) for choice in limits.get("enum", ())}

    @property
    def hidden(self) -> bool:
        """Kept as it is, and meaningless to a reader."""
        return (
            self.widget == "kept"
            and not self.errors
            and (self.initial is missing or isinstance(self.spec, RecordId))
        )

    @property
    def must_be_chosen(self) -> bool:
        """It has a default, which is too weighty to be taken unawares."""
        return self.spec.metadata.get("proposed", missing) is None

    @property
    def required(self) -> bool:
        return self.must_be_chosen or bool(
            self.spec.required and not self.spec.allow_none and not _may_be_empty(self.spec)
        )

    @property
    def shown(self) -> str:
        """The value, for reading rather than typing."""
        if not self.text or self.widget == "kept":
            return value_text(self.name, self.initial)
        return self.choices.get(self.text, self.text)

    def read(self) -> Any:
        """`missing` where the schema should be left to its default, or to complain."""
        spec = self.spec
        if self.locked or self.widget == "kept":
            return self.initial
        # An item may hold a comma, which typing it again would take for two.
        if (
            isinstance(self.initial, list)
            and isinstance(spec, fields.List)
            and self.text == to_text(spec, self.initial)
        ):
            return self.initial
        if self.text:
            return from_text(spec, self.text)
        if self.must_be_chosen:
            raise InputError("required")
        if spec.allow_none and (spec.required or self.initial is not missing):
            return None
        if _may_be_empty(spec) and (spec.required or self.initial is not missing):
            return [] if isinstance(spec, fields.List) else ""
        return _default(spec)


class Form:
    def __init__(
        self,
        schema: Schema,
        keys: Keys,
        values: Mapping[str, Any] | None = None,
        *,
        prefix: str = "",
        locked: Collection[str] = (),
        omit: Collection[str] = (),
    ) -> None:
        """Controls are named `<prefix><field>`, as the problems of what is read will be."""
        self._schema, self._prefix = schema, prefix
        self.controls: dict[str, Control] = {}
        for path, spec, value in _leaves(schema, values or {}, ""):
            if path not in omit:
                names = keys(path.rpartition(".")[2])
                hint = first_known(*(f"{key}.help" for key in names)) or _hint(spec)
                text = "" if is_bulky(value) else to_text(spec, value)
                self.controls[path] = Control(
                    prefix + path, spec, label(*names), hint, value, text, path in locked
                )

    def __iter__(self) -> Iterator[Control]:
        return iter(self.controls.values())

    def fill(self, typed: Mapping[str, str], *, whole: bool = True) -> None:
        """In a `whole` form, a box that was not ticked is absent."""
        for control in self:
            if not control.locked and (whole or control.name in typed):
                unticked = "no" if control.widget == "tick" else ""
                control.text = typed.get(control.name, unticked).replace("\r\n", "\n").strip()

    def read(self) -> Json:
        """What was typed, checked by the schema. Raises `InputError`."""
        values: Json = {}
        problems: list[Problem] = []
        for path, control in self.controls.items():
            try:
                _place(values, path.split("."), control.read())
            except InputError as error:
                problems += [Problem(p.code, control.name, p.params) for p in error.problems]
                # So that the schema faults it too, and skips the rules that would need its value.
                _place(values, path.split("."), control.text)
        try:
            load(self._schema, values, self._prefix.removesuffix("."))
        except InputError as error:
            known = {problem.field for problem in problems}
            problems += [problem for problem in error.problems if problem.field not in known]
        if problems:
            raise InputError.of(problems)
        return values


def read_all(*forms: Form) -> list[Json]:
    """Raises `InputError` with the problems of them all, so that one try can mend them."""
    read: list[Json] = []
    problems: list[Problem] = []
    for form in forms:
        try:
            read.append(form.read())
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError.of(problems)
    return read


def blame(error: InputError, *forms: Form) -> list[str]:
    """Put each problem beside its control. Returns the messages of those that have none."""
    controls = [control for form in forms for control in form]
    others = []
    for problem in error.problems:
        for control in controls:
            if f"{problem.field}.".startswith(f"{control.name}."):
                control.errors.append(_as_typed(problem, control.spec).message(language()))
                break
        else:
            others.append(problem.message(language()))
    return others


def _as_typed(problem: Problem, spec: Spec) -> Problem:
    """In the terms of what was given: 50% rather than 0.5, and a file rather than its text."""
    if problem.code == "too_long" and _holds_a_file(spec):
        return Problem("logger_too_large", problem.field)
    bounds = problem.params.keys() & {"minimum", "maximum"} if is_share(spec) else ()
    typed = {name: to_text(spec, problem.params[name]) for name in bounds}
    return replace(problem, params={**problem.params, **typed})


def _leaves(schema: Schema, values: Any, prefix: str) -> Iterator[tuple[str, Spec, Any]]:
    for name, spec in schema.fields.items():
        value = values.get(name, _default(spec)) if isinstance(values, Mapping) else missing
        if isinstance(spec, fields.Nested):
            yield from _leaves(spec.schema, value, f"{prefix}{name}.")
        else:
            yield prefix + name, spec, value


def _place(values: Json, path: list[str], value: Any) -> None:
    if value is not missing:
        for step in path[:-1]:
            values = values.setdefault(step, {})
        values[path[-1]] = value


def _default(spec: Spec) -> Any:
    return spec.load_default() if callable(spec.load_default) else spec.load_default


def _is_typable(spec: Spec) -> bool:
    spec = spec.inner if isinstance(spec, fields.List) else spec
    if isinstance(spec, RecordId) or _holds_a_file(spec):
        return False
    return isinstance(spec, fields.String | fields.Number | fields.Boolean)


def _holds_a_file(spec: Spec) -> bool:
    return bool(spec.metadata.get("maxLength", 0) > LONGEST_TEXT)


def _may_be_empty(spec: Spec) -> bool:
    free_text = "maxLength" in spec.metadata and not (
        isinstance(spec, Label) or _holds_a_file(spec)
    )
    return free_text or isinstance(spec, fields.List)


def _hint(spec: Spec) -> str:
    if isinstance(spec, fields.List) and _is_typable(spec):
        return say(
            "pages.hint.numbers" if isinstance(spec.inner, fields.Float) else "pages.hint.list"
        )
    return ""
