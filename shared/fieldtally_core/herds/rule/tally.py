"""A herd survey's running state: the result at each position, kept up as records come and go."""

from collections.abc import Iterator, Sequence

from ...protocol import Study, Tally
from ...records.flags import Flag
from ...records.problems import Json
from ...records.record import Record
from ..checks import Register, count_flags, flag_herd
from ..records.kinds import COUNT, EXCLUSION, UNEXAMINED, first_count, herd_key, is_infested
from ..settings import Plan
from .decision import CLEAN, INFESTED, UNKNOWN, decide
from .draws import Draw, listed_draws, stream_of

ByHerd = dict[str, dict[str, Record]]
"""Records by id, under the key of their herd. No herd has an empty entry."""


class HerdTally(Tally):
    def __init__(self, study: Study) -> None:
        self.plan = Plan.of(study.settings)
        self._register = study.register
        self._stream = stream_of(study)
        self._held: dict[str, ByHerd] = {COUNT: {}, UNEXAMINED: {}, EXCLUSION: {}}
        self._draws: list[Draw] = []
        self._indexes: dict[str, list[int]] = {}
        self._results = bytearray()
        # Both are caught up with on demand, so that loading many records costs one pass.
        self._exclusions_changed = True
        self._recounted: set[str] = set()

    def add(self, record: Record) -> None:
        key = self._touch(record)
        self._held[record.kind].setdefault(key, {})[record.id] = record

    def remove(self, record: Record) -> None:
        key = self._touch(record)
        by_herd = self._held[record.kind]
        del by_herd[key][record.id]
        if not by_herd[key]:
            del by_herd[key]

    def decide(self) -> Json:
        self._catch_up()
        return decide(self.plan, self._results, len(self._draws))

    def draws(self) -> Sequence[Draw]:
        """From position 1, with exclusions applied."""
        self._catch_up()
        return self._draws

    def results(self) -> bytes:
        """One letter for each of `draws`."""
        self._catch_up()
        return bytes(self._results)

    def excluded(self) -> list[Json]:
        """The drawn herds that the coordinator has taken out, each with the reason."""
        herds = {draw.key: draw for draw in self._stream if draw.key in self._held[EXCLUSION]}
        return [
            {"herd": draw.herd, "village": draw.village, "reason": self._reason(key)}
            for key, draw in herds.items()
        ]

    def flags(self) -> Iterator[Flag]:
        horizon = self.decide()["horizon"]
        register = Register(self._register)
        for kind, by_herd in self._held.items():
            for key, held in sorted(by_herd.items()):
                records = [held[record_id] for record_id in sorted(held)]
                if key not in register:
                    yield from register.stranger_flags(records)
                elif code := self._trouble(kind, key, horizon):
                    yield from flag_herd(records, code)
                if kind == COUNT:
                    yield from count_flags(records)

    def _trouble(self, kind: str, key: str, horizon: int) -> str | None:
        """What is odd in having a record of this kind for a herd of the register."""
        if key in self._held[EXCLUSION]:
            return "herd_counted_but_excluded" if kind == COUNT else None
        if key not in self._indexes:
            return "herd_not_drawn"
        first = self._indexes[key][0]
        if kind == UNEXAMINED and first < horizon and self._results[first] == UNKNOWN:
            return "herd_awaits_exclusion"
        return None

    def _reason(self, key: str) -> str:
        exclusions = self._held[EXCLUSION][key]
        return str(exclusions[min(exclusions)].data["reason"])

    def _touch(self, record: Record) -> str:
        key = herd_key(record.data["herd"])
        if record.kind == EXCLUSION:
            self._exclusions_changed = True
        elif key in self._indexes:
            self._recounted.add(key)
        return key

    def _catch_up(self) -> None:
        if self._exclusions_changed:
            self._exclusions_changed = False
            self._draws = listed_draws(self.plan, self._stream, self._held[EXCLUSION])
            self._results = bytearray([UNKNOWN]) * len(self._draws)
            self._indexes = {}
            for index, draw in enumerate(self._draws):
                self._indexes.setdefault(draw.key, []).append(index)
            self._recounted = self._indexes.keys() & self._held[COUNT].keys()
        for key in self._recounted:
            result = UNKNOWN
            if counts := self._held[COUNT].get(key):
                result = INFESTED if is_infested(first_count(counts.values())) else CLEAN
            for index in self._indexes[key]:
                self._results[index] = result
        self._recounted.clear()
