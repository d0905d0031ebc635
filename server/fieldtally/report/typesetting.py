"""A document's text as HTML, for the pages and the report."""

import re

from markupsafe import Markup, escape

from fieldtally_core.reporting.document import Block

_DATE = re.compile(r"\(?\d{4}-\d\d-\d\d[.,)]?")
_LONGEST_UNBROKEN = 22


def whole_dates(text: str) -> Markup:
    """A browser would break a line at a date's hyphens."""
    return Markup(_DATE.sub(r'<span class="short">\g<0></span>', str(escape(text))))


def is_wordy(cell: str) -> bool:
    """Whether a table's cell is long enough to be broken over lines."""
    is_phrase = len(cell.split()) > 3 and not any(map(str.isdigit, cell))
    return is_phrase or len(cell) > _LONGEST_UNBROKEN


def block_type(block: Block) -> str:
    return type(block).__name__


FILTERS = {"whole_dates": whole_dates, "is_wordy": is_wordy, "block_type": block_type}
