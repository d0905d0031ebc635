"""A cage study's settings. The defaults are those of the thesis."""

from ..protocol import SettingsSchema
from ..records.fields import Count, Measure

MAX_CAGES = 200
MAX_NYMPHS = 1000
STOP_TICKS = 10

THESIS = {"base": 1.02, "threshold": 442.2, "shape": 0.996, "scale": 0.013}
"""The hinge model in its table 1."""


class CageSettingsSchema(SettingsSchema):
    cages_per_series = Count(1, MAX_CAGES, load_default=7)
    nymphs_per_cage = Count(1, MAX_NYMPHS, load_default=30)
    interval_days = Count(1, 365, load_default=21)
    stop_share = Measure(0.5, 1, load_default=0.95)
    stop_ticks = Count(1, MAX_NYMPHS, load_default=STOP_TICKS)
    weather_days = Count(1, 365, load_default=14)
    # The hinge model that forecasts use until the study has its own fit.
    base = Measure(0, 50, load_default=THESIS["base"])
    threshold = Measure(1, 10_000, load_default=THESIS["threshold"])
    shape = Measure(0, 1, load_default=THESIS["shape"], metadata={"share": False})
    scale = Measure(0.0001, 100, load_default=THESIS["scale"])


SETTINGS_SCHEMA = CageSettingsSchema()
