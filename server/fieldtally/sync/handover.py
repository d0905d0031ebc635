"""Hand-over files: a tablet's records, sealed by it, that reach the server by other hands."""

from typing import Any

from marshmallow import EXCLUDE

from fieldtally_core.records.fields import Choice, Count, Label, StrictSchema, Text, load
from fieldtally_core.records.problems import InputError

from ..access.enrolment import seal_key
from ..base.actors import Actor
from ..base.errors import Forbidden
from ..base.limits import MAX_BATCH
from ..data_folder import DataFolder
from ..store.signing import same, signature
from .intake import Receipt, receive
from .json_input import parse_json

FORMAT = "fieldtally-handover"
VERSION = 1
MAX_PAYLOAD = 2**28


class HandoverSchema(StrictSchema):
    class Meta:
        unknown = EXCLUDE

    format = Choice([FORMAT], required=True)
    version = Count(1, required=True)
    study = Label(required=True)
    tablet = Label(required=True)
    name = Text()
    payload = Text(MAX_PAYLOAD, required=True)
    """The records, as JSON text: the seal is over these very characters."""
    seal = Label(128, required=True)


def deliver(
    folder: DataFolder,
    carrier: Actor,
    study_id: str,
    file: Any,
    *,
    ignore_seal: bool = False,
    dry_run: bool = False,
) -> list[Receipt]:
    """Take in a hand-over file's parsed JSON, under the name of the tablet that sealed it.

    With `ignore_seal`, a coordinator takes its records in under their own name instead, which
    rescues a file whose study or server key is lost.
    """
    if not isinstance(file, dict) or file.get("format") != FORMAT:
        raise InputError("not_a_handover")
    if isinstance(file.get("version"), int) and file["version"] > VERSION:
        raise InputError("handover_newer")
    file = load(HandoverSchema(), file)
    trusted = ignore_seal and carrier.role == "coordinator"
    author = carrier if trusted else _sealer(folder, carrier, study_id, file)
    records = parse_json(file["payload"].encode())
    if not isinstance(records, list):
        raise InputError("not_a_list", "payload")
    receipts: list[Receipt] = []
    for start in range(0, len(records), MAX_BATCH):
        batch = records[start : start + MAX_BATCH]
        receipts += receive(folder, author, study_id, batch, dry_run=dry_run)
    return receipts


def _sealer(folder: DataFolder, carrier: Actor, study_id: str, file: dict[str, str]) -> Actor:
    if file["study"] != study_id:
        raise InputError("handover_other_study")
    key = seal_key(folder, study_id, file["tablet"]).encode()
    if not same(signature(key, f"{study_id}\n{file['tablet']}\n{file['payload']}"), file["seal"]):
        raise InputError("bad_seal")
    tablet = folder.store.tablets.get(file["tablet"])
    if tablet and tablet.revoked_at and carrier.role != "coordinator":
        raise Forbidden("tablet_revoked")
    # The file's `name` is outside the seal, so it is never believed.
    return Actor(file["tablet"], tablet.name if tablet else file["tablet"], "tablet", study_id)
