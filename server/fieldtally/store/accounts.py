"""The people who sign in to the coordinator's pages."""

import json
from typing import Any, NamedTuple

from ..base.actors import Role
from .database import Connections


class Account(NamedTuple):
    id: str
    name: str
    role: Role
    password_hash: str
    created_at: str
    studies: frozenset[str] | None = None
    """None for all."""


_SELECT = f"SELECT {', '.join(Account._fields)} FROM accounts"


class Accounts:
    def __init__(self, connections: Connections) -> None:
        self._sql = connections

    def save(self, account: Account) -> None:
        studies = None if account.studies is None else json.dumps(sorted(account.studies))
        with self._sql.writing():
            row = account._asdict() | {"studies": studies}
            self._sql.db.table("accounts").insert(row, replace=True)

    def grant(self, account_id: str, study_id: str) -> None:
        """Add a study to a limited account's."""
        with self._sql.writing():
            account = self.get(account_id)
            if account and account.studies is not None:
                self.save(account._replace(studies=account.studies | {study_id}))

    def remove(self, account_id: str) -> None:
        self._sql.change("DELETE FROM accounts WHERE id = ?", [account_id])

    def get(self, account_id: str) -> Account | None:
        row = self._sql.row(f"{_SELECT} WHERE id = ?", [account_id])
        return _account(row) if row else None

    def named(self, name: str) -> Account | None:
        row = self._sql.row(f"{_SELECT} WHERE name = ?", [name])
        return _account(row) if row else None

    def all(self) -> list[Account]:
        return [_account(row) for row in self._sql.rows(f"{_SELECT} ORDER BY name")]


def _account(row: Any) -> Account:
    *plain, studies = row
    return Account._make([*plain, None if studies is None else frozenset(json.loads(studies))])
