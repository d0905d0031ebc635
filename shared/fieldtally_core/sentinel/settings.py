"""The reference months, in which every sentinel herd is counted."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from marshmallow import validates_schema

from ..herds.settings import looked_for_field
from ..protocol import Settings, SettingsSchema
from ..records.fields import Count, Measure, refuse
from ..records.problems import Json


class SeasonSchema(SettingsSchema):
    first_month = Count(1, 12, load_default=4)
    last_month = Count(1, 12, load_default=7)
    count_cost = Measure(0.001, 1e9, load_default=150.0)
    looked_for = looked_for_field()

    @validates_schema
    def _several_months(self, season: Json, **_: Any) -> None:
        if season["first_month"] == season["last_month"]:
            refuse("sentinel_one_month", "last_month")


SEASON_SCHEMA = SeasonSchema()


@dataclass(frozen=True)
class Season(Settings):
    """A season that spans the new year belongs to the year in which it begins.

    >>> Season.of({"first_month": 11, "last_month": 2}).place("2027-01-15")
    (2026, 1)
    """

    schema = SEASON_SCHEMA

    first_month: int
    last_month: int
    count_cost: float

    @cached_property
    def months(self) -> tuple[int, ...]:
        length = (self.last_month - self.first_month) % 12 + 1
        return tuple((self.first_month + step - 1) % 12 + 1 for step in range(length))

    def place(self, day: str) -> tuple[int, int] | None:
        """A date's season and month, or None outside the reference months."""
        year, month = int(day[:4]), int(day[5:7])
        return (year - (month < self.first_month), month) if month in self.months else None
