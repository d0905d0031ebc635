"""The input of `analyse closed` and `analyse open`: a file of captures or of histories."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fieldtally_core.records.problems import InputError
from fieldtally_core.reporting.language import Translator

from .file_endings import check_ending
from .option_groups import option_group
from .output import INPUT_FILE
from .table_options import read_file, table_options

if TYPE_CHECKING:
    from fieldtally_core.files.inp.capture_file import CaptureFile
    from fieldtally_core.files.tables import Options

_PARAMETERS = (
    click.argument("file", type=INPUT_FILE),
    click.option(
        "--groups",
        metavar="NAME,...",
        help="Of an .inp: a name for each column of counts. By default as its comments say, "
        "or else female,male.",
    ),
    click.option(
        "--occasion",
        metavar="WHAT",
        help="Of a table: what an occasion is. night, month, year, session, or a column's header.",
    ),
    click.option("--species", help="Of a table: the species to analyse."),
    click.option(
        "--session",
        help="Of a table: the session to analyse or, with no such column, a year or a month "
        "(2009, 2009-11).",
    ),
    click.option(
        "--write-inp",
        type=click.Path(dir_okay=False, path_type=Path),
        help="Also write the histories as a MARK .inp file.",
    ),
)


@dataclass(frozen=True)
class CaptureInput:
    file: Path
    options: "Options"
    groups: str | None
    occasion: str | None
    species: str | None
    session: str | None
    write_inp: Path | None

    def read(self, *, within_session: bool, intervals: list[float] | None = None) -> "CaptureFile":
        """Unless told, a table's occasions are nights `within_session`, else sessions or years.

        `intervals` are noted by `--write-inp` in place of the file's own.
        """
        from fieldtally_core.files.inp.reader import write_inp
        from fieldtally_core.traps.models.open.timing import in_suitable_unit
        from fieldtally_core.traps.tables.selection import Selection
        from fieldtally_core.traps.tables.shapes import read_captures

        content, name = read_file(self.file), self.file.name
        if self.write_inp and self.write_inp.exists() and self.write_inp.samefile(self.file):
            raise InputError("captures_would_overwrite", name)
        check_ending(self.write_inp, "inp")
        selection = Selection(self.occasion, self.species, self.session, within_session)
        captures = read_captures(content, selection, name, self.options, _names(self.groups or ""))
        if self.write_inp:
            # An .inp names no unit, so its intervals must be those that the rates are per.
            own, _ = in_suitable_unit(captures.intervals, captures.interval_unit)
            text = write_inp(captures.histories, name, intervals or own)
            self.write_inp.parent.mkdir(parents=True, exist_ok=True)
            self.write_inp.write_text(text, encoding="utf-8", errors="replace")
        return captures

    def settings_rows(self, t: Translator) -> list[tuple[str, str]]:
        given = {name: getattr(self, name) for name in ("species", "session", "occasion")}
        chosen = [(t(f"captures.option.{name}"), value) for name, value in given.items() if value]
        return [(t("report.file"), self.file.name), *chosen]


def _names(text: str) -> list[str]:
    """Between commas, or between spaces where there is no comma."""
    return [name.strip() for name in text.split("," if "," in text else None) if name.strip()]


def _gather(given: dict[str, Any]) -> CaptureInput:
    names = ("file", "table_options", "groups", "occasion", "species", "session", "write_inp")
    return CaptureInput(*map(given.pop, names))


capture_input = option_group("source", [*_PARAMETERS, table_options], _gather)
"""Adds FILE and the options for reading it. The command receives them as `source`."""
