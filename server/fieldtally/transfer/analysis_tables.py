"""A protocol's tables ready for analysis, and its estimates as one more."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fieldtally_core.protocol import AnalysisTable
from fieldtally_core.records.problems import InputError, Json
from fieldtally_core.reporting.estimate_rows import ESTIMATE_COLUMNS

from ..base.errors import Unavailable
from ..data_folder import DataFolder
from ..studies.results import results_of
from .filters import Filter, teams_of

ESTIMATES = "estimates.csv"

Rows = tuple[Sequence[str], Iterator[Json]]
"""The columns' names, and the rows."""


def table_rows(folder: DataFolder, study_id: str, table: AnalysisTable, only: Filter) -> Rows:
    """Rows are made from every record and filtered after, so a filter changes none of them."""
    if only and not table.filtered:
        raise InputError("table_is_whole")
    with folder.states.reading(study_id) as state:
        study, records, teams = state.study, state.counted(), teams_of(state)
    only.check(teams)
    made = table.rows(study, records)

    def rows() -> Iterator[Json]:
        for values, record, day in made:
            team = teams.get(record.id) if record else None
            if only.keeps(day or (record.observed_on if record else None), team):
                yield _for_r({**values, "team": team})

    return [*table.columns, *["team"] * table.filtered], rows()


def estimate_rows(folder: DataFolder, study_id: str, only: Filter) -> Rows:
    if only:
        raise InputError("table_is_whole")
    results = results_of(folder, study_id)
    if results.stale and not folder.fits.active:
        # A command has no server to wait for.
        with folder.states.reading(study_id) as state:
            study, records = state.study, state.counted()
        results = replace(results, estimates=results.protocol.estimate(study, records), stale=False)
    if results.estimates is None:
        raise InputError.of([results.failure]) if results.failure else Unavailable("still_fitting")
    rows = results.protocol.estimate_rows(results.decision, results.estimates)
    return [*ESTIMATE_COLUMNS, "stale"], (_for_r({**row, "stale": results.stale}) for row in rows)


def _for_r(row: Json) -> Json:
    """R takes `true` for text. It and pandas both take `TRUE` for a truth value."""
    return {name: str(v).upper() if isinstance(v, bool) else v for name, v in row.items()}
