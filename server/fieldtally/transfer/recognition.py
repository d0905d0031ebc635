"""What a sheet holds: one kind of record, several, or a layout of the protocol's own."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from fieldtally_core.files.cells import cell_at
from fieldtally_core.files.spelling import folded
from fieldtally_core.files.tables.columns import Column, Options
from fieldtally_core.files.tables.sheets import Header, Sheet
from fieldtally_core.protocol import Protocol
from fieldtally_core.records.fields import RecordId
from fieldtally_core.records.problems import InputError

from .layout import LEADING, TRAILING, Layout


class Recognised(NamedTuple):
    name: str | None
    """A kind or a table format. None where a `kind` column says for each row."""
    columns: Sequence[Column]
    header: Header


def recognise(
    sheet: Sheet, protocol: Protocol, layout: Layout, options: Options, kind: str | None
) -> Recognised:
    """Raises `InputError`. The header may lack columns, where nothing fits."""

    def seen_as(name: str | None, columns: Sequence[Column]) -> Recognised:
        return Recognised(name, columns, sheet.header(columns, options))

    if kind and kind in protocol.table_formats:
        return seen_as(kind, protocol.table_formats[kind].columns)

    every = layout.columns(protocol.kinds)
    header = sheet.header(every, options)
    # People's own tables often have an `id` that numbers the rows.
    checks: dict[str, Callable[[str], object]] = {
        "id": RecordId.pattern.fullmatch,
        "kind": lambda text: folded(text) in map(folded, protocol.kinds),
    }
    foreign = {name for name, fits in checks.items() if _is_foreign(header, name, fits)}

    def ours(columns: Sequence[Column]) -> list[Column]:
        return [column for column in columns if column.name not in foreign]

    if "kind" in header.match.positions and "kind" not in foreign:
        return seen_as(None, ours(every))
    if kind:
        return seen_as(kind, ours(layout.columns([kind])))
    return _best(
        [seen_as(name, ours(layout.columns([name]))) for name in protocol.own_kinds]
        + [seen_as(name, table.columns) for name, table in protocol.table_formats.items()],
        sheet.name,
    )


def _is_foreign(header: Header, name: str, fits: Callable[[str], object]) -> bool:
    at = header.match.positions.get(name)
    if at is None:
        return False
    texts = [text for cells in header.below() if (text := cell_at(cells, at).strip())]
    return bool(texts) and not any(map(fits, texts))


def _best(candidates: Sequence[Recognised], sheet_name: str) -> Recognised:
    common = {column.name for column in (*LEADING, *TRAILING)}

    def score(candidate: Recognised) -> tuple[int, bool, bool, int]:
        """Most columns first: a table that lacks one is not another, smaller kind."""
        match = candidate.header.match
        own = len(match.positions.keys() - common)
        named = folded(sheet_name) == folded(candidate.name or "")
        return own, not match.missing, named, -len(match.missing)

    best = max(candidates, key=score)
    if not score(best)[0]:
        names = ", ".join(str(candidate.name) for candidate in candidates)
        found = ", ".join(filter(None, best.header.match.headers))[:300]
        raise InputError("kind_unrecognised", kinds=names, found=found)
    tied = [str(candidate.name) for candidate in candidates if score(candidate) == score(best)]
    if len(tied) > 1 and not best.header.match.missing:
        raise InputError("kind_ambiguous", kinds=", ".join(tied), kind=tied[0])
    return best
