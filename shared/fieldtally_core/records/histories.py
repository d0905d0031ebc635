"""Capture histories: which animal was caught on which occasion."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from ..arrays import Integers, Mask

SEXES = ("female", "male")
UNKNOWN = -1


class Sighting(NamedTuple):
    tag: str
    occasion: int
    """Counted from 0."""
    sex: str | None = None
    """One of the groups; anything else is unknown."""
    released: bool = True


@dataclass(frozen=True, eq=False)
class Histories:
    """One row an animal, each caught at least once. An occasion may have no capture."""

    caught: Mask
    """Animals by occasions."""
    lost: Mask
    """Per animal: it was not released at its last capture."""
    group: Integers
    """Per animal: an index into `groups`, or `UNKNOWN`."""
    groups: tuple[str, ...]
    occasions: tuple[str, ...]
    """A label for each column."""

    @property
    def animals(self) -> int:
        return len(self.caught)

    @classmethod
    def of(
        cls,
        sightings: Iterable[Sighting],
        occasions: Sequence[str],
        groups: Sequence[str] = SEXES,
    ) -> Self:
        """The histories of tagged animals, in order of tag whatever the order of the sightings.

        An animal seen twice on one occasion counts once. Its sex is the one recorded on more
        occasions than any other, and unknown on a tie. It is lost only if it was not released
        on its last occasion: a later capture shows that an earlier loss was a mistake.

        >>> Histories.of([Sighting("007", 2), Sighting("007", 0)], "abc").caught.tolist()
        [[True, False, True]]
        """
        by_tag: defaultdict[str, list[Sighting]] = defaultdict(list)
        for sighting in sightings:
            by_tag[sighting.tag].append(sighting)
        caught = np.zeros((len(by_tag), len(occasions)), dtype=np.bool_)
        lost, group = [], []
        for animal, tag in enumerate(sorted(by_tag)):
            seen = by_tag[tag]
            for sighting in seen:
                caught[animal, sighting.occasion] = True
            last = max(sighting.occasion for sighting in seen)
            lost.append(any(each.occasion == last and not each.released for each in seen))
            group.append(_usual_group(seen, groups))
        return cls(
            caught,
            np.array(lost, dtype=np.bool_),
            np.array(group, dtype=np.int64),
            tuple(groups),
            tuple(occasions),
        )


def _usual_group(seen: Sequence[Sighting], groups: Sequence[str]) -> int:
    votes = [len({each.occasion for each in seen if each.sex == name}) for name in groups]
    most = max(votes, default=0)
    return votes.index(most) if most and votes.count(most) == 1 else UNKNOWN
