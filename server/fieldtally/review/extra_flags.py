"""Warnings about the values of a study's own fields."""

from collections.abc import Iterator

from fieldtally_core.records.extra import fields_on, misfit
from fieldtally_core.records.problems import Problem
from fieldtally_core.records.record import Record, completed

from ..state import StudyState


def extra_flags(state: StudyState, record: Record) -> Iterator[Problem]:
    """Adding or removing a field does not flag all the records that had arrived by then."""
    declared = state.study.settings.get("extra_fields", ())
    values = completed(record, state.ledger.records.get).extra or {}
    if not (declared or values) or record.kind not in state.protocol.own_kinds:
        return
    versions = state.ledger.lineage(record.id)
    arrived = min(state.arrivals[version].position for version in versions)
    fields = {field["name"]: field for field in fields_on(declared, record.kind)}
    for name in fields | values:
        field, code = fields.get(name), None
        later = arrived > state.fields_changed.get(name, 0)
        if field is None:
            code = "extra_unknown" if later else None
        elif name in values:
            code = "extra_misfit" if misfit(field, values[name]) else None
        elif field.get("required") and later and record.id not in state.erasures.records:
            code = "extra_missing"
        if code:
            yield Problem(code, f"extra.{name}", {"label": field["label"] if field else name})
