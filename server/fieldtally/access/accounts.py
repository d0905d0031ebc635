"""Accounts, their sessions, and API tokens."""

import secrets
from datetime import timedelta
from functools import cache

from werkzeug.security import check_password_hash, generate_password_hash

from fieldtally_core.records.fields import Choice, Label, StrictSchema, Text, load
from fieldtally_core.records.problems import InputError

from ..base import clock
from ..base.actors import Actor, Role
from ..base.errors import Conflict, NotFound, Unauthorized
from ..data_folder import DataFolder
from ..store.accounts import Account
from ..store.credentials import hashed

MIN_PASSWORD_LENGTH = 10
SESSION_LENGTH = timedelta(days=14)
SETUP_LINK_LIFE = timedelta(days=1)
API_TOKEN_PREFIX = "ftc_"


class _AccountSchema(StrictSchema):
    name = Label(required=True)
    password = Text(200, required=True)
    role = Choice(["coordinator", "viewer"], required=True)


def add_account(folder: DataFolder, name: str, password: str, role: Role = "coordinator") -> Actor:
    account = _new_account(name, password, role)
    with folder.store.writing():
        if folder.store.accounts.named(account.name):
            raise Conflict("account_exists", "name")
        folder.store.accounts.save(account)
    return _actor(account)


def set_password(folder: DataFolder, name: str, password: str) -> None:
    """Also signs the account out everywhere."""
    password_hash = _new_account(name, password, "viewer").password_hash
    with folder.store.writing():
        account = folder.store.accounts.named(name)
        if account is None:
            raise NotFound("no_such_account")
        folder.store.accounts.save(account._replace(password_hash=password_hash))
        folder.store.credentials.cancel_all("session", account.id)


def remove_account(folder: DataFolder, account_id: str) -> None:
    with folder.store.writing():
        others = [account for account in folder.store.accounts.all() if account.id != account_id]
        if not any(account.role == "coordinator" for account in others):
            raise Conflict("last_coordinator")
        folder.store.accounts.remove(account_id)
        folder.store.credentials.cancel_all("session", account_id)


def setup_code(folder: DataFolder) -> str | None:
    """For the one-time link that makes the first account; None once there is one."""
    if folder.store.accounts.all():
        return None
    code = secrets.token_urlsafe(24)
    folder.store.credentials.issue(code, "setup", "", clock.now(SETUP_LINK_LIFE), uses=1)
    return code


def set_up(folder: DataFolder, code: str, name: str, password: str) -> Actor:
    account = _new_account(name, password, "coordinator")
    with folder.store.writing():
        if folder.store.accounts.all() or folder.store.credentials.spend(code, "setup") is None:
            raise Unauthorized("bad_setup_link")
        folder.store.accounts.save(account)
    return _actor(account)


def check_password(folder: DataFolder, name: str, password: str, address: str) -> Actor:
    with folder.guesses.guess(f"password {address}"):
        account = folder.store.accounts.named(name.strip())
        # An unknown name takes as long as a wrong password.
        matches = check_password_hash(account.password_hash if account else _decoy(), password)
        if account is None or not matches:
            raise Unauthorized("wrong_password")
    return _actor(account)


def open_session(folder: DataFolder, actor: Actor) -> str:
    secret = secrets.token_urlsafe(32)
    folder.store.credentials.issue(secret, "session", actor.id, clock.now(SESSION_LENGTH))
    return secret


def close_session(folder: DataFolder, secret: str) -> None:
    folder.store.credentials.cancel(hashed(secret))


def session_actor(folder: DataFolder, secret: str) -> Actor | None:
    session = folder.store.credentials.find(secret, "session")
    account = session and folder.store.accounts.get(session.subject)
    return _actor(account) if account else None


def new_api_token(folder: DataFolder, label: str = "API") -> str:
    token = API_TOKEN_PREFIX + secrets.token_urlsafe(32)
    folder.store.credentials.issue(token, "api_token", label)
    return token


def token_actor(folder: DataFolder, token: str) -> Actor | None:
    found = folder.store.credentials.find(token, "api_token")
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
