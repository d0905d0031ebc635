"""Gzip, both ways."""

import zlib
from collections.abc import Iterable, Iterator

from flask import Response, request
from werkzeug.exceptions import RequestEntityTooLarge

from ..base.errors import Malformed, TooLarge, Unsupported
from ..base.limits import MAX_BODY_BYTES

_GZIP = 16 + zlib.MAX_WBITS
_WORTH_IT_BYTES = 200
_COMPRESSIBLE = ("text/", "application/json", "application/geo+json", "image/svg")


def received_body(limit: int = MAX_BODY_BYTES) -> bytes:
    """As it was sent, once all of it has arrived."""
    # Werkzeug cuts a chunked body at its limit without a word, so let it read one byte more.
    request.max_content_length = limit + 1
    try:
        body = request.get_data()
    except RequestEntityTooLarge:
        raise _too_large(limit) from None
    if len(body) > limit:
        raise _too_large(limit)
    return body


def request_body(limit: int = MAX_BODY_BYTES) -> bytes:
    body = received_body(limit)
    encoding = (request.content_encoding or "identity").lower()
    if encoding == "identity":
        return body
    if encoding != "gzip":
        raise Unsupported("unknown_encoding")
    inflater = zlib.decompressobj(_GZIP)
    try:
        body = inflater.decompress(body, limit + 1)
    except zlib.error:
        raise Malformed("not_gzip") from None
    if len(body) > limit:
        raise _too_large(limit)
    if not inflater.eof or inflater.unused_data:
        raise Malformed("not_gzip")
    return body


def compress(response: Response) -> Response:
    if not (response.mimetype or "").startswith(_COMPRESSIBLE):
        return response
    response.vary.add("Accept-Encoding")
    if response.status_code != 200 or request.accept_encodings["gzip"] == 0:
        return response
    if response.is_sequence:
        if len(body := response.get_data()) < _WORTH_IT_BYTES:
            return response
        response.set_data(zlib.compress(body, wbits=_GZIP))
    else:
        if close := getattr(response.response, "close", None):
            response.call_on_close(close)
        response.response = _deflated(response.iter_encoded())
        response.direct_passthrough = False
        response.headers.remove("Content-Length")
        response.headers.remove("Accept-Ranges")
    response.content_encoding = "gzip"
    if tag := response.get_etag()[0]:
        response.set_etag(tag, weak=True)
    return response


def _too_large(limit: int) -> TooLarge:
    return TooLarge("body_too_large", megabytes=round(limit / 2**20, 2))


def _deflated(chunks: Iterable[bytes]) -> Iterator[bytes]:
    deflater = zlib.compressobj(wbits=_GZIP)
    yield from filter(None, map(deflater.compress, chunks))
    yield deflater.flush()
