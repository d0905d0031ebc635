"""A record's photos and the values of the study's own fields, as its pages show them."""

from typing import Any, NamedTuple

from flask import Response, url_for

from fieldtally_core.protocol import Study
from fieldtally_core.records.extra import MAX_FIELDS, fields_on
from fieldtally_core.records.problems import Json
from fieldtally_core.records.record import MAX_PHOTOS, SHA256

from ..http.context import data_folder
from ..studies.photos import photo_file
from .blueprint import READERS, Pages, Reply
from .values import value_text
from .words import say

pages = Pages("attachments")


class Photo(NamedTuple):
    name: str
    address: str | None
    """None until it arrives."""


@pages.on("GET", "/studies/<study_id>/photos/<sha256>", allow=READERS)
def photo(study_id: str, sha256: str) -> Reply:
    # Never cached: a browser would keep it after an erasure.
    return Response(photo_file(data_folder(), study_id, sha256).read_bytes(), mimetype="image/jpeg")


@pages.app_template_global()
def photos_of(study: Study, record: Json) -> list[Photo]:
    held = data_folder().store.photos
    return [
        Photo(
            name,
            url_for("attachments.photo", study_id=study.id, sha256=name)
            if held.has(study.id, name)
            else None,
        )
        for name in _photo_names(record)
    ]


@pages.app_template_global()
def extra_facts(study: Study, record: Json) -> list[tuple[str, str]]:
    """Each value with its label."""
    return list(_facts(study, record).values())


@pages.app_template_global()
def attached_differences(study: Study, before: Json, after: Json) -> list[tuple[str, str, str]]:
    """As `values.differences`."""
    old, new, nothing = _facts(study, before), _facts(study, after), ("", value_text("", None))
    changes = [
        (label, old.get(name, nothing)[1], new.get(name, nothing)[1])
        for name, (label, _) in (old | new).items()
        if old.get(name) != new.get(name)
    ]
    if (had := _photo_names(before)) != (has := _photo_names(after)):
        changes.append((say("review.photos"), str(len(had)), str(len(has))))
    return changes


def _facts(study: Study, record: Json) -> dict[str, tuple[str, str]]:
    declared = {field["name"]: field for field in declared_fields(study, record.get("kind"))}
    facts = {}
    for name, value in extra_of(record).items():
        field = declared.get(name, {"label": name[:100], "type": "text"})
        shown = value_text("observed_on" if field["type"] == "date" else "", value)
        facts[name] = (
            field["label"],
            value if field["type"] == "text" and type(value) is str else shown,
        )
    return facts


def declared_fields(study: Study, kind: Any) -> list[Json]:
    return fields_on(study.settings.get("extra_fields", ()), kind)


def extra_of(record: Json) -> Json:
    """A refused record's may be anything."""
    extra = record.get("extra")
    return dict(list(extra.items())[:MAX_FIELDS]) if isinstance(extra, dict) else {}


def _photo_names(record: Json) -> list[str]:
    photos = record.get("photos")
    names = photos[:MAX_PHOTOS] if isinstance(photos, list) else []
    return [name.lower() for name in names if isinstance(name, str) and SHA256.fullmatch(name)]
