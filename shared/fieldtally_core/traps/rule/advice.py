"""Whether to set the traps again. The thesis has no such rule: this one is advice.

`client_pwa` holds the same rule to `shared/contract/vectors/trap_advice.json`.
"""

from collections import Counter
from collections.abc import Sequence

from ...records.problems import Json
from ..models.abundance import History, abundance_of
from ..records.effort import Run
from ..records.fieldwork import Capture, Session
from ..settings import Plan

STOPPING = ("precise", "max_nights", "last_awaited")


class HistoryCounts:
    """The animals of one block and session by their history, kept up as captures come and go."""

    def __init__(self, nights: Session) -> None:
        self.nights = nights
        self.counts: Counter[History] = Counter()
        self._places = {night: place for place, night in enumerate(nights)}
        self._animals: dict[str, dict[str, Capture]] = {}

    def move(self, animal: str, capture: Capture, sign: int) -> None:
        """A capture on one of its nights enters with the sign 1, and leaves with -1."""
        self._count(animal, -1)
        if sign > 0:
            self._animals.setdefault(animal, {})[capture.record.id] = capture
        else:
            del self._animals[animal][capture.record.id]
        self._count(animal, 1)

    def _count(self, animal: str, sign: int) -> None:
        captures = self._animals.get(animal, {}).values()
        if nights := sorted({capture.night for capture in captures}):
            lost = any(capture.night == nights[-1] and not capture.released for capture in captures)
            history = History(tuple(self._places[night] for night in nights), lost)
            self.counts[history] += sign
            if not self.counts[history]:
                del self.counts[history]


def advise_block(plan: Plan, run: Run, counts: Counter[History]) -> Json:
    found = abundance_of(counts.items(), len(run.finished))
    reason = reason_for(plan, len(run.nights), found.cv, run.awaited, len(run.unreported))
    return {
        "status": "stop" if reason in STOPPING else "continue",
        "reason": reason,
        "block": run.block.name,
        "first_night": run.nights[0] if run.nights else None,
        "nights": len(run.nights),
        "finished_nights": len(run.finished),
        "animals": counts.total(),
        "recaptures": sum((len(history.nights) - 1) * n for history, n in counts.items()),
        "awaited": run.awaited,
        "unreported": len(run.unreported),
        "unreported_on": run.unreported_on,
        "unreported_areas": run.unreported_areas(),
        "unlisted": run.unlisted,
        "estimate": found.estimate,
        "se": found.cv and found.estimate and found.cv * found.estimate,
        "lower": found.lower,
        "upper": found.upper,
        "cv": found.cv,
    }


def reason_for(
    plan: Plan, nights: int, cv: float | None, awaited: int = 0, unreported: int = 0
) -> str:
    """Only codes that release 1's app has words for: unreported traps have none of their own."""
    precise = cv is not None and cv <= plan.target_cv and not unreported
    if nights >= plan.max_nights and not unreported:
        return "last_awaited" if awaited else "precise" if precise else "max_nights"
    if nights < plan.min_nights:
        return "too_few_nights" if nights else "no_night"
    if awaited:
        # Half a night's captures can look precise, and the other half undo it.
        return "captures_awaited"
    if cv is None and not unreported:
        return "no_recapture"
    return "precise" if precise else "imprecise"


def advise(session: Session, runs: Sequence[Run], of_blocks: Sequence[Json]) -> Json:
    """The advice of the block that has work left. It is to stop only when none has."""
    latest_start = max((run.nights[0] for run in runs if run.nights), default="")
    blocks = [
        # A block that the team has moved on from needs no more nights.
        {**advice, "status": "stop", "reason": "moved_on"}
        if run.nights
        and run.nights[-1] < latest_start
        and not advice["unreported"]
        and advice["status"] != "stop"
        else advice
        for run, advice in zip(runs, of_blocks, strict=True)
    ]

    def urgency(at: int) -> tuple[int, ...]:
        advice, nights = blocks[at], runs[at].nights
        going_on = advice["status"] == "continue"
        current = bool(nights) and nights[-1] >= latest_start
        return (
            going_on,
            bool(advice["unreported"]),
            current,
            bool(advice["awaited"]),
            advice["animals"],
        )

    return {
        **blocks[max(range(len(blocks)), key=urgency)],
        "advice": True,
        "scope": session[0] if session else None,
        "last_night": session[-1] if session else None,
        "blocks": blocks if runs[0].block.name else [],
    }
