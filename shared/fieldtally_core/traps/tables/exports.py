"""A study's captures, effort and estimates as tables for analysis."""

from collections.abc import Iterator, Sequence

from ...protocol import AnalysisTable, Study, TableRow
from ...records.problems import Json
from ...records.record import Record
from ..models.density.fieldwork import traps_set
from ..models.findings import has_years
from ..records.effort import Run
from ..records.fieldwork import Capture, Fieldwork
from ..records.kinds import trap_key
from .columns import BLOCK

_PLACE = ("trap", "x", "y", "latitude", "longitude")
_OF_THE_ANIMAL = ("sex", "age", "weight_g", "marking")
_OUTSIDE = "outside"


def _places(study: Study, work: Fieldwork) -> dict[str, Json]:
    places: dict[str, Json] = {
        key: {"trap": trap.name, "x": trap.x, "y": trap.y} for key, trap in work.grid.traps.items()
    }
    for row in study.register:
        places[trap_key(row["trap"])] |= {name: row.get(name) for name in _PLACE[3:]}
    return places


def _captures(study: Study, records: Sequence[Record]) -> Iterator[TableRow]:
    """A block's night with no capture has a row too, or it would be lost to the closed models."""
    work = Fieldwork(study, records)
    places = _places(study, work)
    by_night: dict[str, list[Capture]] = {}
    for capture in work.captures:
        if work.grid.analyses(capture.trap):
            by_night.setdefault(capture.night, []).append(capture)
    for session, runs in work.runs.items():
        for night in session:
            when, captures = {"session": session[0], "date": night}, by_night.get(night, [])
            for capture in captures:
                run = next((run for run in runs if run.block.has(capture.trap)), None)
                data = capture.record.data
                values = {
                    "id": capture.record.id,
                    BLOCK.name: _block_name(run),
                    "trap_status": "occupied",
                    "tag": work.animal(capture.tag),
                    "species": capture.species,
                    "fate": data.get("fate", "released"),
                    **{name: data.get(name) for name in _OF_THE_ANIMAL},
                    **places.get(capture.trap, {"trap": data.get("trap")}),
                }
                yield TableRow(when | values, capture.record)
            for run in runs:
                if night in run.nights and not any(run.block.has(c.trap) for c in captures):
                    values = {BLOCK.name: _block_name(run), "trap_status": "empty"}
                    yield TableRow(when | values, day=night)


def _block_name(run: Run | None) -> str | None:
    if run is None:
        return _OUTSIDE
    return run.block.name or (None if run.block.whole else "analysed")


def _effort(study: Study, records: Sequence[Record]) -> Iterator[TableRow]:
    work = Fieldwork(study, records)
    places = _places(study, work)
    for session in work.sessions:
        for night, keys in traps_set(work, session, unfinished=True).items():
            for key in filter(keys.__contains__, places):
                yield TableRow({"session": session[0], "date": night, **places[key]}, day=night)


TABLES = {
    "captures.csv": AnalysisTable(
        ("id", "session", BLOCK.name, "date", *_PLACE, "trap_status", "tag", "species",
         *_OF_THE_ANIMAL, "fate"),
        _captures,
    ),
    "traps_set.csv": AnalysisTable(("session", "date", *_PLACE), _effort, filtered=False),
}  # fmt: skip


def estimate_rows(estimates: Json) -> Iterator[Json]:
    """`part` is the species, then the session or year, then the block."""
    for found in estimates["species"] if has_years(estimates) else ():
        name = found["species"]
        for session in found["sessions"]:
            part = f"{name}/{session['nights'][0]}"
            yield from _of_closed(part, session)
            for block in session["blocks"]:
                yield from _of_closed(f"{part}/{block['block']}", block)
            density = session["density"]
            for key, quantity in (("D", "density_per_ha"), ("g0", "g0"), ("sigma", "sigma_m")):
                yield _row(part, quantity, density[key] or density)
        for year in found["years"]:
            yield _row(f"{name}/{year['year']}", "yearly_abundance", year)
        yield _row(name, "change_a_year", found["trend"]) | {
            "text": found["trend"]["verdict"] or found["trend"]["reason"]
        }
        if not found["open"]["reason"]:
            yield from _of_open(name, found["open"])


def _of_closed(part: str, found: Json) -> Iterator[Json]:
    yield _row(part, "animals_caught", {"estimate": found["animals"]})
    yield _row(part, "abundance", found["abundance"])
    if not found.get("blocks") and (chosen := found["closed"]["estimate"]):
        model = {**chosen, "estimate": chosen["N"], "reason": chosen["model"]}
        yield _row(part, "abundance_by_chosen_model", model)


def _of_open(name: str, found: Json) -> Iterator[Json]:
    """Link and Barker's averaged rates, by the occasion that begins each interval."""
    averages, unit = found["link_barker"]["model_average"], found["interval_unit"]
    for key, quantity in (("phi", "survival"), ("f", "recruitment"), ("lambda", "growth")):
        for at, label in enumerate(found["occasion_labels"][:-1]):
            figures = {end: averages[key][end][at] for end in ("estimate", "se", "lcl", "ucl")}
            yield _row(f"{name}/{label}", f"{quantity}_a_{unit}", figures)


def _row(part: str, quantity: str, found: Json) -> Json:
    return {
        "part": part,
        "quantity": quantity,
        "estimate": found.get("estimate"),
        "se": found.get("se"),
        "lower": found.get("lower", found.get("lcl")),
        "upper": found.get("upper", found.get("ucl")),
        "text": found.get("reason"),
    }
