"""A team outlasts its tablet: a new one takes over its areas, its records and their questions."""

from ..base.actors import Actor
from ..base.errors import Conflict, NotFound
from ..data_folder import DataFolder


def take_over(folder: DataFolder, actor: Actor, study_id: str, new: str, old: str) -> None:
    """Taking over in the other direction undoes it. The old tablet is not revoked."""
    tablets = {tablet.id: tablet for tablet in folder.store.tablets.of_study(study_id)}
    if new not in tablets or old not in tablets:
        raise NotFound("no_such_tablet")
    if new == old or tablets[new].revoked_at:
        raise Conflict("cannot_take_over")
    with folder.states.writing(study_id, actor) as writer:
        study = writer.state.study
        successors = {one: new if to == old else to for one, to in study.successors.items()}
        successors[old] = new
        successors.pop(new, None)
        shares = dict(study.assignments)
        if areas := shares.pop(old, None):
            shares[new] = sorted({*areas, *shares.get(new, ())})
        writer.append("study", "", {"successors": successors, "assignments": shares})
