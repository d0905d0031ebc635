"""What every template can use, and the files that style the pages."""

import zlib
from functools import cache
from pathlib import Path
from typing import Any

from flask import Blueprint, Flask, render_template, url_for
from flask_wtf.csrf import generate_csrf
from jinja2 import StrictUndefined
from werkzeug import Response
from werkzeug.local import LocalProxy

from ..http.built_files import send_built
from ..http.context import office
from .blueprint import this_page, visitor
from .words import day_text, first_known, label, language

_STATIC = Path(__file__).parent / "static"

frame = Blueprint("frame", __name__, template_folder="templates")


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
    )
    app.jinja_env.filters.update(day=day_text, block_type=lambda block: type(block).__name__)


def may_change() -> bool:
    actor = visitor()
    return actor is not None and actor.role == "coordinator"


def study_page(template: str, study_id: str, **context: Any) -> str:
    """A page under a study's name and tabs."""
    with office().views.reading(study_id) as view:
        study, protocol = view.study, view.protocol
    return render_template(template, study=study, protocol=protocol, **context)


def _static_url(name: str) -> str:
    return url_for("frame.static_file", name=name, v=_checksum(name))


@cache
def _checksum(name: str) -> int:
    return zlib.crc32((_STATIC / name).read_bytes())
