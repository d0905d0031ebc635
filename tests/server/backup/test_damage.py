"""Damage is noticed, named, and mended by a restore."""

import io
import shutil
import zipfile
from contextlib import closing, suppress
from datetime import date

import pytest

from fieldtally.backup.archive import back_up, check_backup
from fieldtally.backup.check import check
from fieldtally.backup.daily import back_up_if_due
from fieldtally.backup.restore import restore
from fieldtally.cli import main
from fieldtally.data_folder import DataFolder
from fieldtally.store.scratch import scratch_folder
from fieldtally_core.records.problems import InputError
from tests.desk import Desk, Zone, words
from tests.server.backup.harm import overwrite_page, replace_bytes, run_sql
from tests.survey import count

DIGIT = (b'"animals_examined":77', b'"animals_examined":78')
HARMS = {
    "a digit": DIGIT[1],
    "a quote": b'"animals_examined :77',
    "no text": DIGIT[0][:-1] + b"\xff",
}


@pytest.fixture
def data(zone):
    """Closed, with two studies. `zone` has the record that HARMS are aimed at."""
    odd = count(zone.undrawn)
    odd["data"]["animals_examined"] = 77
    zone.send(odd)
    zone.visit("AAP")
    Zone(zone.data_folder).visit("AAAPP")
    zone.data_folder.close()
    return zone.data_folder.path


def run(capsys, *arguments):
    """Anything but an exit would be a traceback."""
    with pytest.raises(SystemExit) as ended:
        main([*map(str, arguments)])
    return ended.value.code or 0, capsys.readouterr().err


@pytest.mark.parametrize("harm", HARMS)
def test_one_damaged_byte_fails_check_and_backup_and_spares_the_rest(data, zone, tmp_path, harm):
    replace_bytes(data, DIGIT[0], HARMS[harm])
    with pytest.raises(InputError, match=r"Restore a backup|fieldtally restore"):
        check(data)
    with pytest.raises(InputError, match="not a good backup"):
        back_up(data, tmp_path / "out" / "season.zip")
    assert [file.name for file in (tmp_path / "out").iterdir()] == ["season-damaged.zip"]
    with closing(DataFolder(data)) as folder:
        desk = Desk(folder)
        for text in ("Damaged", "5 records", "The latest backup failed"):
            assert text in desk.read("/")
        assert "backup" in words(desk.get(zone.path, 503))

    studies, report, _ = restore(tmp_path / "out" / "season-damaged.zip", tmp_path / "new")
    assert [study.records for study in studies] == [5]
    assert "restored_entries_lost" in [line.code for line in report]
    assert [study.records for study in check(tmp_path / "new")] == [3, 5]


def test_an_entry_damaged_in_the_backup_is_taken_from_the_folder(data, tmp_path):
    harmed = shutil.copytree(data, tmp_path / "harmed")
    replace_bytes(harmed, *DIGIT)
    with suppress(InputError):
        back_up(harmed, tmp_path / "b.zip")
    restore(tmp_path / "b-damaged.zip", data)
    assert [study.records for study in check(data)] == [4, 5]


def test_a_study_whose_set_up_is_damaged_is_listed_and_the_other_restored(data, zone, tmp_path):
    run_sql(data, f"UPDATE log SET body = '{{' WHERE study = '{zone.id}' AND position = 1")
    with closing(DataFolder(data)) as folder:
        assert zone.id in Desk(folder).read("/")
    with suppress(InputError):
        back_up(data, tmp_path / "b.zip")
    assert "restored_study_lost" in [
        line.code for line in restore(tmp_path / "b-damaged.zip", data).report
    ]
    assert [study.records for study in check(data)] == [5]


def test_rotation_never_drops_the_last_good_backup(data, tmp_path):
    back_up_if_due(data, tmp_path / "daily", 1, date(2026, 6, 1))
    replace_bytes(data, *DIGIT)
    for day in (2, 3):
        with pytest.raises(InputError, match="not a good backup"):
            back_up_if_due(data, tmp_path / "daily", 1, date(2026, 6, day))
    names = sorted(file.name for file in (tmp_path / "daily").iterdir())
    assert names == ["daily-2026-06-01.zip", "daily-2026-06-03-damaged.zip"]


def test_scratch_left_by_a_killed_backup_goes_and_that_of_a_running_one_stays(data, tmp_path):
    out = tmp_path / "out"
    for name in (".partial-old/fieldtally.db", ".partial-new/work/x", ".partial-theirs/notes"):
        (out / name).parent.mkdir(parents=True)
        (out / name).touch()
    with scratch_folder(out) as running:
        back_up(data, out / "b.zip")
        assert running.exists()
    assert sorted(file.name for file in out.iterdir()) == [".partial-theirs", "b.zip"]


def test_overview_gives_a_failure_the_last_good_backups_age_and_a_download(
    data, tmp_path, monkeypatch
):
    with closing(DataFolder(data)) as folder:
        desk = Desk(folder)
        assert "There is no good backup yet" in desk.read("/")
        with monkeypatch.context() as past:
            past.setattr("fieldtally.base.clock.now", lambda: "2020-01-01T00:00:00+00:00")
            back_up(data, tmp_path / "good.zip")
        with pytest.raises(InputError):
            back_up_if_due(data, tmp_path / "good.zip" / "no folder", 14, date.today())
        for text in ("No backup could be written in", "days old"):
            assert text in desk.read("/")
        content = desk.form("/", "/backups")().data
        assert "less than an hour old" in desk.read("/")
    assert "server.key" in zipfile.ZipFile(io.BytesIO(content)).namelist()
    (tmp_path / "download.zip").write_bytes(content)
    assert len(check_backup(tmp_path / "download.zip")) == 2
    assert not list(data.glob(".partial-*"))


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("server.key", None, "has lost its server.key"),
        ("server.key", "0" * 64, "key"),
        ("fieldtally.db", None, "missing or empty"),
        ("fieldtally.db", "", "missing or empty"),
        ("[fs]*", None, "missing or empty"),
    ],
)
def test_part_of_a_data_folder_is_refused_until_restored(data, capsys, name, content, cause):
    back_up(data, data / "backups" / "b.zip")
    for file in data.glob(name):
        file.unlink() if content is None else file.write_text(content)
    left = sorted(data.iterdir())
    for command in (["serve", "--port", 0], ["token"], ["check"], ["backup"]):
        status, error = run(capsys, *command, "--data", data)
        assert (status, cause in error, "estore" in error) == (1, True, True)
    assert sorted(data.iterdir()) == left
    restore(data / "backups" / "b.zip", data)
    assert len(check(data)) == 2


def test_a_new_key_is_made_only_for_one_that_is_lost(data, capsys):
    assert run(capsys, "new-key", "--data", data)[0] == 1
    (data / "server.key").unlink()
    assert run(capsys, "new-key", "--data", data)[0] == 0
    assert len(check(data)) == 2


def test_a_damaged_page_gives_a_cause_everywhere_and_a_restore_mends_it(
    data, zone, tmp_path, capsys
):
    with closing(DataFolder(data)) as folder:
        cookie = Desk(folder).client.get_cookie("fieldtally").value
    back_up(data, tmp_path / "good.zip")
    pages = (data / "fieldtally.db").stat().st_size // 4096
    for page in range(0, pages, 5):
        harmed = shutil.copytree(data, tmp_path / str(page))
        overwrite_page(harmed, page)
        for command in (["check"], ["backup"], ["token"], ["export", "--study", zone.id]):
            status, error = run(capsys, *command, "--data", harmed)
            assert not status or (error.count("\n"), "estore" in error) == (1, True), error
        with suppress(InputError), closing(DataFolder(harmed)) as folder:
            desk = Desk(folder, None)
            desk.client.set_cookie("fieldtally", cookie)
            for address in ("/", "/backups", "/accounts", zone.path, f"{zone.path}/tablets"):
                assert desk.client.get(address).status_code in (200, 503), (page, address)
        restore(tmp_path / "good.zip", harmed)
        assert [study.records for study in check(harmed)] == [4, 5]
