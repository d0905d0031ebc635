"""What a page has a worker process draw or typeset."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal

from fieldtally_core.protocol import Study
from fieldtally_core.records.problems import Json
from fieldtally_core.registry import protocol_named
from fieldtally_core.reporting.document import Document, Paragraph, Section
from fieldtally_core.reporting.language import Translator
from fieldtally_core.reporting.plotting import render

from ..base.errors import NotFound
from .page import render_report

FileType = Literal["svg", "png"]
Source = Callable[[], Document]
"""A document cannot be pickled, so the process is sent the call that makes it."""


def study_document(study: Study, decision: Json, estimates: Json | None, t: Translator) -> Document:
    return protocol_named(study.protocol).present(study, decision, estimates, t)


def draw(source: Source, name: str, file_type: FileType) -> bytes:
    for plot in source().plots():
        if plot.name == name:
            return render(plot, file_type)
    raise NotFound("not_found")


def report(
    source: Source, title: str, settings: Sequence[tuple[str, str]], caveat: str, t: Translator
) -> str:
    document = source()
    if caveat:
        warning = Section("", [Paragraph(caveat, warning=True)])
        document = replace(document, sections=[warning, *document.sections])
    return render_report(title, document, settings, t)
