"""Which of a row's cells are the headers of the wanted columns."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...records.problems import InputError, Problem
from ..dates import DATE_PARTS, date_parts_in
from ..spelling import folded
from ..where import listed
from .columns import Column
from .form_exports import is_form_metadata, without_groups

_MAX_LENGTH = 200
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_UNITS = {"g", "kg", "mg", "lb", "oz", "mm", "cm", "m", "km", "in", "ft", "c", "f"}
_SAME_UNIT = {"oc": "c", "of": "f", "lbs": "lb"}


@dataclass
class Match:
    headers: list[str]
    positions: dict[str, int] = field(default_factory=dict)
    """By wanted column."""
    missing: list[str] = field(default_factory=list)
    doubts: list[Problem] = field(default_factory=list)
    date_parts: list[int] = field(default_factory=list)
    """Where the main date's day, month and year are, if apart. Its position is then the day's."""
    numbered: set[int] = field(default_factory=set)
    """The positions that the user gave as such."""

    @property
    def score(self) -> tuple[bool, int]:
        return bool(self.positions) and not self.missing, len(self.positions)

    def check(self) -> None:
        if self.doubts:
            raise InputError.of(self.doubts)
        if self.missing:
            raise InputError(
                "columns_missing",
                count=len(self.missing),
                names=", ".join(self.missing),
                name=self.missing[0],
                found=listed(self.headers),
            )


class Matcher:
    """A header that the user names wins, then a column's own name, then its other spellings.

    Then come those behind a form's group, and the fallbacks. `day_is_date` is false where a column
    called `day` holds no dates.
    """

    def __init__(
        self, columns: Sequence[Column], named: Mapping[str, str], day_is_date: bool = True
    ) -> None:
        self._columns = columns
        self._named_parts = {part: named[part] for part in DATE_PARTS if part in named}
        self._named = {c.name: named[c.name] for c in columns if c.name in named}
        free = [column for column in columns if column.name not in named]
        names = {column.name: {folded(column.name)} for column in free}
        spellings = {c.name: {folded(text) for text in c.spellings()} - {""} for c in free}
        bare = {
            c.name: {_bare(text) for text in (c.name, _without_unit(c.name), *c.spellings())} - {""}
            for c in free
        }
        self._passes = ((names, folded), (spellings, folded), (bare, _bare))
        self._date = next((column.name for column in free if column.is_main_date), None)
        # A form's `today` is the day on which it was filled in.
        days = [*(DATE_PARTS["day"] if day_is_date else ()), "today"]
        self._fallbacks = [(self._date, text) for text in days if self._date]
        self._fallbacks += [(c.name, folded(text)) for c in free for text in c.fallbacks]

    def match(self, cells: Sequence[object]) -> Match:
        match = Match([" ".join(str(cell)[:_MAX_LENGTH].split()) for cell in cells])
        for column in self._columns:
            if column.position is not None and column.position < len(cells):
                match.positions[column.name] = column.position
        for name, header in self._named.items():
            self._take_named(match, name, header)
        titles = ["" if is_form_metadata(title) else title for title in match.headers]
        ungrouped = without_groups(titles)
        for texts in [titles] if ungrouped == titles else [titles, ungrouped]:
            for wanted, key in self._passes:
                self._take(match, wanted, [key(text) for text in texts])
        keys = [_bare(text) for text in ungrouped]
        if self._date and (self._date not in match.positions or "day" in self._named_parts):
            self._take_date_parts(match, self._date, keys)
        for name, text in self._fallbacks:
            if text in keys and keys.index(text) not in match.date_parts:
                self._take(match, {name: {text}}, keys)
        for column in self._columns:
            if column.name not in match.positions:
                if column.required or column.name in self._named:
                    match.missing.append(column.name)
            elif column.name not in self._named:
                _check_unit(match, column)
        return match

    def _take_named(self, match: Match, name: str, header: str) -> None:
        found = [at for at, text in enumerate(match.headers) if text == header.strip()] or [
            at for at, text in enumerate(match.headers) if text and folded(text) == folded(header)
        ]
        if not found and re.fullmatch("[1-9][0-9]{0,2}", header):
            found = [int(header) - 1] if int(header) <= len(match.headers) else []
            match.numbered.update(found)
        if len(found) > 1:
            match.doubts.append(_twice(match, name, found))
        if found:
            match.positions[name] = found[0]

    def _take_date_parts(self, match: Match, name: str, keys: Sequence[str]) -> None:
        parts = Match(match.headers, doubts=match.doubts, numbered=match.numbered)
        for part, header in self._named_parts.items():
            self._take_named(parts, part, header)
        for part, at in date_parts_in(keys).items():
            if part not in self._named_parts:
                parts.positions[part] = at
        if len(parts.positions) == len(DATE_PARTS):
            match.date_parts = [parts.positions[part] for part in DATE_PARTS]
            match.positions[name] = match.date_parts[0]
        else:
            match.missing += [part for part in self._named_parts if part not in parts.positions]

    def _take(self, match: Match, wanted: Mapping[str, set[str]], keys: list[str]) -> None:
        taken = set(match.positions.values())
        claims: dict[tuple[int, ...], list[str]] = defaultdict(list)
        for name, spellings in wanted.items():
            if name not in match.positions:
                found = (at for at, key in enumerate(keys) if key in spellings and at not in taken)
                claims[tuple(found)].append(name)
        # Columns may share a header, as two "nymphes mortes" do: they then go in order. Those
        # with a header of their own choose first.
        for claimed, names in sorted(claims.items(), key=lambda claim: len(claim[0])):
            free = [at for at in claimed if at not in match.positions.values()]
            alike = len({keys[at] for at in free}) == 1
            if len(free) > (len(names) if alike else 1):
                match.doubts.append(_twice(match, names[0], free))
            match.positions.update(zip(names, free, strict=False))


def _twice(match: Match, name: str, positions: Sequence[int]) -> Problem:
    shown = ", ".join(f"{match.headers[at][:40]} ({at + 1})" for at in positions[:5])
    params = {"name": name, "headers": shown, "position": positions[0] + 1}
    return Problem("column_twice", params=params)


def _bare(header: str) -> str:
    return folded(_BRACKETS.sub("", header))


def _without_unit(name: str) -> str:
    stem, _, suffix = name.rpartition("_")
    return stem if suffix in _UNITS else name


def _check_unit(match: Match, column: Column) -> None:
    """`Weight (kg)` is not `weight_g`, nor `Infested (%)` a count."""
    if column.type not in ("whole", "decimal"):
        return
    header = match.headers[match.positions[column.name]]
    wanted = column.name.rpartition("_")[2]
    for written in _BRACKETS.findall(header):
        unit = _SAME_UNIT.get(folded(written), folded(written))
        other_measure = wanted in _UNITS and unit in _UNITS and unit != wanted
        if other_measure or (
            unit == "percent" and column.type == "whole" and not column.is_percentage()
        ):
            params = {"header": header, "name": column.name}
            match.doubts.append(Problem("column_unit", params=params))
