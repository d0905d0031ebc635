"""Accounts, their sessions, and API tokens."""

import secrets
from datetime import timedelta
from functools import cache

from werkzeug.security import check_password_hash, generate_password_hash

from fieldtally_core.fields import Choice, Label, StrictSchema, Text, load
from fieldtally_core.problems import InputError

from . import clock
from .actors import Actor, Role
from .errors import Conflict, NotFound, Unauthorized
from .office import Office
from .store.accounts import Account
from .store.passes import hashed

MIN_PASSWORD_LENGTH = 10
SESSION_LENGTH = timedelta(days=14)
SETUP_LINK_LIFE = timedelta(days=1)
API_TOKEN_PREFIX = "ftc_"


class _AccountSchema(StrictSchema):
    name = Label(required=True)
    password = Text(200, required=True)
    role = Choice(["coordinator", "viewer"], required=True)


def add_account(office: Office, name: str, password: str, role: Role = "coordinator") -> Actor:
    account = _new_account(name, password, role)
    with office.store.writing():
        if office.store.accounts.named(account.name):
            raise Conflict("account_exists", "name")
        office.store.accounts.save(account)
    return _actor(account)


def set_password(office: Office, name: str, password: str) -> None:
    """Also signs the account out everywhere."""
    password_hash = _new_account(name, password, "viewer").password_hash
    with office.store.writing():
        account = office.store.accounts.named(name)
        if account is None:
            raise NotFound("no_such_account")
        office.store.accounts.save(account._replace(password_hash=password_hash))
        office.store.passes.cancel_all("session", account.id)


def remove_account(office: Office, account_id: str) -> None:
    with office.store.writing():
        others = [account for account in office.store.accounts.all() if account.id != account_id]
        if not any(account.role == "coordinator" for account in others):
            raise Conflict("last_coordinator")
        office.store.accounts.remove(account_id)
        office.store.passes.cancel_all("session", account_id)


def setup_code(office: Office) -> str | None:
    """For the one-time link that makes the first account; None once there is one."""
    if office.store.accounts.all():
        return None
    code = secrets.token_urlsafe(24)
    office.store.passes.issue(code, "setup", "", clock.now(SETUP_LINK_LIFE), uses=1)
    return code


def set_up(office: Office, code: str, name: str, password: str) -> Actor:
    account = _new_account(name, password, "coordinator")
    with office.store.writing():
        if office.store.accounts.all() or office.store.passes.spend(code, "setup") is None:
            raise Unauthorized("bad_setup_link")
        office.store.accounts.save(account)
    return _actor(account)


def check_password(office: Office, name: str, password: str, address: str) -> Actor:
    with office.guesses.guess(f"password {address}"):
        account = office.store.accounts.named(name.strip())
        # An unknown name takes as long as a wrong password.
        matches = check_password_hash(account.password_hash if account else _decoy(), password)
        if account is None or not matches:
            raise Unauthorized("wrong_password")
    return _actor(account)


def open_session(office: Office, actor: Actor) -> str:
    secret = secrets.token_urlsafe(32)
    office.store.passes.issue(secret, "session", actor.id, clock.now(SESSION_LENGTH))
    return secret


def close_session(office: Office, secret: str) -> None:
    office.store.passes.cancel(hashed(secret))


def session_actor(office: Office, secret: str) -> Actor | None:
    session = office.store.passes.find(secret, "session")
    account = session and office.store.accounts.get(session.subject)
    return _actor(account) if account else None


def new_api_token(office: Office, label: str = "API") -> str:
    token = API_TOKEN_PREFIX + secrets.token_urlsafe(32)
    office.store.passes.issue(token, "api_token", label)
    return token


def token_actor(office: Office, token: str) -> Actor | None:
    found = office.store.passes.find(token, "api_token")
    return Actor(f"token-{found.hash[:8]}", found.subject, "coordinator") if found else None


def _new_account(name: str, password: str, role: Role) -> Account:
    name = load(_AccountSchema(), {"name": name, "password": password, "role": role})["name"]
    if len(password) < MIN_PASSWORD_LENGTH:
        raise InputError("password_too_short", "password", minimum=MIN_PASSWORD_LENGTH)
    return Account(secrets.token_hex(6), name, role, generate_password_hash(password), clock.now())


def _actor(account: Account) -> Actor:
    return Actor(account.id, account.name, account.role)


@cache
def _decoy() -> str:
    return generate_password_hash(secrets.token_hex())
