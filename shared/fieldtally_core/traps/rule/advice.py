"""Whether to set the traps again. The thesis has no such rule: this one is advice.

`client_pwa` holds the same rule to `shared/contract/vectors/trap_advice.json`.
"""

from collections import Counter

from ...records.problems import Json
from ..models.closed.advice import quick_abundance
from ..records.fieldwork import Capture, Session
from ..settings import Plan


class SessionCounts:
    """What the estimate needs of one session, kept up as captures come and go."""

    def __init__(self, nights: Session) -> None:
        self.nights = nights
        self.frequencies: Counter[int] = Counter()
        """The animals released, by their number of nights."""
        self.lost = 0
        self.recaptures = 0
        self._animals: dict[str, dict[str, Capture]] = {}

    def add(self, animal: str, capture: Capture) -> None:
        self._count(animal, -1)
        self._animals.setdefault(animal, {})[capture.record.id] = capture
        self._count(animal, 1)

    def remove(self, animal: str, capture: Capture) -> None:
        self._count(animal, -1)
        del self._animals[animal][capture.record.id]
        self._count(animal, 1)

    def _count(self, animal: str, sign: int) -> None:
        captures = self._animals.get(animal, {}).values()
        if nights := {capture.night for capture in captures}:
            self.recaptures += sign * (len(nights) - 1)
            last = max(nights)
            if any(capture.night == last and not capture.released for capture in captures):
                self.lost += sign
            else:
                self.frequencies[len(nights)] += sign


def advise(plan: Plan, counts: SessionCounts, awaited: int) -> Json:
    """`awaited` traps held an animal last night that has not been recorded yet."""
    nights = len(counts.nights)
    frequencies = [counts.frequencies[times] for times in range(1, nights + 1)]
    abundance = quick_abundance(frequencies, counts.lost)
    reason = _reason(plan, nights, abundance.cv if abundance else None, awaited)
    return {
        "status": "stop" if reason in ("precise", "max_nights", "last_awaited") else "continue",
        "advice": True,
        "reason": reason,
        "scope": counts.nights[0] if nights else None,
        "last_night": counts.nights[-1] if nights else None,
        "nights": nights,
        "animals": sum(frequencies) + counts.lost,
        "recaptures": counts.recaptures,
        "awaited": awaited,
        **{
            name: getattr(abundance, name) if abundance else None
            for name in ("estimate", "se", "lower", "upper", "cv")
        },
    }


def _reason(plan: Plan, nights: int, cv: float | None, awaited: int) -> str:
    precise = cv is not None and cv <= plan.target_cv
    if nights >= plan.max_nights:
        return "last_awaited" if awaited else "precise" if precise else "max_nights"
    if nights < plan.min_nights:
        return "too_few_nights" if nights else "no_night"
    if awaited:
        # Half a night's captures can look precise, and the other half undo it.
        return "captures_awaited"
    if cv is None:
        return "no_recapture"
    return "precise" if precise else "imprecise"
