"""Everything that a trapping study's results page needs."""

from collections.abc import Sequence

from ...files.inp.reader import write_inp
from ...protocol import Progress, Study
from ...records.problems import Json
from ...records.record import Record
from ..records.fieldwork import Fieldwork
from ..records.kinds import trap_key
from ..records.occasions import Catch
from .cache import closed_models, open_models, overdispersion
from .habitat.comparison import compare_plots
from .habitat.sites import Sites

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
        "outside_part": len(work.captures) - sum(map(len, by_species.values())),
        "map": [
            {"trap": trap.name, "x": trap.x, "y": trap.y, "captures": sites.captures[key]}
            for key, trap in work.grid.traps.items()
        ],
        "sites": sites.chosen(study.settings["seed"]),
        "habitat": compare_plots(list(latest_surveys.values()), work.plan.plot_area_m2),
    }


def _of_species(name: str, catch: Catch, work: Fieldwork) -> Json:
    sessions = [
        {
            "nights": list(nights),
            **catch.counts(nights),
            "closed": closed_models(catch.nightly(nights)),
        }
        for nights in work.sessions
    ]
    c_hat = work.plan.c_hat if name == work.plan.species else 1.0
    return {"species": name, "sessions": sessions, "open": open_models(catch.pooled(), c_hat)}


def brief(estimates: Json) -> Json:
    """The plots to survey, and the latest sessions of the species followed, latest first."""
    sessions = [
        {
            "first_night": session["nights"][0],
            "animals": session["animals"],
            **{
                name: (session["closed"]["estimate"] or {}).get(key)
                for name, key in (("estimate", "N"), ("lower", "lcl"), ("upper", "ucl"))
            },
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
    """The species followed, by night of the latest session."""
    work, catch = _followed(study, records)
    latest = work.sessions[-1] if work.sessions else ()
    return write_inp(catch.nightly(latest).histories(), work.plan.species)


def _followed(study: Study, records: Sequence[Record]) -> tuple[Fieldwork, Catch]:
    work = Fieldwork(study, records)
    return work, Catch(work, work.by_species()[work.plan.species])
