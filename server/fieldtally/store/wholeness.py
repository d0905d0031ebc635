"""Tells a first start from a data folder that has lost a part."""

from pathlib import Path

from fieldtally_core.records.problems import InputError

from . import DATABASE_FILE, TLS_FOLDER, Store
from .signing import KEY_FILE, Signer

_TRACES = (KEY_FILE, f"{DATABASE_FILE}-wal", TLS_FOLDER, "photos", "backups/*.zip", "replaced-*")
_USED = " UNION ALL ".join(
    f"SELECT 1 FROM {table}" for table in ("server_key", "studies", "accounts", "passes")
)


def has_database(data: Path) -> bool:
    return (data / DATABASE_FILE).is_file() and (data / DATABASE_FILE).stat().st_size > 0


def require_data_folder(data: Path) -> None:
    """Opening a mistyped folder would make a new, empty one."""
    if not has_database(data):
        _refuse_remains(data)
        raise InputError("no_data_folder", path=str(data), name=DATABASE_FILE)
    if not (data / KEY_FILE).is_file():
        raise InputError("key_missing", path=str(data))


def open_whole(data: Path) -> tuple[Store, Signer]:
    """Makes both in a folder that never had them. Raises `InputError` if one is lost."""
    _refuse_remains(data)
    store = Store(data)
    try:
        if store.connections.row(f"{_USED} LIMIT 1") and not (data / KEY_FILE).exists():
            raise InputError("key_missing", path=str(data))
        signer = Signer(data)
        fingerprint = signer.sign("fingerprint")
        if not (known := store.connections.row("SELECT fingerprint FROM server_key")):
            store.connections.change("INSERT INTO server_key VALUES (?)", [fingerprint])
        elif known[0] != fingerprint:
            raise InputError("key_damaged", path=str(data / KEY_FILE))
    except BaseException:
        store.connections.close()
        raise
    return store, signer


def replace_lost_key(data: Path) -> None:
    """Raises `InputError` unless the key, and it alone, is lost."""
    try:
        require_data_folder(data)
        open_whole(data)[0].connections.close()
    except InputError as error:
        if error.code not in ("key_missing", "key_damaged"):
            raise
    else:
        raise InputError("key_not_lost")
    store = Store(data)
    try:
        store.connections.change("DELETE FROM server_key")
        if (data / KEY_FILE).exists():
            (data / KEY_FILE).replace(data / f"{KEY_FILE}.replaced")
        Signer(data)
    finally:
        store.connections.close()


def _refuse_remains(data: Path) -> None:
    # The traces first: another process's first start makes the database before any of them.
    trace = next((path for pattern in _TRACES for path in data.glob(pattern)), None)
    if trace and not has_database(data):
        raise InputError("database_missing", path=str(data), name=trace.name)
