from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from fieldtally import accounts, enrolment
from fieldtally.actors import COMMAND_LINE
from fieldtally.client import ApiError
from fieldtally.errors import Conflict, Throttled, Unauthorized
from fieldtally.studies import create_study
from tests.survey import PLAN, REGISTER, count

PASSWORD = "seven brown cows"


@pytest.fixture
def study(office):
    return create_study(office, COMMAND_LINE, "Zone", "herds", PLAN, REGISTER[:50])


def test_code_may_be_typed_loosely_and_runs_out(office, study):
    code = enrolment.invite(office, study, uses=2).code
    for typed in (code.lower(), code.replace("-", " ")):
        assert enrolment.enrol(office, typed, "Team A", "here")["study_id"] == study
    with pytest.raises(Unauthorized):
        enrolment.enrol(office, code, "Team A", "here")


def test_expired_code_is_refused(office, study):
    with pytest.raises(Unauthorized):
        enrolment.enrol(office, enrolment.invite(office, study, hours=0).code, "Team A", "here")


def test_guesser_of_codes_is_stopped_and_others_are_not(office, study):
    code = enrolment.invite(office, study).code
    for _ in range(10):
        with pytest.raises(Unauthorized):
            enrolment.enrol(office, "AAAA-AAAA", "Team A", "there")
    with pytest.raises(Throttled):
        enrolment.enrol(office, code, "Team A", "there")
    assert enrolment.enrol(office, code, "Team A", "here")["study_id"] == study


def test_passwords_guessed_all_at_once_meet_the_same_limit(office):
    with ThreadPoolExecutor(25) as pool:
        guesses = [
            pool.submit(accounts.check_password, office, "anna", f"guess {number}", "there")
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


def test_setup_link_makes_one_account_only(office):
    code, spare = accounts.setup_code(office), accounts.setup_code(office)
    with pytest.raises(Unauthorized):
        accounts.set_up(office, "guess", "vet", PASSWORD)
    vet = accounts.set_up(office, code, "vet", PASSWORD)
    with pytest.raises(Unauthorized):
        accounts.set_up(office, spare, "other", PASSWORD)
    assert accounts.setup_code(office) is None
    with pytest.raises(Conflict):
        accounts.remove_account(office, vet.id)


def test_new_password_ends_the_old_one_and_its_sessions(office):
    vet = accounts.add_account(office, "vet", PASSWORD)
    session = accounts.open_session(office, vet)
    assert accounts.session_actor(office, session) == vet
    accounts.set_password(office, "VET", "eight black cows")
    assert accounts.session_actor(office, session) is None
    with pytest.raises(Unauthorized):
        accounts.check_password(office, "vet", PASSWORD, "here")
    assert accounts.check_password(office, "vet", "eight black cows", "here") == vet


def test_no_secret_is_stored_in_the_clear(office, study):
    code = enrolment.invite(office, study).code
    tablet = enrolment.enrol(office, code, "Team A", "here")
    secrets = [
        code,
        code.replace("-", ""),
        tablet["token"].rpartition(".")[2],
        tablet["seal_key"],
        accounts.setup_code(office),
        accounts.new_api_token(office),
        accounts.open_session(office, accounts.add_account(office, "vet", PASSWORD)),
        PASSWORD,
    ]
    stored = b"".join(file.read_bytes() for file in office.data.iterdir())
    assert b"Team A" in stored
    assert [secret for secret in secrets if secret.encode() in stored] == []
