"""Small facts about a study that spare reading its log. They are stored among its fits."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from typing import Any

from fieldtally_core.records.problems import Json
from fieldtally_core.registry import RULES

from ..base.errors import Unavailable
from .database import Connections
from .fits import Fits

_PREFIX = "summary."


class Summaries:
    """Each is true of one entry of the log, `at` a position and mark, under one release's rules."""

    def __init__(self, connections: Connections, fits: Fits) -> None:
        self._sql, self._fits = connections, fits
        self._known: dict[tuple[str, str], Json] = {}

    def get(self, study_id: str, name: str, at: Sequence[Any]) -> Json | None:
        """Shared between readers: do not change it."""
        stamp, kept = _stamp(at), self._known.get((study_id, name))
        if kept is None or kept["of"] != stamp:
            try:
                kept = self._fits.result(study_id, _PREFIX + name)
            except ValueError:  # Damaged: it is made again.
                return None
            if kept is None or kept.get("of") != stamp:
                return None
            self._known[study_id, name] = kept
        return kept.get("summary")

    def remember(self, study_id: str, name: str, at: Sequence[Any], summary: Json) -> None:
        """Until this process ends. It costs no write."""
        self._known[study_id, name] = {"of": _stamp(at), "summary": summary}

    def keep(self, study_id: str, name: str, at: Sequence[Any], summary: Json) -> None:
        kept = self._known[study_id, name] = {"of": _stamp(at), "summary": summary}
        with suppress(Unavailable), self._sql.writing():
            if self._sql.row("SELECT 1 FROM studies WHERE id = ?", [study_id]):
                self._fits.keep(study_id, _PREFIX + name, at[0], kept)

    def forget(self, study_id: str) -> None:
        for key in [key for key in list(self._known) if key[0] == study_id]:
            self._known.pop(key, None)
        with suppress(Unavailable):
            sql = "DELETE FROM fits WHERE study = ? AND name LIKE ?"
            self._sql.change(sql, [study_id, f"{_PREFIX}%"])


def _stamp(at: Sequence[Any]) -> list[Any]:
    return [*at, RULES, _release()]


@cache
def _release() -> str:
    return version("fieldtally")
