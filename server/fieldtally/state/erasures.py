"""What has been erased from a study, and by whom."""

from typing import NamedTuple

from fieldtally_core.records.problems import Json

from .history import Stamp


class Erasure(NamedTuple):
    stamp: Stamp
    records: list[str]
    """The ids of all the versions, and the keys of their refused copies."""
    register: list[str]
    """The keys of the rows whose details were erased."""


class Erasures:
    def __init__(self) -> None:
        self.all: list[Erasure] = []
        self.records: dict[str, Stamp] = {}
        """Of the first erasure of each."""
        self.photos: set[str] = set()

    def add(self, stamp: Stamp, body: Json) -> None:
        self.all.append(Erasure(stamp, body["records"], body["register"]))
        self.photos.update(body["photos"])
        for subject in body["records"]:
            self.records.setdefault(subject, stamp)
