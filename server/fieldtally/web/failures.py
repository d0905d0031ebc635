"""A failure, as a page that names its cause."""

from flask import Response, g, render_template

from fieldtally_core.records.problems import InputError

from ..base.errors import status_of
from .blueprint import from_htmx, posted, this_page
from .words import language


def failure_page(error: InputError) -> Response:
    status = status_of(error)
    if status >= 500:
        # Looking the account up could fail in the same way.
        g.setdefault("actor", None)
    messages = [problem.message(language()) for problem in error.problems]
    if from_htmx():
        return Response(" ".join(messages), status, mimetype="text/plain")
    back = this_page() if posted() else "/"
    return Response(
        render_template("failure.html", messages=messages, status=status, back=back), status
    )
