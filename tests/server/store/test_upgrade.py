"""A data folder of release 1, opened in place."""

import itertools
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from fieldtally.backup.restore import restore
from fieldtally.data_folder import DataFolder
from fieldtally.studies.results import results_of
from fieldtally.studies.setup import change_study
from tests.desk import COORDINATOR, Desk

BACKUP = Path(__file__).parents[2] / "data" / "server" / "backup-1.zip"
HERDS, CAGES = "c12d5570bcc8", "212a970fe418"
CORRECTED = "Changed by an upgrade of Fieldtally, which corrected a rule."


def old_folder(path, script=""):
    with zipfile.ZipFile(BACKUP) as bundle:
        bundle.extractall(path)
    with closing(sqlite3.connect(path / "fieldtally.db")) as database:
        database.executescript(script)
    return closing(DataFolder(path))


def test_old_fits_are_never_shown_and_are_made_again(tmp_path):
    script = f"""REPLACE INTO fits VALUES ('{CAGES}', 'estimates', 99, '', NULL, '{{"old": 1}}')"""
    with old_folder(tmp_path, script) as folder:
        results = results_of(folder, CAGES)
        assert (results.estimates, results.stale) == (None, True)
        assert folder.fits.progress(CAGES, "estimates") is not None


@pytest.mark.parametrize("language", ["en", "fr"])
def test_every_page_of_every_old_study_opens(tmp_path, language):
    with old_folder(tmp_path) as folder:
        desk = Desk(folder, language=language)
        desk.get("/")
        for study in folder.store.log.studies():
            for tab in ("", "/review", "/records", "/tablets", "/files", "/settings"):
                desk.get(f"/studies/{study}{tab}")
            with folder.states.reading(study) as state:
                for turn in state.turns:
                    if turn.cause in state.ledger.records:
                        desk.get(f"/studies/{study}/records/{turn.cause}")


def test_history_says_that_the_figures_follow_new_rules_and_claims_no_other_change(tmp_path):
    with old_folder(tmp_path) as folder:
        page = Desk(folder).read(f"/studies/{HERDS}")
    assert "All figures now follow its corrected rules" in page
    assert CORRECTED not in page


def test_history_says_once_that_a_corrected_rule_changed_the_decision(tmp_path):
    # As if release 1 had reached another verdict on the same records.
    script = f"""
        DROP TRIGGER log_never_changes;
        UPDATE log SET body = json_set(body, '$.verdict', 'below')
        WHERE study = '{HERDS}' AND type = 'decision'
    """
    with old_folder(tmp_path, script):
        pass
    with closing(DataFolder(tmp_path)) as folder:
        assert Desk(folder).read(f"/studies/{HERDS}").count(CORRECTED) == 1


def test_an_edit_that_release_1_counted_after_a_rejection_stays_counted_and_is_queued(tmp_path):
    script = f"""
        INSERT INTO log SELECT study, (SELECT max(position) + 1 FROM log WHERE study = '{HERDS}'),
            'review', json_extract(body, '$.supersedes') AS old, 'vet', 'vet', at, 'mark', 1,
            '{{"action": "reject", "reason": "Wrong herd"}}'
        FROM log WHERE study = '{HERDS}' AND type = 'record' AND old NOT NULL
            AND json_extract(body, '$.kind') = 'herd_count'
    """
    with old_folder(tmp_path, script) as folder:
        with folder.states.reading(HERDS) as state:
            (edit,) = state.ledger.contested
            assert edit in state.ledger.counting
        assert "the change is in force" in Desk(folder).read(f"/studies/{HERDS}/review")


def test_restoring_an_old_backup_keeps_what_was_done_since_the_upgrade(tmp_path, monkeypatch):
    days = (f"2100-01-01T00:{n // 60:02}:{n % 60:02}+00:00" for n in itertools.count())
    monkeypatch.setattr("fieldtally.base.clock.now", lambda *_: next(days))
    with old_folder(tmp_path) as folder:
        change_study(folder, COORDINATOR, HERDS, {"name": "Renamed"})
        folder.store.accounts.remove(folder.store.accounts.all()[0].id)
    restore(BACKUP, tmp_path)
    with closing(DataFolder(tmp_path)) as folder:
        assert folder.store.log.latest_field(HERDS, "name") == "Renamed"
        assert folder.store.accounts.all() == []
