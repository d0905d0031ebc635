"""Secrets that let their holder in, kept only as hashes."""

import hashlib
from typing import Literal, NamedTuple

from ..base import clock
from .database import Connections

Purpose = Literal["api_token", "session", "setup", "invite"]

_OPEN = (
    "purpose = ? AND (expires_at IS NULL OR expires_at > ?)"
    " AND (uses_left IS NULL OR uses_left > 0)"
)
_VALID = f"hash = ? AND {_OPEN}"


class Credential(NamedTuple):
    hash: str
    subject: str
    """A token's label, a session's account or an invite's study."""
    created_at: str
    expires_at: str | None
    uses_left: int | None
    owner: str | None
    """The id of the account or token that it ends with."""
    read_only: bool


_SELECT = f"SELECT {', '.join(Credential._fields)} FROM passes"


def hashed(secret: str) -> str:
    # These secrets are random, so a fast hash is enough.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class Credentials:
    def __init__(self, connections: Connections) -> None:
        self._sql = connections

    def issue(
        self,
        secret: str,
        purpose: Purpose,
        subject: str,
        expires_at: str | None = None,
        uses: int | None = None,
        *,
        owner: str | None = None,
        read_only: bool = False,
    ) -> None:
        now = clock.now()
        with self._sql.writing():
            self._sql.change("DELETE FROM passes WHERE expires_at <= ? OR uses_left = 0", [now])
            self._sql.change(
                f"INSERT INTO passes (purpose, {', '.join(Credential._fields)})"
                f" VALUES (?{', ?' * len(Credential._fields)})",
                [purpose, hashed(secret), subject, now, expires_at, uses, owner, read_only],
            )

    def find(self, secret: str, purpose: Purpose) -> Credential | None:
        sql = f"{_SELECT} WHERE {_VALID}"
        row = self._sql.row(sql, [hashed(secret), purpose, clock.now()])
        return Credential._make(row) if row else None

    def spend(self, secret: str, purpose: Purpose) -> str | None:
        """Use a pass once. Returns its subject, or None if it is not valid."""
        sql = f"UPDATE passes SET uses_left = uses_left - 1 WHERE {_VALID} RETURNING subject"
        rows = self._sql.change(sql, [hashed(secret), purpose, clock.now()])
        return rows[0][0] if rows else None

    def all(self, purpose: Purpose) -> list[Credential]:
        """Those that are still valid, oldest first."""
        sql = f"{_SELECT} WHERE {_OPEN} ORDER BY rowid"
        return [Credential._make(row) for row in self._sql.rows(sql, [purpose, clock.now()])]

    def cancel(self, secret_hash: str) -> None:
        self._sql.change("DELETE FROM passes WHERE hash = ?", [secret_hash])

    def cancel_all(self, purpose: Purpose, subject: str) -> None:
        self._sql.change("DELETE FROM passes WHERE purpose = ? AND subject = ?", [purpose, subject])
