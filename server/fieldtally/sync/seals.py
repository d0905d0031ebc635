"""Signs the changes that tablets pull, so that a restored server can trust their copies."""

import json
from contextlib import suppress

from fieldtally_core.records.personal import impersonal
from fieldtally_core.records.problems import Json

from ..state.history import review_order
from ..store.log import Entry, compact_json
from ..store.signing import Signer, same

_DIGITS = 20
_PERSONAL = ("note", "observer", "location", "photos")
# JavaScript gives 12.0 back as 12, and may put keys in another order.
_with_floats = json.JSONDecoder(parse_int=float).decode
_sorted_json = json.JSONEncoder(sort_keys=True).encode

_MOST_KEPT = 50_000
_kept: dict[tuple[Signer, str, int], str] = {}
"""Every tablet pulls the same entries. Known by their hash, so that nothing erased stays here."""


def signed_change(signer: Signer, study_id: str, entry: Entry) -> str:
    """As JSON text."""
    text, key = _unsigned(entry), (signer, study_id, hash(entry))
    if (seal := _kept.get(key)) is None:
        if len(_kept) >= _MOST_KEPT:
            _kept.clear()
        seal = _kept[key] = _seals(signer, study_id, _with_floats(text))
    return f'{text[:-1]},"seal":"{seal}"}}'


def is_sealed(signer: Signer, study_id: str, copy: Json) -> bool:
    if not isinstance(seal := copy.get("seal"), str):
        return False
    with suppress(ValueError, RecursionError):
        change = _with_floats(compact_json({name: copy[name] for name in copy if name != "seal"}))
        if same(_seal(signer, study_id, change), seal[-_DIGITS:]):
            return True
        record = change.get("record")
        if isinstance(record, dict) and not any(map(record.get, _PERSONAL)):
            bare = change | {"record": impersonal(record)}
            return same(_seal(signer, study_id, bare), seal[:_DIGITS])
    return False


def _unsigned(entry: Entry) -> str:
    if entry.type == "record":
        body = f'"record":{entry.body}'
    else:
        fields = json.loads(entry.body)
        if entry.type == "review":
            fields |= {"record": entry.subject, "order": review_order(entry, fields)}
        body = compact_json(fields)[1:-1]
    return (
        f'{{"type":"{entry.type}",{body},"author_id":{compact_json(entry.author_id)},'
        f'"author":{compact_json(entry.author)},"at":{compact_json(entry.at)},'
        f'"origin":{compact_json(entry.origin)}}}'
    )


def _seals(signer: Signer, study_id: str, change: Json) -> str:
    """A record with personal parts has two: the first still holds once they are erased."""
    seal = _seal(signer, study_id, change)
    if change["type"] == "record":
        bare = impersonal(change["record"])
        if _filled(bare) != _filled(change["record"]):
            return _seal(signer, study_id, change | {"record": bare}) + seal
    return seal


def _seal(signer: Signer, study_id: str, change: Json) -> str:
    """Of a change whose numbers are all floats."""
    if isinstance(change.get("record"), dict):
        change = change | {"record": _filled(change["record"])}
    return signer.sign(f"change {study_id}", _sorted_json(change))[:_DIGITS]


def _filled(record: Json) -> Json:
    return {name: value for name, value in record.items() if value}
