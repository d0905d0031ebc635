"""A document's plots as images, each drawn once."""

import hashlib
import json
from collections.abc import Callable
from typing import Any, Literal

from flask import Response, request

from fieldtally_core.document import Document
from fieldtally_core.plotting import render

from ..errors import NotFound
from .recent import Recent

FileType = Literal["svg", "png"]

_MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png"}
# Matplotlib styles its SVG inline.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"

_drawn = Recent[bytes](96)


def fingerprint(*content: Any) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:16]


def figure(
    version: str, document: Callable[[], Document], name: str, file_type: FileType
) -> Response:
    """`version` is the fingerprint of all that the document is made from, its language too."""
    image = _drawn.get((version, name, file_type), lambda: _draw(document, name, file_type))
    response = Response(image, mimetype=_MEDIA_TYPES[file_type])
    response.headers["Content-Security-Policy"] = _POLICY
    if request.args.get("v") == version:
        response.headers["Cache-Control"] = "private, max-age=86400, immutable"
    return response


def _draw(document: Callable[[], Document], name: str, file_type: FileType) -> bytes:
    for plot in document().plots():
        if plot.name == name:
            return render(plot, file_type)
    raise NotFound("not_found")
