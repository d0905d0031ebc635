"""What became of a cage's nymphs: the thesis's alive and dead rules, and its rates."""

from dataclasses import dataclass
from typing import NamedTuple

from ...records.days import days_between
from ...records.problems import Json

STAGES = ("nymphs_mobile", "nymphs_immobile", "nymphs_dead", "adults_alive", "adults_dead")
OUTCOMES = ("incubator_moulted", "incubator_dead", "incubator_dead_immobile")


class Fates(NamedTuple):
    """They add up to the nymphs placed."""

    alive: int
    dead: int
    adults: int
    missing: int


def found_in(check: Json) -> int:
    return sum(check[stage] for stage in STAGES)


def is_lost(nothing_found: str | None) -> bool:
    """Whether the cage itself could not be searched."""
    return nothing_found in ("lost", "destroyed")


def incubated(check: Json) -> int:
    """The nymphs that went to the incubator."""
    return int(check["nymphs_mobile"] + check["nymphs_immobile"])


def accounted(result: Json) -> int:
    """The nymphs that have come out of the incubator, moulted or dead."""
    return int(result["incubator_moulted"] + result["incubator_dead"])


def fates_of(check: Json, incubator: Json | None = None) -> Fates:
    """Motionless nymphs that die in the incubator were dead already; the others were alive."""
    result = incubator or {}
    died = result.get("incubator_dead_immobile")
    if died is None:
        # Where the two kinds were pooled, deaths fall on the motionless first.
        died = result.get("incubator_dead") or 0
    died = min(died, check["nymphs_immobile"])
    return Fates(
        alive=incubated(check) - died,
        dead=check["nymphs_dead"] + died,
        adults=check["adults_alive"] + check["adults_dead"],
        missing=check["placed"] - found_in(check),
    )


@dataclass(frozen=True)
class Cage:
    """A cage that has been lifted."""

    site: str
    series: str
    cage: str
    placed_on: str | None
    """None while its series has not been recorded."""
    checked_on: str
    fates: Fates
    repeated: bool = False
    """An earlier check of the same cage counts in its place."""
    nothing_found: str | None = None
    """Why every count is zero: the cage was `empty`, `lost` or `destroyed`."""

    @property
    def lost(self) -> bool:
        return is_lost(self.nothing_found)

    @property
    def days(self) -> int | None:
        return days_between(self.placed_on, self.checked_on) if self.placed_on else None

    def to_json(self) -> Json:
        """With its rates a day, which take events to fall evenly over the time in the field."""
        alive, dead, adults, missing = self.fates
        placed, days = sum(self.fates), self.days
        nymph_days = 0 if self.lost else max(days or 0, 0) * (placed + alive) / 2
        events = {"moult_rate": adults, "death_rate": dead, "loss_rate": missing}
        return {
            "site": self.site,
            "series": self.series,
            "cage": self.cage,
            "placed_on": self.placed_on,
            "checked_on": self.checked_on,
            "placed": placed,
            "days": days,
            "nothing_found": self.nothing_found,
            **self.fates._asdict(),
            **{rate: count / nymph_days if nymph_days else None for rate, count in events.items()},
        }
