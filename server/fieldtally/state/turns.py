"""Which entry of a batch changed the decision."""

from collections.abc import Sequence

from fieldtally_core.records.ledger import Shift

from .history import gist
from .study import StudyState


def cause_of_turn(state: StudyState, shifts: Sequence[tuple[str, Shift]]) -> str:
    """The subject of a shift that brought the decision to what it is; blank if none did.

    Found by halving, since a decision can cost as much as the whole survey. Of a batch that turns
    it to and fro, any of the turns to this decision may be named.
    """
    moves = [(subject, shift) for subject, shift in shifts if shift.entered or shift.left]
    reached, applied = gist(state.decision), len(moves)

    def go_to(count: int) -> None:
        nonlocal applied
        for _, shift in reversed(moves[count:applied]):
            state.move(Shift(entered=shift.left, left=shift.entered))
        for _, shift in moves[applied:count]:
            state.move(shift)
        applied = count

    other, same = -1, len(moves)
    while same - other > 1:
        go_to((other + same) // 2)
        if gist(state.tally.decide()) == reached:
            same = applied
        else:
            other = applied
    go_to(len(moves))
    return moves[other][0] if other >= 0 else ""
