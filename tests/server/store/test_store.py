import sqlite3
from contextlib import closing

import pytest

from fieldtally.base.actors import COMMAND_LINE
from fieldtally.base.errors import Unavailable
from fieldtally.data_folder import DataFolder
from fieldtally.state import cache
from fieldtally.studies.results import results_of
from fieldtally.studies.setup import create_study
from fieldtally.sync.intake import receive
from fieldtally_core.records.problems import InputError
from tests.survey import PLAN, Survey, count


def one_herd_study(data_folder):
    return create_study(data_folder, COMMAND_LINE, "Zone", "herds", PLAN, [{"herd": "A"}])


@pytest.mark.parametrize("statement", ["DELETE FROM log", "UPDATE log SET body = '{}'"])
def test_log_cannot_be_rewritten(data_folder, statement):
    one_herd_study(data_folder)
    with pytest.raises(sqlite3.IntegrityError, match="append-only"):
        data_folder.store.connections.change(statement)


def test_commits_wait_for_the_disk(data_folder):
    pragmas = ("journal_mode", "synchronous", "foreign_keys")
    assert [data_folder.store.connections.row(f"PRAGMA {name}")[0] for name in pragmas] == [
        "wal",
        2,
        1,
    ]


def test_state_sees_what_another_process_wrote(data_folder):
    study = one_herd_study(data_folder)
    assert results_of(data_folder, study).decision["status"] == "continue"
    with closing(DataFolder(data_folder.path)) as other:
        receive(other, COMMAND_LINE, study, [count("A", 1)])
    assert results_of(data_folder, study).decision["status"] == "stop"


def test_state_dropped_from_memory_comes_back_the_same(data_folder, monkeypatch):
    monkeypatch.setattr(cache, "MAX_CACHED_BYTES", 1)
    study = one_herd_study(data_folder)
    receive(data_folder, COMMAND_LINE, study, [count("A", 1), count("A", 99)])
    with data_folder.states.reading(study) as before:
        pass
    results_of(data_folder, one_herd_study(data_folder))
    with data_folder.states.reading(study) as after:
        assert after is not before
        assert (after.decision, after.turns, after.held(), after.arrivals) == (
            before.decision,
            before.turns,
            before.held(),
            before.arrivals,
        )


def test_full_disk_stores_none_of_a_batch_and_the_retry_stores_all(data_folder):
    study, sql = one_herd_study(data_folder), data_folder.store.connections
    batch = [count(f"herd {number}") for number in range(200)]
    sql.row("PRAGMA max_page_count = 1")
    with pytest.raises(Unavailable, match="disk is full"):
        receive(data_folder, COMMAND_LINE, study, batch)
    sql.row("PRAGMA max_page_count = 100000")
    assert {r.status for r in receive(data_folder, COMMAND_LINE, study, batch)} == {"accepted"}


def test_busy_database_gives_503_with_no_receipt_and_the_retry_goes_through(server):
    survey = Survey(server)
    body = {"records": [count("A")]}
    with closing(sqlite3.connect(server.data / "fieldtally.db")) as other:
        other.execute("BEGIN IMMEDIATE")
        reply = survey.post(json=body)
    assert (reply.status_code, reply.json()["code"]) == (503, "database_busy")
    assert "receipts" not in reply.json()
    assert reply.headers["Retry-After"]
    assert survey.post(json=body).json()["receipts"][0]["status"] == "accepted"


def test_newer_database_is_refused_untouched(data_folder):
    data_folder.store.connections.change(
        "INSERT INTO _sqlite_migrations (migration_set, name, applied_at)"
        " VALUES ('fieldtally', 'from_the_future', '2040-01-01')"
    )
    data_folder.close()
    before = (data_folder.path / "fieldtally.db").read_bytes()
    with pytest.raises(InputError, match="newer Fieldtally"):
        DataFolder(data_folder.path)
    assert (data_folder.path / "fieldtally.db").read_bytes() == before


def test_file_that_is_no_database_is_named_and_left_alone(tmp_path):
    (tmp_path / "fieldtally.db").write_text("notes " * 100)
    with pytest.raises(InputError, match=r"fieldtally\.db cannot be read"):
        DataFolder(tmp_path)
    assert (tmp_path / "fieldtally.db").read_text() == "notes " * 100
