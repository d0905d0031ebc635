"""The changes that tablets pull, signed, so that they can bring them back after a restore."""

import json
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from fieldtally_core.records.ledger import DESK
from fieldtally_core.records.personal import impersonal
from fieldtally_core.records.problems import InputError, Json, Problem

from ..base.actors import COMMAND_LINE
from ..data_folder import DataFolder
from ..state import Writer
from ..state.erasing import erase_again
from ..state.history import VOUCHED, review_order
from ..store.log import Entry, compact_json
from ..store.signing import Signer, same
from .intake import Incoming, admit, unpack

_SEAL_DIGITS = 20
_PERSONAL = ("note", "observer", "location", "photos")
# JavaScript gives 12.0 back as 12, and may put keys in another order.
_with_floats = json.JSONDecoder(parse_int=float).decode
_sorted_json = json.JSONEncoder(sort_keys=True).encode


def signed_change(signer: Signer, study_id: str, entry: Entry) -> str:
    """A record with personal parts has two seals: the first still holds once they are erased."""
    body = json.loads(entry.body)
    if entry.type == "record":
        body = {"record": body}
    elif entry.type == "review":
        body |= {"record": entry.subject, "order": review_order(entry, body)}
    stamp = {"author_id": entry.author_id, "author": entry.author, "at": entry.at}
    change = {"type": entry.type, **body, **stamp, "origin": entry.origin}
    if entry.type == "record" and _filled(bare := impersonal(body["record"])) != _filled(
        body["record"]
    ):
        seal = _seal(signer, study_id, change | {"record": bare}) + _seal(signer, study_id, change)
    else:
        seal = _seal(signer, study_id, change)
    return compact_json(change | {"seal": seal})


def take_back(folder: DataFolder, writer: Writer, copies: Sequence[Any]) -> None:
    """Store what the log lacks of these. Only a tablet's record can do without a seal."""
    study_id = writer.state.study.id
    for copy in copies:
        if not isinstance(copy, dict):
            continue
        if _is_sealed(folder.signer, study_id, copy):
            with writer.on_behalf(copy["author_id"], copy["author"], copy["at"], copy["origin"]):
                _restore(writer, copy)
        elif copy.get("type") == "record":
            _vouch(folder, writer, copy)


def _restore(writer: Writer, copy: Json) -> None:
    if copy["type"] == "record":
        if not writer.knows(copy["record"]["id"]):
            with suppress(InputError):
                writer.add_record(writer.state.protocol.parse(copy["record"]))
    elif copy["type"] == "review":
        writer.add_past_review(copy["record"], copy["action"], copy["reason"], copy["order"])
    elif copy["type"] == "erasure":
        erase_again(writer, copy, copy["at"])


def _vouch(folder: DataFolder, writer: Writer, copy: Json) -> None:
    (incoming,) = unpack(writer.state.protocol, [copy.get("record")])
    if not isinstance(incoming.parsed, InputError):
        if writer.knows(incoming.parsed.id):
            return
        if _from_desk(folder, writer, copy):
            # Held for the coordinator, who can accept it.
            incoming = Incoming(incoming.sent, InputError.of([Problem("copy_unproven")]))
    with writer.on_behalf(writer.actor.id, writer.actor.name, writer.at, VOUCHED):
        admit(writer, [incoming])


def _from_desk(folder: DataFolder, writer: Writer, copy: Json) -> bool:
    """A copy pulled from release 1 has only its author's name to go by."""
    if "origin" in copy:
        return bool(copy["origin"] == DESK)
    store, author = folder.store, copy.get("author")
    if any(tablet.name == author for tablet in store.tablets.of_study(writer.state.study.id)):
        return False
    names = [account.name for account in store.accounts.all()]
    names += [token.subject for token in store.credentials.all("api_token")]
    return author in (COMMAND_LINE.name, *names)


def _is_sealed(signer: Signer, study_id: str, copy: Json) -> bool:
    change = dict(copy)
    seal, record = change.pop("seal", None), copy.get("record")
    if not isinstance(seal, str):
        return False
    with suppress(ValueError, RecursionError):
        if same(_seal(signer, study_id, change), seal[-_SEAL_DIGITS:]):
            return True
        if isinstance(record, dict) and not any(map(record.get, _PERSONAL)):
            bare = change | {"record": impersonal(record)}
            return same(_seal(signer, study_id, bare), seal[:_SEAL_DIGITS])
    return False


def _seal(signer: Signer, study_id: str, change: Json) -> str:
    if isinstance(change.get("record"), dict):
        change = change | {"record": _filled(change["record"])}
    text = _sorted_json(_with_floats(compact_json(change)))
    return signer.sign(f"change {study_id}", text)[:_SEAL_DIGITS]


def _filled(record: Json) -> Json:
    return {name: value for name, value in record.items() if value}
