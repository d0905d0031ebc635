"""A study's tablets: inviting them, sharing out the work, and revoking them."""

from ipaddress import ip_address
from urllib.parse import urlsplit

import segno
from flask import request, url_for

from ..access import enrolment, teams
from ..http.context import data_folder, laptop, tablet_entry
from ..studies.setup import change_study
from .blueprint import COORDINATOR, READERS, Pages, Reply, account, go_to
from .rendering import study_page
from .stale_forms import merged_ticks
from .words import say

pages = Pages("tablets")


@pages.on("GET", "/studies/<study_id>/tablets", allow=READERS)
def show(study_id: str) -> Reply:
    with data_folder().states.reading(study_id) as state:
        areas = state.protocol.areas(state.study)
    tablets = enrolment.list_tablets(data_folder(), study_id)
    given = {area for tablet in tablets if not tablet["revoked"] for area in tablet["areas"]}
    invites = enrolment.list_invites(data_folder(), study_id)
    return study_page(
        "tablets.html", study_id, tablets=tablets, areas=areas, given=given, invites=invites
    )


@pages.on("POST", "/studies/<study_id>/invite", allow=COORDINATOR)
def invite(study_id: str) -> Reply:
    made = enrolment.invite(data_folder(), study_id, by=account())
    link = made.link(tablet_entry())
    return study_page(
        "invite.html",
        study_id,
        invite=made,
        link=link,
        qr_code=segno.make(link, error="m").svg_data_uri(light="#fff", omitsize=True),
        app_address=tablet_entry(),
        warning=None if laptop() else _address_warning(),
    )


@pages.on("POST", "/studies/<study_id>/invites/<invite_id>/cancel", allow=COORDINATOR)
def cancel_invite(study_id: str, invite_id: str) -> Reply:
    enrolment.cancel_invite(data_folder(), study_id, invite_id)
    return go_to(url_for(".show", study_id=study_id), say("pages.invites.cancelled"))


@pages.on("POST", "/studies/<study_id>/tablets/<tablet_id>/areas", allow=COORDINATOR)
def assign(study_id: str, tablet_id: str) -> Reply:
    # Under the study's lock, so that two tablets assigned at once both keep their share.
    with data_folder().states.reading(study_id) as state:
        known = set(state.protocol.areas(state.study))
        shares = {
            tablet: [area for area in areas if area in known]
            for tablet, areas in state.study.assignments.items()
        }
        shares[tablet_id] = merged_ticks("area", shares.get(tablet_id, ()))
        change_study(data_folder(), account(), study_id, {"assignments": shares})
    return go_to(url_for(".show", study_id=study_id), say("pages.tablets.assigned"))


@pages.on("POST", "/studies/<study_id>/tablets/<tablet_id>/takeover", allow=COORDINATOR)
def take_over(study_id: str, tablet_id: str) -> Reply:
    old = request.form.get("replaces", "")
    teams.take_over(data_folder(), account(), study_id, tablet_id, old)
    return go_to(url_for(".show", study_id=study_id), say("pages.tablets.take_over.done"))


@pages.on("POST", "/studies/<study_id>/tablets/<tablet_id>/revoke", allow=COORDINATOR)
def revoke(study_id: str, tablet_id: str) -> Reply:
    enrolment.revoke(data_folder(), study_id, tablet_id)
    return go_to(url_for(".show", study_id=study_id), say("pages.tablets.revoked.done"))


def _address_warning() -> str | None:
    """Why a tablet could not work from the address that this page was opened at."""
    host = urlsplit(request.url_root).hostname or ""
    try:
        loopback = ip_address(host).is_loopback
    except ValueError:
        loopback = host == "localhost"
    if loopback:
        return "pages.invite.loopback"
    return None if request.is_secure else "pages.invite.plain_http"
