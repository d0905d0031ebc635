"""Past records in from a table, or a tablet's from its hand-over file."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from fieldtally_core.files.tables.columns import Options
from fieldtally_core.files.tables.rows import MAX_PROBLEMS, RowProblem
from fieldtally_core.files.text import check_size
from fieldtally_core.records.past import Held
from fieldtally_core.records.problems import Json, Problem
from fieldtally_core.reporting.language import ENGLISH, Translator

from ..base.actors import Actor
from ..base.errors import Conflict
from ..base.large_jobs import large_job
from ..data_folder import DataFolder
from ..sync.handover import deliver
from ..sync.intake import Incoming, admit
from ..sync.json_input import parse_json
from .extra_columns import extras_of
from .identity import new_ones, twins
from .layout import Layout
from .reading import Found, Reader

_TWINS_SHOWN = 5
# In UTF-8 or UTF-16, with or without a byte-order mark: a text editor may have saved it again.
_JSON_START = re.compile(rb"(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]{0,100}\{")


@dataclass
class ImportReport:
    rows: int
    new: int
    """Valid records that the study lacked. They are in it only if `stored`."""
    duplicates: int
    stored: bool
    problems: list[RowProblem]
    notes: list[Problem] = field(default_factory=list)
    """What deserves a look but stops nothing, such as columns that were not read."""
    kinds: dict[str, int] = field(default_factory=dict)
    """The new records of a table, by kind."""

    def summary(self, t: Translator = ENGLISH) -> str:
        sentences = [t("import.added" if self.stored else "import.would_add", count=self.new)]
        if self.duplicates:
            sentences.append(t("import.duplicates", count=self.duplicates))
        if refused := len({(problem.sheet, problem.row) for problem in self.problems}):
            many = len(self.problems) >= MAX_PROBLEMS
            sentences.append(t("import.many_refused" if many else "import.refused", count=refused))
        if not self.stored:
            sentences.append(t("import.nothing_stored"))
        return " ".join(sentences)

    def to_json(self, t: Translator = ENGLISH) -> Json:
        return {
            "message": self.summary(t),
            "stored": self.stored,
            "rows": self.rows,
            "new": self.new,
            "kinds": self.kinds,
            "duplicates": self.duplicates,
            "errors": [problem.to_json(t) for problem in self.problems],
            "notes": [note.to_json(t) for note in self.notes],
        }


@large_job()
def import_file(
    folder: DataFolder,
    actor: Actor,
    study_id: str,
    content: bytes,
    *,
    kind: str | None = None,
    observed_on: str | None = None,
    options: Options | None = None,
    dry_run: bool = False,
    skip_bad_rows: bool = False,
    ignore_seal: bool = False,
) -> ImportReport:
    """A table goes in whole or not at all, unless `skip_bad_rows`.

    Raises `InputError` where the fault is in the file as a whole.
    """
    check_size(content)
    if _JSON_START.match(content):
        return _hand_over(folder, actor, study_id, content, dry_run, ignore_seal)
    with folder.states.reading(study_id) as state:
        study, protocol = state.study, state.protocol
        held = Held(dict(state.ledger.records), dict(state.ledger.counting))
    if study.closed:
        raise Conflict("import_closed")
    layout = Layout(protocol, extras_of(folder.store, study_id)._replace(photos=True))
    reader = Reader(study, held, protocol, layout, options or Options(), kind, observed_on)
    reading = reader.read(content)
    groups = twins(reading.found)
    problems, kinds = [*reading.problems], Counter[str]()
    with folder.states.writing_long(study_id, actor) as writer:
        new = new_ones(
            reading.found, groups, writer.state.ledger.records, writer.state.erasures.records
        )
        incoming = [Incoming({"id": one.record.id}, one.record) for one in new]
        duplicates = len(reading.known) + len(reading.found) - len(new)
        for one, receipt in zip(new, admit(writer, incoming, hold_refused=False), strict=True):
            kinds.update([one.record.kind] if receipt.status == "accepted" else [])
            duplicates += receipt.status == "duplicate"
            problems += [
                RowProblem(p.code, p.field, p.params, one.row, sheet=one.sheet)
                for p in receipt.problems
            ]
        stored = not dry_run and (not problems or (skip_bad_rows and reading.separable))
        if not stored:
            writer.entries.clear()
    folder.fits.refresh(writer.state)
    notes = [*reading.notes, *_twin_notes(groups.values())]
    if skip_bad_rows and not reading.separable:
        notes.append(Problem("rows_inseparable"))
    problems.sort(key=lambda problem: (problem.sheet, problem.row))
    return ImportReport(
        reading.rows, kinds.total(), duplicates, stored, problems[:MAX_PROBLEMS], notes, dict(kinds)
    )


def _twin_notes(groups: Iterable[Sequence[Found]]) -> list[Problem]:
    repeated = [group for group in groups if len(group) > 1]
    shown = "; ".join(
        " = ".join(f"{one.sheet} {one.row}".strip() for one in group[:_TWINS_SHOWN])
        for group in repeated[:_TWINS_SHOWN]
    )
    count = sum(len(group) - 1 for group in repeated)
    return [Problem("rows_identical", params={"count": count, "rows": shown})] if repeated else []


def _hand_over(
    folder: DataFolder,
    actor: Actor,
    study_id: str,
    content: bytes,
    dry_run: bool,
    ignore_seal: bool,
) -> ImportReport:
    """As in a sync, the good records go in and the refused ones are held for the coordinator."""
    file = parse_json(content)
    receipts, photos, refused_photos = deliver(
        folder, actor, study_id, file, ignore_seal=ignore_seal, dry_run=dry_run
    )
    statuses = Counter(receipt.status for receipt in receipts)
    problems = [
        RowProblem.at(number, problem)
        for number, receipt in enumerate(receipts, 1)
        for problem in receipt.problems
    ]
    notes = [Problem("photos_in_file", params={"count": photos})] if photos else []
    return ImportReport(
        len(receipts),
        statuses["accepted"],
        statuses["duplicate"],
        not dry_run,
        problems,
        [*notes, *refused_photos],
    )
