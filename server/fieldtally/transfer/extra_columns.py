"""The columns of a study's own fields."""

import json
from collections.abc import Sequence
from typing import NamedTuple

from fieldtally_core.files.tables.columns import Column, ColumnType
from fieldtally_core.records.problems import Json

from ..store import Store
from ..store.attachments import Attachments

_TYPES: dict[str, ColumnType] = {
    "number": "decimal",
    "integer": "whole",
    "yes_no": "yes_no",
    "date": "date",
}


class Extras(NamedTuple):
    fields: Sequence[Json] = ()
    photos: bool = True
    """Whether there is a column of photos."""


def extras_of(store: Store, study_id: str) -> Extras:
    """With fields that have been removed but still have values, which no export may drop."""
    held = Attachments(store.connections, study_id)
    settings = json.loads(str(store.log.latest_field(study_id, "settings")))
    former = [
        {"name": name, "label": name, "type": "text", "kind": kind}
        for kind, name in held.extra_names()
    ]
    return Extras([*settings.get("extra_fields", ()), *former], held.any_photo())


def extra_column(field: Json, name: str) -> Column:
    """A choice is read as text: one that is not on the list is flagged, as it is from a tablet."""
    aliases = [field["label"], f"extra_{field['name']}"]
    return Column(name, _TYPES.get(field["type"], "text"), aliases, required=False)
