"""Fields for query strings, where everything arrives as text."""

from typing import Any

from marshmallow import Schema, fields

from fieldtally_core.records.fields import Count

from ..base.limits import MAX_BATCH


class QueryCount(Count):
    def _deserialize(self, value: Any, *_: Any, **__: Any) -> int:
        digits = value.isascii() and value.isdigit() and len(value) < 20
        return super()._deserialize(int(value) if digits else value)


def switch() -> fields.Boolean:
    return fields.Boolean(load_default=False, error_messages={"invalid": "not_yes_or_no"})


class PageSchema(Schema):
    after = QueryCount(0, 2**53, load_default=0)
    """The `position` of the last one on the page before."""
    limit = QueryCount(1, 20 * MAX_BATCH, load_default=MAX_BATCH)
