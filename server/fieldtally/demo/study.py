"""What the demo's studies share."""

from collections.abc import Sequence
from typing import NamedTuple

from fieldtally_core.records.past import derived_id, time_of_import
from fieldtally_core.records.problems import Json

from ..base import clock
from ..client import Client


class DemoStudy(NamedTuple):
    id: str
    name: str
    hint: str
    """One line on what to try."""


def as_imported(record: Json) -> Json:
    """For records from before there were tablets, whose old dates would otherwise be flagged."""
    made = derived_id(record["kind"], record["observed_on"], record["data"])
    return record | {"id": made, "recorded_at": time_of_import(clock.now())}


def _as_written_by(team: str, record: Json) -> Json:
    """On the day that it was observed: a date far from its writing would be flagged."""
    return {
        "observer": team,
        **record,
        "recorded_at": record["observed_on"] + record["recorded_at"][10:],
    }


def send_as(team: str, coordinator: Client, study_id: str, records: Sequence[Json]) -> None:
    """Enrol a tablet and sync its records, all of which must pass."""
    tablet = coordinator.enrol(coordinator.invite(study_id), team)
    result = tablet.sync(study_id, [_as_written_by(team, record) for record in records])
    if refused := [receipt for receipt in result.receipts if receipt.errors]:
        raise ValueError(f"The demo made a bad record: {refused[0].errors}")
