"""Nested results as the rows of one long table, with each figure beside its error and bounds."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

ESTIMATE_COLUMNS = ("part", "quantity", "index", "estimate", "se", "lower", "upper", "text")

Row = dict[str, Any]

_BESIDE = {
    "estimate": ("estimate", "mean"),
    "se": ("se", "sd"),
    "lower": ("lower",),
    "upper": ("upper",),
    "text": ("reason",),
}


def rows_of(
    results: Mapping[str, Any], names: Sequence[str] = (), kept: Collection[str] = ()
) -> Iterator[Row]:
    """A list's entries have rows only if they hold one of `names`, the keys that tell them apart.

    Plain values are kept near the top, and in those entries. Deeper ones are working, but for
    verdicts, reasons, and those at or just under a key in `kept`.

    >>> list(rows_of({"weight": {"mean": 31.5, "se": 2.0}}))
    [{'part': 'weight', 'quantity': 'mean', 'estimate': 31.5, 'se': 2.0}]
    """

    def walk(found: Mapping[str, Any], part: str, outer: bool) -> Iterator[Row]:
        if keys := _figure_keys(found):
            cells = {column: found[key] for column, key in keys.items()}
            yield from _rows(part, keys["estimate"], cells)
        for key, value in found.items():
            inner = f"{part}/{key}" if part else key
            if value is None or key in keys.values():
                continue
            if isinstance(value, Mapping):
                yield from walk(value, inner, not part or key in kept)
            elif _is_list(value):
                for entry in value if part != "decision" else ():
                    if isinstance(entry, Mapping) and (name := _name(entry, names)):
                        rest = {own: entry[own] for own in entry if own not in names}
                        yield from walk(rest, f"{inner}/{name}", True)
            elif outer or key in ("verdict", "reason", *kept):
                column = "text" if isinstance(value, str | bool) else "estimate"
                yield {"part": part, "quantity": key, column: value}

    return walk(results, "", True)


def _figure_keys(results: Mapping[str, Any]) -> dict[str, str]:
    """By column, the key that fills it. Empty unless these results hold an estimate."""
    keys: dict[str, str] = {}
    for column, names in _BESIDE.items():
        found = [n for n in names if n in results and not isinstance(results[n], Mapping)]
        keys |= {column: found[0]} if found else {}
    return keys if "estimate" in keys else {}


def _rows(part: str, quantity: str, cells: Row) -> Iterator[Row]:
    place = {"part": part, "quantity": quantity}
    lengths = [len(value) for value in cells.values() if _is_list(value)]
    if not lengths:
        yield place | cells
    for at in range(min(lengths, default=0)):
        own = {name: value[at] if _is_list(value) else value for name, value in cells.items()}
        yield place | {"index": at + 1} | own


def _name(entry: Mapping[str, Any], names: Sequence[str]) -> str:
    values = [entry[key] for key in names if key in entry]
    return "/".join("+".join(map(str, v)) if _is_list(v) else str(v) for v in values)


def _is_list(value: object) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, str)
