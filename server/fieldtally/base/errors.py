"""Refusals other than bad input, each with the HTTP status that routes and pages answer with."""

from typing import ClassVar

from fieldtally_core.records.problems import InputError


class Refusal(InputError):
    status: ClassVar[int]


class Malformed(Refusal):
    status = 400


class Unauthorized(Refusal):
    status = 401


class Forbidden(Refusal):
    status = 403


class NotFound(Refusal):
    status = 404


class Conflict(Refusal):
    status = 409


class LengthRequired(Refusal):
    status = 411


class TooLarge(Refusal):
    status = 413


class Unsupported(Refusal):
    status = 415


class Throttled(Refusal):
    status = 429


class Unavailable(Refusal):
    """Nothing was stored, and the same request may succeed later."""

    status = 503


class Damaged(Unavailable):
    """What is stored cannot be trusted. Tablets keep their records until it has been restored."""


def status_of(error: InputError) -> int:
    return error.status if isinstance(error, Refusal) else 422
