"""A study's records out to files, and past ones in."""

from flask import render_template, request
from marshmallow import EXCLUDE

from fieldtally_core.protocol import Protocol
from fieldtally_core.records.fields import Choice, Day, StrictSchema, YesNo, load
from fieldtally_core.records.problems import InputError

from ..base.errors import status_of
from ..base.large_jobs import large_job
from ..http.attachment import attachment
from ..http.context import data_folder
from ..http.export_query import ExportQuerySchema
from ..transfer.exports import export_study
from ..transfer.filters import EVERYTHING, teams_of
from ..transfer.imports import import_file
from .blueprint import COORDINATOR, READERS, Pages, Reply, account
from .forms import Form
from .rendering import study_page
from .uploads import options_form, read_options, uploaded

pages = Pages("files")

_QUERY = ExportQuerySchema(unknown=EXCLUDE)


@pages.on("GET", "/studies/<study_id>/files", allow=READERS)
def show(study_id: str) -> Reply:
    with data_folder().states.reading(study_id) as state:
        protocol, teams = state.protocol, teams_of(state)
    try:
        only, refusal = load(_QUERY, request.args)["only"], None
        only.check(teams)
    except InputError as error:
        only, refusal = EVERYTHING, error
    return study_page(
        "files.html",
        study_id,
        choices=_choices_form(protocol),
        options=options_form(),
        teams=[(name, name) for name in sorted(set(teams.values()))],
        only={name: value for name, value in vars(only).items() if value},
        refusal=refusal,
    )


@pages.on("GET", "/studies/<study_id>/exports/<format_>", allow=READERS)
def export(study_id: str, format_: str) -> Reply:
    return attachment(export_study(data_folder(), study_id, format_, **load(_QUERY, request.args)))


@pages.on("POST", "/studies/<study_id>/imports", allow=COORDINATOR)
@large_job()  # Its report loads the study again, for the count of what awaits review.
def import_records(study_id: str) -> Reply:
    """Only the report comes back, so that the file stays chosen for the next try."""
    choices, options = _choices_form(data_folder().states.protocol(study_id)), options_form()
    for form in (choices, options):
        form.fill(request.form)
    try:
        if (content := uploaded()) is None:
            raise InputError("no_file_chosen")
        report = import_file(
            data_folder(),
            account(),
            study_id,
            content,
            options=read_options(options),
            dry_run="store" not in request.form,
            **choices.read(),
        )
    except InputError as error:
        # A hand-over file cut short: the parser's words would mean nothing here.
        cause = InputError("carried_file_unreadable") if error.code == "not_json" else error
        return render_template("import_report.html", report=None, error=cause), status_of(error)
    return study_page("import_report.html", study_id, report=report)


def _choices_form(protocol: Protocol) -> Form:
    kinds = [*protocol.own_kinds, *protocol.table_formats]
    schema = StrictSchema.from_dict(
        {
            "kind": Choice(kinds),
            "observed_on": Day(),
            "skip_bad_rows": YesNo(load_default=False),
            "ignore_seal": YesNo(load_default=False),
        }
    )
    return Form(schema(), lambda name: [f"pages.option.{name}"])
