"""A study's session as a survey, with the traps that its records show to have been set."""

from collections.abc import Sequence

from ...records.fieldwork import Capture, Fieldwork, Session
from ...records.tags import UNMARKED
from .survey import Detection, Survey


def survey_of(work: Fieldwork, session: Session, captures: Sequence[Capture]) -> tuple[Survey, int]:
    """Also the number of captures left out for naming no trap of the grid."""
    traps = work.grid.analysed()
    places = {key: place for place, key in enumerate(traps)}
    usage = traps_set(work, session)
    nights = {night: place for place, night in enumerate(usage)}
    marked = [capture for capture in captures if capture.tag != UNMARKED]
    detections: dict[tuple[str, str], Detection] = {}
    # Of an animal's several records on one night, the last in this order stands.
    for capture in sorted(marked, key=lambda capture: (not capture.released, capture.trap)):
        if capture.trap in usage.get(capture.night, ()):
            animal = work.animal(capture.tag)
            detections[animal, capture.night] = Detection(
                animal, nights[capture.night], places[capture.trap], capture.released
            )
    survey = Survey(
        tuple((trap.x, trap.y) for trap in traps.values()),
        tuple(frozenset(map(places.__getitem__, keys)) for keys in usage.values()),
        tuple(sorted(detections.values())),
    )
    return survey, sum(capture.trap not in traps for capture in marked)


def traps_set(work: Fieldwork, session: Session, unfinished: bool = False) -> dict[str, set[str]]:
    """By night. One with no full round has the traps of the block's last, or all the block's.

    A night that is still being recorded is left out, unless `unfinished`.
    """
    usage: dict[str, set[str]] = {night: set() for night in session}
    analysed = set(work.grid.analysed())
    for name, keys in work.grid.divisions.items() or [(None, analysed)]:
        # `closed_part` does not cut the density, which allows for where the traps were.
        out = own = keys & analysed
        run = next((run for run in work.runs[session] if run.block.name == name), None)
        skipped = set(run.nights) - set(run.finished) if run and not unfinished else set()
        for day in session:
            night = work.effort[day]
            named = own & {*night.set, *night.emptied}
            # As for the abundance, a capture outside a part does not show that the part was set.
            of_all = name is None and not night.set and (night.bare_rounds or not work.grid.part)
            if day in skipped or not (named or of_all):
                continue
            if night.names_idle_traps():
                out = named
            usage[day] |= out.difference(night.not_set) | named
    return {night: keys for night, keys in usage.items() if keys}
