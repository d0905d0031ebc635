"""What an .inp's columns of counts are called. The format itself does not say."""

import re
from collections.abc import Sequence

from ...records.histories import SEXES
from ...records.problems import InputError
from ..spelling import folded
from .histories import HistoryLine

# Program RELEASE's statement.
_LABEL = re.compile(r"glabel ?\(([0-9]+)\) ?= ?([^;\n]{1,60})", re.IGNORECASE)
_NUMBER = r"\b(?:groupe?|grp|gp|g|col(?:umn|onne)?) ?#?([1-9]) ?(?:[=:]|is\b|are\b|- )"
_NUMBERED = re.compile(
    rf"{_NUMBER} ?(\w[^,;.(*\n]{{0,59}}?)(?= ?(?:[,;.(*\n]|$)| (?:and |et )?{_NUMBER})",
    re.IGNORECASE,
)
_LISTED = re.compile(r"\bgroupe?s ?[:=(] ?([^;.)*\n]{1,300})", re.IGNORECASE)
_SEX_WORD = re.compile(r"\b(?:females?|femelles?|m[aâ]les?)\b", re.IGNORECASE)
_SEX_OF = {
    **dict.fromkeys(("female", "females", "femelle", "femelles"), "female"),
    **dict.fromkeys(("male", "males"), "male"),
}


def group_names(
    text: str, comments: Sequence[str], records: Sequence[HistoryLine]
) -> tuple[Sequence[str], str | None]:
    """The names and, unless the file leaves no doubt, the code of a warning about them."""
    if labels := sorted(_LABEL.findall(text), key=lambda label: int(label[0][:9])):
        return [name.strip() for _, name in labels], None
    columns = max(1, min(len(record.whole) for record in records))
    remarks = "\n".join(re.sub(r"[^\S\n]+", " ", comment) for comment in comments)
    for names in (_numbered(remarks), _listed(remarks)):
        if len(set(names)) == len(names) and (len(names) == columns or 1 < len(names) < columns):
            return names, None
    _refuse_covariates(records, columns)
    if columns != 2:
        return _usual(columns), None
    for comment in comments:
        sexes = list(dict.fromkeys(map(_as_sex, _SEX_WORD.findall(comment))))
        if len(sexes) == 2:
            return sexes, "inp_groups_from_comment"
    return SEXES, "inp_groups_assumed"


def _numbered(remarks: str) -> list[str]:
    """`Group 1 = males, group 2 = females`."""
    names = {int(found[1]): _as_sex(found[2]) for found in _NUMBERED.finditer(remarks)}
    whole = sorted(names) == list(range(1, len(names) + 1))
    return [names[number] for number in sorted(names)] if whole else []


def _listed(remarks: str) -> list[str]:
    """`2 groups: poor and good`, or `Groups: 1 = poor, 2 = good`."""
    found = _LISTED.search(remarks)
    parts = re.split(r",|/| and | et | & | then ", found[1]) if found else []
    numbered = sorted(re.findall(r"([1-9]) ?= ?(\w[^=]*?) ?(?:,|$|(?= [1-9] ?=))", ",".join(parts)))
    if numbered or any("=" in part for part in parts):
        parts = [name for _, name in numbered]
    return [_as_sex(part) for part in parts if part.strip()]


def _as_sex(name: str) -> str:
    return _SEX_OF.get(folded(name), name.strip())


def _refuse_covariates(records: Sequence[HistoryLine], columns: int) -> None:
    # A line for each animal, then whole numbers: those are likely an age or a weight.
    for count in range(1, columns if len(records) > 1 else 0):
        if all(sum(map(abs, record.whole[:count])) == 1 for record in records) and any(
            any(record.whole[count:columns]) for record in records
        ):
            raise InputError("inp_groups_unclear", columns=columns, groups=",".join(_usual(count)))


def _usual(groups: int) -> Sequence[str]:
    return {1: ("all",), 2: SEXES}.get(groups) or [f"group{n + 1}" for n in range(groups)]
