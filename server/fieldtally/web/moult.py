"""The page that only cage studies have: the moult at any site, for any day of placing."""

from functools import partial

from flask import request, url_for

from fieldtally_core.cages.models.prediction import predict_carried
from fieldtally_core.cages.present.forecasts import prediction_document
from fieldtally_core.cages.protocol import PROTOCOL as CAGES
from fieldtally_core.cages.records.kinds import LOGGER
from fieldtally_core.files.loggers.stamps import ORDERS
from fieldtally_core.records.fields import Choice, Day, Label, StrictSchema, Text
from fieldtally_core.records.names import name_key
from fieldtally_core.records.problems import InputError, Json

from ..base.errors import NotFound, status_of
from ..http.context import data_folder
from ..studies.results import Results, results_of
from .blueprint import COORDINATOR, READERS, Pages, Reply, posted
from .figures import in_worker
from .forms import Form, blame, read_all
from .rendering import Link, study_page
from .uploads import carried_files
from .words import language, say

pages = Pages("moult")


class _QuestionSchema(StrictSchema):
    placed_on = Day(required=True)


class _ReadingSchema(StrictSchema):
    channel = Label(200)
    date_order = Choice(ORDERS)
    temperature_unit = Choice(["C", "F"])
    where = Text(200)


@pages.on("GET", "/studies/<study_id>/moult", allow=READERS)
def show(study_id: str) -> Reply:
    return _page(study_id)


@pages.on("POST", "/studies/<study_id>/moult", allow=COORDINATOR)
def from_a_file(study_id: str) -> Reply:
    return _page(study_id)


def _page(study_id: str) -> Reply:
    if data_folder().states.protocol(study_id) is not CAGES:
        raise NotFound("not_found")
    results, site = results_of(data_folder(), study_id), request.values.get("site", "")
    question = Form(_QuestionSchema(), lambda name: [f"cages.predict.{name}"])
    reading = Form(_ReadingSchema(), lambda name: [f"cages.predict.{name}", f"field.{name}"])
    page = partial(
        study_page,
        "moult.html",
        study_id,
        question=question,
        reading=reading,
        sites=[(name, name) for name in CAGES.areas(results.study)],
        site=site,
        stale=results.stale,
        document=None,
    )
    if "placed_on" not in request.values:
        return page(errors=None)
    for form in (question, reading):
        form.fill(request.values)
    try:
        asked, options = read_all(question, reading)
        files = _sent(options) or _stored(study_id, site)
        posterior = (results.estimates or {}).get("posterior")
        terms = asked["placed_on"], posterior, site or None, results.study.settings
        found = in_worker(partial(predict_carried, files, *terms))
    except InputError as error:
        return page(errors=blame(error, question, reading)), status_of(error)
    return page(errors=None, document=prediction_document(found, language()))


def moult_links(results: Results) -> list[Link]:
    if results.protocol is not CAGES:
        return []
    address = url_for("moult.show", study_id=results.study.id)
    return [Link(address, say("cages.predict.title"), "clock")]


def _sent(options: Json) -> list[Json]:
    """As a record would carry it. It is not stored."""
    content = carried_files("file").get("file") if posted() else None
    if not content:
        return []
    named = {"site": request.form.get("site", ""), "file_name": request.files["file"].filename}
    return [{**options, **named, "content": content}]


def _stored(study_id: str, site: str) -> list[Json]:
    with data_folder().states.reading(study_id) as state:
        files = [record.data for record in state.counted() if record.kind == LOGGER]
    return [file for file in files if name_key(file["site"]) == name_key(site)]
