"""What is doubtful in a table of captures. Nothing here changes or drops a row."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from ...files.spelling import is_spoilt
from ...files.tables import Row
from ..records.tags import from_azerty

# What a workbook holds once a spreadsheet has made a date of `3-4`, or rounded a long number.
_BECAME_DATE = re.compile(
    r"(?:19|20)[0-9]{2}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}/[0-9]{1,2}/[0-9]{4}"
    r"|[0-9]{1,2}-(?:JAN|FEB|FÉV|MAR|APR|AVR|MAY|MAI|JUN|JUL|JUI|AUG|AOÛ|SEP|OCT|NOV|DEC|DÉC)\w*"
)


def doubtful_tags(rows: Sequence[Row], occasions: Sequence[int]) -> dict[str, list[str]]:
    """By problem code, the tags that have it, given rows with a tag and the occasion of each."""
    by_tag: defaultdict[str, list[Row]] = defaultdict(list)
    times: defaultdict[str, list[tuple[tuple[int, str], bool]]] = defaultdict(list)
    for row, occasion in zip(rows, occasions, strict=True):
        by_tag[row["tag"]].append(row)
        times[row["tag"]].append(((occasion, row["date"] or ""), row["released"] != "no"))
    without_zeros = Counter(tag.lstrip("0") for tag in by_tag)

    def tags(test: Callable[[str], object]) -> list[str]:
        return sorted(filter(test, by_tag))

    def caught_after_loss(tag: str) -> bool:
        last = max(time for time, _ in times[tag])
        return any(time < last and not released for time, released in times[tag])

    nights = Counter((row["tag"], row["date"]) for row in rows if row["date"])
    words = [tag for tag in by_tag if re.sub("[_.'-]", "", tag).isalpha() and not from_azerty(tag)]
    numbered = sum(any(map(str.isdigit, tag)) for tag in by_tag)
    return {
        # Among numbered tags, a word is more likely a remark than a name.
        "captures_tag_word": sorted(words) if 5 * len(words) <= numbered else [],
        "captures_tag_spoilt": tags(lambda tag: is_spoilt(tag) or _BECAME_DATE.fullmatch(tag)),
        "captures_tag_keyboard": tags(from_azerty),
        "captures_tag_uncertain": tags(lambda tag: "?" in tag),
        "captures_tag_zeros": tags(lambda tag: without_zeros[tag.lstrip("0")] > 1),
        "captures_same_night": sorted(f"{t} ({day})" for (t, day), n in nights.items() if n > 1),
        "captures_sex_changes": tags(lambda tag: len({r["sex"] for r in by_tag[tag]} - {None}) > 1),
        "captures_new_again": tags(lambda tag: sum(row["new"] for row in by_tag[tag]) > 1),
        "captures_after_loss": tags(caught_after_loss),
    }
