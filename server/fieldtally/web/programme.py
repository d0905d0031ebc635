"""The surveys of all zones and years, and copying a study to the next."""

from functools import partial

from flask import render_template, url_for

from fieldtally_core.records.problems import InputError
from fieldtally_core.registry import protocol_named

from ..base import clock
from ..http.attachment import attachment
from ..http.context import data_folder
from ..report.jobs import FileType
from ..report.programme import outcome_table, programme_document
from ..studies.programme import outcomes
from ..studies.seasons import copy_study, next_season
from ..transfer.programme_export import export_programme
from .blueprint import COORDINATOR, READERS, Pages, Reply, account, go_to, posted
from .figures import figure, fingerprint, report_file
from .registers import sample
from .rendering import study_page
from .settings import StudyForm
from .words import day_text, language, say

pages = Pages("programme")


@pages.on("GET", "/programme", allow=READERS)
def show() -> Reply:
    rows, t = outcomes(data_folder(), account()), language()
    return render_template(
        "programme.html",
        rows=rows,
        table=outcome_table(rows, t),
        document=programme_document(rows, t),
        plot_url=partial(url_for, ".plot", v=fingerprint(rows, t.language)),
    )


@pages.on("GET", "/programme/plots/<name>.<any(svg, png):file_type>", allow=READERS)
def plot(name: str, file_type: FileType) -> Reply:
    rows, t = outcomes(data_folder(), account()), language()
    source = partial(programme_document, rows, t)
    return figure(fingerprint(rows, t.language), source, name, file_type)


@pages.on("GET", "/programme/report", allow=READERS)
def report() -> Reply:
    source = partial(programme_document, outcomes(data_folder(), account()), language())
    made = [(say("pages.report.made_on"), day_text(clock.now()))]
    return report_file("programme-report", source, say("programme.title"), made)


@pages.on("GET", "/programme.csv", allow=READERS)
def table() -> Reply:
    return attachment(export_programme(data_folder(), account(), language().language))


@pages.on("GET POST", "/studies/<study_id>/copy", allow=COORDINATOR)
def copy(study_id: str) -> Reply:
    proposed, status = next_season(data_folder(), study_id), 200
    protocol = protocol_named(proposed["protocol"])
    form = StudyForm(
        protocol, proposed["name"], proposed["settings"], register=proposed["register"]
    )
    if posted():
        try:
            copy_id = copy_study(data_folder(), account(), study_id, form.read())
            return go_to(url_for("results.show", study_id=copy_id), say("programme.copied"))
        except InputError as error:
            status = form.refuse(error)
    register = sample(protocol, proposed["register"])
    return study_page("copy.html", study_id, form=form, sample=register), status
