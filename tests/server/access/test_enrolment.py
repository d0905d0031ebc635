from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from fieldtally.access import accounts, enrolment
from fieldtally.base.actors import COMMAND_LINE
from fieldtally.base.errors import Conflict, Throttled, Unauthorized
from fieldtally.client import ApiError
from fieldtally.studies.setup import create_study
from tests.survey import PLAN, REGISTER, count

PASSWORD = "seven brown cows"


@pytest.fixture
def study(data_folder):
    return create_study(data_folder, COMMAND_LINE, "Zone", "herds", PLAN, REGISTER[:50])


def test_code_may_be_typed_loosely_and_runs_out(data_folder, study):
    code = enrolment.invite(data_folder, study, uses=2).code
    for typed in (code.lower(), code.replace("-", " ")):
        assert enrolment.enrol(data_folder, typed, "Team A", "here")["study_id"] == study
    with pytest.raises(Unauthorized):
        enrolment.enrol(data_folder, code, "Team A", "here")


def test_expired_code_is_refused(data_folder, study):
    with pytest.raises(Unauthorized):
        enrolment.enrol(
            data_folder, enrolment.invite(data_folder, study, hours=0).code, "Team A", "here"
        )


def test_guesser_of_codes_is_stopped_and_others_are_not(data_folder, study):
    code = enrolment.invite(data_folder, study).code
    for _ in range(10):
        with pytest.raises(Unauthorized):
            enrolment.enrol(data_folder, "AAAA-AAAA", "Team A", "there")
    with pytest.raises(Throttled):
        enrolment.enrol(data_folder, code, "Team A", "there")
    assert enrolment.enrol(data_folder, code, "Team A", "here")["study_id"] == study


def test_passwords_guessed_all_at_once_meet_the_same_limit(data_folder):
    with ThreadPoolExecutor(25) as pool:
        guesses = [
            pool.submit(accounts.check_password, data_folder, "anna", f"guess {number}", "there")
            for number in range(25)
        ]
    assert Counter(type(g.exception()) for g in guesses) == {Unauthorized: 10, Throttled: 15}


def test_revoked_tablet_is_shut_out_and_its_records_stay(survey):
    survey.send(count("A"))
    tablet = survey.get("/tablets")["tablets"][0]
    assert (tablet["name"], tablet["records"], tablet["revoked"]) == ("Team A", 1, False)
    survey.coordinator.request("DELETE", f"{survey.path}/tablets/{tablet['id']}")
    with pytest.raises(ApiError, match="401 tablet_revoked"):
        survey.send(count("B"))
    assert len(survey.stored()) == 1


def test_altered_tablet_token_is_refused(survey):
    study, tablet, *rest = survey.tablet.token.split(".")
    altered = ".".join([study, tablet[::-1], *rest])
    assert survey.post(token=altered, json={"records": []}).status_code == 401


def test_setup_link_makes_one_account_only(data_folder):
    code, spare = accounts.setup_code(data_folder), accounts.setup_code(data_folder)
    with pytest.raises(Unauthorized):
        accounts.set_up(data_folder, "guess", "vet", PASSWORD)
    vet = accounts.set_up(data_folder, code, "vet", PASSWORD)
    with pytest.raises(Unauthorized):
        accounts.set_up(data_folder, spare, "other", PASSWORD)
    assert accounts.setup_code(data_folder) is None
    with pytest.raises(Conflict):
        accounts.remove_account(data_folder, vet.id)


def test_new_password_ends_the_old_one_and_its_sessions(data_folder):
    vet = accounts.add_account(data_folder, "vet", PASSWORD)
    session = accounts.open_session(data_folder, vet)
    assert accounts.session_actor(data_folder, session) == vet
    accounts.set_password(data_folder, "VET", "eight black cows")
    assert accounts.session_actor(data_folder, session) is None
    with pytest.raises(Unauthorized):
        accounts.check_password(data_folder, "vet", PASSWORD, "here")
    assert accounts.check_password(data_folder, "vet", "eight black cows", "here") == vet


def test_no_secret_is_stored_in_the_clear(data_folder, study):
    code = enrolment.invite(data_folder, study).code
    tablet = enrolment.enrol(data_folder, code, "Team A", "here")
    secrets = [
        code,
        code.replace("-", ""),
        tablet["token"].rpartition(".")[2],
        tablet["seal_key"],
        accounts.setup_code(data_folder),
        accounts.new_api_token(data_folder),
        accounts.open_session(data_folder, accounts.add_account(data_folder, "vet", PASSWORD)),
        PASSWORD,
    ]
    stored = b"".join(file.read_bytes() for file in data_folder.path.iterdir())
    assert b"Team A" in stored
    assert [secret for secret in secrets if secret.encode() in stored] == []
