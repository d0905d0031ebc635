"""The stop rule. The tablet holds its copy to `shared/contract/vectors/herd_*.json`."""

import re
from bisect import bisect_left
from itertools import islice

from ...records.problems import Json
from ..models.inference import Point, conclude, lower_bound, upper_bound, verdict_at
from ..settings import Plan

CLEAN, INFESTED, UNKNOWN = b"AP?"
"""A draw's result, in the article's letters: absence, presence."""

Results = bytes | bytearray

_INFESTED = re.compile(b"P")
_NOT_CLEAN = re.compile(b"[P?]")


def decide(plan: Plan, results: Results, listed: int | None = None) -> Json:
    """Stop or continue, given one letter a draw, in draw order. Later draws are unknown.

    `listed` is the number of positions that have a herd, if exclusions have left some without.

    >>> decision = decide(Plan.of({"min_herds": 3, "max_herds": 9, "stop_at": 2}), b"AP?AP")
    >>> decision["status"], decision["n"], decision["horizon"], decision["needed"]
    ('continue', 2, 5, [3])
    >>> decide(Plan.of({"stop_when": "settled"}), b"A" * 196)["verdict"]
    'below'
    """
    listed = plan.max_herds if listed is None else listed
    results = results.ljust(plan.max_herds, b"?")
    if_clean, if_infested = extremes(plan, results)
    horizon, certain = if_clean[0], min(if_infested[0], listed)
    gap = results.find(UNKNOWN, 0, horizon)
    n = horizon if gap < 0 else gap
    decision: Json = {
        "status": "stop" if n == horizon else "continue",
        "n": n,
        "infested": results.count(INFESTED, 0, n),
        "horizon": horizon,
        "needed": [at for at, result in enumerate(results[n:certain], n + 1) if result == UNKNOWN],
        "verdict": None,
        "settled": None,
    }
    if (verdict := verdict_at(plan, if_clean)) == verdict_at(plan, if_infested):
        decision["settled"] = {"verdict": verdict, **bounds(plan, if_clean, if_infested)}
    if n == horizon:
        decision |= conclude(plan, if_clean)
    elif decision["settled"] and plan.stop_when == "settled":
        estimate = known_share(plan, results[:horizon])
        decision |= decision["settled"]
        decision |= {"status": "stop", "needed": [], "estimate": estimate, "provisional": True}
    if horizon > listed:
        decision["missing_draws"] = horizon - listed
    return decision


def extremes(plan: Plan, results: Results) -> tuple[Point, Point]:
    """Where the plan would stop if every unknown draw were clean, and if every one were infested.

    The verdict can only rise as draws turn infested, so it is settled when these two agree.
    """
    results = results.ljust(plan.max_herds, b"?")
    late, early = (_stopping_position(plan, results, one) for one in (_INFESTED, _NOT_CLEAN))
    return (late, results.count(INFESTED, 0, late)), (early, early - results.count(CLEAN, 0, early))


def bounds(plan: Plan, if_clean: Point, if_infested: Point) -> Json:
    """Valid at any moment: those of the plan's own stop will lie within them."""
    return {"lower": lower_bound(plan, if_clean), "upper": upper_bound(plan, if_infested)}


def known_share(plan: Plan, results: Results) -> float | None:
    known = len(results) - results.count(UNKNOWN)
    return plan.corrected(results.count(INFESTED) / known) if known else None


def end_if_clean(plan: Plan, results: Results) -> int:
    """The draw at which the verdict will be settled, if the unknown ones up to it are clean."""

    def settles(end: int) -> bool:
        filled = results[:end].ljust(end, b"?").replace(b"?", b"A") + results[end:]
        return len({verdict_at(plan, point) for point in extremes(plan, filled)}) == 1

    return bisect_left(range(plan.max_herds), True, key=settles)


def _stopping_position(plan: Plan, results: Results, infested: re.Pattern[bytes]) -> int:
    last = next(islice(infested.finditer(results), plan.stop_at - 1, None), None)
    return plan.next_look(last.end()) if last else plan.max_herds
