"""One page of a long list."""

from collections.abc import Sequence
from typing import Generic, TypeVar
from urllib.parse import urlencode

from flask import request

Row = TypeVar("Row")


class Page(Generic[Row]):
    """The one that the address asks for, or the nearest that exists."""

    def __init__(self, rows: Sequence[Row], size: int) -> None:
        self.total = len(rows)
        self.last = max(1, -(-self.total // size))
        self.number = min(max(1, request.args.get("page", 1, type=int)), self.last)
        self.rows = rows[(self.number - 1) * size : self.number * size]

    def address(self, step: int) -> str:
        return "?" + urlencode({**request.args, "page": self.number + step})
