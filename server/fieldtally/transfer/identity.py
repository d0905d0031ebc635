"""Which of a file's records the study has already, and which ids the others get."""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from fieldtally_core.records.past import derived_id
from fieldtally_core.records.personal import impersonal
from fieldtally_core.records.record import Record, completed

from .reading import NO_ID, Found


def twins(found: Iterable[Found]) -> dict[str, list[Found]]:
    """The rows that have no id, grouped by content."""
    groups = defaultdict(list)
    for one in found:
        if one.record.id == NO_ID:
            groups[_fingerprint(one.record)].append(one)
    return groups


def new_ones(
    found: Sequence[Found],
    groups: Mapping[str, Sequence[Found]],
    held: Mapping[str, Record],
    erased: Container[str],
) -> list[Found]:
    """What `held` lacks, with ids. A row that reuses an id for something else is kept, to fail.

    Identical rows are as many records, such as two unmarked animals in one trap, so a file adds
    only those beyond the number already held. Corrected and rejected records are held too,
    and so is the row of one whose personal parts have been `erased`.
    """
    named = [one for one in found if one.record.id != NO_ID]
    claimed = {one.record.id for one in named}
    new = [one for one in named if not _is_held(one.record, held, erased)]
    days = {group[0].record.observed_on for group in groups.values()}
    near = [one for one in held.values() if one.observed_on in days and one.id not in claimed]
    already = Counter(_fingerprint(one) for one in near if one.id not in erased)
    blanked = Counter(_fingerprint(_blank(one)) for one in near if one.id in erased)
    for fingerprint, group in groups.items():
        ids = (derived_id(fingerprint, copy) for copy in itertools.count())
        free = (made for made in ids if made not in held and made not in claimed)
        for one in group[already[fingerprint] :]:
            if blanked and blanked[bare := _fingerprint(_blank(one.record))]:
                blanked[bare] -= 1
                continue
            new.append(one._replace(record=replace(one.record, id=next(free))))
    return new


def _fingerprint(record: Record) -> str:
    return derived_id(_content(record))


def _blank(record: Record) -> Record:
    return Record(**impersonal(record.to_json()))


def _content(record: Record) -> Any:
    """When it was typed or imported is no part of what was observed."""
    return _filled(
        record.to_json() | {"id": None, "recorded_at": None, "photos": record.photos or None}
    )


def _filled(value: Any) -> Any:
    """In a table, null, blank and absent are alike."""
    if not isinstance(value, dict):
        return value
    inner = {name: _filled(part) for name, part in value.items()}
    return {name: part for name, part in inner.items() if part not in (None, "", {})}


def _is_held(record: Record, held: Mapping[str, Record], erased: Container[str]) -> bool:
    if (known := held.get(record.id)) is None:
        return False
    known = completed(known, held.get)
    if record.id in erased:
        known, record = replace(_blank(known), extra=None), replace(_blank(record), extra=None)
    return known == record or _alike(_content(known), _content(record))


def _alike(first: Any, second: Any) -> bool:
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(_alike(first[k], second[k]) for k in first)
    if isinstance(first, float) and isinstance(second, float):
        # A spreadsheet keeps 15 digits in a workbook, and about 10 in the CSV that it saves.
        return math.isclose(first, second, rel_tol=1e-9)
    if isinstance(first, int | float) and isinstance(second, str):
        # The column of a field that has been removed is read as text.
        return str(first).lower() == second.lower().replace(",", ".")
    if isinstance(first, str) and isinstance(second, str):
        # LibreOffice saves every line break alike.
        return first.splitlines() == second.splitlines()
    return bool(first == second)
