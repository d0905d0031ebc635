"""Release 1's app, still on a tablet, finds in each reply all that its own server gave it."""

import json
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from fieldtally.data_folder import DataFolder
from tests.server.sync.exchanges import join_and_sync, shape

DATA = Path(__file__).parents[2] / "data" / "server"
SHAPES = json.loads((DATA / "replies-1.json").read_text())
TOKEN = json.loads((DATA / "backup-1.json").read_text(encoding="utf-8"))["api_token"]
MAY_BE_NULL = {f".results.estimates.series[].moult[].{end} text" for end in ("lower", "upper")}
"""One cage now gives no range. That app already shows a date without one."""


@pytest.mark.parametrize("protocol", ["herds", "sentinel", "traps", "cages"])
def test_no_reply_has_lost_a_value_or_changed_its_type(tmp_path, protocol):
    with zipfile.ZipFile(DATA / "backup-1.zip") as bundle:
        bundle.extractall(tmp_path)
    with closing(DataFolder(tmp_path)) as folder:
        study = next(id_ for id_, name in folder.store.log.studies().items() if name == protocol)
        replies = join_and_sync(folder, TOKEN, study)
    statuses = [receipt["status"] for receipt in replies["second"]["receipts"]]
    assert statuses == ["accepted", "duplicate", "rejected"]
    assert set(SHAPES[protocol].split(";")) - shape(replies) <= MAY_BE_NULL
