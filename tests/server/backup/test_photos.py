import shutil
from contextlib import closing
from datetime import date

import pytest

from fieldtally.backup.archive import back_up
from fieldtally.backup.daily import back_up_if_due
from fieldtally.backup.photos import damaged_photos
from fieldtally.backup.restore import restore
from fieldtally.data_folder import DataFolder
from fieldtally.studies.erasure import delete_study, erase
from fieldtally.studies.photos import store_photo
from fieldtally.studies.setup import change_study
from tests.attachments import files_holding, name_of, picture
from tests.desk import COORDINATOR, Zone
from tests.survey import REGISTER, count

JPEG = picture()
SECRET = "Mme Zyxwvu"


@pytest.fixture
def record(zone):
    store_photo(zone.data_folder, zone.id, name_of(JPEG), JPEG)
    return zone.send(count(zone.herds[0], note=SECRET, photos=[name_of(JPEG)]))


def test_backup_made_by_hand_stands_alone_and_mends_a_damaged_photo(zone, record, tmp_path):
    back_up(zone.data_folder.path, tmp_path / "one.zip")
    restore(tmp_path / "one.zip", tmp_path / "new")
    [file] = (tmp_path / "new").rglob("*.jpg")
    file.write_bytes(JPEG[:-1])
    assert [fault.code for fault in damaged_photos(tmp_path / "new")] == ["photo_damaged"]
    restore(tmp_path / "one.zip", tmp_path / "new")
    assert file.read_bytes() == JPEG


def test_daily_backups_share_one_copy_until_none_lists_it(zone, record, tmp_path):
    data, daily = zone.data_folder.path, tmp_path / "disk"
    for day in (1, 2):
        back_up_if_due(data, daily, 2, date(2026, 6, day))
    assert files_holding(daily, JPEG) == [f"{name_of(JPEG)}.jpg"]
    restore(daily / "daily-2026-06-01.zip", tmp_path / "new")
    assert files_holding(tmp_path / "new", JPEG)
    alone = restore(shutil.copy(daily / "daily-2026-06-01.zip", tmp_path / "a.zip"), tmp_path / "b")
    assert "restored_photos_lost" in [line.code for line in alone.report]

    erase(zone.data_folder, COORDINATOR, zone.id, [record["id"]])
    back_up_if_due(data, daily, 2, date(2026, 6, 3))
    assert files_holding(daily, JPEG)
    back_up_if_due(data, daily, 2, date(2026, 6, 4))
    assert files_holding(daily, JPEG) == []


def test_restore_undoes_no_erasure(zone, record, tmp_path):
    folder, gone = zone.data_folder, Zone(zone.data_folder)
    register = [REGISTER[0] | {"name": SECRET}, REGISTER[1] | {"name": "Stays"}, *REGISTER[2:400]]
    change_study(folder, COORDINATOR, zone.id, {"register": register})
    gone.send(count(gone.herds[0], note=SECRET))
    store_photo(folder, gone.id, name_of(JPEG), JPEG)
    back_up(folder.path, tmp_path / "before.zip")
    erase(folder, COORDINATOR, zone.id, [record["id"]], [REGISTER[0]["herd"]])
    change_study(folder, COORDINATOR, gone.id, {"closed": True})
    delete_study(folder, COORDINATOR, gone.id)
    folder.close()

    restore(tmp_path / "before.zip", folder.path)

    assert files_holding(folder.path, SECRET, JPEG) == []
    with closing(DataFolder(folder.path)) as restored, restored.states.reading(zone.id) as state:
        assert list(restored.store.log.studies()) == [zone.id]
        assert list(state.ledger.counting) == [record["id"]]
        assert [row.get("name") for row in state.study.register[:2]] == [None, "Stays"]
