"""A `Document` as one printable HTML file, which needs no server, script or network."""

import base64
from collections.abc import Sequence
from functools import cache
from importlib.metadata import version
from importlib.resources import files

from jinja2 import Environment, StrictUndefined, Template

from fieldtally_core.reporting.document import Document, Plot
from fieldtally_core.reporting.language import Translator
from fieldtally_core.reporting.plotting import render

from .typesetting import FILTERS


def render_report(
    title: str, document: Document, settings_rows: Sequence[tuple[str, str]], t: Translator
) -> str:
    """`settings_rows` are labels and values, shown last with the methods."""
    return _template().render(
        title=title, document=document, settings=settings_rows, t=t, version=version("fieldtally")
    )


@cache
def _template() -> Template:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {**FILTERS, "data_uri": _data_uri}
    source = files("fieldtally.report").joinpath("page.html").read_text(encoding="utf-8")
    return environment.from_string(source)


def _data_uri(plot: Plot) -> str:
    # As an image, not inline: ids stay apart between plots, and a label can never be markup.
    return f"data:image/svg+xml;base64,{base64.b64encode(render(plot, 'svg')).decode()}"
