"""Which cage of a series to lift next and when, or whether to stop.

`client_pwa` holds the same rule to `shared/contract/vectors/cage_series.json`.
"""

from collections.abc import Callable, Mapping

from ...records.days import days_after
from ...records.problems import Json
from ...records.record import Record
from ..records.counts import Fates, is_lost
from ..settings import MAX_CAGES, STOP_TICKS

_WORD = 0xFFFFFFFF
_CAGES_TO_STOP = 2
"""At the thesis's site T, a cage of 18 adults out of 18 was followed by one of 3 out of 20."""


def lifting_order(seed: int, site: str, series: str, cages: int) -> list[int]:
    """The cages' numbers, in a random order that any tablet can work out for itself."""
    start = _fnv1a(f"{seed}|{site}|{series}".encode())
    return sorted(range(1, cages + 1), key=lambda cage: _scrambled(start + cage * 0x9E3779B9))


def _fnv1a(text: bytes) -> int:
    value = 0x811C9DC5
    for byte in text:
        value = (value ^ byte) * 0x01000193 & _WORD
    return value


def _scrambled(value: int) -> int:
    """MurmurHash3's last step. It maps 32 bits one to one, so no two cages tie."""
    value &= _WORD
    value = (value ^ value >> 16) * 0x85EBCA6B & _WORD
    value = (value ^ value >> 13) * 0xC2B2AE35 & _WORD
    return value ^ value >> 16


def _adult_share(fates: Fates) -> float | None:
    return fates.adults / (fates.adults + fates.alive) if fates.adults + fates.alive else None


def _has_moulted(fates: Fates, settings: Json) -> bool:
    enough = fates.adults + fates.alive >= settings.get("stop_ticks", STOP_TICKS)
    return bool(enough and (_adult_share(fates) or 0) >= settings["stop_share"])


def advise(
    settings: Json, placing: Record, lifted: Mapping[int, Record], fates: Callable[[int], Fates]
) -> Json:
    """For the series that `placing` began, given each lifted cage's check and fates, by number."""
    site, series, cages = (placing.data[name] for name in ("site", "series", "cages"))
    if unknown := placing.data.get("cages_unknown"):
        # Nothing says that the last cage lifted was the last one placed.
        cages = min(max(cages, max(lifted, default=0) + 1), MAX_CAGES)
    order = lifting_order(settings["seed"], site, series, cages)
    left = [cage for cage in order if cage not in lifted]
    # A lost cage says nothing of the moult, so the next one is lifted in its place.
    searched = sorted(
        (check.observed_on, cage)
        for cage, check in lifted.items()
        if not is_lost(check.data.get("nothing_found"))
    )
    latest = [fates(cage) for _, cage in searched[-_CAGES_TO_STOP:]]
    last_on, share = (searched[-1][0], _adult_share(latest[-1])) if latest else (None, None)
    moulted = sum(_has_moulted(one, settings) for one in latest) == _CAGES_TO_STOP
    reason = "moulted" if moulted else None if left else "no_cage_left"
    since = max(placing.observed_on, last_on or "")
    return {
        "site": site,
        "series": series,
        "placed_on": placing.observed_on,
        "status": "stop" if reason else "continue",
        "reason": reason,
        "cages_left": None if unknown else len(left),
        "last_on": last_on,
        "adult_share": share,
        "next_cage": None if reason else left[0],
        "next_on": None if reason else days_after(since, settings["interval_days"]),
    }
