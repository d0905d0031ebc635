import json
import sqlite3
from contextlib import closing

import pytest

from fieldtally.backup.archive import back_up
from fieldtally.backup.check import check
from fieldtally.backup.restore import restore
from fieldtally.client import ApiError, new_record
from fieldtally.data_folder import DataFolder
from fieldtally.studies.erasure import erase, list_erasures
from fieldtally.sync.exchange import exchange
from tests.attachments import FIELDS, VALUES, files_holding, picture
from tests.desk import COORDINATOR, TEAM_A
from tests.survey import PLAN, REGISTER, Survey, count, withdrawal

SECRET = "Mme Zyxwvu"
PERSONAL = {
    "note": f"{SECRET} was away. " * 60,
    "observer": SECRET,
    "location": {"latitude": 48.123456, "longitude": -2.5},
    "extra": VALUES | {"tube": SECRET},
}
LEFT = {name: value for name, value in VALUES.items() if name != "tube"}


def traces(survey, *more):
    return files_holding(survey.server.data, SECRET, "48.123456", *more)


@pytest.fixture
def survey(shared_server):
    return Survey(shared_server, extra_fields=FIELDS)


def test_every_version_loses_its_personal_parts_and_no_count_changes(survey):
    herd, photo = survey.herds[0], picture(11)
    first = count(herd, **PERSONAL, photos=[survey.tablet.put_photo(survey.id, photo)])
    second = count(herd, 1, **PERSONAL, supersedes=first["id"])
    refused = count(herd, 99, **PERSONAL, supersedes=second["id"])
    answer = new_record("answer", {"record": second["id"]}, note=SECRET)
    others = [count(other, note="Stays " * 100) for other in survey.herds[1:]]
    survey.send(*others[:4], first, second, refused, answer, *others[4:])
    before = survey.coordinator.results(survey.id)
    assert traces(survey)

    survey.coordinator.erase(survey.id, [second["id"].upper()])

    assert traces(survey, photo) == []
    # The results place each infested herd where it was counted.
    assert str(survey.coordinator.results(survey.id)) == str(before).replace(
        str(PERSONAL["location"]), "None"
    )
    stored = survey.stored()
    for sent in (first, second):
        bare = {name: value for name, value in sent.items() if name not in (*PERSONAL, "photos")}
        assert stored[sent["id"]]["record"] == bare | {"note": "", "extra": LEFT}
    assert stored[others[0]["id"]]["record"] == others[0]
    assert SECRET not in str(survey.get("/refused")) + survey.coordinator.export_csv(survey.id)
    assert SECRET not in str(survey.enrol("Team B").sync(survey.id).changes)
    [told] = survey.send().changes
    assert {first["id"], second["id"], refused["id"], answer["id"]} < set(told["records"])
    [logged] = survey.get("/erasures")["erasures"]
    assert logged["records"] == told["records"]
    assert check(survey.server.data)

    receipts = survey.send(first, second, refused, answer).receipts
    assert [one.status for one in receipts] == ["duplicate", "duplicate", "rejected", "duplicate"]
    with pytest.raises(ApiError, match="photo_erased"):
        survey.tablet.put_photo(survey.id, photo)
    assert traces(survey, photo) == []
    assert len(survey.get("/refused")["refused"]) == 1
    assert survey.send(first | {"data": second["data"]}).receipts[0].status == "rejected"
    assert traces(survey) == []


def test_corrections_made_before_the_tablet_heard_of_it_are_erased_in_any_order(survey):
    first = count(survey.herds[0], **PERSONAL)
    second = count(survey.herds[0], 1, **PERSONAL, supersedes=first["id"])
    third = count(survey.herds[0], 2, **PERSONAL, supersedes=second["id"])
    survey.send(first)
    survey.coordinator.erase(survey.id, [first["id"]])
    survey.send(third)
    *_, told = survey.send(second).changes
    assert set(told["records"]) == {first["id"], second["id"], third["id"]}
    assert survey.standings(third) == ["counts"]
    survey.send(withdrawal(third) | {"note": SECRET})
    assert traces(survey) == []


def test_photo_stays_while_another_record_has_it(survey):
    name = survey.tablet.put_photo(survey.id, picture(12))
    one, other = (count(herd, photos=[name]) for herd in survey.herds[:2])
    survey.send(one, other)
    survey.coordinator.erase(survey.id, [one["id"]])
    assert survey.coordinator.photo(survey.id, name) == picture(12)
    survey.coordinator.erase(survey.id, [other["id"]])
    assert traces(survey, picture(12)) == []


def test_unknown_record_erases_nothing(survey):
    record = count(survey.herds[0], note="Stays")
    survey.send(record)
    with pytest.raises(ApiError, match="404 no_such_record"):
        survey.coordinator.erase(survey.id, [record["id"], count("1")["id"]])
    assert survey.stored()[record["id"]]["record"] == record


def test_farms_details_are_never_in_the_log_and_can_be_erased(shared_server):
    client = shared_server.client
    register = [
        row | {"name": f"Keeper {row['herd']}", "herd_size": 40, "details": {"Dog": "Rex"}}
        for row in REGISTER[:30]
    ]
    study = client.create_study("Zone", "herds", PLAN | {"seed": 1}, register)
    herd = client.draws(study)[0]["herd"]
    client.sync(study, [count(herd)])
    register = [row | {"phone": SECRET} if row["herd"] == herd else row for row in register]
    before = client.request("PATCH", f"/studies/{study}", {"register": register})
    assert SECRET in str(before["kit"])
    with closing(sqlite3.connect(shared_server.data / "fieldtally.db")) as database:
        assert not database.execute("SELECT 1 FROM log WHERE instr(body, 'Keeper')").fetchall()

    client.erase(study, register=[herd])

    after = client.request("GET", f"/studies/{study}")
    assert (
        after["revision"]
        == client.request("POST", f"/studies/{study}/sync", {"records": []})["revision"]
        > before["revision"]
    )
    assert f"Keeper {herd}" not in str(after)
    assert str(after).count("Keeper") == str(before).count("Keeper") - 1
    assert files_holding(shared_server.data, SECRET, f"Keeper {herd}") == []


def test_only_a_closed_study_is_deleted_and_its_tablets_are_told(survey):
    neighbour = Survey(survey.server)
    neighbour.send(kept := count(neighbour.herds[0]))
    photo = picture(13)
    survey.send(count(survey.herds[0], **PERSONAL), count("1", 99, **PERSONAL))
    survey.tablet.put_photo(survey.id, photo)
    survey.change(name=SECRET)
    code = survey.coordinator.invite(survey.id)
    with pytest.raises(ApiError, match="409 close_first"):
        survey.coordinator.delete_study(survey.id)
    survey.change(closed=True)

    survey.coordinator.delete_study(survey.id)

    for attempt in (
        lambda: survey.send(count(survey.herds[0], **PERSONAL)),
        lambda: survey.tablet.put_photo(survey.id, photo),
        lambda: survey.get("/results"),
    ):
        with pytest.raises(ApiError, match="404 study_deleted"):
            attempt()
    with pytest.raises(ApiError, match="bad_invite"):
        survey.coordinator.enrol(code, "Late")
    assert traces(survey, photo) == []
    assert survey.id not in str(survey.coordinator.request("GET", "/studies"))
    assert neighbour.standings(kept) == ["counts"]
    with (
        closing(sqlite3.connect(survey.server.data / "fieldtally.db")) as database,
        pytest.raises(sqlite3.IntegrityError, match="append-only"),
    ):
        database.execute("DELETE FROM log")


def test_tablet_brings_an_erasure_back_to_a_server_restored_from_before_it(zone, tmp_path):
    record = zone.send(count(zone.herds[0], **PERSONAL))
    back_up(zone.data_folder.path, tmp_path / "before.zip")
    erase(zone.data_folder, COORDINATOR, zone.id, [record["id"]])
    pulled = json.loads(exchange(zone.data_folder, TEAM_A, zone.id, [], copies=[]))["changes"]
    blanked, erasure = pulled[0]["record"], pulled[1]
    restore(tmp_path / "before.zip", tmp_path / "new")
    with closing(DataFolder(tmp_path / "new")) as restored:
        exchange(restored, TEAM_A, zone.id, [], copies=[erasure | {"seal": "0" * 20}])
        assert files_holding(restored.path, SECRET)
        for _ in range(2):
            reply = json.loads(exchange(restored, TEAM_A, zone.id, [blanked], copies=[erasure]))
            assert reply["receipts"][0]["status"] == "duplicate"
        assert files_holding(restored.path, SECRET) == []
        assert [one["author"] for one in list_erasures(restored, zone.id)] == ["Desk"]
