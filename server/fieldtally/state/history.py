"""What the log says beside the records themselves."""

from typing import Any, NamedTuple

from fieldtally_core.records.ledger import Action
from fieldtally_core.records.problems import Json, Problem

from ..store.log import Entry

VOUCHED = "vouched"
NEW_RULES, RESTORE = "rules", "restore"
"""The causes of a change of decision that no record or setting made."""


class Stamp(NamedTuple):
    """Where an entry stands in the log, who put it there and when."""

    position: int
    author_id: str
    author: str
    at: str


class Review(NamedTuple):
    stamp: Stamp
    action: Action
    reason: str
    order: int


class Refused(NamedTuple):
    """A record that was refused, held for the coordinator."""

    stamp: Stamp
    key: str
    """Stands for its content, since its id may be missing or taken."""
    id: str | None
    sent: Any
    problems: list[Problem]
    origin: str


class DecisionChange(NamedTuple):
    """A change of decision."""

    stamp: Stamp
    cause: str
    """The id of the record whose arrival or review changed it; blank for a change of settings;
    or `NEW_RULES` or `RESTORE`."""
    decision: Json


def review_order(entry: Entry, body: Json) -> int:
    """Which of a record's reviews is the latest, in whatever order a restore brings them back."""
    return int(body.get("order", entry.position))


def gist(decision: Json) -> tuple[Any, Any, Any]:
    return decision["status"], decision.get("verdict"), decision.get("scope")
