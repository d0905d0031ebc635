"""Nested results as the rows of one long table, with each figure beside its error and bounds."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

ESTIMATE_COLUMNS = ("part", "quantity", "index", "estimate", "se", "lower", "upper", "text")

Row = dict[str, Any]

_BESIDE = {
    "estimate": ("estimate", "N", "mean"),
    "se": ("se", "sd"),
    "lower": ("lower", "lcl"),
    "upper": ("upper", "ucl"),
    "text": ("reason",),
}
_FOR_PAGES = {"curves", "map", "sites", "files", "cages", "needed", "warnings", "infested_draws"}
"""What only draws a plot or lists rows that have a table of their own."""
_NAMES = ("species", "site", "series", "months", "year")
"""The keys that tell the entries of a list apart."""


def rows_of(results: Mapping[str, Any], part: str = "") -> Iterator[Row]:
    """A figure with a value for each occasion has a row for each, numbered in `index`.

    >>> list(rows_of({"Mt": {"N": 31.5, "se": 2.0}}))
    [{'part': 'Mt', 'quantity': 'N', 'estimate': 31.5, 'se': 2.0}]
    """
    keys = _figure_keys(results)
    if keys:
        yield from _rows(part, keys["estimate"], {name: results[key] for name, key in keys.items()})
    for key, value in results.items():
        inner = f"{part}/{key}" if part else key
        if key in keys.values() or (key in _FOR_PAGES and _is_nested(value)):
            continue
        if isinstance(value, Mapping):
            yield from rows_of(value, inner)
        elif _is_list(value) and value and all(isinstance(entry, Mapping) for entry in value):
            for number, entry in enumerate(value, 1):
                rest = {name: own for name, own in entry.items() if name not in _NAMES}
                yield from rows_of(rest, f"{inner}/{_name(entry) or number}")
        elif value is not None and not (_is_list(value) and any(map(_is_nested, value))):
            first = value[0] if _is_list(value) and value else value
            yield from _rows(
                part, key, {"text" if isinstance(first, str | bool) else "estimate": value}
            )


def _figure_keys(results: Mapping[str, Any]) -> dict[str, str]:
    """By column, the key that fills it. Empty unless these results hold an estimate."""
    keys = {}
    for column, names in _BESIDE.items():
        found = [n for n in names if n in results and not isinstance(results[n], Mapping)]
        keys |= {column: found[0]} if found else {}
    # A model's status is about its estimate, and a decision's is not.
    if "se" in keys and "status" in results:
        keys["text"] = "status"
    return keys if "estimate" in keys else {}


def _rows(part: str, quantity: str, cells: Row) -> Iterator[Row]:
    place = {"part": part, "quantity": quantity}
    lengths = [len(value) for value in cells.values() if _is_list(value)]
    if not lengths:
        yield place | cells
    for at in range(min(lengths, default=0)):
        own = {name: value[at] if _is_list(value) else value for name, value in cells.items()}
        yield place | {"index": at + 1} | own


def _name(entry: Mapping[str, Any]) -> str:
    values = [entry[key] for key in _NAMES if key in entry]
    # A trapping session goes by its first night.
    values += entry["nights"][:1] if _is_list(entry.get("nights")) else []
    return "/".join("+".join(map(str, v)) if _is_list(v) else str(v) for v in values)


def _is_list(value: object) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, str)


def _is_nested(value: object) -> bool:
    return isinstance(value, Mapping) or _is_list(value)
