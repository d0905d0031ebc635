"""A document's text as HTML, for the pages and the report."""

import re

from markupsafe import Markup, escape

_DATE = re.compile(r"\(?\d{4}-\d\d-\d\d[.,)]?")


def whole_dates(text: str) -> Markup:
    """A browser would break a line at a date's hyphens."""
    return Markup(_DATE.sub(r'<span class="short">\g<0></span>', str(escape(text))))
