"""No request is acted on unless all of it arrived.

Granian gives a body that was cut a clean end, and tells werkzeug not to check its length.
"""

from io import BytesIO

from flask import request

from ..base.errors import LengthRequired, Malformed


def check_length() -> None:
    """Have werkzeug raise `ClientDisconnected` where a body is shorter than it was said to be."""
    if request.content_length is not None:
        request.environ.pop("wsgi.input_terminated", None)


def require_whole_form() -> None:
    """A multipart form shows its end, and is read as empty without it."""
    if _is_chunked() and request.mimetype != "multipart/form-data":
        raise LengthRequired("length_required")


def gather_chunks() -> None:
    """For a body that may not show its end, as CSV does not. JSON, gzip, JPEG and forms do.

    Only a read with no size tells a cut: granian then gives nothing. The size limit has to wait
    for the end, so this is for a coordinator's import alone.
    """
    if _is_chunked() and not request.content_encoding and request.mimetype != "multipart/form-data":
        if not (body := request.environ["wsgi.input"].read()):
            raise Malformed("body_cut")
        request.environ["wsgi.input"] = BytesIO(body)


def _is_chunked() -> bool:
    return request.content_length is None and "Transfer-Encoding" in request.headers
