"""A document's plots as images, each drawn once, and the document as a report."""

import hashlib
import json
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from flask import Response, request

from ..http.attachment import attachment
from ..http.context import data_folder
from ..report import jobs
from ..report.jobs import FileType, Source
from ..transfer.exports import Download
from .recent import Recent
from .words import language

Result = TypeVar("Result")

_MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png"}
# Matplotlib styles its SVG inline.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"

_drawn = Recent[bytes](96)


def in_worker(job: Callable[[], Result]) -> Result:
    return data_folder().workers.run(job, "pages")


def fingerprint(*content: Any) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:16]


def figure(version: str, source: Source, name: str, file_type: FileType) -> Response:
    """`version` is the fingerprint of all that the document is made from, its language too."""
    job = partial(jobs.draw, source, name, file_type)
    image = _drawn.get((version, name, file_type), lambda: in_worker(job))
    response = Response(image, mimetype=_MEDIA_TYPES[file_type])
    response.headers["Content-Security-Policy"] = _POLICY
    if request.args.get("v") == version:
        response.headers["Cache-Control"] = "private, max-age=86400, immutable"
    return response


def report_file(
    stem: str, source: Source, title: str, settings: Sequence[tuple[str, str]], caveat: str = ""
) -> Response:
    page = in_worker(partial(jobs.report, source, title, settings, caveat, language()))
    return attachment(Download(f"{stem}.html", "text/html; charset=utf-8", iter([page.encode()])))
