"""A cage study's settings. The defaults are those of the thesis."""

from ..protocol import SettingsSchema
from ..records.fields import Count, Measure

MAX_CAGES = 200
MAX_NYMPHS = 1000

THESIS = {
    "base": (0.54, 1.02, 1.46),
    "threshold": (428.3, 442.2, 456.8),
    "shape": (0.988, 0.996, 0.999),
    "scale": (0.012, 0.013, 0.014),
}
"""The hinge model in its table 1: each mean, between the ends of its 95% interval."""


class CageSettingsSchema(SettingsSchema):
    cages_per_series = Count(1, MAX_CAGES, load_default=7)
    nymphs_per_cage = Count(1, MAX_NYMPHS, load_default=30)
    interval_days = Count(1, 365, load_default=21)
    stop_share = Measure(0.5, 1, load_default=0.95)
    weather_days = Count(1, 365, load_default=14)
    # The hinge model that forecasts use until the study has its own fit.
    base = Measure(0, 50, load_default=THESIS["base"][1])
    threshold = Measure(1, 10_000, load_default=THESIS["threshold"][1])
    shape = Measure(0, 1, load_default=THESIS["shape"][1], metadata={"share": False})
    scale = Measure(0.0001, 100, load_default=THESIS["scale"][1])


SETTINGS_SCHEMA = CageSettingsSchema()
