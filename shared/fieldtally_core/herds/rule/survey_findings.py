"""What a study knows beyond a table of draws: dates, exclusions, and every infested herd."""

from collections.abc import Sequence

from ...protocol import Study
from ...records.problems import Json
from ...records.record import Record
from ..models.curves import risks_with_replacement
from ..records.kinds import herd_key, is_infested
from ..records.zone import zone_of
from ..settings import Plan
from .findings import findings
from .tally import CountUse, HerdTally

_TOLERATED = 1.1
"""Times the promised risk."""


def survey_findings(study: Study, records: Sequence[Record]) -> Json:
    tally = HerdTally.of(study, records)
    plan, counts = tally.plan, tally.counts()
    days = [use.record.observed_on for use in counts]
    return {
        **findings(plan, tally.draws(), tally.results(), tally.decide(), study.closed),
        "register_size": len(study.register),
        "first_day": min(days, default=None),
        "last_day": max(days, default=None),
        "real_risks": _real_risks(plan, len(study.register)),
        "infested_herds": [_infested_herd(study, use) for use in first_infested(counts)],
        "not_examined": tally.awaited(),
        "excluded": tally.excluded(),
        "spoilt_numbers": zone_of(study).spoilt,
    }


def first_infested(counts: Sequence[CountUse]) -> list[CountUse]:
    """For each herd ever found infested, the first count that found it so."""
    first: dict[str, CountUse] = {}
    for use in counts:
        if is_infested(use.record):
            first.setdefault(herd_key(use.record.data["herd"]), use)
    return list(first.values())


def _infested_herd(study: Study, use: CountUse) -> Json:
    farm = zone_of(study).farms.get(herd_key(use.record.data["herd"]), {})
    return {
        **use.record.data,
        "village": farm.get("village", ""),
        "position": use.position,
        "observed_on": use.record.observed_on,
        "location": use.record.location,
        "unused_because": use.unused_because,
    }


def _real_risks(plan: Plan, size: int) -> Json | None:
    """Null unless the register is too small for draws with replacement to keep their promise."""
    if plan.zone_herds:
        return None
    above, below = risks_with_replacement(plan, size)
    return {"above": above, "below": below} if max(above, below) > _TOLERATED * plan.alpha else None
