import sqlite3
import subprocess
import threading
from contextlib import closing
from datetime import date, timedelta

import pytest

from fieldtally.backup.archive import back_up, check_backup
from fieldtally.backup.check import check
from fieldtally.backup.daily import back_up_if_due
from fieldtally.backup.restore import restore
from fieldtally.base.actors import COMMAND_LINE
from fieldtally.studies.setup import create_study
from fieldtally.sync.intake import receive
from fieldtally_core.records.problems import InputError
from tests.running import FIELDTALLY
from tests.survey import PLAN, Survey, count


def run(*arguments):
    return subprocess.run([*FIELDTALLY, *map(str, arguments)], capture_output=True, text=True)


@pytest.fixture
def study(data_folder):
    study = create_study(data_folder, COMMAND_LINE, "Zone", "herds", PLAN, [{"herd": "A"}])
    receive(data_folder, COMMAND_LINE, study, [count(f"herd {n}") for n in range(100)])
    return study


def test_tablets_send_again_what_a_restore_lost_even_one_enrolled_since(server):
    survey = Survey(server)
    backup = run("backup", "--data", server.data).stdout.strip()
    late = survey.enrol("Team late")
    records = survey.counts("AAAAAAAA")
    late.sync(survey.id, records[:3])

    refused = run("restore", backup, "--data", server.data)
    assert (refused.returncode, refused.stderr.count("\n")) == (1, 1)
    assert "Stop the server first" in refused.stderr
    server.kill()
    assert "Zone: 0 records" in run("restore", backup, "--data", server.data).stdout
    assert check(next(server.data.glob("replaced-*")))[0].records == 3

    server.start()
    assert survey.send(*records[3:]).resend is False
    assert late.sync(survey.id).resend is True
    assert late.sync(survey.id, records[:3]).decision["n"] == 8
    authors = [survey.stored()[record["id"]]["author"] for record in records]
    assert authors == ["Team late"] * 3 + ["Team A"] * 5
    assert "Zone: 8 records" in run("check", "--data", server.data).stdout


def test_backup_made_during_writes_holds_whole_batches_only(data_folder, study, tmp_path):
    done = threading.Event()

    def write():
        while not done.is_set():
            receive(data_folder, COMMAND_LINE, study, [count("A") for _ in range(50)])

    writer = threading.Thread(target=write)
    writer.start()
    try:
        for number in range(3):
            back_up(data_folder.path, tmp_path / f"{number}.zip")
    finally:
        done.set()
        writer.join()
    sizes = [check_backup(tmp_path / f"{number}.zip")[0].records for number in range(3)]
    assert all(size >= 100 and size % 50 == 0 for size in sizes)


def test_backup_moves_a_server_to_a_new_machine_with_its_keys(data_folder, study, tmp_path):
    (data_folder.path / "tls").mkdir()
    (data_folder.path / "tls" / "authority.pem").write_text("authority")
    back_up(data_folder.path, tmp_path / "backup.zip")
    studies, _, aside = restore(tmp_path / "backup.zip", tmp_path / "new")
    assert (studies[0].records, aside) == (100, None)
    for name in ("server.key", "tls/authority.pem"):
        assert (tmp_path / "new" / name).read_bytes() == (data_folder.path / name).read_bytes()


def test_cut_backup_is_refused_before_anything_is_replaced(data_folder, study, tmp_path):
    backup = tmp_path / "backup.zip"
    back_up(data_folder.path, backup)
    data_folder.close()
    backup.write_bytes(backup.read_bytes()[:2000])
    with pytest.raises(InputError, match="not a whole Fieldtally backup"):
        restore(backup, data_folder.path)
    assert check(data_folder.path)[0].records == 100


def test_daily_backups_rotate_and_spare_those_made_by_hand(data_folder, study, tmp_path):
    folder = tmp_path / "backups"
    back_up(data_folder.path, folder / "before-the-season.zip")
    for day in (0, 1, 1, 2, 5):
        back_up_if_due(data_folder.path, folder, 3, date(2026, 6, 1) + timedelta(day))
    assert sorted(file.name for file in folder.iterdir()) == [
        "before-the-season.zip",
        "daily-2026-06-02.zip",
        "daily-2026-06-03.zip",
        "daily-2026-06-06.zip",
    ]


@pytest.mark.parametrize(
    ("harm", "cause"),
    [
        ("DELETE FROM log WHERE position = 7", "Entry 7 .* missing"),
        (
            "UPDATE log SET body = replace(body, ':40', ':41') WHERE position = 9",
            "Entry 9 .*not as it was written",
        ),
    ],
)
def test_check_finds_a_log_that_was_tampered_with(data_folder, study, harm, cause):
    with closing(sqlite3.connect(data_folder.path / "fieldtally.db")) as database:
        database.executescript(
            f"DROP TRIGGER log_keeps_its_entries; DROP TRIGGER log_never_changes; {harm}"
        )
    with pytest.raises(InputError, match=cause):
        check(data_folder.path)


def test_check_finds_a_damaged_page_and_a_restore_mends_it(data_folder, study, tmp_path):
    back_up(data_folder.path, tmp_path / "backup.zip")
    data_folder.close()
    with (data_folder.path / "fieldtally.db").open("r+b") as file:
        file.seek(-3 * 4096, 2)
        file.write(b"\xff" * 4096)
    with pytest.raises(InputError, match="cannot be read"):
        check(data_folder.path)
    restore(tmp_path / "backup.zip", data_folder.path)
    assert check(data_folder.path)[0].records == 100


def test_mistyped_folder_is_not_backed_up_as_an_empty_one(tmp_path):
    result = run("backup", "--data", tmp_path / "typo")
    assert (result.returncode, list(tmp_path.iterdir())) == (1, [])
    assert "not a Fieldtally data folder" in result.stderr
