"""Studies to export from and import into."""

import csv
import io
import uuid
from typing import ClassVar

from fieldtally.base.actors import COMMAND_LINE
from fieldtally.studies.setup import create_study
from fieldtally.sync.intake import receive
from fieldtally.transfer.exports import export_study
from fieldtally.transfer.imports import import_file
from fieldtally_core.files.tables import Column
from fieldtally_core.protocol import Protocol, SettingsSchema, TableFormat, Tally
from fieldtally_core.records import fields
from fieldtally_core.records.past import PastRecord
from fieldtally_core.records.problems import Problem
from fieldtally_core.records.record import Kind

PLAN = {"min_herds": 3, "max_herds": 6, "stop_at": 2, "threshold": 0.3, "seed": 1}
REGISTER = [{"herd": herd, "village": "Séno"} for herd in ("007", "H2", "H3")]


def record(kind, data, **envelope):
    times = {"observed_on": "2026-06-15", "recorded_at": "2026-06-15T09:12:00+03:00"}
    return {"id": str(uuid.uuid4()), "kind": kind, "data": data, **times, **envelope}


def count(herd="007", infested=1, **envelope):
    data = {"herd": herd, "animals_examined": 42, "animals_infested": infested}
    return record("herd_count", data, **envelope)


def csv_rows(content, delimiter=","):
    text = io.StringIO(content.decode("utf-8-sig"), newline="")
    return list(csv.DictReader(text, delimiter=delimiter))


class Study:
    def __init__(self, data_folder, protocol, settings, register):
        self.data_folder = data_folder
        self.id = create_study(data_folder, COMMAND_LINE, "Séno 2026", protocol, settings, register)

    @classmethod
    def of_herds(cls, data_folder, **settings):
        return cls(data_folder, "herds", PLAN | settings, REGISTER)

    def send(self, *records):
        receipts = receive(self.data_folder, COMMAND_LINE, self.id, records)
        assert [receipt.problems for receipt in receipts if receipt.problems] == []

    def review(self, sent, action):
        with self.data_folder.states.writing(self.id, COMMAND_LINE) as writer:
            writer.add_review(sent["id"], action, "")

    def export(self, format_="csv", **choices):
        return b"".join(export_study(self.data_folder, self.id, format_, **choices).blocks)

    def take(self, content, **choices):
        content = content.encode() if isinstance(content, str) else content
        return import_file(self.data_folder, COMMAND_LINE, self.id, content, **choices)

    @property
    def counted(self):
        with self.data_folder.states.reading(self.id) as state:
            return state.counted()

    @property
    def decision(self):
        with self.data_folder.states.reading(self.id) as state:
            return state.decision


class _Size(fields.StrictSchema):
    width_cm = fields.Measure(0, 1000, required=True)
    depth_cm = fields.Measure(0, 1000, required=True, allow_none=True)


class _Burrow(fields.StrictSchema):
    burrow = fields.Label(required=True)
    note = fields.Text()
    occupied = fields.YesNo()
    slope = fields.Measure(-90, 90, allow_none=True)
    size = fields.Part(_Size)


class _Probe(fields.StrictSchema):
    burrow = fields.Label(required=True)
    readings = fields.Items(fields.Measure(-50, 50, allow_none=True), 100_000, required=True)
    file = fields.Text(1_000_000)


def _from_notebook(study, table, held):
    for row in table.rows:
        if row["read_on"] < row["dug_on"]:
            table.refuse(row, [Problem("not_a_date", "read_on")])
            continue
        burrow = {"burrow": row["burrow"]}
        yield PastRecord(row.number, "burrow", row["dug_on"], burrow)
        yield PastRecord(
            row.number, "probe", row["read_on"], burrow | {"readings": [row["celsius"]]}
        )


class _NoTally(Tally):
    __init__ = add = remove = lambda self, _: None
    decide = lambda self: {"status": "continue"}  # noqa: E731
    flags = lambda self: ()  # noqa: E731


class Burrows(Protocol):
    name = "burrows"
    own_kinds: ClassVar = {"burrow": Kind(_Burrow()), "probe": Kind(_Probe())}
    settings_schema = SettingsSchema()
    register_schema = fields.StrictSchema()
    downloads: ClassVar = {"burrows.txt": lambda study, records: f"{len(records)} burrows"}
    table_formats: ClassVar = {
        "notebook": TableFormat(
            [
                Column("burrow"),
                Column("dug_on", "date"),
                Column("read_on", "date"),
                Column("celsius", "decimal"),
            ],
            _from_notebook,
        )
    }
    lay_out = kit = estimate = summary = present = lambda self, *_: {}

    def tally(self, study):
        return _NoTally(study)
