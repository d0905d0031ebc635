"""What reading a file of captures gives, whatever its format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...records.histories import UNKNOWN, Histories
from ...records.problems import InputError, Json, Problem, examples
from ...reporting.document import Block, Facts, Paragraph, Section
from ...reporting.language import Translator

MAX_ANIMALS = 1_000_000
MAX_OCCASIONS = 500
_MAX_ANIMAL_OCCASIONS = 20_000_000


@dataclass(frozen=True)
class CaptureFile:
    histories: Histories
    intervals: tuple[float, ...] | None = None
    """Between occasions, where the file tells."""
    interval_unit: str | None = None
    """`day`, `month` or `year`, where it is known."""
    days: int | None = None
    """From the first date to the last, both included."""
    counts: Mapping[str, int] = field(default_factory=dict)
    flagged: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """By a problem's code, every tag, row or value that has it."""
    unread: Sequence[str] = ()
    """The headers of a table's columns that were not read."""

    @property
    def warnings(self) -> list[Problem]:
        return [
            Problem(code, params={"count": len(items), "examples": examples(items)})
            for code, items in self.flagged.items()
            if items
        ]

    def animals_by_group(self) -> dict[str, int]:
        group = self.histories.group
        return {name: int((group == at).sum()) for at, name in enumerate(self.histories.groups)}

    def to_json(self, t: Translator) -> Json:
        return {
            **self.counts,
            "individuals": self.histories.animals,
            "occasions": list(self.histories.occasions),
            "intervals": None if self.intervals is None else list(self.intervals),
            "interval_unit": self.interval_unit,
            "groups": self.animals_by_group(),
            "unknown_group": int((self.histories.group == UNKNOWN).sum()),
            "unread_columns": list(self.unread),
            "warnings": [
                {**warning.to_json(t), "items": list(self.flagged[warning.code])}
                for warning in self.warnings
            ],
        }


def check_dimensions(animals: int, occasions: int) -> None:
    """Raises `InputError`, before the histories take any memory."""
    if occasions > MAX_OCCASIONS:
        raise InputError("captures_too_many_occasions", maximum=MAX_OCCASIONS)
    most = min(MAX_ANIMALS, _MAX_ANIMAL_OCCASIONS // max(occasions, 1))
    if animals > most:
        raise InputError("captures_too_many_animals", maximum=most, occasions=occasions)


def file_section(captures: CaptureFile, t: Translator) -> Section:
    """How the file was understood, and what in it needs a look."""
    histories = captures.histories
    groups = [
        (t(f"captures.{name}") if name in ("female", "male") else name, animals)
        for name, animals in captures.animals_by_group().items()
        if len(histories.groups) > 1
    ]
    if unknown := int((histories.group == UNKNOWN).sum()):
        groups.append((t("captures.unknown"), unknown))
    facts = [
        *((t(f"captures.{name}"), count) for name, count in captures.counts.items()),
        (t("captures.occasions"), len(histories.occasions)),
        (t("captures.animals"), histories.animals),
        *groups,
    ]
    blocks: list[Block] = [Facts([(label, t.number(count)) for label, count in facts])]
    blocks += [Paragraph(warning.message(t), warning=True) for warning in captures.warnings]
    return Section(t("captures.section"), blocks)
