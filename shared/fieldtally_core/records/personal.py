"""The parts of a record that can identify a person, and that an erasure removes."""

from collections.abc import Collection
from typing import Any

from .problems import Json

_KEPT = ("id", "kind", "observed_on", "recorded_at", "supersedes", "mends", "data")


def impersonal(record: Json, keep: Collection[str] = ()) -> Json:
    """Without its note, observer, position, photos and extra text, but for the extras in `keep`.

    It may be a refused record, of any shape. Applying this twice changes nothing more.
    """
    kept = {name: value for name, value in record.items() if name in _KEPT} | {"note": ""}
    if isinstance(extra := record.get("extra"), dict):
        kept["extra"] = {name: one for name, one in extra.items() if name in keep or _plain(one)}
    return kept


def _plain(value: Any) -> bool:
    return isinstance(value, bool | int | float)
