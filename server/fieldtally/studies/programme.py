"""Every herd survey's outcome, by zone and year."""

from fieldtally_core.records.names import name_key
from fieldtally_core.records.problems import Json

from ..base.actors import Actor
from ..base.errors import Damaged, NotFound
from ..data_folder import DataFolder
from ..state import StudyState
from .seasons import zone_and_year
from .setup import list_studies

COLUMNS = (
    "zone", "year", "study", "id", "closed", "status", "verdict", "estimate", "provisional",
    "lower", "upper", "threshold", "alpha", "herds_visited", "draws", "infested", "reason",
)  # fmt: skip

PROTOCOL, OUTCOME = "herds", "outcome"


def outcomes(folder: DataFolder, actor: Actor) -> list[Json]:
    """One row, under `COLUMNS`, for each survey that the actor reaches."""
    rows = []
    for study in list_studies(folder, actor):
        if study["protocol"] != PROTOCOL:
            continue
        row = dict.fromkeys(COLUMNS) | {"id": study["id"], "study": study["name"]}
        try:
            outcome = folder.states.summary(study["id"], OUTCOME, outcome_of)
            rows.append(row | {"closed": study["closed"]} | outcome)
        except Damaged:
            rows.append(row | {"zone": study["name"], "reason": "damaged"})
        except NotFound:  # Deleted meanwhile.
            continue
    return sorted(rows, key=_order)


def outcome_of(state: StudyState) -> Json:
    study, decision, (zone, year) = state.study, state.decision, zone_and_year(state)
    stopped = decision["status"] == "stop"
    concluded = decision if stopped else decision.get("settled") or {}
    return {
        "zone": zone,
        "year": year,
        "status": decision["status"],
        **{name: concluded.get(name) for name in ("verdict", "estimate", "lower", "upper")},
        **{name: study.settings[name] for name in ("threshold", "alpha")},
        "provisional": decision.get("provisional", False) if stopped else None,
        "herds_visited": state.protocol.estimate(study, state.counted())["herds_visited"],
        "draws": decision["n"],
        "infested": decision["infested"],
        "reason": None if stopped else "not_stopped",
    }


def _order(row: Json) -> tuple[list[str], int]:
    """Zone 2 comes before zone 10."""
    words = name_key(row["zone"]).split()
    return [word.zfill(9) if word.isdigit() else word for word in words], row["year"] or 0
