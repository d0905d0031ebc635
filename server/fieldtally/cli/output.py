"""How `plan` and every `analyse` command give their result: as text, JSON, a report or figures."""

import functools
import json
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import click

from fieldtally_core.records.problems import InputError, Json
from fieldtally_core.reporting.document import Document, Paragraph, Section
from fieldtally_core.reporting.language import LANGUAGES, Translator
from fieldtally_core.reporting.plotting import render

from .file_endings import check_ending
from .option_hints import HintingTranslator
from .unread import reading_notes

INPUT_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@dataclass(frozen=True)
class Output:
    as_json: bool
    report: Path | None
    figures: Path | None
    t: Translator

    def show(
        self,
        result: Json,
        document: Callable[[], Document],
        title: str,
        settings: Sequence[tuple[str, str]] = (),
    ) -> None:
        """Write the files asked for, then print. `document` is not called for JSON alone."""
        notes = [note.message(self.t) for note in reading_notes()]
        document = functools.cache(functools.partial(_with_notes, document, notes))
        if self.report:
            from ..report.page import render_report

            page = render_report(title, document(), settings, self.t)
            self.report.parent.mkdir(parents=True, exist_ok=True)
            self.report.write_text(page, encoding="utf-8")
        if self.figures:
            self.figures.mkdir(parents=True, exist_ok=True)
            for plot in document().plots():
                for file_type in ("svg", "png"):
                    (self.figures / f"{plot.name}.{file_type}").write_bytes(render(plot, file_type))
        if self.as_json:
            click.echo(json.dumps(_strict(result), indent=2, allow_nan=False))
            for note in notes:
                click.echo(note, err=True)
        else:
            from .terminal import print_document

            print_document(document())


def with_output(command: Callable[..., None]) -> Callable[..., None]:
    """Add the output options to a command, which receives them as `output`. Put it last."""

    @click.option("--json", "as_json", is_flag=True, help="Print JSON instead of tables.")
    @click.option(
        "--report",
        type=click.Path(dir_okay=False, path_type=Path),
        help="Also write a printable HTML report.",
    )
    @click.option(
        "--figures",
        type=click.Path(file_okay=False, path_type=Path),
        help="Also write each plot there, as SVG and PNG.",
    )
    @click.option("--language", type=click.Choice(LANGUAGES), default="en", show_default=True)
    @functools.wraps(command)
    def run(
        *arguments: Any,
        as_json: bool,
        report: Path | None,
        figures: Path | None,
        language: str,
        **options: Any,
    ) -> None:
        t = HintingTranslator(language)
        given = click.get_current_context().params
        inputs = [value for name, value in given.items() if name != "report"]
        if report and report.exists() and _is_among(report, inputs):
            raise click.ClickException(t("report.would_overwrite", file=report))
        check_ending(report, "html")
        try:
            command(*arguments, output=Output(as_json, report, figures, t), **options)
        except InputError as error:
            raise click.ClickException(error.message(t)) from None

    return run


def _with_notes(made: Callable[[], Document], notes: Sequence[str]) -> Document:
    document = made()
    last = [Section("", [Paragraph(note, warning=True) for note in notes])] if notes else []
    return replace(document, sections=[*document.sections, *last])


def _is_among(file: Path, option: object) -> bool:
    if isinstance(option, list | tuple):
        return any(_is_among(file, inner) for inner in option)
    return isinstance(option, Path) and option.exists() and file.samefile(option)


def _strict(value: Any) -> Any:
    """JSON has no NaN or infinity."""
    if isinstance(value, dict):
        return {key: _strict(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(inner) for inner in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
