from dataclasses import replace

import click

from fieldtally_core.reporting.document import Document

from ..capture_input import CaptureInput, capture_input
from ..output import Output, with_output

_LONGEST_SESSION_DAYS = 31


@click.command("closed")
@capture_input
@with_output
def command(source: CaptureInput, output: Output) -> None:
    """Estimate how many animals there were in one trapping session.

    FILE is a MARK .inp, or a table with one row a capture and the columns tag and date. Each night
    is an occasion unless --occasion says otherwise. Sexes and groups are pooled.
    """
    from fieldtally_core.files.inp.capture_file import file_section
    from fieldtally_core.traps import abundance
    from fieldtally_core.traps.models.closed.analysis import analyse_closed
    from fieldtally_core.traps.present.closed import closed_document

    captures, t = source.read(within_session=True), output.t
    histories = captures.histories
    result = analyse_closed(histories)
    result["abundance"] = abundance(histories.caught, histories.lost)._asdict()
    if (captures.days or 0) > _LONGEST_SESSION_DAYS:
        result["warnings"].insert(0, "long_session")

    def document() -> Document:
        models = closed_document(result, t)
        return replace(models, sections=[*models.sections, file_section(captures, t)])

    output.show(
        {"file": source.file.name, **result, "input": captures.to_json(t)},
        document,
        t("closed.title"),
        source.settings_rows(t),
    )
