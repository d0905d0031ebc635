"""The server's key. What it signed stays valid when the database goes back to a backup."""

import hmac
import os
import secrets
import tempfile
from pathlib import Path

from fieldtally_core.records.problems import InputError

KEY_FILE = "server.key"
_KEY_DIGITS = 64


class Signer:
    def __init__(self, data: Path) -> None:
        path = data / KEY_FILE
        if not path.exists():
            _create(path)
        self._key = path.read_bytes().strip()
        if len(self._key) != _KEY_DIGITS:
            raise InputError("key_damaged", path=str(path))

    def sign(self, purpose: str, text: str = "") -> str:
        return signature(self._key, f"{purpose}\n{text}")


def signature(key: bytes, text: str) -> str:
    return hmac.digest(key, text.encode(errors="replace"), "sha256").hex()


def same(signed: str, claimed: str) -> bool:
    return hmac.compare_digest(signed.encode(), claimed.encode(errors="replace"))


def _create(path: Path) -> None:
    """Whole or not at all, and readable by its owner alone."""
    descriptor, name = tempfile.mkstemp(dir=path.parent)
    with os.fdopen(descriptor, "w") as file:
        file.write(secrets.token_hex(_KEY_DIGITS // 2))
        file.flush()
        os.fsync(descriptor)
    if path.exists():  # Another process was quicker.
        Path(name).unlink()
    else:
        Path(name).replace(path)
