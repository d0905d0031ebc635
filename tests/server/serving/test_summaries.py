"""The overview and an empty sync need no state, and are never behind the log."""

import json
from contextlib import closing
from types import SimpleNamespace

import pytest

from fieldtally.base.actors import COMMAND_LINE
from fieldtally.base.errors import NotFound
from fieldtally.data_folder import DataFolder
from fieldtally.review.cache import ReviewCache
from fieldtally.serving import summaries
from fieldtally.state import cache
from fieldtally.store import summaries as stored
from fieldtally.studies.erasure import delete_study
from fieldtally.studies.setup import change_study, list_studies
from fieldtally.sync.exchange import exchange
from tests.server.transfer.studies import Study, count


@pytest.fixture
def loaded(monkeypatch):
    """The studies whose logs are read."""
    ids, advanced = set(), cache.advanced
    monkeypatch.setattr(cache, "advanced", lambda *given: ids.add(given[1]) or advanced(*given))
    return ids


def shown(folder, study):
    reply = json.loads(exchange(folder, COMMAND_LINE, study.id, [], fitted=0))
    return ReviewCache(folder.store).card(study.id), reply | {"server_time": None}


def after_a_start(study):
    with closing(DataFolder(study.data_folder.path)) as restarted:
        return shown(restarted, study)


def test_a_start_reads_no_log_until_it_grows(data_folder, loaded):
    study = Study.of_herds(data_folder)
    study.send(count())
    summaries.summarise(data_folder.path, study.id)
    loaded.clear()
    card, reply = after_a_start(study)
    assert (card["records"], loaded) == (1, set())
    assert card["summaries"]["en"] != card["summaries"]["fr"]
    data_folder.store.summaries.forget(study.id)
    assert (after_a_start(study), loaded) == ((card, reply), {study.id})

    study.send(count("H2"), count("H3"))
    card, reply = after_a_start(study)
    assert (card["records"], card["status"], reply["decision"]["status"]) == (3, "stop", "stop")


@pytest.mark.parametrize(("name", "value"), [("RULES", 99), ("_release", lambda: "99")])
def test_no_summary_outlives_its_rules(data_folder, loaded, monkeypatch, name, value):
    study = Study.of_herds(data_folder)
    summaries.summarise(data_folder.path, study.id)
    loaded.clear()
    monkeypatch.setattr(stored, name, value)
    after_a_start(study)
    assert loaded == {study.id}


def test_a_log_cut_back_and_grown_again_is_not_the_same(data_folder):
    study, kept = Study.of_herds(data_folder), data_folder.store.summaries
    kept.keep(study.id, "card", (2, "before"), {"records": 1})
    assert kept.get(study.id, "card", (2, "before")) == {"records": 1}
    assert kept.get(study.id, "card", (2, "after")) is None


def test_renaming_closing_and_deleting_show_at_once(data_folder):
    study = Study.of_herds(data_folder)
    assert list_studies(data_folder)[0]["name"] == "Séno 2026"
    change_study(data_folder, COMMAND_LINE, study.id, {"name": "B", "closed": True})
    assert [(one["name"], one["closed"]) for one in list_studies(data_folder)] == [("B", True)]
    shown(data_folder, study)
    delete_study(data_folder, COMMAND_LINE, study.id)
    with pytest.raises(NotFound):
        shown(data_folder, study)


def test_the_keeper_waits_for_quiet_and_for_enough_work(data_folder, loaded):
    workers = SimpleNamespace(run=lambda job, _: job(), busy=False)
    keeper = summaries.Keeper(data_folder.path, workers)

    def summarised():
        loaded.clear()
        keeper.go_round()
        return set(loaded)

    busy = Study.of_herds(data_folder)
    assert summarised() == summarised() == set()
    quiet = {Study.of_herds(data_folder).id for _ in range(7)}
    busy.send(count())
    assert summarised() == set()
    workers.busy = True
    assert summarised() == set()
    workers.busy = False
    busy.send(count())
    assert summarised() == quiet
    assert summarised() == set()
