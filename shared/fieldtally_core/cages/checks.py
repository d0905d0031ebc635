"""Warnings about cage records, and the corrections that would be worth making."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise

from ..records.flags import Flag, flag, flag_each
from ..records.names import name_key
from ..records.problems import InputError, Json, Problem
from ..records.record import Record
from .records.counts import STAGES, accounted, found_in, incubated
from .records.kinds import CHECK
from .records.logger_files import warnings_about


def first_placing(placings: Iterable[Record]) -> Record:
    """Of several records of one series, the one that counts."""
    return min(placings, key=lambda one: (one.observed_on, -one.data["cages"], one.id))


def placing_flags(by_series: Sequence[Sequence[Record]], sites: Collection[str]) -> Iterator[Flag]:
    firsts = [first_placing(placings) for placings in by_series]
    begun = Counter((name_key(first.data["site"]), first.observed_on) for first in firsts)
    for placings, first in zip(by_series, firsts, strict=True):
        site = first.data["site"]
        if name_key(site) not in sites:
            yield from flag_each(placings, "cage_site_unknown", "site", site=site)
        if len(placings) > 1:
            yield from flag_each(placings, "series_placed_twice", "series", day=first.observed_on)
        if begun[name_key(site), first.observed_on] > 1:
            yield flag(first, "series_share_a_day", "observed_on")


def check_flags(of_cage: Sequence[Record], placing: Record | None) -> Iterator[Flag]:
    """For the checks of one cage, the one that counts first."""
    if len(of_cage) > 1:
        yield from flag_each(of_cage, "cage_lifted_twice", "cage", day=of_cage[0].observed_on)
    for check in of_cage:
        if not found_in(check.data) and not check.data.get("nothing_found"):
            yield flag(check, "nothing_found_unconfirmed", "nothing_found")
    if placing is None:
        yield from flag_each(of_cage, "series_unknown", "series")
        return
    cages, nymphs = placing.data["cages"], placing.data["nymphs_per_cage"]
    for check in of_cage:
        if check.data["cage"] > cages and not placing.data.get("cages_unknown"):
            yield flag(check, "cage_not_in_series", "cage", cages=cages)
        if check.data["placed"] > nymphs:
            yield flag(check, "more_placed_than_series", "placed", nymphs=nymphs)
        if check.observed_on <= placing.observed_on:
            day = placing.observed_on
            yield flag(check, "checked_before_placing", "observed_on", day=day)


def result_flags(results: Sequence[Record], check: Record) -> Iterator[Flag]:
    """For the incubator results of one cage, the one that counts last."""
    if not all(_adds_to(earlier.data, later.data) for earlier, later in pairwise(results)):
        yield from flag_each(results, "incubator_twice", "cage", day=results[-1].observed_on)
    for result in results:
        if problem := excess_in(result.data, check.data):
            yield flag(result, problem.code, problem.field, **problem.params)
        if result.observed_on < check.observed_on:
            day = check.observed_on
            yield flag(result, "incubator_before_check", "observed_on", day=day)


def _adds_to(earlier: Json, later: Json) -> bool:
    """Nymphs come out over weeks, and each result gives the totals so far."""
    kept = all(later[name] >= earlier[name] for name in ("incubator_moulted", "incubator_dead"))
    return kept and accounted(later) > accounted(earlier)


def excess_in(result: Json, check: Json) -> Problem | None:
    """Where more came out of the incubator than went in."""
    if accounted(result) > incubated(check):
        return Problem("more_than_incubated", "incubator_moulted", {"nymphs": incubated(check)})
    if (result.get("incubator_dead_immobile") or 0) > check["nymphs_immobile"]:
        params = {"nymphs": check["nymphs_immobile"]}
        return Problem("more_than_incubated", "incubator_dead_immobile", params)
    return None


def file_flags(file: Record, sites: Collection[str]) -> Iterator[Flag]:
    if name_key(file.data["site"]) not in sites:
        yield flag(file, "cage_site_unknown", "site", site=file.data["site"])
    try:
        problems = warnings_about(file.data)
    except InputError as error:
        # It was accepted by an earlier version of the reader.
        problems = error.problems
    for problem in problems:
        yield flag(file, problem.code, "content", **problem.params)


def alternatives(kind: str, data: Json) -> Iterator[tuple[str, Json]]:
    """A check matters by whether its nymphs have moulted. `data` may be invalid."""
    if kind != CHECK or not isinstance(data, dict):
        return
    placed = data.get("placed")
    if type(placed) is not int or placed < 1:
        return
    if all(type(data.get(stage)) is int for stage in STAGES) and found_in(data) > placed:
        yield "cages.if_more_placed", {**data, "placed": found_in(data)}
    empty = {name: value for name, value in data.items() if name != "nothing_found"}
    empty |= dict.fromkeys(STAGES, 0)
    yield "cages.if_all_moulted", {**empty, "adults_alive": placed}
    yield "cages.if_none_moulted", {**empty, "nymphs_mobile": placed}
