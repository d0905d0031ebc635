"""Puts a backup in place, with all that the folder it replaces can still add to it."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import NamedTuple

from fieldtally_core.records.problems import InputError, Problem

from ..base.errors import Damaged
from ..state import StudyStates
from ..state.upgrade import adopt_new_rules
from ..store import DATABASE_FILE, TLS_FOLDER, Store
from ..store.backup_status import note_backup_failure
from ..store.salvage import carry_tables, last_written, salvage
from ..store.scratch import scratch_folder
from ..store.signing import KEY_FILE
from ..store.upkeep import in_use
from ..store.wholeness import has_database
from .archive import examine_unpacked, timestamp, unpack
from .carry_over import Carried, Source, carry_over
from .check import StudyCheck, check
from .photos import photos_to_restore, restore_photos

_DATABASE = (DATABASE_FILE, f"{DATABASE_FILE}-wal", f"{DATABASE_FILE}-shm")
_CONTENTS = (*_DATABASE, KEY_FILE)


class Restored(NamedTuple):
    studies: list[StudyCheck]
    """The backup's sound studies, as it held them."""
    report: list[Problem]
    aside: Path | None
    """The folder that now holds what was replaced."""


def restore(backup: Path, data: Path) -> Restored:
    """Nothing in `data` is touched until the new database is complete and checked."""
    if in_use(data / DATABASE_FILE):
        raise InputError("data_in_use", path=str(data))
    data.mkdir(mode=0o700, parents=True, exist_ok=True)
    with scratch_folder(data) as scratch:
        folder = scratch / "restored"
        report = [
            Problem("restored_from", "", {"name": backup.name, "made": unpack(backup, folder)})
        ]
        studies, faults = examine_unpacked(folder, backup)
        # Every database is closed before it is moved: Windows insists.
        with ExitStack() as opened:
            sources = []
            if faults:
                report.append(Problem("restored_damaged"))
                sources.append(_salvaged(folder, scratch / "backup", opened, faults))
                for name in _DATABASE:
                    (folder / name).unlink(missing_ok=True)
            target = _opened(folder, opened)
            backed_up = sources[0].store if faults else target
            replaced, verdict = _replaced(data, folder, backed_up, opened)
            sources += [replaced] if replaced else []
            report += [Problem(verdict), *_merge(target, sources)]
            photos, lost = photos_to_restore(backup, data, target)
            report += lost
            target.restores.add(report)
            target.erasure.purge()
            report = [with_name(target, line) for line in report]
        check(folder)
        aside = _swap(folder, data, same_server=verdict != "restored_over_another")
        restore_photos(backup, data, photos)
    note_backup_failure(data, None)
    return Restored(studies, report, aside)


def with_name(store: Store, line: Problem) -> Problem:
    """A line of a restore's report, with its study's name in place of the id."""
    if "study" not in line.params:
        return line
    name, _ = store.log.heading(line.params["study"])
    return Problem(line.code, "", {**line.params, "study": name})


def _opened(folder: Path, opened: ExitStack) -> Store:
    store = Store(folder)
    opened.enter_context(closing(store.connections))
    adopt_new_rules(store, StudyStates(store))
    return store


def _salvaged(folder: Path, copy: Path, opened: ExitStack, faults: list[Problem]) -> Source:
    copy.mkdir()
    try:
        whole = salvage(folder / DATABASE_FILE, copy / DATABASE_FILE)
        return Source(_opened(copy, opened), True, whole)
    except Damaged:
        raise Damaged.of(faults or [Problem("restored_unreadable")]) from None


def _replaced(
    data: Path, folder: Path, backup: Store, opened: ExitStack
) -> tuple[Source | None, str]:
    """What the data folder can add, and the code of the line that says so."""
    if not has_database(data):
        return None, "restored_alone"
    with suppress(InputError):
        source = _salvaged(data, folder.parent / "replaced", opened, [])
        key = data / KEY_FILE
        other_key = key.exists() and key.read_bytes() != (folder / KEY_FILE).read_bytes()
        if other_key and source.store.log.studies().keys().isdisjoint(backup.log.studies()):
            return None, "restored_over_another"
        later = last_written(source.store.connections) >= last_written(backup.connections)
        return source._replace(later=later), "restored_whole" if source.whole else "restored_partly"
    return None, "restored_unreadable"


def _merge(target: Store, sources: list[Source]) -> list[Problem]:
    stores = [target, *(source.store for source in sources)]
    report: list[Problem] = []
    deleted = {study.id: study for store in stores for study in store.erasure.deleted_studies()}
    for study_id in dict.fromkeys(one for store in stores for one in store.log.studies()):
        report += _lines(study_id, carry_over(target, study_id, sources))
    for source in sources:
        connections = source.store.connections, target.connections
        carry_tables(*connections, later=source.later, whole=source.whole)
    for study in deleted.values():
        target.erasure.delete_study(study.id, study.author)
    return [line for line in report if line.params["study"] not in deleted]


def _lines(study: str, carried: Carried | None) -> Iterator[Problem]:
    if carried is None:
        yield Problem("restored_study_lost", "", {"study": study})
        return
    counts = {name: carried.added[name] for name in ("record", "review")}
    if any(counts.values()) or carried.added["study"]:
        changes = carried.added["study"]
        yield Problem("restored_carried", "", {"study": study, "changes": changes, **counts})
    if carried.unreadable:
        yield Problem("restored_entries_lost", "", {"study": study, "count": carried.unreadable})
    if carried.turned:
        yield Problem("restored_turned", "", {"study": study})


def _swap(folder: Path, data: Path, *, same_server: bool) -> Path | None:
    (folder / DATABASE_FILE).chmod(0o600)
    names = list(_CONTENTS)
    # Tablets trust their own server's latest authority, and not one that a new laptop has made.
    if (folder / TLS_FOLDER).exists() and not (same_server and (data / TLS_FOLDER).exists()):
        names.append(TLS_FOLDER)
    aside = None
    if replaced := [data / name for name in names if (data / name).exists()]:
        aside = Path(tempfile.mkdtemp(prefix=f"replaced-{timestamp()}-", dir=data))
        for path in replaced:
            path.rename(aside / path.name)
    for name in names:
        if (folder / name).exists():
            (folder / name).rename(data / name)
    return aside
