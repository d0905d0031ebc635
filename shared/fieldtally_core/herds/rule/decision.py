"""The stop rule. The tablet holds its copy to `shared/contract/vectors/herd_*.json`."""

import re
from itertools import islice

from ...records.problems import Json
from ..models.inference import conclude
from ..settings import Plan

CLEAN, INFESTED, UNKNOWN = b"AP?"
"""A draw's result, in the article's letters: absence, presence."""

_INFESTED = re.compile(b"P")
_NOT_CLEAN = re.compile(b"[P?]")


def decide(plan: Plan, results: bytes | bytearray, listed: int | None = None) -> Json:
    """Stop or continue, given one letter a draw, in draw order. Later draws are unknown.

    `listed` is the number of positions that have a herd, if exclusions have left some without.

    >>> plan = Plan.of({"min_herds": 3, "max_herds": 9, "stop_at": 2})
    >>> decide(plan, b"AP?AP")
    {'status': 'continue', 'n': 2, 'infested': 1, 'horizon': 5, 'needed': [3], 'verdict': None}
    """
    listed = plan.max_herds if listed is None else listed
    results = results.ljust(plan.max_herds, b"?")
    horizon = _stopping_position(plan, results, _INFESTED)
    gap = results.find(UNKNOWN, 0, horizon)
    n = horizon if gap < 0 else gap
    certain = min(_stopping_position(plan, results, _NOT_CLEAN), listed)
    infested = results.count(INFESTED, 0, n)
    decision: Json = {
        "status": "stop" if n == horizon else "continue",
        "n": n,
        "infested": infested,
        "horizon": horizon,
        "needed": [at for at, result in enumerate(results[n:certain], n + 1) if result == UNKNOWN],
        "verdict": None,
    }
    if n == horizon:
        decision |= conclude(plan, n, infested).to_json()
    if horizon > listed:
        decision["missing_draws"] = horizon - listed
    return decision


def _stopping_position(plan: Plan, results: bytes | bytearray, infested: re.Pattern[bytes]) -> int:
    last = next(islice(infested.finditer(results), plan.stop_at - 1, None), None)
    return plan.next_look(last.end()) if last else plan.max_herds
