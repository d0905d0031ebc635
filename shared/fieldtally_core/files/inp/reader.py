"""MARK's .inp files of capture histories: a history, a count for each group, covariates, `;`.

>>> read_inp(b"/* two nights */ 11 2 0; 01 0 -1;").histories.lost.tolist()
[False, False, True]
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...records.histories import SEXES, UNKNOWN, Histories
from ...records.problems import InputError, Json
from ..limits import MAX_CELLS, MAX_COLUMNS
from ..text import decode_text
from .capture_file import MAX_ANIMALS, CaptureFile, check_dimensions

_UNKNOWN_GROUP = "unknown"
_MAX_RECORD_LENGTH = 10_000
_COMMENT = re.compile(r"/\*.*?(\*/|\Z)", re.DOTALL)
# Files first made for program RELEASE carry its statements.
_STATEMENT = re.compile(r"(?:proc |glabel ?\()[^;\n]*;?", re.IGNORECASE)
_GROUP_LABEL = re.compile(r"glabel ?\([0-9]+\) ?= ?([^;\n]{1,60})", re.IGNORECASE)
_PIECE = re.compile(r"([^\s;][^;\n]*)(\s*;)?")
_HISTORY = re.compile(r"[01.]+")
_STARTS_WITH_HISTORY = re.compile(r"\s*[01][01.]*[\s;]")
_COMMA_SEPARATED = re.compile(r"[01.]+,")
_WHOLE = re.compile(r"([+-]?[0-9]{1,30})(?:[.,]0*)?")
_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?|\.")
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "\r": "\n", "\ufeff": " ", "\u200b": " "})


class _Record(NamedTuple):
    line: int
    history: str
    whole: tuple[int, ...]
    """Its numbers, up to the first that cannot be a count."""
    columns: int


def looks_like_inp(content: bytes, encoding: str | None = None) -> bool:
    """For a file whose name does not tell: a table would start with its headers."""
    try:
        start = decode_text(content, encoding)[:_MAX_RECORD_LENGTH].lstrip()
    except InputError:
        return False
    return start.startswith("/*") or bool(_STARTS_WITH_HISTORY.match(start))


def read_inp(
    content: bytes, name: str = "", groups: Sequence[str] = (), encoding: str | None = None
) -> CaptureFile:
    """`groups` names the columns of counts; any after them are covariates, which are not used.

    Raises `InputError`, led by the file's `name`.
    """
    try:
        text = _decoded(content, encoding)
        records = _checked(_records(_STATEMENT.sub("", _COMMENT.sub(_line_breaks, text))))
        return _captures(records, groups or _declared_groups(text) or _groups_shown(records), text)
    except InputError as error:
        raise InputError.of([replace(p, field=name) for p in error.problems]) from None


def write_inp(
    histories: Histories, comment: str = "", intervals: Sequence[float] | None = None
) -> str:
    """One line a distinct history. Animals in no group get a last column, so none is dropped."""
    names = [*histories.groups, *[_UNKNOWN_GROUP] * bool((histories.group == UNKNOWN).any())]
    lines: dict[tuple[bytes, bool], list[int]] = {}
    digits = histories.caught.astype(np.uint8) + ord("0")
    animals = zip(
        map(bytes, digits), histories.lost.tolist(), histories.group.tolist(), strict=True
    )
    for (history, lost, group), count in Counter(animals).items():
        lines.setdefault((history, lost), [0] * len(names))[group] = -count if lost else count
    notes = [
        comment,
        f"Occasions: {', '.join(histories.occasions)}",
        f"Intervals: {' '.join(f'{length:.10g}' for length in intervals)}" if intervals else "",
        f"Groups: {', '.join(name.replace(',', ' ') for name in names)}",
    ]
    # MARK ends a record at a semicolon, and a comment at the first `*/`.
    heading = [f"/* {' '.join(re.sub('[*;]', ' ', note).split())} */" for note in notes if note]
    body = [
        f"{history.decode()} {' '.join(map(str, counts))};"
        for (history, _), counts in sorted(lines.items(), reverse=True)
    ]
    return "".join(f"{line}\n" for line in heading + body)


def _decoded(content: bytes, encoding: str | None) -> str:
    try:
        text = decode_text(content, encoding)
    except InputError as error:
        if error.code == "file_encoding_unknown":
            # Only comments go beyond ASCII.
            return _decoded(content, "latin-1")
        if error.code in ("file_not_text", "file_old_excel"):
            raise InputError("inp_not_text") from None
        raise
    return text.replace("\r\n", "\n").translate(_TYPOGRAPHY)


def _line_breaks(comment: re.Match[str]) -> str:
    if not comment[1]:
        raise InputError(
            "inp_open_comment", line=comment.string.count("\n", 0, comment.start()) + 1
        )
    return "\n" * comment[0].count("\n") or " "


def _records(text: str) -> Iterator[_Record]:
    """A record ends at `;`, or where the next line starts with a history."""
    one_a_line = ";" not in text
    words: list[str] = []
    line, start, position = 1, 1, 0
    for piece in _PIECE.finditer(text):
        line += text.count("\n", position, piece.start())
        position = piece.start()
        if len(piece[1]) > _MAX_RECORD_LENGTH or len(words) > MAX_COLUMNS:
            raise InputError("inp_record_too_long", line=line)
        found = (
            piece[1].replace(",", " ") if _COMMA_SEPARATED.match(piece[1]) else piece[1]
        ).split()
        if one_a_line and set(found) <= {"0", "1"}:
            found = ["".join(found)]
        if words and (
            one_a_line or (len(found[0]) == len(words[0]) and _HISTORY.fullmatch(found[0]))
        ):
            yield _record(start, words)
            words = []
        start = start if words else line
        words += found
        if piece[2]:
            yield _record(start, words)
            words = []
    if words:
        yield _record(start, words)


def _record(line: int, words: Sequence[str]) -> _Record:
    history, *numbers = words
    if not _HISTORY.fullmatch(history):
        raise InputError("inp_not_a_history", line=line, value=history[:40])
    whole: list[int] = []
    for at, word in enumerate(numbers):
        if len(whole) == at and (count := _WHOLE.fullmatch(word)):
            whole.append(int(count[1]))
        elif not _NUMBER.fullmatch(word):
            raise InputError("inp_not_a_number", line=line, value=word[:40])
    # CloseTest's files have bare histories, one an animal.
    return _Record(line, history, tuple(whole) if numbers else (1,), len(numbers))


def _checked(records: Iterator[_Record]) -> list[_Record]:
    first = next(records, None)
    if first is None:
        raise InputError("inp_no_history")
    occasions, dots = len(first.history), first.history.replace("1", "0")
    kept = [first]
    for record in records:
        lines: Json = {"line": record.line, "first": first.line}
        if len(record.history) != occasions:
            raise InputError("inp_length", found=len(record.history), wanted=occasions, **lines)
        if record.columns != first.columns:
            raise InputError("inp_columns", found=record.columns, wanted=first.columns, **lines)
        if record.history.replace("1", "0") != dots:
            raise InputError("inp_dots", **lines)
        kept.append(record)
        check_dimensions(len(kept), occasions)
        if len(kept) * first.columns > MAX_CELLS:
            raise InputError("file_too_many_cells", maximum=MAX_CELLS)
    return kept


def _declared(text: str, heading: str) -> str:
    """A comment such as `/* Groups: female, male */`, as `write_inp` leaves them."""
    found = re.search(rf"/\* {heading}: ([^*]*) \*/", text[: 5 * _MAX_RECORD_LENGTH])
    return found[1] if found else ""


def _declared_groups(text: str) -> list[str]:
    names = _GROUP_LABEL.findall(text) or _declared(text, "Groups").split(",")
    return [name.strip() for name in names if name.strip()]


def _groups_shown(records: Sequence[_Record]) -> Sequence[str]:
    columns = max(1, min(len(record.whole) for record in records))
    # A line for each animal, then whole numbers: those are likely an age or a weight.
    for count in range(1, columns if len(records) > 1 else 0):
        if all(sum(map(abs, record.whole[:count])) == 1 for record in records) and any(
            any(record.whole[count:columns]) for record in records
        ):
            raise InputError("inp_groups_unclear", columns=columns, groups=",".join(_names(count)))
    return _names(columns)


def _names(groups: int) -> Sequence[str]:
    return {1: ("all",), 2: SEXES}.get(groups) or [f"group{n + 1}" for n in range(groups)]


def _captures(records: Sequence[_Record], names: Sequence[str], text: str) -> CaptureFile:
    columns = records[0].columns or 1
    if len(names) > columns:
        raise InputError("inp_groups_too_many", count=len(names), columns=columns)
    if len(set(names)) < len(names):
        raise InputError("inp_groups_alike")
    groups = tuple(name for name in names if name != _UNKNOWN_GROUP)
    indices = [groups.index(name) if name in groups else UNKNOWN for name in names]
    cells: Counter[tuple[str, bool, int]] = Counter()
    never_caught = []
    for record in records:
        if len(record.whole) < len(names):
            raise InputError("inp_count_not_whole", line=record.line)
        if "1" not in record.history:
            never_caught += [str(record.line)] * any(record.whole[: len(names)])
            continue
        for group, count in zip(indices, record.whole, strict=False):
            if count:
                cells[record.history.replace(".", ""), count < 0, group] += abs(count)
        if len(cells) > MAX_ANIMALS:
            break
    pattern = records[0].history
    sampled = [at for at, mark in enumerate(pattern) if mark != "."]
    check_dimensions(cells.total(), len(pattern))
    if not cells:
        raise InputError("inp_no_history")

    ordered = sorted(cells)
    histories, lost, group_of = zip(*ordered, strict=True)
    caught = np.frombuffer("".join(histories).encode(), np.uint8).reshape(-1, len(sampled))
    repeats = [cells[cell] for cell in ordered]
    labels = _declared(text, "Occasions").split(", ")
    if len(labels) != len(pattern) or not all(labels):
        labels = [str(at + 1) for at in range(len(pattern))]
    return CaptureFile(
        Histories(
            np.repeat(caught == ord("1"), repeats, axis=0),
            np.repeat(lost, repeats),
            np.repeat(group_of, repeats),
            groups,
            tuple(labels[at] for at in sampled),
        ),
        _intervals(_declared(text, "Intervals").split(), sampled, len(pattern)),
        flagged={
            "inp_never_caught": never_caught,
            "inp_not_sampled": [labels[at] for at, mark in enumerate(pattern) if mark == "."],
            "inp_covariates": [str(at + 1) for at in range(len(names), columns)],
        },
    )


def _intervals(
    declared: Sequence[str], sampled: Sequence[int], occasions: int
) -> tuple[float, ...] | None:
    """An occasion that was not sampled joins the intervals on its two sides."""
    lengths = [float(word) for word in declared if re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", word)]
    if not declared or len(lengths) != occasions - 1 or not all(lengths):
        if len(sampled) == occasions:
            return None
        lengths = [1.0] * (occasions - 1)
    return tuple(sum(lengths[start:end]) for start, end in pairwise(sampled))
