"""A study's flags, kept by night and by animal, so that a record costs only those it touches."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import TypeVar

from ...protocol import Study
from ...records.flags import Flag
from ...records.record import Record
from ..records.fieldwork import Capture, Fieldwork, in_order
from ..records.kinds import CAPTURE, PLOT, ROUND
from ..records.tags import UNMARKED, NearTags
from . import warnings

Held = TypeVar("Held")


class FlagIndex:
    """Holds for one set of merges: they say which captures are one animal's."""

    def __init__(self, study: Study, merges: Iterable[Record]) -> None:
        self._work = Fieldwork(study, merges)
        self._plots: dict[str, Record] = {}
        self._rounds: dict[str, dict[str, Record]] = defaultdict(dict)
        self._by_night: dict[str, dict[str, Capture]] = defaultdict(dict)
        self._by_animal: dict[str, dict[str, Capture]] = defaultdict(dict)
        self._tags: dict[str, int] = {}
        """How many captures have each tag."""
        self._near = NearTags()
        self._first_nights: dict[str, str] = {}
        self._stale_nights: set[str] = set()
        self._stale_animals: set[str] = set()
        self._stale_tags: set[str] = set()
        self._suspects: dict[str, list[Capture]] = {}
        """The animals known by one tag, which could be a slip for another."""
        # The first and last are by night, the others by animal.
        self._of_captures: dict[str, list[Flag]] = {}
        self._of_animals: dict[str, list[Flag]] = {}
        self._of_near_tags: dict[str, list[Flag]] = {}
        self._of_nights: dict[str, list[Flag]] = {}

    def move(self, record: Record, sign: int) -> None:
        """A record enters with the sign 1, and leaves with -1."""
        if record.kind == PLOT:
            _move(self._plots, record.id, record, sign)
        elif record.kind == ROUND:
            _move(self._rounds[record.observed_on], record.id, record, sign)
            self._stale_nights.add(record.observed_on)
        elif record.kind == CAPTURE:
            self._move_capture(Capture.of(record, self._work.plan), sign)

    def flags(self) -> list[Flag]:
        self._check_nights()
        self._check_animals()
        captures = chain.from_iterable(night.values() for night in self._by_night.values())
        return [
            *_listed(self._of_captures),
            *_listed(self._of_animals),
            *_listed(self._of_near_tags),
            *_listed(self._of_nights),
            *warnings.plot_flags(in_order(self._plots.values()), captures, self._work),
            *warnings.merge_flags(self._work.merges, self._tags),
        ]

    def _move_capture(self, capture: Capture, sign: int) -> None:
        _move(self._by_night[capture.night], capture.record.id, capture, sign)
        self._stale_nights.add(capture.night)
        if capture.tag == UNMARKED:
            return
        animal = self._work.animal(capture.tag)
        _move(self._by_animal[animal], capture.record.id, capture, sign)
        self._stale_animals.add(animal)
        self._stale_tags.add(capture.tag)
        self._tags[capture.tag] = self._tags.get(capture.tag, 0) + sign
        if not self._tags[capture.tag]:
            del self._tags[capture.tag]

    def _check_nights(self) -> None:
        work = self._work
        for night in self._stale_nights:
            captures, rounds = _sorted(self._by_night[night]), self._rounds[night].values()
            of_each = (warnings.capture_flags(capture, work) for capture in captures)
            _keep(self._of_captures, night, chain.from_iterable(of_each))
            _keep(self._of_nights, night, warnings.night_flags(captures, in_order(rounds), work))
        self._stale_nights.clear()

    def _check_animals(self) -> None:
        animals, tags = self._stale_animals, self._stale_tags
        for animal in animals:
            captures = _sorted(self._by_animal[animal])
            _keep(self._of_animals, animal, warnings.animal_flags(captures))
            own_tags = {capture.tag for capture in captures}
            tags |= own_tags
            _keep(self._suspects, animal, captures if own_tags == {animal} else [])
            if captures:
                self._first_nights[animal] = captures[0].night
        for tag in tags:
            self._near.add(tag)
        # A tag's arrival, departure or first night bears on the tags that resemble it.
        if self._suspects.keys() - animals:
            animals.update(*map(self._near.of, tags))
        for animal in animals:
            captures = self._suspects.get(animal, [])
            found = warnings.near_tag_flags(captures, self._known_near) if captures else ()
            _keep(self._of_near_tags, animal, found)
        animals.clear()
        tags.clear()

    def _known_near(self, tag: str, night: str) -> list[str]:
        return [
            other
            for other in self._near.of(tag)
            if other in self._tags and self._first_nights[self._work.animal(other)] <= night
        ]


def _move(held: dict[str, Held], record_id: str, value: Held, sign: int) -> None:
    if sign > 0:
        held[record_id] = value
    else:
        del held[record_id]


def _sorted(captures: Mapping[str, Capture]) -> list[Capture]:
    return sorted(captures.values(), key=lambda capture: (capture.night, capture.record.id))


def _keep(lists: dict[str, list[Held]], key: str, items: Iterable[Held]) -> None:
    """Only lists that hold something."""
    if kept := list(items):
        lists[key] = kept
    else:
        lists.pop(key, None)


def _listed(flags: Mapping[str, list[Flag]]) -> Iterator[Flag]:
    return chain.from_iterable(flags[key] for key in sorted(flags))
