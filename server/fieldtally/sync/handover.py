"""Hand-over files: a tablet's records, sealed by it, that reach the server by other hands."""

import base64
from contextlib import suppress
from typing import Any, NamedTuple

from marshmallow import EXCLUDE

from fieldtally_core.records.fields import Choice, Count, Label, StrictSchema, Text, Unchecked, load
from fieldtally_core.records.problems import InputError, Json, Problem

from ..access.enrolment import seal_key
from ..base.actors import Actor
from ..base.errors import Conflict, Forbidden, Unavailable
from ..base.limits import MAX_BATCH
from ..data_folder import DataFolder
from ..store.signing import same, signature
from ..studies.photos import check_photo, store_photo
from .intake import Receipt, receive
from .json_input import parse_json

FORMAT = "fieldtally-handover"
VERSION = 2
"""It added `photos`. A file with none is version 1, which older apps can carry."""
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
    photos = Unchecked(metadata={"type": "object"})
    """Base64 by SHA-256. They need no seal: the records name them by their content."""


class Delivery(NamedTuple):
    receipts: list[Receipt]
    photos: int
    """How many were sound."""
    refused_photos: list[Problem]
    """Each with the photo's name as its field."""


def deliver(
    folder: DataFolder,
    carrier: Actor,
    study_id: str,
    file: Any,
    *,
    ignore_seal: bool = False,
    dry_run: bool = False,
) -> Delivery:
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
    if not isinstance(photos := file.get("photos", {}), dict):
        raise InputError("not_an_object", "photos")
    receipts: list[Receipt] = []
    for start in range(0, len(records), MAX_BATCH):
        batch = records[start : start + MAX_BATCH]
        receipts += receive(folder, author, study_id, batch, dry_run=dry_run)
    refused = _take_photos(folder, study_id, photos, dry_run)
    return Delivery(receipts, len(photos) - len(refused), refused)


def _take_photos(folder: DataFolder, study_id: str, photos: Json, dry_run: bool) -> list[Problem]:
    """A bad photo fails neither its record nor the others."""
    refused = []
    for name, text in photos.items():
        content = b""
        with suppress(ValueError, TypeError):
            content = base64.b64decode(text)
        try:
            if dry_run:
                check_photo(name, content)
            else:
                with suppress(Conflict):  # It has been erased.
                    store_photo(folder, study_id, name, content)
        except Unavailable:
            raise
        except InputError as error:
            shown = name[:64].encode(errors="replace").decode()
            refused.append(Problem(error.code, shown, error.problems[0].params))
    return refused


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
