"""A trapping study's settings. The defaults are those of Rakotoniaina (2011)."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from marshmallow import validates_schema

from ..protocol import Settings, SettingsSchema
from ..records.fields import Choice, Count, Label, Measure, Text, refuse
from ..records.names import name_key, plain_text
from ..records.problems import Json

MAX_NIGHTS = 60
_YEARS = re.compile("([0-9]{4})(?: ?[-:] ?([0-9]{4}))?")


class TrapSettingsSchema(SettingsSchema):
    species = Label(100, load_default="Cheirogaleus medius")
    other_species = Text(1000, load_default="Microcebus murinus, Microcebus berthae")
    min_weight_g = Measure(0, 1_000_000, load_default=120.0)
    max_weight_g = Measure(0, 1_000_000, load_default=270.0)
    min_nights = Count(2, MAX_NIGHTS, load_default=3)
    max_nights = Count(2, MAX_NIGHTS, load_default=5)
    target_cv = Measure(0.01, 1, load_default=0.2)
    session_gap_days = Count(1, 60, load_default=3)
    rows = Count(1, 50, load_default=11)
    columns = Count(1, 50, load_default=11)
    spacing_m = Measure(0.1, 10_000, load_default=50.0)
    blocks = Text(20_000, load_default="")
    part = Text(2000, load_default="")
    closed_part = Text(2000, load_default="")
    trend_years = Text(500, load_default="")
    pool_by = Choice(["session", "year"], load_default="session")
    c_hat = Measure(1, 100, load_default=1.0)
    plot_area_m2 = Measure(0.1, 100_000, load_default=25.0)
    unused_distance_m = Measure(0, 100_000, load_default=75.0)
    habitat_from_year = Count(0, 2999, load_default=0)

    @validates_schema
    def _ranges(self, settings: Json, **_: Any) -> None:
        for least, most in (("min_nights", "max_nights"), ("min_weight_g", "max_weight_g")):
            if settings[most] < settings[least]:
                refuse("too_small", most, minimum=settings[least])
        years_in(settings["trend_years"])


SETTINGS_SCHEMA = TrapSettingsSchema()


def listed(text: str) -> list[str]:
    """The names in a setting that holds several."""
    return [name for piece in text.replace(";", ",").split(",") if (name := piece.strip())]


def years_in(text: str) -> set[int]:
    """Those of the setting `trend_years`.

    >>> sorted(years_in("2002, 2004-2006"))
    [2002, 2004, 2005, 2006]
    """
    years: set[int] = set()
    for piece in listed(plain_text(text)):
        if not (span := _YEARS.fullmatch(piece)):
            refuse("trap_years_unreadable", "trend_years", text=piece[:40])
        first, last = sorted((int(span[1]), int(span[2] or span[1])))
        years.update(range(first, last + 1))
    return years


def species_key(species: str) -> str:
    return name_key(species)


@dataclass(frozen=True)
class Plan(Settings):
    """The settings that bear on results. The grid has the others."""

    schema = SETTINGS_SCHEMA

    species: str
    other_species: str
    min_weight_g: float
    max_weight_g: float
    min_nights: int
    max_nights: int
    target_cv: float
    session_gap_days: int
    trend_years: str
    pool_by: str
    c_hat: float
    plot_area_m2: float
    unused_distance_m: float
    habitat_from_year: int

    @cached_property
    def named_species(self) -> dict[str, str]:
        """By key, as the settings spell them."""
        return {species_key(name): name for name in (*listed(self.other_species), self.species)}

    def species_of(self, data: Json) -> str:
        """A capture that names none is of the species followed."""
        key = species_key(data.get("species", self.species))
        # An unlisted one needs one spelling too: a code such as DM, or a Latin name.
        return self.named_species.get(key) or (key.capitalize() if " " in key else key.upper())
