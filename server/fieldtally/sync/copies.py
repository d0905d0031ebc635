"""Takes in the changes that tablets pulled and bring back after a restore."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from fieldtally_core.records.ledger import DESK
from fieldtally_core.records.problems import InputError, Json, Problem

from ..base.actors import COMMAND_LINE
from ..data_folder import DataFolder
from ..state import Writer
from ..state.erasing import erase_again
from ..state.history import VOUCHED
from .intake import Incoming, admit, unpack
from .seals import is_sealed


def take_back(folder: DataFolder, writer: Writer, copies: Sequence[Any]) -> None:
    """Store what the log lacks of these. Only a tablet's record can do without a seal."""
    study_id = writer.state.study.id
    for copy in copies:
        if not isinstance(copy, dict):
            continue
        if is_sealed(folder.signer, study_id, copy):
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
