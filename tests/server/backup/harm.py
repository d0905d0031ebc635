"""Ways to damage a closed data folder."""

import sqlite3
from contextlib import closing


def run_sql(data, script):
    with closing(sqlite3.connect(data / "fieldtally.db")) as database:
        triggers = database.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'")
        drop, create = zip(*((f"DROP TRIGGER {name}", sql) for name, sql in triggers), strict=True)
        database.executescript(";".join([*drop, script, *create]))


def replace_bytes(data, old, new):
    file = data / "fieldtally.db"
    assert old in file.read_bytes()
    file.write_bytes(file.read_bytes().replace(old, new))


def overwrite_page(data, number):
    with (data / "fieldtally.db").open("r+b") as file:
        file.seek(number * 4096)
        file.write(b"\xff" * 4096)
