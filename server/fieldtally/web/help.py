"""The manual, served from its own Markdown files so that it needs no internet."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from flask import g, redirect, render_template, url_for
from markdown_it import MarkdownIt
from markupsafe import Markup

from fieldtally_core.reporting.language import Translator

from ..base.errors import NotFound
from ..http.built_files import send_built
from .blueprint import ANYONE, Pages, Reply
from .words import language

_PACKAGE = Path(__file__).parents[1]
# A wheel holds a copy; a clone has the original.
_DOCS = _PACKAGE / "docs" if (_PACKAGE / "docs").is_dir() else _PACKAGE.parents[1] / "docs"
_FRENCH = ".fr.md"

pages = Pages("help")


@dataclass(frozen=True)
class _Page:
    title: str
    language: str
    html: Markup


@pages.on("GET", "/help/", allow=ANYONE)
def start() -> Reply:
    french = language().language == "fr"
    return redirect(url_for(".page", name="coordinator" + (_FRENCH if french else ".md")))


@pages.on("GET", "/help/images/<name>", allow=ANYONE)
def image(name: str) -> Reply:
    return send_built(_DOCS / "images", name, lasting=False)


@pages.on("GET", "/help/<path:name>", allow=ANYONE)
def page(name: str) -> Reply:
    """Pages keep their files' names, so that the links between them hold."""
    manual = _manual()
    if name not in manual:
        raise NotFound("not_found")
    if translation := _translation(name):
        g.language = Translator(manual[name].language)
    return render_template(
        "help.html",
        page=manual[name],
        translation=translation and url_for(".page", name=translation),
        contents={
            other: listed
            for other, listed in manual.items()
            if listed.language == language().language or not _translation(other)
        },
    )


def _translation(name: str) -> str | None:
    other = name.replace(_FRENCH, ".md") if _FRENCH in name else name.replace(".md", _FRENCH)
    return other if other in _manual() else None


@cache
def _manual() -> dict[str, _Page]:
    files = [*sorted(_DOCS.glob("*.md")), *sorted(_DOCS.glob("*/*.md"))]
    return {file.relative_to(_DOCS).as_posix(): _read(file) for file in files}


def _read(file: Path) -> _Page:
    markdown = MarkdownIt("commonmark").enable("table")
    tokens = markdown.parse(file.read_text(encoding="utf-8"))
    for at, token in enumerate(tokens):
        # A column's alignment is an inline style, which the pages' policy forbids.
        token.attrs.pop("style", None)
        if token.type == "heading_open":
            words = re.sub(r"[^\w -]", "", tokens[at + 1].content)
            token.attrs["id"] = words.lower().replace(" ", "-")
    html = markdown.renderer.render(tokens, markdown.options, {})
    # What scrolls must be reachable by keyboard.
    html = html.replace("<table>", '<div class="scroll" tabindex="0"><table>')
    html = html.replace("</table>", "</table></div>").replace("<pre>", '<pre tabindex="0">')
    return _Page(tokens[1].content, "fr" if file.name.endswith(_FRENCH) else "en", Markup(html))
