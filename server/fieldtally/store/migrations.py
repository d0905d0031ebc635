"""The database's format. Add a step for every change; never edit one that has been released."""

import zlib

from sqlite_utils import Database, Migrations

migrations = Migrations("fieldtally")


@migrations()
def first_version(db: Database) -> None:
    for statement in (
        "CREATE TABLE studies (id TEXT PRIMARY KEY, protocol TEXT NOT NULL) STRICT",
        """CREATE TABLE log (
            study TEXT NOT NULL REFERENCES studies,
            position INTEGER NOT NULL,
            type TEXT NOT NULL,
            subject TEXT NOT NULL,
            author_id TEXT NOT NULL,
            author TEXT NOT NULL,
            at TEXT NOT NULL,
            mark TEXT NOT NULL,
            pulled INTEGER NOT NULL,
            body TEXT NOT NULL,
            PRIMARY KEY (study, position)
        ) STRICT""",
        "CREATE UNIQUE INDEX log_records ON log (study, subject) WHERE type = 'record'",
        "CREATE INDEX log_study_changes ON log (study, position) WHERE type = 'study'",
        """CREATE TRIGGER log_keeps_its_entries BEFORE DELETE ON log
            BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END""",
        """CREATE TRIGGER log_never_changes BEFORE UPDATE ON log
            BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END""",
        """CREATE TABLE fits (
            study TEXT NOT NULL REFERENCES studies,
            name TEXT NOT NULL,
            basis INTEGER NOT NULL,
            at TEXT NOT NULL,
            failure TEXT,
            body TEXT,
            PRIMARY KEY (study, name)
        ) STRICT""",
        """CREATE TABLE tablets (
            id TEXT PRIMARY KEY,
            study TEXT NOT NULL REFERENCES studies,
            name TEXT NOT NULL,
            enrolled_at TEXT NOT NULL,
            last_sync TEXT,
            clock_error_s INTEGER,
            revoked_at TEXT
        ) STRICT""",
        """CREATE TABLE accounts (
            id TEXT PRIMARY KEY,
            name TEXT NOT NULL UNIQUE COLLATE NOCASE,
            role TEXT NOT NULL,
            password_hash TEXT NOT NULL,
            created_at TEXT NOT NULL
        ) STRICT""",
        """CREATE TABLE passes (
            hash TEXT PRIMARY KEY,
            purpose TEXT NOT NULL,
            subject TEXT NOT NULL,
            created_at TEXT NOT NULL,
            expires_at TEXT,
            uses_left INTEGER
        ) STRICT""",
    ):
        db.execute(statement)


@migrations()
def limits_and_owners(db: Database) -> None:
    # Null is no limit and no owner, so what exists keeps its rights.
    db.execute("ALTER TABLE accounts ADD COLUMN studies TEXT")
    db.execute("ALTER TABLE passes ADD COLUMN owner TEXT")
    db.execute("ALTER TABLE passes ADD COLUMN read_only INTEGER NOT NULL DEFAULT 0")
    db.execute(
        "DELETE FROM passes WHERE purpose = 'invite' AND EXISTS (SELECT 1 FROM tablets"
        " WHERE study = passes.subject AND revoked_at > passes.created_at)"
    )


@migrations()
def digests_origins_and_restores(db: Database) -> None:
    db.conn.create_function("crc32", 1, zlib.crc32)
    (guard,) = db.execute(
        "SELECT sql FROM sqlite_master WHERE name = 'log_never_changes'"
    ).fetchone() or ("",)
    fields = "study position type subject author_id author at mark pulled body origin"
    for statement in (
        "ALTER TABLE studies ADD COLUMN rules INTEGER NOT NULL DEFAULT 1",
        "ALTER TABLE log ADD COLUMN origin TEXT NOT NULL DEFAULT ''",
        "ALTER TABLE log ADD COLUMN digest INTEGER NOT NULL DEFAULT 0",
        "DROP TRIGGER IF EXISTS log_never_changes",
        # A tablet that is not listed is named by its id.
        """UPDATE log SET origin = 'desk'
            WHERE author_id NOT IN (SELECT id FROM tablets) AND author != author_id""",
        f"UPDATE log SET digest = crc32(CAST({fields.replace(' ', '||char(10)||')} AS BLOB))",
        guard,
        """CREATE TABLE restores (
            id TEXT PRIMARY KEY,
            at TEXT NOT NULL,
            report TEXT NOT NULL,
            acknowledged_at TEXT,
            acknowledged_by TEXT
        ) STRICT""",
        "CREATE TABLE server_key (fingerprint TEXT NOT NULL) STRICT",
    ):
        db.execute(statement)


@migrations()
def details_and_deleted_studies(db: Database) -> None:
    db.execute(
        """CREATE TABLE details (
            study TEXT PRIMARY KEY REFERENCES studies, body TEXT NOT NULL
        ) STRICT"""
    )
    db.execute(
        """CREATE TABLE deleted_studies (
            id TEXT PRIMARY KEY, at TEXT NOT NULL, author TEXT NOT NULL
        ) STRICT"""
    )


@migrations()
def reservations(db: Database) -> None:
    for statement in (
        """CREATE TABLE reservations (
            study TEXT PRIMARY KEY REFERENCES studies, head INTEGER NOT NULL
        ) STRICT""",
        "DROP TRIGGER IF EXISTS log_keeps_its_entries",
        """CREATE TRIGGER log_keeps_its_entries BEFORE DELETE ON log WHEN NOT EXISTS
            (SELECT 1 FROM reservations WHERE study = old.study AND head < old.position)
            BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END""",
    ):
        db.execute(statement)
