from flask import Response

from ..http.compression import request_body
from ..http.context import data_folder
from ..studies.photos import photo_file, store_photo
from .blueprint import BOTH, Decorator, Routes

routes = Routes("photos")

_JPEG = {"image/jpeg": {"schema": {"type": "string", "format": "binary"}}}
_takes_jpeg: Decorator = routes.doc(requestBody={"required": True, "content": _JPEG})


@routes.on("PUT", "/studies/<study_id>/photos/<sha256>", allow=BOTH)
@_takes_jpeg
@routes.gives(None, description="It is stored")
def store(study_id: str, sha256: str) -> dict[str, str]:
    """Store a JPEG under the SHA-256 of its content, before or after its record."""
    store_photo(data_folder(), study_id, sha256, request_body())
    return {"sha256": sha256.lower()}


@routes.on("GET", "/studies/<study_id>/photos/<sha256>", allow=BOTH)
@routes.gives(None, description="The JPEG")
def fetch(study_id: str, sha256: str) -> Response:
    """A photo, as it was sent."""
    return Response(photo_file(data_folder(), study_id, sha256).read_bytes(), mimetype="image/jpeg")
