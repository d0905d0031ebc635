"""Accounts, their sessions, and API tokens."""

import secrets
from collections.abc import Iterable
from dataclasses import replace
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
from ..store.credentials import Credential, hashed

MIN_PASSWORD_LENGTH = 10
SESSION_LENGTH = timedelta(days=14)
SETUP_LINK_LIFE = timedelta(days=1)
API_TOKEN_PREFIX = "ftc_"


class _AccountSchema(StrictSchema):
    name = Label(required=True)
    password = Text(200, required=True)
    role = Choice(["coordinator", "viewer"], required=True)


def add_account(
    folder: DataFolder,
    name: str,
    password: str,
    role: Role = "coordinator",
    studies: Iterable[str] | None = None,
) -> Actor:
    """A coordinator who is not limited to some `studies` is an administrator."""
    account = _new_account(name, password, role)._replace(studies=_known(folder, studies))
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
    """Its sessions, tokens and invites end with it."""
    with folder.store.writing():
        folder.store.accounts.remove(account_id)
        _require_an_administrator(folder)
        folder.store.credentials.cancel_all("session", account_id)
        for token in folder.store.credentials.all("api_token"):
            if token.owner == account_id:
                folder.store.credentials.cancel(token.hash)
        _cancel_unfounded_invites(folder)


def set_rights(
    folder: DataFolder, account_id: str, role: Role, studies: Iterable[str] | None
) -> None:
    """Its sessions and tokens follow at once, and the invites that it could no longer make end."""
    with folder.store.writing():
        account = folder.store.accounts.get(account_id)
        if account is None:
            raise NotFound("no_such_account")
        folder.store.accounts.save(account._replace(role=role, studies=_known(folder, studies)))
        _require_an_administrator(folder)
        _cancel_unfounded_invites(folder)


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


def new_api_token(
    folder: DataFolder, label: str = "API", *, owner: str | None = None, read_only: bool = False
) -> str:
    """It never has more rights than the account `owner`. With none, it reaches every study."""
    token = API_TOKEN_PREFIX + secrets.token_urlsafe(32)
    folder.store.credentials.issue(token, "api_token", label, owner=owner, read_only=read_only)
    return token


def token_actor(folder: DataFolder, token: str) -> Actor | None:
    found = folder.store.credentials.find(token, "api_token")
    return _token_actor(folder, found) if found else None


def tokens_of(folder: DataFolder, actor: Actor) -> list[Credential]:
    """The actor's own; for an administrator, everyone's."""
    tokens = folder.store.credentials.all("api_token")
    return [token for token in tokens if actor.is_administrator or token.owner == actor.id]


def revoke_token(folder: DataFolder, actor: Actor, token_hash: str) -> None:
    """Its invites end with it."""
    with folder.store.writing():
        if all(token.hash != token_hash for token in tokens_of(folder, actor)):
            raise NotFound("no_such_token")
        folder.store.credentials.cancel(token_hash)
        _cancel_unfounded_invites(folder)


def owners(folder: DataFolder) -> dict[str, Actor]:
    """Every account and token, by the id that what it issues is owned under."""
    tokens = (_token_actor(folder, token) for token in folder.store.credentials.all("api_token"))
    actors = [*map(_actor, folder.store.accounts.all()), *tokens]
    return {actor.id: actor for actor in actors if actor}


def _token_actor(folder: DataFolder, token: Credential) -> Actor | None:
    actor = Actor(f"token-{token.hash[:8]}", token.subject, "coordinator")
    if token.owner:
        account = folder.store.accounts.get(token.owner)
        if account is None:
            return None
        actor = replace(_actor(account), id=actor.id, name=actor.name)
    return replace(actor, role="viewer") if token.read_only else actor


def _cancel_unfounded_invites(folder: DataFolder) -> None:
    present = owners(folder)
    for invite in folder.store.credentials.all("invite"):
        owner = present.get(invite.owner or "")
        founded = owner and owner.role == "coordinator" and owner.reaches(invite.subject)
        if invite.owner and not founded:
            folder.store.credentials.cancel(invite.hash)


def _require_an_administrator(folder: DataFolder) -> None:
    if not any(_actor(account).is_administrator for account in folder.store.accounts.all()):
        raise Conflict("last_coordinator")


def _known(folder: DataFolder, studies: Iterable[str] | None) -> frozenset[str] | None:
    return None if studies is None else frozenset(studies).intersection(folder.store.log.studies())


def _new_account(name: str, password: str, role: Role) -> Account:
    name = load(_AccountSchema(), {"name": name, "password": password, "role": role})["name"]
    if len(password) < MIN_PASSWORD_LENGTH:
        raise InputError("password_too_short", "password", minimum=MIN_PASSWORD_LENGTH)
    return Account(secrets.token_hex(6), name, role, generate_password_hash(password), clock.now())


def _actor(account: Account) -> Actor:
    return Actor(
        account.id, account.name, account.role, studies=account.studies, account_id=account.id
    )


@cache
def _decoy() -> str:
    return generate_password_hash(secrets.token_hex())
