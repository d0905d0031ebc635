"""The records that count, as files. Each is a stream, so its size costs no memory."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

from fieldtally_core.protocol import Protocol
from fieldtally_core.records.problems import InputError, Json
from fieldtally_core.registry import protocol_named

from ..base.errors import NotFound
from ..data_folder import DataFolder
from .counted import Counted
from .csv_export import DIALECTS, as_json, csv_lines
from .layout import AUTHOR, Layout

MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "geojson": "application/geo+json",
}
_BLOCK = 2**16


class Download(NamedTuple):
    file_name: str
    media_type: str
    blocks: Iterator[bytes]


def formats_of(protocol: Protocol) -> list[str]:
    return [*MEDIA_TYPES, *protocol.downloads]


def export_study(
    folder: DataFolder, study_id: str, format_: str, kind: str | None = None, dialect: str = "en"
) -> Download:
    """The study as it is now, in one of `formats_of` its protocol. Raises `InputError`."""
    log = folder.store.log
    if study_id not in log.studies():
        raise NotFound("no_such_study")
    protocol = protocol_named(log.studies()[study_id])
    stem = file_stem(str(log.latest_field(study_id, "name"))) or study_id
    if kind and kind not in protocol.own_kinds:
        raise InputError("not_a_choice", "kind", choices=", ".join(protocol.own_kinds))
    if dialect not in DIALECTS:
        raise InputError("not_a_choice", "dialect", choices=", ".join(DIALECTS))
    if format_ not in MEDIA_TYPES:
        return _own_download(folder, study_id, protocol, format_, stem)

    layout, counted = Layout(protocol), Counted(folder.store, study_id)
    kinds = [kind] if kind else list(protocol.own_kinds)

    def rows(only: str | None) -> Iterator[Json]:
        for record, author in counted.records(only):
            yield layout.flatten(record) | {AUTHOR.name: author}

    if format_ == "csv":
        names = [column.name for column in (*layout.columns(kinds), AUTHOR)]
        pieces = csv_lines(names, rows(kind), dialect)
    elif format_ == "geojson":
        pieces = _features(rows(kind))
    else:
        from .xlsx_export import Sheet, xlsx_blocks

        pieces = xlsx_blocks(
            Sheet(name, [*layout.columns([name]), AUTHOR], partial(rows, name))
            for name in [name for name in kinds if any(rows(name))] or kinds[:1]
        )
    name = f"{stem}-{kind}.{format_}" if kind else f"{stem}.{format_}"
    return Download(name, MEDIA_TYPES[format_], _gathered(pieces))


def _own_download(
    folder: DataFolder, study_id: str, protocol: Protocol, wanted: str, stem: str
) -> Download:
    """`inp` will do for `histories.inp`, where only one name ends so."""
    names = [name for name in protocol.downloads if wanted in (name, name.rpartition(".")[2])]
    if len(names) != 1:
        raise NotFound("no_such_format", formats=", ".join(formats_of(protocol)))
    with folder.states.reading(study_id) as state:
        study, records = state.study, state.counted()
    text = protocol.downloads[names[0]](study, records)
    return Download(f"{stem}-{names[0]}", "text/plain; charset=utf-8", iter([text.encode()]))


def _features(rows: Iterable[Json]) -> Iterator[bytes]:
    """A record with no location is still a feature, with no geometry."""
    yield b'{"type":"FeatureCollection","features":['
    for index, row in enumerate(rows):
        position = [row.pop("longitude"), row.pop("latitude")] if "latitude" in row else None
        geometry = position and {"type": "Point", "coordinates": position}
        feature = {"type": "Feature", "id": row["id"], "geometry": geometry, "properties": row}
        yield f"{',' if index else ''}\n{as_json(feature)}".encode()
    yield b"\n]}\n"


def _gathered(pieces: Iterable[bytes]) -> Iterator[bytes]:
    block = bytearray()
    for piece in pieces:
        block += piece
        if len(block) >= _BLOCK:
            yield bytes(block)
            block.clear()
    if block:
        yield bytes(block)


def file_stem(name: str) -> str:
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return "-".join(re.findall("[a-z0-9]+", plain.lower()))[:60]
