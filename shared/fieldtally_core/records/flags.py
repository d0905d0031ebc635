"""Warnings about records, as every protocol raises them."""

from collections.abc import Iterable
from typing import Any

from .problems import Problem
from .record import Record

Flag = tuple[str, Problem]
"""A warning, and the id of the record that it is about."""


def flag(record: Record, code: str, field: str, **params: Any) -> Flag:
    """`field` is of the data, or is `observed_on`."""
    return record.id, Problem(code, field if field == "observed_on" else f"data.{field}", params)


def flag_each(records: Iterable[Record], code: str, field: str, **params: Any) -> list[Flag]:
    return [flag(record, code, field, **params) for record in records]
