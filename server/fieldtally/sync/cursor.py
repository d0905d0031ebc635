"""A tablet's place in a study's log, in a form that shows when the server has lost part of it."""

import re
from typing import NamedTuple

_SPELLING = re.compile(r"([0-9]{1,15})\.([0-9]{1,15})\.([\w-]{1,32})(\.s)?", re.ASCII)


class Cursor(NamedTuple):
    pulled: int
    """The position up to which the tablet has the changes."""
    head: int
    """The end of the log at the time: the tablet's accepted records lie at or before it."""
    mark: str
    """Of the entry at `head`."""
    sealed: bool = False
    """Whether the tablet got its changes with their seals."""

    def __str__(self) -> str:
        return f"{self.pulled}.{self.head}.{self.mark}{'.s' if self.sealed else ''}"


def read_cursor(text: str) -> Cursor | None:
    parts = _SPELLING.fullmatch(text)
    if parts is None or int(parts[1]) > int(parts[2]):
        return None
    return Cursor(int(parts[1]), int(parts[2]), parts[3], bool(parts[4]))
