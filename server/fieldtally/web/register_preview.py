"""A register as it would be read, or why it would be refused, before anything is saved."""

from collections.abc import Callable

from flask import render_template, request

from fieldtally_core.protocol import Protocol
from fieldtally_core.records.problems import InputError, Json

from ..http.context import data_folder
from ..studies.setup import laid_out, replanned
from .blueprint import COORDINATOR, Pages, Reply
from .registers import known_protocol, sample, sent_table
from .settings import settings_form
from .uploads import options_form

pages = Pages("register_preview")

_PROBLEMS_SHOWN = 10


@pages.on("POST", "/registers/<protocol_name>/preview", allow=COORDINATOR)
def of_new_study(protocol_name: str) -> Reply:
    protocol = known_protocol(protocol_name)
    return _preview(protocol, lambda rows: laid_out(protocol, _typed_settings(protocol), rows))


@pages.on("POST", "/studies/<study_id>/register/preview", allow=COORDINATOR)
def of_study(study_id: str) -> Reply:
    def check(rows: list[Json]) -> None:
        with data_folder().states.reading(study_id) as state:
            replanned(state, _typed_settings(state.protocol, state.study.settings), rows)

    return _preview(data_folder().states.protocol(study_id), check)


def _typed_settings(protocol: Protocol, stored: Json | None = None) -> Json:
    """Those on the form. While they are at fault, the register is tried without them."""
    form = settings_form(protocol, stored)
    form.fill(request.form, whole=False)
    try:
        return form.read()
    except InputError:
        return {}


def _preview(protocol: Protocol, check: Callable[[list[Json]], object]) -> str:
    options, table = options_form(), None
    options.fill(request.form)
    try:
        table = sent_table(protocol, options)
        if table and not table.problems:
            check([row.values for row in table.checked()])
        faults = [*table.problems[:_PROBLEMS_SHOWN]] if table else []
    except InputError as error:
        return render_template("register_preview.html", table=None, faults=error.problems)
    shown = table and sample(protocol, [row.values for row in table.rows])
    return render_template("register_preview.html", table=table, faults=faults, sample=shown)
