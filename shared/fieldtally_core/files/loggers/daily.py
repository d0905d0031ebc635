"""Files with one row a day: which columns hold a day's least and greatest temperature."""

import re
from collections.abc import Sequence
from dataclasses import replace

from .channels import Channel
from .headings import Holds, without_serial, words
from .layout import Layout
from .stamps import Stamps

_LEAST = re.compile(r"\b(?:(t?)min(?:i|imum|imale?)?|lowest|low|(t)n)\b")
_GREATEST = re.compile(r"\b(?:(t?)max(?:i|imum|imale?)?|highest|high|hi|(t)x)\b")
_MEAN = re.compile(r"\b(?:(t?)(?:mean|avg|average|moy|moyenne)|(t)(?:m|ntxm))\b")


def with_extremes(layout: Layout, channels: Sequence[Channel]) -> list[Channel]:
    """A daily mean learns of its minimum and maximum. Those with no mean make a channel."""
    found = list(channels)
    if not _is_daily(layout):
        return found
    extremes = [each for each in channels if each.holds == Holds.EXTREME and each.has_values]
    highs = {_stem(each, _GREATEST): each for each in reversed(extremes) if _says(each, _GREATEST)}
    for low in extremes:
        if not _says(low, _LEAST) or not (high := highs.pop(_stem(low, _LEAST), None)):
            continue
        pair = (low, high)
        means = [
            at
            for at, each in enumerate(channels)
            if each.holds < Holds.EXTREME
            and each.has_values
            and _stem(each, _MEAN) == _stem(low, _LEAST)
        ]
        for at in means:
            found[at] = replace(found[at], extremes=pair)
        if not means:
            name, number = f"{low.name} + {high.name}", len(found) + 1
            found.append(replace(low, number=number, name=name, holds=Holds.DEGREES, extremes=pair))
    return found


def _says(channel: Channel, pattern: re.Pattern[str]) -> bool:
    return bool(pattern.search(words(without_serial(channel.heading))))


def _stem(channel: Channel, pattern: re.Pattern[str]) -> tuple[str, ...]:
    """What `T2M_MIN`, `T2M_MAX` and `T2M` share."""
    return tuple(pattern.sub(r"\1\2", words(without_serial(channel.heading))).split())


def _is_daily(layout: Layout) -> bool:
    date, *clock = layout.stamps[0]
    return not clock and not Stamps.of(layout.column(date)).clock.any()
