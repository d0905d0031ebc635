"""Tests 2 and 3 of the time-dependent Cormack-Jolly-Seber model, pooled as U-CARE pools them."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import chdtrc, chdtri, gammaln, softmax

from ....arrays import Floats, Indices, Mask
from ....records.problems import Json
from .tally import Animals

COMPONENTS = ("3.SR", "3.SM", "2.CT", "2.CL")
_LEAST_EXPECTED = 2


def goodness_of_fit(animals: Animals, strata: Sequence[str]) -> Json:
    tests: Json = {}
    for index, stratum in enumerate(strata):
        results: dict[str, list[tuple[int, float, int]]] = {name: [] for name in COMPONENTS}
        members = animals.stratum == index
        for name, occasion, table in _tables(Animals(*(column[members] for column in animals))):
            results[name].append((occasion + 1, *_independence(table)))
        tests[stratum] = {name: _summed(rows) for name, rows in results.items()}
    parts = [part for stratum in tests.values() for part in stratum.values()]
    chi2, df = round(sum(part["chi2"] for part in parts), 3), sum(part["df"] for part in parts)
    total = {
        "chi2": chi2,
        "df": df,
        "p_value": float(chdtrc(df, chi2)) if df else None,
        "c_hat": chi2 / df if df else None,
    }
    return {**tests, "total": total}


def _summed(rows: list[tuple[int, float, int]]) -> Json:
    return {
        "chi2": round(sum(chi2 for _, chi2, _ in rows), 3),
        "df": sum(df for _, _, df in rows),
        "occasions": [occasion for occasion, _, _ in rows],
        "chi2_by_occasion": [chi2 for _, chi2, _ in rows],
    }


def _tables(animals: Animals) -> Iterator[tuple[str, int, Floats]]:
    occasions, first, last = animals.caught.shape[1], animals.first, animals.last
    upcoming = np.where(animals.caught, np.arange(occasions), occasions)[:, ::-1]
    upcoming = np.minimum.accumulate(upcoming, axis=1)[:, ::-1]

    def by_next_capture(following: Indices, *rows: Mask) -> Floats:
        """The last column counts those never caught again."""
        return np.array(
            [np.bincount(following[row], minlength=occasions + 1) for row in rows], float
        )

    for now in range(1, occasions - 1):
        here, following = animals.caught[:, now], upcoming[:, now + 1]
        released = here & ~(animals.lost & (last == now))
        by_age = by_next_capture(following, released & (first < now), released & (first == now))
        yield "3.SR", now, np.column_stack([by_age[:, :-1].sum(axis=1), by_age[:, -1]])
        yield "3.SM", now, by_age[:, now + 1 : -1]
        by_capture = by_next_capture(following, ~here & (first < now), here)[:, now + 1 : -1]
        if now < occasions - 2:
            yield "2.CT", now, np.column_stack([by_capture[:, 0], by_capture[:, 1:].sum(axis=1)])
        if now < occasions - 3:
            yield "2.CL", now, by_capture[:, 1:]


def _independence(table: Floats) -> tuple[float, int]:
    """The chi-squared statistic of a table of two rows, and its degrees of freedom."""
    if not table.any(axis=1).all():
        return 0.0, 0
    table = _pooled(table)
    table = table[:, table.any(axis=0)]
    if table.shape[1] < 2:
        return 0.0, 0
    expected = _expected(table)
    if expected.min() < _LEAST_EXPECTED:
        return round(float(chdtri(1, _fisher_p_value(table))), 3), 1
    return round(float(((table - expected) ** 2 / expected).sum()), 3), table.shape[1] - 1


def _pooled(table: Floats) -> Floats:
    from_latest = True
    while table.shape[1] > 2 and _expected(table).min() < _LEAST_EXPECTED:
        if from_latest:
            table = np.column_stack([table[:, :-2], table[:, -2:].sum(axis=1)])
        else:
            table = np.column_stack([table[:, :2].sum(axis=1), table[:, 2:]])
        earliest, latest = table[:, 0].sum(), table[:, -1].sum()
        if earliest != latest:
            from_latest = latest < earliest
    return table


def _expected(table: Floats) -> Floats:
    return np.asarray(np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum())


def _fisher_p_value(table: Floats) -> float:
    """Two-sided, for a 2 by 2 table. `scipy.stats` takes longer to import than all the fits."""
    (top, bottom), left = table.sum(axis=1), table[:, 0].sum()
    corner = np.arange(max(0, left - bottom), min(top, left) + 1)
    cells = np.array([corner, top - corner, left - corner, bottom - left + corner])
    chances = softmax(-gammaln(cells + 1).sum(axis=0))
    as_rare = chances <= chances[corner == table[0, 0]] * (1 + 1e-7)
    return 1.0 if as_rare.all() else max(float(chances[as_rare].sum()), 1e-300)
