"""`--where HEADER=VALUE`, which picks rows alike in a table and in a logger's export."""

from collections.abc import Iterable, Sequence

from ..records.problems import InputError, examples
from .cell_text import cell_key, tidy
from .spelling import folded

_LISTED = 30


def parse_where(words: Iterable[str]) -> dict[str, list[str]]:
    """The wanted values, by header. Raises `InputError`."""
    wanted: dict[str, list[str]] = {}
    for header, equals, value in (text.partition("=") for text in words):
        if not (header.strip() and equals):
            raise InputError("where_option", "where")
        wanted.setdefault(header.strip(), []).append(value.strip())
    return wanted


def column_headed(header: str, titles: Sequence[str]) -> int | None:
    """To the letter, or else however it is spelt."""
    if header in titles:
        return titles.index(header)
    keys = [folded(title) for title in titles]
    return keys.index(folded(header)) if folded(header) and folded(header) in keys else None


def listed(names: Iterable[str]) -> str:
    """Headers or values to choose from, for a message."""
    return examples([name for name in names if name], _LISTED) or "—"


class ColumnValues:
    """The values met in one column, and those that are wanted of it."""

    def __init__(self, wanted: Iterable[str] = ()) -> None:
        self._wanted = {cell_key(value): value for value in wanted}
        self._met: dict[str, str] = {}

    def meet(self, cell: object) -> bool:
        """Whether it is wanted."""
        if (key := cell_key(cell)) not in self._met:
            self._met[key] = tidy(str(cell))[:40]
        return key in self._wanted

    def met(self) -> list[str]:
        return sorted(filter(None, self._met.values()))

    def absent(self) -> list[str]:
        """Wanted and never met, which is likelier a slip than an empty site."""
        return [value for key, value in self._wanted.items() if key not in self._met]
