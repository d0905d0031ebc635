"""From lines that each hold a history and its counts, whatever their file, to the animals."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...records.histories import UNKNOWN, Histories
from ...records.problems import InputError, Json
from ..limits import MAX_CELLS
from .capture_file import MAX_ANIMALS, CaptureFile, check_dimensions

UNKNOWN_GROUP = "unknown"
# Pairs of a live and a dead column: first seen alive, and never seen once dead.
_LIVE_DEAD = re.compile(r"(?:00)*(?:11(?:00)*|10(?:[01]0)*(?:[01]1(?:00)*)?)")


class HistoryLine(NamedTuple):
    line: int
    history: str
    whole: tuple[int, ...]
    """Its numbers, up to the first that cannot be a count."""
    columns: int


def checked_lines(records: Iterator[HistoryLine]) -> list[HistoryLine]:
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


def live_dead_lines(records: Sequence[HistoryLine], groups: int) -> list[str]:
    """The lines that would be deaths, if the histories could be MARK's live-dead pairs.

    Raises `InputError` where there are too many to be chance.
    """
    caught = [record for record in records if "1" in record.history]
    if not all(_LIVE_DEAD.fullmatch(record.history) for record in caught):
        return []

    def animals(lines: Sequence[HistoryLine]) -> int:
        return sum(abs(count) for line in lines for count in line.whole[:groups])

    # A 1 in the last column is followed by nothing either way.
    deaths = [record for record in caught if "1" in record.history[1:-1:2]]
    if animals(deaths) >= 5 and animals(caught) >= 20:
        raise InputError("inp_live_dead")
    return [str(record.line) for record in deaths] if animals(caught) >= 10 else []


def captures_of(
    records: Sequence[HistoryLine],
    names: Sequence[str],
    labels: Sequence[str] = (),
    intervals: Sequence[float] = (),
) -> CaptureFile:
    """`labels` and `intervals` are used if they fit the occasions. Raises `InputError`."""
    columns = records[0].columns or 1
    if len(names) > columns:
        raise InputError("inp_groups_too_many", count=len(names), columns=columns)
    if len(set(names)) < len(names):
        raise InputError("inp_groups_alike")
    groups = tuple(name for name in names if name != UNKNOWN_GROUP)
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
        _intervals(intervals, sampled, len(pattern)),
        flagged={
            "inp_never_caught": never_caught,
            "inp_not_sampled": [labels[at] for at, mark in enumerate(pattern) if mark == "."],
            "inp_covariates": [str(at + 1) for at in range(len(names), columns)],
        },
    )


def _intervals(
    lengths: Sequence[float], sampled: Sequence[int], occasions: int
) -> tuple[float, ...] | None:
    """An occasion that was not sampled joins the intervals on its two sides."""
    if not lengths or len(lengths) != occasions - 1 or not all(lengths):
        if len(sampled) == occasions:
            return None
        lengths = [1.0] * (occasions - 1)
    return tuple(sum(lengths[start:end]) for start, end in pairwise(sampled))
