"""Backups as people hand them on: renamed, cut short, or unzipped and zipped again."""

import shutil
import zipfile
from datetime import date

import pytest

from fieldtally.backup.archive import back_up, check_backup
from fieldtally.backup.daily import back_up_if_due
from fieldtally.backup.restore import restore
from fieldtally.studies.photos import store_photo
from fieldtally_core.records.problems import InputError
from tests.attachments import files_holding, name_of, picture
from tests.server.cli.commands import run
from tests.survey import count

JPEG = picture()


@pytest.fixture
def backup(zone, tmp_path):
    store_photo(zone.data_folder, zone.id, name_of(JPEG), JPEG)
    zone.send(count(zone.herds[0], photos=[name_of(JPEG)]))
    (zone.data_folder.path / "tls").mkdir()
    (zone.data_folder.path / "tls/authority.pem").write_text("trusted")
    back_up(zone.data_folder.path, tmp_path / "season.zip")
    return tmp_path / "season.zip"


def zipped_again(backup, *patterns, slash="/"):
    again = backup.with_name("season (1).zip.bin")
    with zipfile.ZipFile(backup) as old, zipfile.ZipFile(again, "w") as new:
        for name in old.namelist():
            for pattern in patterns:
                new.writestr(pattern.format(name).replace("/", slash), old.read(name))
    return again


@pytest.mark.parametrize(
    ("patterns", "slash"),
    [(["saison d’été/{}", "__MACOSX/._{}.x"], "/"), (["{}"], "\\"), (["{}", "replaced/{}"], "/")],
    ids=["Finder", "PowerShell", "with an older copy"],
)
def test_backup_zipped_again_restores_whole(backup, tmp_path, patterns, slash):
    studies, report, _ = restore(zipped_again(backup, *patterns, slash=slash), tmp_path / "new")
    assert (studies[0].records, len(report)) == (1, 2)
    assert (tmp_path / "new/tls/authority.pem").read_text() == "trusted"
    assert files_holding(tmp_path / "new", JPEG)


def test_zip_of_two_backups_is_refused(backup):
    with pytest.raises(InputError, match="not a whole Fieldtally backup"):
        check_backup(zipped_again(backup, "june/{}", "august/{}"))


def test_backup_that_has_lost_its_start_is_refused(backup):
    backup.write_bytes(backup.read_bytes()[50:])
    with pytest.raises(InputError, match="not a whole Fieldtally backup"):
        check_backup(backup)


def test_data_folder_zipped_by_hand_keeps_what_is_in_its_write_ahead_log(zone, backup, tmp_path):
    assert (zone.data_folder.path / "fieldtally.db-wal").stat().st_size
    by_hand = shutil.make_archive(tmp_path / "by hand", "zip", zone.data_folder.path)
    assert [study.records for study in check_backup(by_hand)] == [1]


def test_photo_that_cannot_be_unzipped_is_reported_and_the_rest_restored(backup, tmp_path):
    content = bytearray(backup.read_bytes())
    # In the zip's directory, an entry's method of compression is 36 bytes before its name.
    content[content.rindex(b"photos/") - 36] = 99
    backup.write_bytes(content)
    assert "restored_photos_lost" in [
        line.code for line in restore(backup, tmp_path / "new").report
    ]


def test_check_misses_the_photos_of_a_daily_backup_that_was_moved_alone(zone, backup, tmp_path):
    back_up_if_due(zone.data_folder.path, tmp_path / "disk", 2, date(2026, 6, 1))
    daily = tmp_path / "disk/daily-2026-06-01.zip"
    assert [run("check", file).exit_code for file in (backup, daily)] == [0, 0]
    moved = run("check", shutil.copy(daily, tmp_path))
    assert "Photos missing or damaged in the backup: 1" in str(moved.exception)
