"""What every template can use, and the files that style the pages."""

import zlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from flask import Blueprint, Flask, render_template, url_for
from flask_wtf.csrf import generate_csrf
from jinja2 import StrictUndefined
from werkzeug import Response
from werkzeug.local import LocalProxy

from ..access.clocks import server_clock_error
from ..http.built_files import send_built
from ..http.context import data_folder, reading
from ..report.typesetting import FILTERS
from . import values
from .blueprint import this_page, visitor
from .words import day_text, first_known, label, labelled, language

_STATIC = Path(__file__).parent / "static"

frame = Blueprint("frame", __name__, template_folder="templates")


@dataclass(frozen=True)
class Link:
    """From a study's results to a page that only its protocol has."""

    address: str
    text: str
    icon: str
    acts: bool = False
    """Whether it changes the study, and so is a button for coordinators."""


@frame.get("/static/<name>")
def static_file(name: str) -> Response:
    return send_built(_STATIC, name, lasting=True)


def prepare_templates(app: Flask) -> None:
    app.jinja_options = {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    app.jinja_env.globals.update(
        t=LocalProxy(language),
        label=label,
        first_known=first_known,
        visitor=visitor,
        may_change=may_change,
        this_page=this_page,
        csrf_token=generate_csrf,
        static_url=_static_url,
        server_clock_error=lambda: server_clock_error(data_folder()) if visitor() else None,
        values=values,
        labelled=labelled,
    )
    app.jinja_env.filters.update(FILTERS, day=day_text)


def may_change() -> bool:
    actor = visitor()
    return actor is not None and actor.role == "coordinator"


def study_page(template: str, study_id: str, **context: Any) -> str:
    """A page under a study's name and tabs."""
    with reading(study_id) as study:
        state = study.state
        context |= {
            "study": state.study,
            "protocol": state.protocol,
            "reopened": state.reopened,
            "waiting": study.waiting,
        }
    return render_template(template, **context)


def _static_url(name: str) -> str:
    return url_for("frame.static_file", name=name, v=_checksum(name))


@cache
def _checksum(name: str) -> int:
    return zlib.crc32((_STATIC / name).read_bytes())
