"""Everything that a trapping study's results page needs."""

from collections.abc import Sequence

from ..problems import Json
from ..protocol import Study
from ..records import Record
from .fieldwork import Fieldwork
from .habitat.comparison import compare_plots
from .habitat.sites import Sites
from .occasions import Catch
from .records import trap_key


def findings(study: Study, records: Sequence[Record]) -> Json:
    work = Fieldwork(study, records)
    by_species = work.by_species()
    sites = Sites(work)
    latest_surveys = {trap_key(record.data["plot"]): record.data for record in work.plots}
    return {
        "species": [
            {"species": name, **_of_species(work, Catch(work, captures))}
            for name, captures in by_species.items()
        ],
        "outside_part": len(work.captures) - sum(map(len, by_species.values())),
        "map": [
            {"trap": trap.name, "x": trap.x, "y": trap.y, "captures": sites.captures[key]}
            for key, trap in work.grid.traps.items()
        ],
        "sites": sites.chosen(study.settings["seed"]),
        "habitat": compare_plots(list(latest_surveys.values()), work.plan.plot_area_m2),
    }


def _of_species(work: Fieldwork, catch: Catch) -> Json:
    sessions = [{"nights": list(session), **catch.counts(session)} for session in work.sessions]
    return {"sessions": sessions}


def brief(estimates: Json) -> Json:
    return {"sites": estimates["sites"]}
