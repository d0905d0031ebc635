"""What one tablet brings back of others' work, once the server has lost it."""

import json
import shutil
from contextlib import closing

import pytest

from fieldtally.data_folder import DataFolder
from fieldtally.review.actions import review
from fieldtally.review.flags import flags_by_record
from fieldtally.sync.exchange import exchange
from fieldtally_core.records.personal import impersonal
from tests.desk import COORDINATOR, TEAM_A, TEAM_B
from tests.survey import count


def sync(folder, zone, copies=(), cursor=None):
    reply = exchange(folder, TEAM_A, zone.id, [], cursor, copies=copies)
    # As a browser would store it.
    return json.loads(reply, parse_float=lambda x: int(float(x)) if x[-2:] == ".0" else float(x))


def rule(folder, zone, action, record):
    review(folder, COORDINATOR, zone.id, action, "Asked", {record["id"]: 2**40})


@pytest.fixture
def earlier(zone, tmp_path):
    """The server as it was before any record."""
    shutil.copytree(zone.data_folder.path, tmp_path / "earlier")
    with closing(DataFolder(tmp_path / "earlier")) as folder:
        yield folder


def brought_back(earlier, zone, copies):
    sync(earlier, zone, copies)
    with earlier.states.reading(zone.id) as state:
        return state


def test_sealed_copies_return_under_their_authors_names_and_only_once(zone, earlier):
    place = {"latitude": 12, "longitude": -1.5}
    theirs = zone.send(count(zone.herds[0], 1, note="Séno", location=place), team=TEAM_B)
    corrected = zone.send(count(zone.herds[0], supersedes=theirs["id"]), team=COORDINATOR)
    rule(zone.data_folder, zone, "reject", theirs)
    copies = sync(zone.data_folder, zone)["changes"]
    state = brought_back(earlier, zone, [*copies, *copies])
    assert [stamp.author for stamp in state.arrivals.values()] == ["Team B", "Desk"]
    assert state.ledger.records == zone.state.ledger.records
    assert (list(state.ledger.counting), state.vouched) == ([corrected["id"]], set())
    assert sync(earlier, zone, copies)["changes"] == copies


def test_a_copy_whose_personal_parts_were_erased_is_still_its_authors(zone, earlier):
    theirs = zone.send(count(zone.herds[0], note="Mr Diallo"), team=TEAM_B)
    (copy,) = sync(zone.data_folder, zone)["changes"]
    state = brought_back(earlier, zone, [copy | {"record": impersonal(copy["record"])}])
    assert state.arrivals[theirs["id"]].author == "Team B"


@pytest.mark.parametrize(
    "harm",
    [
        lambda copy: {name: copy[name] for name in ("type", "record", "author")},
        lambda copy: copy | {"record": copy["record"] | {"note": "Another note"}},
        lambda copy: copy | {"author": "Team C"},
    ],
)
def test_a_record_with_no_valid_seal_returns_vouched_for_by_its_carrier(zone, earlier, harm):
    theirs = zone.send(count(zone.herds[0], note="A note"), team=TEAM_B)
    state = brought_back(earlier, zone, [harm(*sync(zone.data_folder, zone)["changes"])])
    assert list(state.ledger.counting) == [theirs["id"]]
    assert "Vouched for by Team A" in flags_by_record(state)[theirs["id"]][0].message()


def test_reviews_and_desk_records_need_their_seal(zone, earlier):
    rule(zone.data_folder, zone, "approve", zone.send(count(zone.herds[0]), team=COORDINATOR))
    copies = [copy | {"seal": "0" * 20} for copy in sync(zone.data_folder, zone)["changes"]]
    state = brought_back(earlier, zone, [*copies, None, 7, {}, {"seal": "", "record": {}}])
    assert (state.ledger.records, state.reviews) == ({}, {})
    assert [held.problems[0].code for held in state.held()] == ["copy_unproven"]


def test_an_old_review_never_replaces_a_later_one(zone, earlier):
    theirs = zone.send(count(zone.herds[0]), team=TEAM_B)
    for action in ("reject", "clear", "query"):
        rule(zone.data_folder, zone, action, theirs)
    record, rejected, cleared, queried = sync(zone.data_folder, zone)["changes"]
    state = brought_back(earlier, zone, [cleared, record, rejected])
    assert state.ledger.reviews == {theirs["id"]: "clear"}
    rule(earlier, zone, "approve", theirs)
    assert brought_back(earlier, zone, [queried]).ledger.reviews == {theirs["id"]: "approve"}


def test_an_updated_app_pulls_everything_once_more_for_the_seals(zone):
    zone.send(count(zone.herds[0]), team=TEAM_B)
    old = sync(zone.data_folder, zone, None)
    assert list(old["changes"][0]) == ["type", "record", "author"]
    new = sync(zone.data_folder, zone, [], old["cursor"])
    assert (new["resend"], "seal" in new["changes"][0]) == (False, True)
    assert sync(zone.data_folder, zone, [], new["cursor"])["changes"] == []
