"""No request is acted on unless all of it arrived.

Granian gives a body that was cut a clean end, and tells werkzeug not to check its length.
"""

from flask import request

from ..base.errors import LengthRequired

_SHOW_THEIR_END = (b"{", b"PK\x03\x04", b"\xff\xd8")
"""JSON, a workbook and a JPEG: their readers refuse a part of one."""


def check_length() -> None:
    """Have werkzeug raise `ClientDisconnected` where a body is shorter than it was said to be."""
    if request.content_length is not None:
        request.environ.pop("wsgi.input_terminated", None)


def require_whole_form() -> None:
    """A multipart form shows its end, and is read as empty without it."""
    if _is_chunked() and request.mimetype != "multipart/form-data":
        raise LengthRequired("length_required")


def require_known_end(body: bytes) -> None:
    """Sent in chunks, half of a CSV file cannot be told from a whole one."""
    if body and _is_chunked() and not body.lstrip().startswith(_SHOW_THEIR_END):
        raise LengthRequired("length_required")


def _is_chunked() -> bool:
    return request.content_length is None and "Transfer-Encoding" in request.headers
