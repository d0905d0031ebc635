import sqlite3
from contextlib import closing

import pytest

from fieldtally.actors import COMMAND_LINE
from fieldtally.errors import Unavailable
from fieldtally.intake import receive
from fieldtally.office import Office
from fieldtally.results import results_of
from fieldtally.studies import create_study
from fieldtally.views import cache
from fieldtally_core.problems import InputError
from tests.survey import PLAN, Survey, count


def one_herd_study(office):
    return create_study(office, COMMAND_LINE, "Zone", "herds", PLAN, [{"herd": "A"}])


@pytest.mark.parametrize("statement", ["DELETE FROM log", "UPDATE log SET body = '{}'"])
def test_log_cannot_be_rewritten(office, statement):
    one_herd_study(office)
    with pytest.raises(sqlite3.IntegrityError, match="append-only"):
        office.store.connections.change(statement)


def test_commits_wait_for_the_disk(office):
    pragmas = ("journal_mode", "synchronous", "foreign_keys")
    assert [office.store.connections.row(f"PRAGMA {name}")[0] for name in pragmas] == ["wal", 2, 1]


def test_view_sees_what_another_process_wrote(office):
    study = one_herd_study(office)
    assert results_of(office, study).decision["status"] == "continue"
    with closing(Office(office.data)) as other:
        receive(other, COMMAND_LINE, study, [count("A", 1)])
    assert results_of(office, study).decision["status"] == "stop"


def test_view_dropped_from_memory_comes_back_the_same(office, monkeypatch):
    monkeypatch.setattr(cache, "MAX_CACHED_BYTES", 1)
    study = one_herd_study(office)
    receive(office, COMMAND_LINE, study, [count("A", 1), count("A", 99)])
    with office.views.reading(study) as before:
        pass
    results_of(office, one_herd_study(office))
    with office.views.reading(study) as after:
        assert after is not before
        assert (after.decision, after.turns, after.held(), after.arrivals) == (
            before.decision,
            before.turns,
            before.held(),
            before.arrivals,
        )


def test_full_disk_stores_none_of_a_batch_and_the_retry_stores_all(office):
    study, sql = one_herd_study(office), office.store.connections
    batch = [count(f"herd {number}") for number in range(200)]
    sql.row("PRAGMA max_page_count = 1")
    with pytest.raises(Unavailable, match="disk is full"):
        receive(office, COMMAND_LINE, study, batch)
    sql.row("PRAGMA max_page_count = 100000")
    assert {r.status for r in receive(office, COMMAND_LINE, study, batch)} == {"accepted"}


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


def test_newer_database_is_refused_untouched(office):
    office.store.connections.change(
        "INSERT INTO _sqlite_migrations (migration_set, name, applied_at)"
        " VALUES ('fieldtally', 'from_the_future', '2040-01-01')"
    )
    office.close()
    before = (office.data / "fieldtally.db").read_bytes()
    with pytest.raises(InputError, match="newer Fieldtally"):
        Office(office.data)
    assert (office.data / "fieldtally.db").read_bytes() == before


def test_file_that_is_no_database_is_named_and_left_alone(tmp_path):
    (tmp_path / "fieldtally.db").write_text("notes " * 100)
    with pytest.raises(InputError, match=r"fieldtally\.db cannot be read"):
        Office(tmp_path)
    assert (tmp_path / "fieldtally.db").read_text() == "notes " * 100
