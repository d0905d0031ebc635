"""The records that count, as files. Each is a stream, so its size costs no memory."""

import mimetypes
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
from .analysis_tables import ESTIMATES, estimate_rows, table_rows
from .counted import Counted
from .csv_export import DIALECTS, as_json, csv_lines
from .extra_columns import extras_of
from .filters import EVERYTHING, Filter, teams_of
from .layout import AUTHOR, Layout
from .photo_export import PHOTOS, photo_blocks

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
    return [*MEDIA_TYPES, *protocol.downloads, *protocol.tables, ESTIMATES, PHOTOS]


def export_study(
    folder: DataFolder,
    study_id: str,
    format_: str,
    kind: str | None = None,
    dialect: str = "en",
    only: Filter = EVERYTHING,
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
    if format_ not in MEDIA_TYPES and (format_ := _named(protocol, format_)) != PHOTOS:
        return _named_download(folder, study_id, protocol, format_, stem, dialect, only)

    teams: dict[str, str] = {}
    if only.team:
        with folder.states.reading(study_id) as state:
            teams = teams_of(state)
    only.check(teams)
    counted = Counted(folder.store, study_id)
    layout = Layout(protocol, extras_of(folder.store, study_id))
    kinds = [kind] if kind else list(protocol.own_kinds)

    def rows(of_kind: str | None) -> Iterator[Json]:
        for record, author in counted.records(of_kind):
            if only.keeps(record.observed_on, teams.get(record.id)):
                yield layout.flatten(record) | {AUTHOR.name: author}

    names = [column.name for column in (*layout.columns(kinds), AUTHOR)]
    if format_ == PHOTOS:
        path_of = partial(folder.store.photos.path, study_id)
        blocks = photo_blocks(names, rows(kind), path_of, dialect)
        return Download(f"{stem}-{PHOTOS}", "application/zip", blocks)
    if format_ == "csv":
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


def _named(protocol: Protocol, wanted: str) -> str:
    """`inp` will do for `histories.inp`, where only one name ends so, and so will `histories`."""
    names = [name for name in formats_of(protocol) if wanted in (name, *name.rsplit(".", 1))]
    if len(names) != 1:
        raise NotFound("no_such_format", formats=", ".join(formats_of(protocol)))
    return names[0]


def _named_download(
    folder: DataFolder,
    study_id: str,
    protocol: Protocol,
    name: str,
    stem: str,
    dialect: str,
    only: Filter,
) -> Download:
    if name in protocol.downloads:
        return _own_file(folder, study_id, name, only)._replace(file_name=f"{stem}-{name}")
    if name in protocol.tables:
        columns, rows = table_rows(folder, study_id, protocol.tables[name], only)
    else:
        columns, rows = estimate_rows(folder, study_id, only)
    lines = csv_lines(columns, rows, dialect)
    return Download(f"{stem}-{name}", MEDIA_TYPES["csv"], _gathered(lines))


def _own_file(folder: DataFolder, study_id: str, name: str, only: Filter) -> Download:
    with folder.states.reading(study_id) as state:
        study, protocol, records = state.study, state.protocol, state.counted()
        teams = teams_of(state)
    only.check(teams)
    # A ruling, such as that two tags are one animal, holds for every day and team.
    kept = [
        record
        for record in records
        if protocol.kinds[record.kind].ruling or only.keeps(record.observed_on, teams[record.id])
    ]
    content = protocol.downloads[name](study, kept)
    if isinstance(content, str):
        return Download(name, "text/plain; charset=utf-8", iter([content.encode()]))
    media_type = mimetypes.guess_type(name)[0] or "application/octet-stream"
    return Download(name, media_type, iter([content]))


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
