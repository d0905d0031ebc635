"""A zone's register of herds: one row a herd, with what a team needs to find the farm."""

from collections.abc import Iterable, Sequence
from typing import Any

from marshmallow import fields, validates_schema

from ...records.fields import Count, Label, Measure, StrictSchema, Text, refuse
from ...records.problems import InputError, Json
from .kinds import HEADERS, herd_key

FARM_FIELDS = ("name", "phone", "address", "latitude", "longitude", "herd_size", "details")
"""What a row may say of the farm. No draw or result depends on it."""
MAX_DETAILS = 100

_HEADERS = HEADERS | {
    "name": [
        "owner", "owner name", "farmer", "farmer name", "keeper", "farm name", "nom", "éleveur",
        "nom de l'éleveur", "nom éleveur", "détenteur", "nom du détenteur", "propriétaire",
        "exploitant", "raison sociale", "nom de l'exploitation", "nom et prénom", "nom prénom",
    ],
    "phone": [
        "telephone", "tel", "phone number", "telephone number", "mobile", "cell", "portable",
        "n° de téléphone", "n° téléphone", "numéro de téléphone", "tél. portable",
        "téléphone portable", "tél. fixe", "téléphone fixe",
    ],
    "address": ["street", "street address", "adresse", "adresse postale", "lieu-dit", "rue"],
    "latitude": ["lat", "GPS latitude", "latitude GPS"],
    "longitude": ["lon", "long", "lng", "GPS longitude", "longitude GPS"],
    "herd_size": [
        "size", "animals", "cattle", "head", "number of animals", "number of cattle", "effectif",
        "effectif bovin", "effectif total", "taille", "taille du troupeau", "taille du cheptel",
        "bovins", "nombre de bovins", "nb bovins", "nb de bovins", "nombre d'animaux",
    ],
}  # fmt: skip


class _Details(fields.Dict):
    """Text by header: a file's columns that no other field reads."""

    _header, _text = Label(200), Text(2000)

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> dict[Any, Any]:
        if type(value) is not dict:
            refuse("not_an_object")
        if len(value) > MAX_DETAILS:
            refuse("too_many", maximum=MAX_DETAILS)
        return {self._header.deserialize(h): self._text.deserialize(value[h]) for h in value}


def _headed(name: str, *examples: Any) -> Json:
    return {"aliases": _HEADERS[name], "examples": examples}


def _personal(name: str, *examples: Any) -> Json:
    return _headed(name, *examples) | {"personal": True}


class RegisterRowSchema(StrictSchema):
    herd = Label(required=True, metadata=_headed("herd", "02215031", "02215047", "02216008"))
    village = Text(
        100, load_default="", metadata=_headed("village", "Beaupré", "Beaupré", "Valrive")
    )
    name = Text(200, metadata=_personal("name", "GAEC du Pré", "Ferme des Saules"))
    phone = Text(100, metadata=_personal("phone", "02 61 91 00 01"))
    address = Text(500, metadata=_personal("address", "Le Grand Pré"))
    latitude = Measure(-90, 90, metadata=_personal("latitude", 48.4512, 48.4630))
    longitude = Measure(-180, 180, metadata=_personal("longitude", -2.7614, -2.7481))
    herd_size = Count(0, 1_000_000, metadata=_headed("herd_size", 64, 38, 120))
    details = _Details(
        metadata={"other_columns": True, "personal": True}, error_messages={"null": "required"}
    )

    @validates_schema
    def _whole_position(self, row: Json, **_: Any) -> None:
        if ("latitude" in row) != ("longitude" in row):
            refuse("herd_half_position", "longitude" if "latitude" in row else "latitude")


def check_register(register: Sequence[Json]) -> None:
    """Raises `InputError` if it is empty, or lists a herd twice, which would double its chance."""
    if not register:
        raise InputError("herd_register_empty", "register")
    rows: dict[str, int] = {}
    for row, entry in enumerate(register, 1):
        first = rows.setdefault(herd_key(entry["herd"]), row)
        if first != row:
            raise InputError(
                "herd_registered_twice", "register", herd=entry["herd"], first=first, second=row
            )


def place_of(herd: Json) -> tuple[float, float] | None:
    """Longitude and latitude: the register's, or else where the count was made."""
    # Registers often write 0, 0 for a position that nobody took.
    place = herd if herd.get("latitude") or herd.get("longitude") else herd.get("location")
    return (place["longitude"], place["latitude"]) if place else None


def villages_in(places: Iterable[str]) -> list[str]:
    return sorted(set(places) - {""}, key=lambda village: (village.casefold(), village))
