"""The baseline of a one-record sync: a Flask route that commits one row, under granian."""

import json
import os
import sqlite3
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress
from urllib.request import urlopen

import sqlite_utils
from flask import Flask, request

from tests.running import free_port, wait_until

app = Flask(__name__)
_local = threading.local()


def durable(path):
    db = sqlite_utils.Database(sqlite3.connect(path, isolation_level=None))
    db.execute("PRAGMA journal_mode = WAL")
    db.execute("PRAGMA synchronous = FULL")
    return db


@app.get("/")
def ready():
    return "ready"


@app.post("/")
def commit():
    if not hasattr(_local, "db"):
        _local.db = durable(os.environ["BARE_DATABASE"])
    record = request.get_json(force=True)["records"][0]
    _local.db.conn.execute("INSERT INTO records VALUES (?, ?)", [record["id"], json.dumps(record)])
    return {"id": record["id"]}


@contextmanager
def bare_server(folder):
    """Yields its port."""
    database, port = folder / "bare.db", free_port()
    durable(database).execute("CREATE TABLE records (id TEXT PRIMARY KEY, body TEXT)")
    options = f"--interface wsgi --port {port} --blocking-threads 4 --no-log".split()
    process = subprocess.Popen(
        [sys.executable, "-m", "granian", *options, f"{__name__}:app"],
        env=os.environ | {"BARE_DATABASE": str(database)},
    )

    def answers():
        with suppress(OSError):
            return urlopen(f"http://127.0.0.1:{port}/").read()

    try:
        wait_until(answers)
        yield port
    finally:
        process.terminate()
        process.wait()
