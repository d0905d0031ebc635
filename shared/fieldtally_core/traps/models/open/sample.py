"""Capture histories, checked and sorted into the strata that the open models compare."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ....arrays import Floats
from ....records.histories import Histories
from ....records.problems import InputError, Problem
from .models import Family, cjs_family
from .tally import Animals, Tally, tally

MOST_OCCASIONS = 120
MOST_GROUPS = 8
SHORTEST_INTERVAL, LONGEST_INTERVAL = 0.001, 10_000
# Survival per unit is that over an interval to the power 1 / length, which must not underflow.
SHORTEST_USUAL_INTERVAL = 0.05
POOLED, UNKNOWN = "all", "unknown"

_FEW_RECAPTURED = 20


@dataclass(frozen=True)
class Sample:
    animals: Animals
    counts: Tally
    intervals: Floats
    groups: tuple[str, ...]
    """Those that get estimates of their own."""
    strata: tuple[str, ...]
    """The groups, then the animals of unknown group where there are both."""
    obstacle: Problem | None
    """Why no model can be fitted."""
    warnings: tuple[Problem, ...]

    @classmethod
    def of(cls, histories: Histories, intervals: Sequence[float] | None) -> Self:
        """Raises `InputError` for unusable intervals or group names, and beyond the limits."""
        occasions = len(histories.occasions)
        if occasions > MOST_OCCASIONS:
            raise InputError("open_too_many_occasions", count=occasions, most=MOST_OCCASIONS)
        lengths = _checked_intervals(intervals, max(occasions - 1, 0))
        seen = histories.caught.any(axis=1)
        caught, group = histories.caught[seen], histories.group[seen]
        present = np.unique(group[group >= 0])
        groups = tuple(histories.groups[index] for index in present)
        _check_groups(groups)
        unknown = int((group < 0).sum())
        warnings = [
            Problem("open_empty_group", params={"group": name})
            for name in histories.groups
            if groups and name not in groups
        ]
        if len(groups) > 1:
            stratum = np.where(group < 0, len(groups), np.searchsorted(present, group))
            strata = (*groups, UNKNOWN) if unknown else groups
        else:
            stratum = np.zeros(len(group), np.intp)
            strata = groups = groups if groups and not unknown else (POOLED,)
        if unknown and histories.groups:
            code = "open_unknown_between" if len(groups) > 1 else "open_unknown_pooled"
            warnings.append(Problem(code, params={"count": unknown}))
        animals = Animals(caught, histories.lost[seen], stratum)
        counts = tally(animals, len(strata)) if occasions else Tally(*np.zeros((5, 1, 0)))
        obstacle = _obstacle(counts)
        if not obstacle:
            warnings += _sparseness(animals, histories.occasions)
        return cls(animals, counts, lengths, groups, strata, obstacle, tuple(warnings))

    def cjs(self) -> Family:
        membership = np.eye(len(self.strata), len(self.groups))
        # Animals of unknown sex lie between the sexes, and so cost no parameter.
        sizes = self.counts.new[: len(self.groups)].sum(axis=1)
        membership[len(self.groups) :] = sizes / sizes.sum()
        return cjs_family(self.counts, self.intervals, membership)


def _checked_intervals(intervals: Sequence[float] | None, needed: int) -> Floats:
    lengths = np.ones(needed) if intervals is None else np.array(intervals, float)
    if len(lengths) != needed:
        raise InputError("open_interval_count", given=len(lengths), needed=needed)
    for length in lengths.tolist():
        if not SHORTEST_INTERVAL <= length <= LONGEST_INTERVAL:
            raise InputError(
                "open_interval_length",
                length=f"{length:g}",
                least=SHORTEST_INTERVAL,
                most=LONGEST_INTERVAL,
            )
    if needed and np.median(lengths) < SHORTEST_USUAL_INTERVAL:
        raise InputError("open_intervals_short", least=SHORTEST_USUAL_INTERVAL)
    return lengths


def _check_groups(groups: tuple[str, ...]) -> None:
    if len(groups) > MOST_GROUPS:
        raise InputError("open_too_many_groups", count=len(groups), most=MOST_GROUPS)
    for name in groups:
        if name == "total" or groups.count(name) > 1:
            raise InputError("open_group_name", group=name)


def _obstacle(counts: Tally) -> Problem | None:
    occasions = int((counts.new + counts.recaptured).any(axis=0).sum())
    if occasions < 3:
        return Problem("open_too_few_occasions", params={"count": occasions})
    if not counts.recaptured.any():
        return Problem("open_no_recaptures")
    # The simplest model has two parameters, and AICc needs two releases more.
    releases = int(counts.released[:, :-1].sum())
    if releases < 4:
        return Problem("open_too_few_releases", params={"count": releases})
    return None


def _sparseness(animals: Animals, occasions: Sequence[str]) -> list[Problem]:
    warnings = []
    empty = [occasions[int(at)] for at in np.flatnonzero(animals.caught.sum(axis=0) == 0)]
    if empty:
        warnings.append(Problem("open_empty_occasions", params={"occasions": ", ".join(empty)}))
    recaptured = int((animals.last > animals.first).sum())
    if recaptured < _FEW_RECAPTURED:
        warnings.append(Problem("open_few_recaptured", params={"count": recaptured}))
    return warnings
