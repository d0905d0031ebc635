"""Nothing that a restore changes goes unseen."""

import shutil
from contextlib import closing

import pytest

from fieldtally.access.accounts import new_api_token
from fieldtally.access.enrolment import revoke
from fieldtally.backup.archive import back_up
from fieldtally.backup.restore import restore
from fieldtally.data_folder import DataFolder
from fieldtally.review import edits
from fieldtally.review.items import item_of
from fieldtally.studies.setup import change_study
from fieldtally.sync.exchange import exchange
from tests.desk import COORDINATOR, TEAM_A, Desk, Zone
from tests.server.backup.harm import replace_bytes
from tests.survey import count

NOTICE = "The server was restored from a backup"


@pytest.fixture
def backup(zone, tmp_path):
    """Made at STOP. A desk correction has since cleared the last infested herd."""
    last = zone.visit("AAAPP")[-1]
    zone.data_folder.store.tablets.add(TEAM_A.id, zone.id, TEAM_A.name)
    new_api_token(zone.data_folder, "Cancelled since")
    back_up(zone.data_folder.path, tmp_path / "backup.zip")
    item, cleared = item_of(zone.state, last["id"], {}), count(zone.herds[4])
    edits.correct(zone.data_folder, COORDINATOR, zone.id, item, cleared, "A tick bite")
    return tmp_path / "backup.zip"


def restored(zone, backup, data=None):
    data = data or zone.data_folder.path
    zone.data_folder.close()
    report = restore(backup, data).report
    zone.data_folder = DataFolder(data)
    return " ".join(line.message() for line in report)


def what_counts(state):
    stamps = {id_: stamp[1:] for id_, stamp in state.arrivals.items()}
    study = state.study.settings, state.study.closed, list(state.study.register)
    return study, state.decision, state.counted(), state.ledger.reviews, stamps


def test_all_that_the_replaced_folder_holds_is_carried_over(zone, backup):
    folder = zone.data_folder
    zone.send(count("A", 99))
    for closed in (True, False, True):
        change_study(folder, COORDINATOR, zone.id, {"closed": closed})
    revoke(folder, zone.id, TEAM_A.id)
    folder.store.credentials.cancel_all("api_token", "Cancelled since")
    new_api_token(folder, "Made since")
    newer = Zone(folder)
    newer.visit("AP")
    before = what_counts(zone.state), what_counts(newer.state)

    for _ in range(2):
        report = restored(zone, backup)
        newer.data_folder = zone.data_folder
        assert (what_counts(zone.state), what_counts(newer.state)) == before
        assert "Zone: carried over. Records: 1. Reviews: 1. Changes to the study: 3." in report
        assert "not what it was" not in report
    store = zone.data_folder.store
    assert (len(zone.state.held()), zone.state.decision["infested"]) == (1, 1)
    assert store.tablets.get(TEAM_A.id).revoked_at
    assert [token.subject for token in store.credentials.all("api_token")] == ["Made since"]


def test_every_page_says_so_until_an_administrator_acknowledges_it(zone, backup, tmp_path):
    assert NOTICE not in Desk(zone.data_folder).read("/")
    assert "must be made again" in restored(zone, backup, tmp_path / "elsewhere")
    desk, reader = Desk(zone.data_folder), Desk(zone.data_folder, "viewer")
    for page in ("/", zone.path, f"{zone.path}/review"):
        assert NOTICE in desk.read(page)
    assert (NOTICE in reader.read("/"), "Acknowledge" in reader.read("/")) == (True, False)
    assert NOTICE not in desk.submit("/", action="/acknowledgement")
    assert "The decision after the server was restored" in desk.read(zone.path)
    assert "Acknowledged by The coordinator" in desk.read("/backups")


def test_a_correction_that_cannot_be_read_is_listed_with_the_change_of_decision(zone, backup):
    (correction,) = zone.state.ledger.origins
    zone.data_folder.close()
    replace_bytes(zone.data_folder.path, f'"id":"{correction}'.encode(), b'"id":"' + b"0" * 36)
    report = restored(zone, backup)
    assert "one damaged entry was left out" in report
    assert "Zone: the decision is not what it was before the restore." in report
    assert "not what it was before" in Desk(zone.data_folder).read("/backups")


def test_another_servers_folder_adds_nothing(zone, backup, tmp_path):
    with closing(DataFolder(tmp_path / "other")) as other:
        Zone(other)
    assert "another server" in restored(zone, backup, tmp_path / "other")
    assert list(zone.data_folder.store.log.studies()) == [zone.id]


@pytest.mark.parametrize(("same_server", "trusted"), [(True, "newer"), (False, "backed up")])
def test_the_authority_that_tablets_trust_is_kept(zone, tmp_path, same_server, trusted):
    """A new laptop that was started once before the restore has made an authority of its own."""
    data = zone.data_folder.path if same_server else tmp_path / "new laptop"
    DataFolder(data).close()
    for folder, authority in ((zone.data_folder.path, "backed up"), (data, "newer")):
        (folder / "tls").mkdir(exist_ok=True)
        (folder / "tls/authority.pem").write_text(authority)
        back_up(folder, tmp_path / f"{authority}.zip")
    restored(zone, tmp_path / "backed up.zip", data)
    assert (data / "tls/authority.pem").read_text() == trusted


def test_an_older_folder_undoes_nothing_of_a_newer_backup(zone, tmp_path, monkeypatch):
    new_api_token(zone.data_folder, "Cancelled since")
    change_study(zone.data_folder, COORDINATOR, zone.id, {"name": "Old"})
    shutil.copytree(zone.data_folder.path, tmp_path / "older")
    monkeypatch.setattr("fieldtally.base.clock.now", lambda *_: "2999-01-01T00:00:00+00:00")
    change_study(zone.data_folder, COORDINATOR, zone.id, {"name": "New"})
    zone.data_folder.store.credentials.cancel_all("api_token", "Cancelled since")
    back_up(zone.data_folder.path, tmp_path / "backup.zip")
    restored(zone, tmp_path / "backup.zip", tmp_path / "older")
    assert zone.state.study.name == "New"
    assert zone.data_folder.store.credentials.all("api_token") == []


def test_a_folder_put_back_by_hand_is_announced_once_a_tablet_shows_it(zone, desk):
    zone.data_folder.store.tablets.add(TEAM_A.id, zone.id, TEAM_A.name)
    for _ in range(2):
        exchange(zone.data_folder, TEAM_A, zone.id, [], "9.9.lost")
    assert NOTICE in desk.read("/")
    assert desk.read("/backups").count("A tablet knows more of Zone") == 1
