"""The text files of secr and DENSITY, whose columns are known by their order."""

import re
from collections.abc import Sequence
from itertools import islice

from ...files.cells import Line, split_words
from ...files.inp.capture_file import check_dimensions
from ...files.spelling import folded
from ...files.tables.sheets import Sheet, numbered_titles
from ...records.problems import Problem
from .columns import SEX_WORDS

_OCCASION = re.compile(r"-?[1-9][0-9]{0,2}")
_NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]*)?(?:e[+-]?[0-9]+)?", re.IGNORECASE)
_DECIMAL_COMMA = re.compile("-?[0-9]+,[0-9]+")
_PLACES = ("grid", "plot", "site", "line", "trap", "station", "detector")
_SAMPLE = 200


def is_capture_header(titles: Sequence[str]) -> bool:
    """`Session ID Occasion`, then the place."""
    session, animal, occasion = [*map(folded, titles[:3]), "", "", ""][:3]
    of_an_animal = animal.endswith("id") and not animal.startswith(_PLACES)
    return session.startswith("sess") and of_an_animal and occasion.startswith("occ")


def capture_sheet(text: str) -> Sheet | None:
    """None unless it is a capture file whose header, if it has one, is a comment."""
    header = next((words for words in _comments(text) if is_capture_header(words)), [])
    commas = bool(header) and not _has_decimal_commas(text)
    sample = [words for _, words in islice(split_words(text, commas), _SAMPLE)]
    if not sample or not (header or _look_like_captures(sample)):
        return None
    # A spreadsheet has saved it again, and the reader of tables will take it.
    if all(";" in words[0] for words in sample):
        return None
    rows: list[Line] = list(split_words(text, commas))
    titles = numbered_titles(max(len(words) for _, words in rows))
    known = ["Session", "ID", "Occasion", *(header[3:] or ["Detector"])]
    titles[: len(known)] = known[: len(titles)]
    # Covariates have no names, but one of F and M is a sex.
    for at in range(len(known), len(titles)):
        values = {str(words[at]).casefold() for _, words in rows if at < len(words)} - {"na"}
        if values <= SEX_WORDS.keys() and any(map(SEX_WORDS.get, values)) and "Sex" not in titles:
            titles[at] = "Sex"
    return Sheet.of_rows(titles, rows, [] if header else [Problem("secr_assumed")])


def _has_decimal_commas(text: str) -> bool:
    """`A1 25,5 0` is three cells, though secr also takes commas between them."""
    return any(_DECIMAL_COMMA.fullmatch(word) for _, words in split_words(text) for word in words)


def _comments(text: str) -> list[list[str]]:
    lines = re.findall(r'^\s*"?#(.*)', text[:20_000].replace("\r", "\n"), re.MULTILINE)
    return [re.findall(r'[^\s,;"]+', line) for line in lines]


def _look_like_captures(rows: Sequence[Sequence[str]]) -> bool:
    """Not MARK's histories, which may also be numbers between spaces."""
    if not all(len(words) >= 4 and _OCCASION.fullmatch(words[2]) for words in rows):
        return False
    sessions = {words[0] for words in rows}
    return (
        len(sessions) <= max(1, len(rows) // 2)
        and not all(re.fullmatch("[01.]{3,}", session) for session in sessions)
        and not any(re.search("[,;]|/\\*", "".join(words)) for words in rows)
        and not all(set(words) <= {"0", "1"} for words in rows)
    )


def unnamed_places(text: str) -> set[tuple[float, float]]:
    """Of a capture file with no header, its fourth and fifth columns if they could be x and y."""
    sheet = capture_sheet(text)
    if not (sheet and sheet.notes):
        return set()
    pairs = {tuple(words[3:5]) for _, words in split_words(text)}
    if not all(len(pair) == 2 and all(map(_NUMBER.fullmatch, pair)) for pair in pairs):
        return set()
    return {(float(x), float(y)) for x, y in pairs}


def _trap_lines(text: str) -> list[tuple[int, list[str], list[str], str]]:
    """Each line's number, its detector, x and y, its usage, and its covariates after a slash.

    Empty unless every line is so, and any header is a comment.
    """
    lines = []
    for number, words in split_words(text, commas=not _has_decimal_commas(text)):
        if len(words) < 3 or not all(_NUMBER.fullmatch(w.replace(",", ".")) for w in words[1:3]):
            return []
        usage, _, covariates = " ".join(words[3:]).partition("/")
        nights = list(usage.strip()) if usage.strip().isdecimal() else usage.split()
        lines.append((number, words[:3], nights, covariates.strip()))
    return lines


def usage_sheet(text: str) -> Sheet | None:
    """The usage in a trap file, as a row a trap and a column a night."""
    rows = [(number, [place[0], *nights]) for number, place, nights, _ in _trap_lines(text)]
    nights = max((len(cells) - 1 for _, cells in rows), default=0)
    check_dimensions(0, nights)
    titles = ["trap", *(f"night {night + 1}" for night in range(nights))]
    return Sheet.of_rows(titles, rows) if nights else None


def trap_sheet(text: str) -> Sheet | None:
    """The detectors of a trap file, with their positions."""
    rows = [(number, [*place, covariates]) for number, place, _, covariates in _trap_lines(text)]
    titles = ["trap", "x", "y", "covariates" * any(cells[3] for _, cells in rows)]
    return Sheet.of_rows(titles, rows) if rows else None
