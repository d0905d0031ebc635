"""A logger's readings as figures, and in words, tables and a plot."""

from typing import TYPE_CHECKING

import numpy as np

from ...arrays import Floats, Integers
from ...records.problems import Json
from ...reporting.document import Block, Document, Facts, Paragraph, Plot, Section, Table
from ...reporting.language import ENGLISH, MISSING, Translator
from ...reporting.plotting import BLUE, GREY, SKY
from ..timestamps import DAY, HOUR
from .readings import Readings, by_day

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_GAP_STEPS = 1.5
"""A longer interval means that a reading is missing."""
_LISTED_GAPS = 20
_UNITS: dict[str | None, str] = {"C": "°C", "F": "°F", "K": "K"}
_LONGEST_DETAILED = 31 * DAY


def summarise(readings: Readings, base: float, t: Translator = ENGLISH) -> Json:
    """The step and the degree-days are None for a single reading."""
    times, celsius, step = readings.times, readings.celsius, readings.step_seconds
    return {
        "readings": len(times),
        "first": str(times[0]),
        "last": str(times[-1]),
        "step_minutes": step and (step / 60 if step % 60 else step // 60),
        "mean_c": float(celsius.mean()),
        "min_c": float(celsius.min()),
        "max_c": float(celsius.max()),
        "base_c": base,
        "degree_days": readings.degree_days(base),
        "reason": None if step or readings.is_midpoint else "one_reading",
        **({"method": "single_sine"} if readings.is_midpoint else {}),
        "gaps": [[str(times[at]), str(times[at + 1])] for at in _before_gaps(readings)],
        "channel": readings.channel,
        "channels": list(readings.channels),
        "unit": readings.unit,
        "zone": readings.zone,
        "warnings": [warning.to_json(t) for warning in readings.warnings],
    }


def logger_document(readings: Readings, base: float, t: Translator) -> Document:
    found = summarise(readings, base, t)
    first, last = (found[end].replace("T", " ") for end in ("first", "last"))
    step, gaps = found["step_minutes"], _before_gaps(readings)
    facts = [
        (t("logger.channel"), readings.channel),
        (t("logger.unit"), _UNITS.get(readings.unit) or t("logger.unit_assumed")),
        (t("logger.zone"), readings.zone or t("logger.zone_unknown")),
        (t("logger.step"), t("logger.minutes", minutes=round(step, 2)) if step else MISSING),
        *((t(f"logger.{name}"), t.number(found[name], 1)) for name in ("min_c", "mean_c", "max_c")),
        (t("logger.degree_days", base=base), t.number(found["degree_days"], 1)),
        (t("logger.gaps"), t.number(len(gaps))),
    ]
    blocks: list[Block] = [Paragraph(each.message(t), warning=True) for each in readings.warnings]
    blocks.append(Facts(facts))
    if readings.is_midpoint:
        blocks.append(Paragraph(t("logger.single_sine")))
    if len(gaps):
        blocks.append(_gap_table(readings, gaps, t))
    blocks.append(
        Plot(
            "temperatures",
            t("logger.plot"),
            t("logger.plot_description"),
            lambda figure: _draw(figure, readings, base, t),
        )
    )
    headline = t(
        "logger.headline",
        count=found["readings"],
        period=first if first == last else f"{first} – {last}",
        mean=t.number(found["mean_c"], 1),
    )
    return Document(headline, [Section(t("logger.title"), blocks)], [t("logger.methods")])


def _before_gaps(readings: Readings) -> Integers:
    intervals = np.diff(readings.times).astype(np.int64)
    return np.flatnonzero(intervals > _GAP_STEPS * (readings.step_seconds or 0))


def _gap_table(readings: Readings, gaps: Integers, t: Translator) -> Table:
    times = readings.times
    hours = (times[gaps + 1] - times[gaps]).astype(np.int64) / HOUR
    longest = np.sort(np.argsort(-hours, kind="stable")[:_LISTED_GAPS])
    rows = [
        [*(str(time).replace("T", " ") for time in times[at : at + 2]), t.number(length, 1)]
        for at, length in zip(gaps[longest], hours[longest], strict=True)
    ]
    title = t("logger.gaps" if len(gaps) <= _LISTED_GAPS else "logger.longest_gaps")
    return Table(title, [t("logger.from"), t("logger.to"), t("logger.hours")], rows)


def _draw(figure: "Figure", readings: Readings, base: float, t: Translator) -> None:
    from matplotlib.dates import AutoDateLocator, DateFormatter

    axes = figure.subplots()
    times, celsius = readings.times, readings.celsius
    span = int((times[-1] - times[0]).astype(np.int64))
    if span <= _LONGEST_DETAILED:
        breaks = _before_gaps(readings) + 1
        broken = np.insert(times, breaks, times[breaks]), np.insert(celsius, breaks, np.nan)
        axes.plot(*broken, ".-", color=BLUE, linewidth=1, markersize=2, label=t("logger.readings"))
    else:
        days, least, mean, greatest = _daily(readings)
        axes.fill_between(
            days, least, greatest, color=SKY, alpha=0.5, label=t("logger.daily_range")
        )
        axes.plot(days, mean, ".-", color=BLUE, markersize=2, label=t("logger.daily_mean"))
    axes.axhline(base, color=GREY, linestyle="--", linewidth=1, label=t("logger.base"))
    # In figures, because matplotlib names months in English only.
    form = "%Y-%m-%d\n%H:%M" if span < 5 * DAY else "%Y-%m-%d"
    axes.xaxis.set_major_locator(AutoDateLocator(minticks=3, maxticks=7))  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_formatter(DateFormatter(form))  # type: ignore[no-untyped-call]
    axes.set_ylabel("°C")
    figure.legend(loc="outside upper center", ncols=3)


def _daily(readings: Readings) -> tuple[np.ndarray, Floats, Floats, Floats]:
    """Every day from first to last, with its least, mean and greatest reading, or NaN."""
    present, *figures = by_day(readings.times.astype(np.int64), readings.celsius)
    days = np.arange(present[0], present[-1] + 1)
    least, mean, greatest = daily = np.full((3, len(days)), np.nan)
    daily[:, present - present[0]] = figures
    return days.astype("datetime64[D]"), least, mean, greatest
