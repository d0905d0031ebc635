"""What ODK and Kobo add to a table: groups before each header, and columns of their own."""

import re
from collections import Counter
from collections.abc import Sequence

from ..spelling import folded

_GROUPED = re.compile(r"(.+)/([^/]+)|([^\W\d][\w.-]*)-([^\W\d][\w.]*)")
_NEGATIONS = {"non", "not", "no", "un", "sans"}
_SIGNS = {"SubmissionDate", "meta-instanceID", "PARENT_KEY", "_uuid", "_submission_time", "_index"}
# These would pass for `id`, `notes` and `status`.
_OWN = {"_id", "_notes", "_status", "_tags"}
_KOBO_POINT = re.compile(r"_.+_(latitude|longitude|precision)")
_REVIEWS = ("ReviewState", "_validation_status")
_REJECTED = {"rejected", "notapproved", "validationstatusnotapproved", "nonapprouve"}


def is_form_metadata(header: str) -> bool:
    return header in _OWN


def without_groups(headers: Sequence[str]) -> list[str]:
    """A hyphen ends a group's name only in what is evidently a form's export.

    >>> without_groups(["visit-herd", "visit-date", "a/b/tag", "Non-infested"])
    ['herd', 'date', 'tag', 'Non-infested']
    """
    parts = [_split(header) for header in headers]
    groups = Counter(group.partition("-")[0] for group, _ in parts if group)
    evident = not _SIGNS.isdisjoint(headers) or max(groups.values(), default=0) > 1
    return [
        # `breed/other` beside `breed` is one choice of a question, not a question in a group.
        _point_part(name) if group not in headers or not group else header
        for header, (group, name) in (
            (header, part if evident or "/" in header else ("", header))
            for header, part in zip(headers, parts, strict=True)
        )
    ]


def _split(header: str) -> tuple[str, str]:
    found = _GROUPED.fullmatch(header)
    if not found or (found[3] or "").casefold() in _NEGATIONS:
        return "", header
    return found[1] or found[3], found[2] or found[4]


def _point_part(name: str) -> str:
    point = _KOBO_POINT.fullmatch(name)
    return point[1].replace("precision", "accuracy") if point else name


def review_column(headers: Sequence[str]) -> int | None:
    return next((at for at, header in enumerate(headers) if header in _REVIEWS), None)


def is_rejected(state: object) -> bool:
    return folded(str(state)[:50]) in _REJECTED
