"""The people who sign in to the coordinator's pages."""

from typing import NamedTuple

from ..base.actors import Role
from .database import Connections


class Account(NamedTuple):
    id: str
    name: str
    role: Role
    password_hash: str
    created_at: str


_SELECT = f"SELECT {', '.join(Account._fields)} FROM accounts"


class Accounts:
    def __init__(self, connections: Connections) -> None:
        self._sql = connections

    def save(self, account: Account) -> None:
        with self._sql.writing():
            self._sql.db.table("accounts").insert(account._asdict(), replace=True)

    def remove(self, account_id: str) -> None:
        self._sql.change("DELETE FROM accounts WHERE id = ?", [account_id])

    def get(self, account_id: str) -> Account | None:
        row = self._sql.row(f"{_SELECT} WHERE id = ?", [account_id])
        return Account._make(row) if row else None

    def named(self, name: str) -> Account | None:
        row = self._sql.row(f"{_SELECT} WHERE name = ?", [name])
        return Account._make(row) if row else None

    def all(self) -> list[Account]:
        return [Account._make(row) for row in self._sql.rows(f"{_SELECT} ORDER BY name")]
