"""Warnings about trapping records, and the corrections that would be worth trying."""

from collections import Counter, defaultdict
from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Sequence

from ...files.spelling import is_spoilt
from ...records.flags import Flag, flag
from ...records.histories import SEXES
from ...records.problems import Json
from ...records.record import Record
from ..models.habitat.sites import Sites
from ..records.fieldwork import Capture, Fieldwork
from ..records.kinds import CAPTURE, STATES, trap_key
from ..records.tags import UNMARKED, from_azerty, same_batch, tag_key
from ..settings import species_key

_TRAPS_NAMED = 8


def _grouped(
    captures: Iterable[Capture], key: Callable[[Capture], Hashable]
) -> Iterable[list[Capture]]:
    groups = defaultdict(list)
    for capture in captures:
        groups[key(capture)].append(capture)
    return groups.values()


def capture_flags(capture: Capture, work: Fieldwork) -> Iterator[Flag]:
    record, plan = capture.record, work.plan
    # A garbled tag that has been merged into the right one is dealt with.
    if work.animal(capture.tag) == capture.tag:
        if is_spoilt(capture.tag):
            yield flag(record, "tag_spoilt", "tag", tag=capture.tag)
        elif meant := from_azerty(capture.tag):
            yield flag(record, "tag_azerty", "tag", meant=tag_key(meant))
    if capture.trap and capture.trap not in work.grid.traps:
        yield flag(record, "trap_unknown", "trap", traps=record.data["trap"])
    if species_key(capture.species) not in plan.named_species:
        yield flag(record, "capture_species_unlisted", "species", species=capture.species)
    lightest, heaviest = plan.min_weight_g, plan.max_weight_g
    weight = record.data.get("weight_g", lightest)
    if capture.species == plan.species and not lightest <= weight <= heaviest:
        yield flag(record, "capture_weight_odd", "weight_g", least=lightest, most=heaviest)


def animal_flags(captures: Sequence[Capture]) -> Iterator[Flag]:
    """For the captures of one animal, in order."""
    if len(captures) > 1:
        yield from _history_flags(captures)
        yield from _same_night_flags(captures)


def _history_flags(captures: Sequence[Capture]) -> Iterator[Flag]:
    first_nights: dict[str, str] = {}
    death = next((c.night for c in captures if c.record.data.get("fate") == "dead"), None)
    # Among equals, `most_common` takes the earliest.
    [(species, _)] = Counter(capture.species for capture in captures).most_common(1)
    sexes = Counter(sex for c in captures if (sex := c.record.data.get("sex")) in SEXES)
    usual_sex = max(sexes, key=sexes.__getitem__, default=None)
    for capture in captures:
        record, data = capture.record, capture.record.data
        first = first_nights.setdefault(capture.tag, capture.night)
        if data.get("marking") == "new" and capture.night > first:
            yield flag(record, "tag_not_new", "marking", day=first)
        if data.get("sex") in SEXES and data["sex"] != usual_sex:
            yield flag(record, f"capture_was_{usual_sex}", "sex")
        if capture.species != species:
            yield flag(record, "capture_species_changed", "species", species=species)
        if death and capture.night > death:
            yield flag(record, "capture_after_death", "tag", day=death)


def _same_night_flags(captures: Sequence[Capture]) -> Iterator[Flag]:
    for together in _grouped(captures, lambda capture: capture.night):
        if len(together) > 1:
            traps = sorted({capture.trap for capture in together} - {""})
            for capture in together:
                if len(traps) > 1:
                    yield flag(capture.record, "capture_in_two_traps", "tag", traps=_few(traps))
                else:
                    yield flag(capture.record, "capture_recorded_twice", "tag")


def near_tag_flags(
    captures: Sequence[Capture], known_near: Callable[[str, str], Iterable[str]]
) -> Iterator[Flag]:
    """For the captures of one animal. `known_near(tag, night)` gives like tags caught by then.

    A slip is rarely made twice, so only tags of a single night are suspected.
    """
    first = captures[0]
    if first.night != captures[-1].night:
        return
    is_new = first.record.data.get("marking") == "new"
    near = known_near(first.tag, first.night)
    if likely := [other for other in near if not (is_new and same_batch(first.tag, other))]:
        yield from (flag(c.record, "tag_near", "tag", meant=_few(likely)) for c in captures)


def night_flags(
    captures: Sequence[Capture], rounds: Sequence[Record], work: Fieldwork
) -> Iterator[Flag]:
    """For the captures and rounds of one night."""
    placed = (capture for capture in captures if capture.trap)
    for together in _grouped(placed, lambda capture: capture.trap):
        if len(together) > 1:
            animals = {work.animal(capture.tag) for capture in together}
            if len(animals) > 1 or animals == {UNMARKED}:
                code = "trap_two_animals" if len(animals) > 1 else "capture_recorded_twice"
                yield from (flag(capture.record, code, "trap") for capture in together)
    yield from _round_flags(captures, rounds, work)


def _round_flags(
    captures: Sequence[Capture], rounds: Sequence[Record], work: Fieldwork
) -> Iterator[Flag]:
    found: dict[str, set[str]] = {state: set() for state in STATES}
    listings = []
    for record in rounds:
        for state in STATES:
            if traps := set(map(trap_key, record.data.get(state, ()))):
                found[state] |= traps
                listings.append((record, state, traps))
    for capture in captures:
        if capture.trap not in found["occupied"]:
            states = [state for state in STATES if capture.trap in found[state]]
            if states:
                yield flag(capture.record, f"trap_was_{states[0]}", "trap", trap=capture.trap)
    emptied = {capture.trap for capture in captures}
    for record, state, traps in listings:
        elsewise = (traps & listed for other, listed in found.items() if other != state)
        troubles = {
            "trap_unknown": traps.difference(work.grid.traps),
            "trap_rounds_disagree": set[str]().union(*elsewise),
            "trap_without_capture": traps - emptied if state == "occupied" else set(),
        }
        for code, troubled in troubles.items():
            if troubled:
                yield flag(record, code, state, traps=_few(sorted(troubled)))


def plot_flags(
    plots: Sequence[Record], captures: Iterable[Capture], work: Fieldwork
) -> Iterator[Flag]:
    if not plots:
        return
    surveys = Counter(trap_key(record.data["plot"]) for record in plots)
    sites = Sites(work, captures)
    for record in plots:
        key = trap_key(record.data["plot"])
        if surveys[key] > 1:
            yield flag(record, "plot_surveyed_again", "plot")
        if record.data["use"] == "unused" and key in work.grid.traps and not sites.is_clear(key):
            yield flag(record, "plot_near_capture", "use", distance=work.plan.unused_distance_m)


def merge_flags(merges: Iterable[Record], caught: Container[str]) -> Iterator[Flag]:
    for record in merges:
        for name in ("tag", "same_as"):
            if tag_key(record.data[name]) not in caught:
                yield flag(record, "tag_never_caught", name, tag=record.data[name])


def _few(names: Sequence[str]) -> str:
    return ", ".join(names[:_TRAPS_NAMED]) + ("…" if len(names) > _TRAPS_NAMED else "")


def alternatives(kind: str, data: Json) -> Iterator[tuple[str, Json]]:
    """A capture bears on the advice by its tag and its fate. `data` may be invalid."""
    if kind != CAPTURE or not isinstance(data, dict):
        return
    placed: Json = {name: data[name] for name in ("trap", "species") if name in data}
    tag = tag_key(data["tag"]) if isinstance(data.get("tag"), str) else UNMARKED
    if tag == UNMARKED:
        return
    if meant := from_azerty(tag):
        yield "traps.if_decoded", {**data, "tag": meant}
    yield "traps.if_released", {**placed, "tag": data["tag"], "fate": "released"}
    yield "traps.if_unmarked", {**placed, "tag": ""}
