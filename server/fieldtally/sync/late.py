"""Records that were refused only because the study was closed."""

from collections import defaultdict
from typing import Any

from fieldtally_core.records.ledger import DESK

from ..base.actors import Actor
from ..base.limits import MAX_BATCH
from ..data_folder import DataFolder
from ..state.history import VOUCHED, Refused
from .intake import receive


def is_late(refused: Refused) -> bool:
    codes = [problem.code for problem in refused.problems]
    return codes == ["study_closed"] and refused.origin != VOUCHED


def take_in_late(folder: DataFolder, study_id: str) -> int:
    """Send them again as those who sent them, unless dismissed. Returns how many went in."""
    with folder.states.reading(study_id) as state:
        late = list(filter(is_late, state.held()))
    # One that its team has mended since would count twice.
    mended = {refused.sent.get("mends") for refused in late}
    by_sender: dict[Actor, list[Any]] = defaultdict(list)
    for refused in late:
        if refused.id not in mended:
            by_sender[_sender(refused, study_id)].append(refused.sent)
    return sum(
        receipt.status == "accepted"
        for sender, records in by_sender.items()
        for start in range(0, len(records), MAX_BATCH)
        for receipt in receive(folder, sender, study_id, records[start : start + MAX_BATCH])
    )


def _sender(refused: Refused, study_id: str) -> Actor:
    stamp = refused.stamp
    if refused.origin == DESK:
        return Actor(stamp.author_id, stamp.author, "coordinator")
    return Actor(stamp.author_id, stamp.author, "tablet", study_id)
