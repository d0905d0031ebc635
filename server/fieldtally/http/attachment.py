"""A file to save, as a reply."""

from flask import Response

from ..transfer.exports import Download


def attachment(download: Download) -> Response:
    response = Response(download.blocks, content_type=download.media_type)
    response.headers.set("Content-Disposition", "attachment", filename=download.file_name)
    return response
