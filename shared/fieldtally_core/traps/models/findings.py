"""Everything that a trapping study's results page needs."""

from collections.abc import Sequence
from itertools import groupby

from ...files.inp.reader import write_inp
from ...protocol import Progress, Study
from ...records.problems import Json
from ...records.record import Record
from ..records.effort import Run
from ..records.fieldwork import Fieldwork, Session
from ..records.kinds import trap_key
from ..records.occasions import Catch
from ..settings import years_in
from .cache import closed_models, density, open_models, overdispersion, session_abundance
from .density.fieldwork import survey_of
from .habitat.comparison import compare_plots
from .habitat.sites import Sites
from .trend import FIGURES, added, averaged, trend

MEDIAN_C_HAT = "median_c_hat"
_SESSIONS_ON_TABLETS = 8


def findings(study: Study, records: Sequence[Record]) -> Json:
    """The species followed comes first."""
    work = Fieldwork(study, records)
    by_species = work.by_species()
    sites = Sites(work, work.captures)
    latest_surveys = {trap_key(record.data["plot"]): record.data for record in work.plots}
    return {
        "species": [
            _of_species(name, Catch(work, captures), work) for name, captures in by_species.items()
        ],
        "counted_part": _counted_part(study, work),
        "outside_part": len(work.captures) - sum(map(len, by_species.values())),
        "map": [
            {"trap": trap.name, "x": trap.x, "y": trap.y, "captures": sites.captures[key]}
            for key, trap in work.grid.traps.items()
        ],
        "sites": sites.chosen(study.settings["seed"]),
        "habitat": compare_plots(list(latest_surveys.values()), work.plan.plot_area_m2),
    }


def has_years(estimates: Json) -> bool:
    """A fit that release 1 stored has neither years, abundances nor densities."""
    return "counted_part" in estimates


def _counted_part(study: Study, work: Fieldwork) -> Json:
    """What the yearly abundance is about. `name` is blank for the whole grid."""
    blocks = work.grid.blocks()
    counted = [block for block in blocks if block.counted]
    name = study.settings.get("closed_part") or study.settings["part"]
    if 0 < len(counted) < len(blocks) and all(
        block.traps.keys() == work.grid.divisions[block.name or ""] for block in counted
    ):
        name = " + ".join(block.name or "" for block in counted)
    return {"name": name.strip(), "blocks": len(counted)}


def _of_species(name: str, catch: Catch, work: Fieldwork) -> Json:
    by_block = [catch.within(run.block) for run in next(iter(work.runs.values()), ())]
    sessions = [_of_session(session, catch, by_block, work) for session in work.sessions]
    years, chosen = _years(sessions), years_in(work.plan.trend_years)
    for year in years:
        year["in_trend"] = year["estimate"] is not None and year["year"] in (
            chosen or {year["year"]}
        )
    c_hat = work.plan.c_hat if name == work.plan.species else 1.0
    return {
        "species": name,
        "sessions": sessions,
        "years": years,
        "trend": trend([year for year in years if year["in_trend"]]),
        "open": open_models(catch.pooled(), c_hat),
    }


def _of_session(session: Session, catch: Catch, by_block: Sequence[Catch], work: Fieldwork) -> Json:
    """`closed` is that of the first block counted. `blocks` is empty on an undivided grid."""
    runs = work.runs[session]
    blocks: list[Json] = [
        {
            "block": run.block.name,
            "counted": run.block.counted,
            "nights": list(run.nights),
            "finished_nights": len(run.finished),
            **own.counts(run.nights),
            "abundance": session_abundance(own.nightly(run.finished)),
            "closed": closed_models(own.nightly(run.nights)),
        }
        for run, own in zip(runs, by_block, strict=True)
    ]
    counted = [block for block in blocks if block["counted"]]
    found = [block["abundance"] for block in counted]
    total = next((each for each in found if each["reason"]), found[0])
    if len(found) > 1 and not total["reason"]:
        total = added(found) | {"cv": None, "reason": None}
    survey, unplaced = survey_of(work, session, catch.on(session))
    divided = bool(work.grid.divisions)
    return {
        "nights": list(session),
        **catch.counts(session),
        "counted_animals": sum(block["animals"] for block in counted),
        "abundance": total,
        "density": {**density(survey), "unplaced": unplaced},
        "closed": counted[0]["closed"],
        "blocks": blocks if divided else [],
        "looks_divided": not divided and _looks_divided(runs[0], work),
    }


def _looks_divided(run: Run, work: Fieldwork) -> bool:
    """Whether the first and last nights were trapped in quite different places."""
    nights = [work.effort[day] for day in run.nights if work.effort[day].names_idle_traps()]
    traps = [run.block.traps.keys() & night.set for night in nights]
    return len(traps) > 1 and all(len(each) > 1 for each in traps) and not traps[0] & traps[-1]


def _years(sessions: Sequence[Json]) -> list[Json]:
    """A session belongs to the year of its first night."""
    years = []
    for year, grouped in groupby(sessions, lambda session: int(session["nights"][0][:4])):
        of_year = list(grouped)
        found = [each["abundance"] for each in of_year if not each["abundance"]["reason"]]
        figures = averaged(found) if found else dict.fromkeys(FIGURES)
        caught = max(each["counted_animals"] for each in of_year)
        reason = None if found else of_year[-1]["abundance"]["reason"]
        years.append(
            {
                "year": year,
                "sessions": len(found),
                "most_caught": caught,
                **figures,
                "reason": reason,
            }
        )
    return years


def brief(estimates: Json) -> Json:
    """The plots to survey, and the latest sessions of the species followed, latest first."""
    sessions = [
        {
            "first_night": session["nights"][0],
            "animals": session.get("counted_animals", session["animals"]),
            **{name: session.get("abundance", {}).get(name) for name in FIGURES},
        }
        for session in estimates["species"][0]["sessions"][::-1][:_SESSIONS_ON_TABLETS]
    ]
    return {"sites": estimates["sites"], "sessions": sessions}


def median_c_hat(study: Study, records: Sequence[Record], progress: Progress) -> Json:
    """Of the species followed, with its open models ranked again by QAICc under `open`."""
    _, catch = _followed(study, records)
    return overdispersion(catch.pooled(), study.settings["seed"], progress)


def open_inp(study: Study, records: Sequence[Record]) -> str:
    """The species followed, by session or year. Intervals are in years."""
    work, catch = _followed(study, records)
    sample = catch.pooled()
    return write_inp(sample.histories(), work.plan.species, sample.intervals)


def closed_inp(study: Study, records: Sequence[Record]) -> str:
    """The species followed, by night of the latest session, in the first block counted."""
    work, catch = _followed(study, records)
    runs = work.runs[work.sessions[-1]] if work.sessions else []
    run = next((run for run in runs if run.block.counted), None)
    sample = catch.within(run.block).nightly(run.nights) if run else catch.nightly(())
    return write_inp(sample.histories(), work.plan.species)


def _followed(study: Study, records: Sequence[Record]) -> tuple[Fieldwork, Catch]:
    work = Fieldwork(study, records)
    return work, Catch(work, work.by_species()[work.plan.species])
