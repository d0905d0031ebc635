"""All the studies at a glance."""

from flask import render_template

from fieldtally_core.records.problems import Json

from ..base.errors import Damaged
from ..http.context import data_folder, review_cache
from ..studies.setup import list_studies
from .blueprint import READERS, Pages, Reply, account
from .words import language

pages = Pages("overview")


@pages.on("GET", "/", allow=READERS)
def studies() -> Reply:
    newest_first = list_studies(data_folder(), account())[::-1]
    return render_template(
        "overview.html",
        # A closed study is only named, so that past seasons are not loaded for this page.
        running=[_card(study) for study in newest_first if not study["closed"]],
        closed=[study for study in newest_first if study["closed"]],
    )


def _card(heading: Json) -> Json:
    try:
        return _running(heading) | {"damage": None}
    except Damaged as error:
        return heading | {"damage": error.message(language())}


def _running(heading: Json) -> Json:
    tablets = data_folder().store.tablets.of_study(heading["id"])
    card = review_cache().card(heading["id"])
    return {
        **heading,
        **card,
        "summary": card["summaries"][language().language],
        "tablets": sum(tablet.revoked_at is None for tablet in tablets),
        "last_sync": max((tablet.last_sync or "" for tablet in tablets), default=""),
    }
