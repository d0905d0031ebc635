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
_NAMES = ("species", "site", "series", "months", "year")
"""The keys that tell the entries of a list apart."""
_JUDGEMENTS = {"AICc", "weight", "dic", "c_hat", "p_value", "model", "verdict", "reason"}
_FOR_PLOTS = {"curves", "sites"}


def rows_of(results: Mapping[str, Any], part: str = "", outer: bool = True) -> Iterator[Row]:
    """A figure with a value for each occasion has a row for each, numbered in `index`.

    Plain values are kept where they are `outer`: near the top, or of a session or a period. Deeper
    ones are working, unless they rank or test a model.

    >>> list(rows_of({"Mt": {"N": 31.5, "se": 2.0}}))
    [{'part': 'Mt', 'quantity': 'N', 'estimate': 31.5, 'se': 2.0}]
    """
    keys = _figure_keys(results)
    # A model's status is about its estimate, and a decision's is not.
    if "se" in keys and "status" in results and not outer:
        keys["text"] = "status"
    if keys:
        yield from _rows(part, keys["estimate"], {name: results[key] for name, key in keys.items()})
    for key, value in results.items():
        inner = f"{part}/{key}" if part else key
        if value is None or key in keys.values() or key in _FOR_PLOTS:
            continue
        if isinstance(value, Mapping):
            yield from rows_of(value, inner, outer=not part or key == "by_year")
        elif _is_list(value):
            for entry in value if part != "decision" else ():
                if isinstance(entry, Mapping) and (name := _name(entry)):
                    rest = {own: entry[own] for own in entry if own not in _NAMES}
                    yield from rows_of(rest, f"{inner}/{name}")
        elif outer or key in _JUDGEMENTS:
            column = "text" if isinstance(value, str | bool) else "estimate"
            yield {"part": part, "quantity": key, column: value}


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


def _name(entry: Mapping[str, Any]) -> str:
    values = [entry[key] for key in _NAMES if key in entry]
    # A trapping session goes by its first night.
    values += entry["nights"][:1] if _is_list(entry.get("nights")) else []
    return "/".join("+".join(map(str, v)) if _is_list(v) else str(v) for v in values)


def _is_list(value: object) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, str)
