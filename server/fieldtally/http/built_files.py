"""Serves what the build made: the tablet app, and the script that the pages use."""

from pathlib import Path

from flask import Blueprint, Response, send_from_directory

BUILT = Path(__file__).parents[1] / "built"
_YEAR_SECONDS = 365 * 86_400
# Windows takes these from its registry, where they are often wrong.
_TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".webmanifest": "application/manifest+json",
}

routes = Blueprint("built", __name__)


@routes.get("/app/")
@routes.get("/app/<path:name>")
def tablet_app(name: str = "index.html") -> Response:
    # Only assets have their content's hash in their name.
    return send_built(BUILT / "app", name, lasting=name.startswith("assets/"))


@routes.get("/vendor/<name>")
def vendor(name: str) -> Response:
    return send_built(BUILT / "vendor", name, lasting=False)


def send_built(folder: Path, name: str, *, lasting: bool) -> Response:
    """A `lasting` file's address changes with its content, so browsers may keep it."""
    max_age, mimetype = _YEAR_SECONDS if lasting else None, _TYPES.get(Path(name).suffix)
    return send_from_directory(folder, name, max_age=max_age, mimetype=mimetype)
