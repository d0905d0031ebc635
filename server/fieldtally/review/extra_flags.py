"""Warnings about the values of a study's own fields."""

from collections.abc import Iterator

from fieldtally_core.records.extra import fields_on, misfit, spec_of
from fieldtally_core.records.flags import Flag
from fieldtally_core.records.problems import Problem
from fieldtally_core.records.record import completed

from ..state import StudyState


def extra_flags(state: StudyState) -> Iterator[Flag]:
    """Adding or removing a field does not flag all the records that had arrived by then."""
    ledger, declared = state.ledger, state.study.settings.get("extra_fields", ())
    by_kind = {
        kind: {field["name"]: (field, spec_of(field)) for field in fields_on(declared, kind)}
        for kind in state.protocol.own_kinds
    }
    for record in (ledger.records if ledger.approved_only else ledger.counting).values():
        fields, values = by_kind.get(record.kind, {}), completed(record, ledger.records.get).extra
        for name, (field, spec) in fields.items():
            if values and name in values:
                if misfit(field, values[name], spec):
                    yield _flag(record.id, "extra_misfit", name, field["label"])
            elif (
                field.get("required")
                and record.id not in state.erasures.records
                and _came_after(state, record.id, name)
            ):
                yield _flag(record.id, "extra_missing", name, field["label"])
        for name in values or ():
            if name not in fields and _came_after(state, record.id, name):
                yield _flag(record.id, "extra_unknown", name, name)


def _came_after(state: StudyState, record_id: str, name: str) -> bool:
    """Whether its first version arrived after the field last changed."""
    first = min(state.arrivals[one].position for one in state.ledger.lineage(record_id))
    return first > state.fields_changed.get(name, 0)


def _flag(record_id: str, code: str, name: str, label: str) -> Flag:
    return record_id, Problem(code, f"extra.{name}", {"label": label})
