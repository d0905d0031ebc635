"""Nested results as the rows of one long table."""

from collections.abc import Iterator, Mapping
from typing import Any

ESTIMATE_COLUMNS = ("part", "quantity", "estimate", "se", "lower", "upper", "text")


def rows_of(results: Mapping[str, Any], part: str = "") -> Iterator[dict[str, Any]]:
    for name, value in results.items():
        if isinstance(value, Mapping):
            yield from rows_of(value, f"{part}/{name}".lstrip("/"))
        elif not isinstance(value, list):
            column = "estimate" if type(value) in (int, float) else "text"
            yield {"part": part, "quantity": name, column: value}
