"""MARK's .inp files of capture histories: a history, a count for each group, covariates, `;`.

>>> read_inp(b"/* two nights */ 11 2 0; 01 0 -1;").histories.lost.tolist()
[False, False, True]
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...records.histories import UNKNOWN, Histories
from ...records.problems import InputError
from ..limits import MAX_COLUMNS
from ..text import decode_text, text_if_any
from .capture_file import CaptureFile
from .groups import group_names
from .histories import UNKNOWN_GROUP, HistoryLine, captures_of, checked_lines, live_dead_lines

_MAX_RECORD_LENGTH = 10_000
_COMMENT = re.compile(r"/\*.*?(\*/|\Z)", re.DOTALL)
# Files first made for program RELEASE carry its statements.
_STATEMENT = re.compile(r"(?:proc |glabel ?\()[^;\n]*;?", re.IGNORECASE)
_PIECE = re.compile(r"([^\s;][^;\n]*)(\s*;)?")
_HISTORY = re.compile(r"[01.]+")
_STARTS_WITH_HISTORY = re.compile(r"\s*[01][01.]*[\s;]")
_COMMA_SEPARATED = re.compile(r"[01.]+,")
_WHOLE = re.compile(r"([+-]?[0-9]{1,30})(?:[.,]0*)?")
_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?|\.")
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "\r": "\n", "\ufeff": " ", "\u200b": " "})


def looks_like_inp(content: bytes, encoding: str | None = None) -> bool:
    """For a file whose name does not tell: a table would start with its headers."""
    start = text_if_any(content, encoding)[:_MAX_RECORD_LENGTH].lstrip()
    return start.startswith("/*") or bool(_STARTS_WITH_HISTORY.match(start))


def read_inp(
    content: bytes, name: str = "", groups: Sequence[str] = (), encoding: str | None = None
) -> CaptureFile:
    """`groups` names the columns of counts; any after them are covariates, which are not used.

    Raises `InputError`, led by the file's `name`.
    """
    try:
        text = _decoded(content, encoding)
        return _captures(text, groups)
    except InputError as error:
        raise error.about(name) from None


def write_inp(
    histories: Histories, comment: str = "", intervals: Sequence[float] | None = None
) -> str:
    """One line a distinct history. Animals in no group get a last column, so none is dropped."""
    names = [*histories.groups, *[UNKNOWN_GROUP] * bool((histories.group == UNKNOWN).any())]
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


def _captures(text: str, groups: Sequence[str]) -> CaptureFile:
    records = checked_lines(_records(_STATEMENT.sub("", _COMMENT.sub(_line_breaks, text))))
    if not groups and _declared(text, "Occasions"):
        groups = [name.strip() for name in _declared(text, "Groups").split(",") if name.strip()]
    comments = [found[0][2:-2] for found in _COMMENT.finditer(text[: 5 * _MAX_RECORD_LENGTH])]
    names, doubt = (groups, None) if groups else group_names(text, comments, records)
    labels, lengths = _declared(text, "Occasions"), _declared(text, "Intervals").split()
    intervals = [float(word) for word in lengths if re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", word)]
    captures = captures_of(records, names, labels.split(", "), intervals)
    live = labels or any(comment.strip().casefold() == "live" for comment in comments)
    flagged = {"inp_maybe_live_dead": [] if live else live_dead_lines(records, len(names))}
    flagged |= {doubt: list(names)} if doubt else {}
    return replace(captures, flagged={**flagged, **captures.flagged})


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


def _records(text: str) -> Iterator[HistoryLine]:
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


def _record(line: int, words: Sequence[str]) -> HistoryLine:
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
    return HistoryLine(line, history, tuple(whole) if numbers else (1,), len(numbers))


def _declared(text: str, heading: str) -> str:
    """A comment such as `/* Groups: female, male */`, as `write_inp` leaves them."""
    found = re.search(rf"/\* {heading}: ([^*]*) \*/", text[: 5 * _MAX_RECORD_LENGTH])
    return found[1] if found else ""
