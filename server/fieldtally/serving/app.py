"""The Flask application."""

from flask import Flask, Response, request
from flask.json.provider import DefaultJSONProvider
from werkzeug.middleware.proxy_fix import ProxyFix

from fieldtally_core.records.problems import InputError

from ..api import register_api
from ..api.failures import failure_reply
from ..base.limits import MAX_BODY_BYTES
from ..data_folder import DataFolder
from ..http import built_files
from ..http.compression import compress
from ..http.cut_bodies import check_length
from ..http.failures import handle_failures
from ..http.headers import protect
from ..http.laptop import Laptop
from ..http.request_log import log_request
from ..web import failure_page, register_pages


class _StrictJson(DefaultJSONProvider):
    sort_keys = False

    def dumps(self, obj: object, **options: object) -> str:
        # Flask would write NaN, which no browser can read.
        return super().dumps(obj, allow_nan=False, **options)


def create_app(folder: DataFolder, proxies: int = 0, laptop: Laptop | None = None) -> Flask:
    """`proxies` is the number of reverse proxies in front, whose forwarded headers are believed."""
    app = Flask("fieldtally", static_folder=None)
    app.json = _StrictJson(app)
    app.extensions.update(data_folder=folder, laptop=laptop)
    app.config.update(MAX_CONTENT_LENGTH=MAX_BODY_BYTES, SECRET_KEY=folder.signer.sign("cookies"))
    register_api(app)
    register_pages(app)
    app.register_blueprint(built_files.routes)
    handle_failures(app, _failure)
    app.before_request(check_length)
    app.after_request(log_request)
    app.after_request(compress)
    app.after_request(protect)
    if proxies:
        app.wsgi_app = ProxyFix(app.wsgi_app, proxies, proxies, proxies)  # type: ignore[method-assign]
    return app


def _failure(error: InputError) -> Response:
    return failure_reply(error) if request.path.startswith("/api/") else failure_page(error)
