"""An import goes in slices: others write in between, and nobody ever sees a part of it."""

import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from fieldtally.backup.archive import back_up
from fieldtally.backup.restore import restore
from fieldtally.base.actors import COMMAND_LINE
from fieldtally.base.errors import Unavailable
from fieldtally.data_folder import DataFolder
from fieldtally.state import cache
from fieldtally.store import reservations
from fieldtally.transfer import imports
from tests.server.transfer.studies import Study, count, csv_rows

TABLE = "herd,observed_on,animals_examined,animals_infested\n" + "".join(
    f"H{n},2026-06-15,40,0\n" for n in range(35)
)
CRASH = """
import os, sys
from fieldtally.cli import main
from fieldtally.store import reservations
reservations.SLICE = 10
reservations.time.sleep = lambda _: os._exit(9)
main()
"""


@pytest.fixture
def study(data_folder, monkeypatch):
    monkeypatch.setattr(reservations, "SLICE", 10)
    return Study.of_herds(data_folder)


def in_another_thread(job):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(job).result(30)


def rows_on_disk(study):
    sql = "SELECT count(*) FROM log WHERE study = ? AND type = 'record'"
    return study.data_folder.store.connections.row(sql, [study.id])[0]


def test_others_write_while_it_is_checked_and_between_slices(data_folder, study, monkeypatch):
    other, seen, admit = Study.of_herds(data_folder), [], imports.admit

    def meanwhile():
        other.send(count())
        seen.append((rows_on_disk(study), len(csv_rows(study.export()))))

    monkeypatch.setattr(reservations.time, "sleep", lambda _: in_another_thread(meanwhile))
    monkeypatch.setattr(
        imports,
        "admit",
        lambda *given, **more: in_another_thread(meanwhile) or admit(*given, **more),
    )
    assert study.take(TABLE).new == 35
    assert seen == [(0, 0), (10, 0), (20, 0), (25, 0)]
    assert (len(csv_rows(study.export())), len(other.counted)) == (35, 4)


def test_another_process_waits_its_turn_for_the_same_study(data_folder, study, monkeypatch):
    def send():
        with closing(DataFolder(data_folder.path)) as second:
            imports_own, study.data_folder = study.data_folder, second
            with pytest.raises(Unavailable):
                study.send(count())
            study.data_folder = imports_own

    monkeypatch.setattr(reservations, "_WAIT_SECONDS", 0.01)
    monkeypatch.setattr(reservations.time, "sleep", lambda _: in_another_thread(send))
    study.take(TABLE)
    assert len(study.counted) == 35


def test_a_commands_import_is_loaded_outside_any_transaction(data_folder, study, monkeypatch):
    study.send(count())
    with closing(DataFolder(data_folder.path)) as command:
        imports.import_file(command, COMMAND_LINE, study.id, TABLE.encode())
    connection, advanced, held = data_folder.store.connections.db.conn, cache.advanced, set()
    monkeypatch.setattr(cache, "_FEW_ENTRIES", 10)
    monkeypatch.setattr(
        cache, "advanced", lambda *given: held.add(connection.in_transaction) or advanced(*given)
    )
    study.send(count("H2"))
    assert (held, len(study.counted)) == ({False}, 37)


def test_the_interpreter_is_shared_more_finely_only_meanwhile(study, monkeypatch):
    interval = sys.getswitchinterval
    before, during = interval(), []
    monkeypatch.setattr(reservations.time, "sleep", lambda _: during.append(interval()))
    study.take(TABLE)
    assert during[0] < before
    assert interval() == pytest.approx(before, abs=2e-6)


def test_a_failure_half_way_stores_nothing(study, monkeypatch):
    def fail(_):
        monkeypatch.setattr(reservations.time, "sleep", lambda _: None)
        raise Unavailable("disk_full")

    monkeypatch.setattr(reservations.time, "sleep", fail)
    with pytest.raises(Unavailable):
        study.take(TABLE)
    assert (rows_on_disk(study), study.counted) == (0, [])


def test_a_crash_half_way_stores_nothing_even_through_a_restore(data_folder, study, tmp_path):
    study.send(count())
    (tmp_path / "t.csv").write_text(TABLE)
    arguments = ["import", tmp_path / "t.csv", "--data", data_folder.path, "--study", study.id]
    assert subprocess.run([sys.executable, "-c", CRASH, *arguments]).returncode == 9
    assert (rows_on_disk(study), len(study.counted)) == (11, 1)

    back_up(data_folder.path, tmp_path / "backup.zip")
    for _ in range(2):  # The second also takes in what the folder holds.
        restore(tmp_path / "backup.zip", tmp_path / "restored")
    with closing(DataFolder(tmp_path / "restored")) as restored:
        study.data_folder = restored
        assert (rows_on_disk(study), len(study.counted)) == (1, 1)

    study.data_folder = data_folder
    study.send(count("H2"))
    assert (rows_on_disk(study), len(study.counted)) == (2, 2)
    assert study.take(TABLE).new == 35


def test_a_reservation_lets_no_published_entry_be_deleted(data_folder, study):
    study.send(count())
    store = data_folder.store
    with store.reservations.reserved(study.id), pytest.raises(sqlite3.IntegrityError):
        store.connections.change("DELETE FROM log WHERE position = 2")
