"""The JSON routes. Each reads its input, calls one function and shapes the answer."""

from flask import Flask
from flask_smorest import Api

from . import erasures, photos, programme, results, reviews, studies, sync, tablets, transfer
from .blueprint import PREFIX
from .failures import ErrorSchema

_MODULES = (studies, tablets, sync, reviews, results, transfer, programme, photos, erasures)


class _Api(Api):  # type: ignore[misc]
    ERROR_SCHEMA = ErrorSchema


def register_api(app: Flask) -> None:
    app.config.update(
        API_TITLE="Fieldtally",
        API_VERSION="1",
        OPENAPI_VERSION="3.1.0",
        OPENAPI_URL_PREFIX=PREFIX,
        API_SPEC_OPTIONS={
            "components": {"securitySchemes": {"token": {"type": "http", "scheme": "bearer"}}},
            "security": [{"token": []}],
        },
    )
    api = _Api(app)
    for module in _MODULES:
        api.register_blueprint(module.routes)
