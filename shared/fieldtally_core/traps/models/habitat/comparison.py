"""Used plots against unused ones: medians, quartiles and Mann-Whitney tests."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from ....records.problems import Json

USES = ("used", "unused")
MEASURES = ("small_trees", "large_trees", "canopy_opening")
_M2_PER_HECTARE = 10_000
_MOST_PERMUTATIONS = 20_000


def compare_plots(plots: Sequence[Json], plot_area_m2: float) -> Json:
    """`plots` hold a habitat plot's data. Trees are given per hectare, the canopy in per cent."""
    measures = {}
    for measure in MEASURES:
        used, unused = (
            [_value(p, measure, plot_area_m2) for p in plots if p["use"] == use and measure in p]
            for use in USES
        )
        measures[measure] = {
            "used": _quartiles(used),
            "unused": _quartiles(unused),
            **mann_whitney(used, unused),
        }
    counts = {use: sum(plot["use"] == use for plot in plots) for use in USES}
    return {"plots": counts, "measures": measures}


def _value(plot: Json, measure: str, plot_area_m2: float) -> float:
    if measure == "canopy_opening":
        return float(plot[measure])
    return float(plot[measure] * _M2_PER_HECTARE / plot.get("area_m2", plot_area_m2))


def _quartiles(values: Sequence[float]) -> Json:
    found = np.percentile(values, [25, 50, 75]).tolist() if values else [None] * 3
    return {"n": len(values), **dict(zip(("q1", "median", "q3"), found, strict=True))}


def mann_whitney(used: Sequence[float], unused: Sequence[float]) -> Json:
    """Two-sided. `U` counts the pairs in which the used plot is higher, and `z` has its sign.

    `z` and `p_value` allow for ties and have no continuity correction, as in SPSS. `p_exact` is
    from every permutation, where the plots are few enough for the approximation to be poor.
    """
    test: Json = dict.fromkeys(("U", "z", "p_value", "p_exact", "reason"))
    if not used or not unused:
        return {**test, "reason": "one_group"}
    if len({*used, *unused}) == 1:
        return {**test, "reason": "all_equal"}
    # Not by `scipy.stats`, which would add 23 MB to each worker and 0.4 s to its first fit.
    _, value, ties = np.unique([*used, *unused], return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - (ties - 1) / 2)[value]
    pairs = len(used) * len(unused)
    u = float(ranks[: len(used)].sum() - math.comb(len(used) + 1, 2))
    z = (u - pairs / 2) / math.sqrt(pairs * np.var(ranks, ddof=1) / len(ranks))
    test |= {"U": u, "z": z, "p_value": math.erfc(abs(z) / math.sqrt(2))}
    if math.comb(len(ranks), len(used)) <= _MOST_PERMUTATIONS:
        test["p_exact"] = _exact_p(ranks.tolist(), len(used))
    return test


def _exact_p(ranks: Sequence[float], used: int) -> float:
    """The share of the ways to split the ranks that are as uneven as the one observed."""
    group = ranks[:used] if 2 * used <= len(ranks) else ranks[used:]
    middle = len(group) * (len(ranks) + 1) / 2
    observed = abs(sum(group) - middle)
    gaps = [abs(sum(split) - middle) for split in combinations(ranks, len(group))]
    return sum(gap >= observed for gap in gaps) / len(gaps)
