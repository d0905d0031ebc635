"""One species' captures as histories: by night within a session, and by session across them."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from itertools import groupby, pairwise
from statistics import fmean
from typing import NamedTuple

from ...records.histories import Histories, Sighting
from .fieldwork import Capture, Fieldwork, Session
from .grid import Block
from .tags import UNMARKED

_DAYS_A_YEAR = 365.25


class Sample(NamedTuple):
    """All that a fit depends on, in a form that can key a cache."""

    sightings: frozenset[Sighting]
    occasions: tuple[str, ...]
    intervals: tuple[float, ...] = ()
    """In years."""

    def histories(self) -> Histories:
        return Histories.of(self.sightings, self.occasions)


class Catch:
    """The captures of one species."""

    def __init__(self, work: Fieldwork, captures: Sequence[Capture]) -> None:
        self._work, self._captures = work, captures
        self._by_night: dict[str, list[Capture]] = defaultdict(list)
        for capture in captures:
            self._by_night[capture.night].append(capture)

    def within(self, block: Block) -> "Catch":
        return Catch(self._work, [c for c in self._captures if block.has(c.trap)])

    def on(self, nights: Session) -> list[Capture]:
        return [capture for night in nights for capture in self._by_night.get(night, ())]

    def counts(self, session: Session) -> dict[str, int]:
        """Two records of one capture count once."""
        captures = self.on(session)
        marked = {(self._work.animal(c.tag), c.night) for c in captures if c.tag != UNMARKED}
        unmarked = {(c.night, c.trap or c.record.id) for c in captures if c.tag == UNMARKED}
        return {
            "animals": len({animal for animal, _ in marked}),
            "captures": len(marked),
            "unmarked": len(unmarked),
        }

    def nightly(self, session: Session) -> Sample:
        return Sample(self._sightings([(night,) for night in session]), session)

    def pooled(self) -> Sample:
        """An occasion is a session, dated by its mean night, or the sessions begun in one year."""
        sessions = self._work.sessions
        if self._work.plan.pool_by == "year":
            years = groupby(sessions, lambda session: session[0][:4])
            pools = {year: sum(of_year, ()) for year, of_year in years}
            times = [float(year) for year in pools]
        else:
            pools = {session[0]: session for session in sessions}
            days = ([date.fromisoformat(night).toordinal() for night in s] for s in sessions)
            times = [fmean(of_session) / _DAYS_A_YEAR for of_session in days]
        intervals = tuple(round(later - earlier, 6) for earlier, later in pairwise(times))
        return Sample(self._sightings(list(pools.values())), tuple(pools), intervals)

    def _sightings(self, occasions: Sequence[Session]) -> frozenset[Sighting]:
        sightings = set()
        for occasion, nights in enumerate(occasions):
            seen = [
                (self._work.animal(capture.tag), capture)
                for night in nights
                for capture in self._by_night[night]
                if capture.tag != UNMARKED
            ]
            # Only its last night says whether an animal was left in the population.
            last = {animal: capture.night for animal, capture in seen}
            sightings |= {
                Sighting(
                    animal, occasion, c.record.data.get("sex"), c.released or c.night < last[animal]
                )
                for animal, c in seen
            }
        return frozenset(sightings)
