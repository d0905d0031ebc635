"""Tags are text. What two spellings of one share, and the ways in which one gets garbled.

`client_pwa` holds the same rules to `shared/contract/vectors/trap_tags.json`.
"""

import re
from collections.abc import Iterable

from ...records.names import plain_text

UNMARKED = ""

_ISO_HEX = re.compile(r"([0-3][0-9A-F]{2})\.([0-3][0-9A-F]{9})")
_ISO_DECIMAL = re.compile(r"([0-9]{3})[._-]([0-9]{12})")
# What French and Belgian layouts make of the keys that a reader presses.
_FROM_AZERTY = str.maketrans("&É\"'(-È_ÇÀ§!QAWZ?,:)", "123456789068AQZWMM.-")
_SURELY_AZERTY = re.compile('[&É"(ÈÇÀ§].*[&É"\'(È_ÇÀ§!-]|[\'_!-].*[&É"(ÈÇÀ§]')
_READER_CODE = re.compile("(?=.*[0-9])[0-9A-F.]{6,}")
# What people write in the tag's place: of an animal that has none, and where there was no animal.
_NO_TAG = re.compile(
    "0*|[-–—?.,0]{1,3}|(UN|NO[NT]?|SANS)[_.-]?(MARK(ED)?|MARQU[EÉ]E?|TAG(GED)?|PUC[EÉ]E?|BAGU[EÉ]E?)"
    "|UNKNOWN|INCONNUE?|ESCAPED?|[EÉ]CHAPP[EÉ]E?|N/A"
)
_NO_CAPTURE = re.compile(
    "(NOT?|PAS_?DE|AUCUNE)[_.-]?(CAPTURES?|CAUGHT)|NONE|EMPTY|VIDE|RIEN|AUCUNE?"
)
_SERIAL_DIGITS = 3
_GAP = " "
"""No key holds a space."""


def plain_key(text: str) -> str:
    """What two spellings of one trap share, and the first step for a tag."""
    return plain_text(text).replace(" ", "").upper()


def tag_key(tag: str | None) -> str:
    """Without spaces, in capitals, and in decimal if it is an ISO tag.

    0, a blank or a word such as `unmarked` is `UNMARKED`.

    >>> tag_key("3e7.1cbe991a14"), tag_key("999 123456789012"), tag_key("007"), tag_key("0")
    ('999123456789012', '999123456789012', '007', '')
    """
    key = plain_key(tag or "")
    if iso := _ISO_HEX.fullmatch(key):
        key = f"{int(iso[1], 16):03}{int(iso[2], 16):012}"
    elif iso := _ISO_DECIMAL.fullmatch(key):
        key = iso[1] + iso[2]
    return UNMARKED if _NO_TAG.fullmatch(key) or _NO_CAPTURE.fullmatch(key) else key


def means_no_capture(tag: str | None) -> bool:
    """Whether a table's row says, in the tag's place, that nothing was caught."""
    return bool(_NO_CAPTURE.fullmatch(plain_key(tag or "")))


def from_azerty(key: str) -> str | None:
    """What a reader meant, if this looks like its typing under a French keyboard layout."""
    if re.search("[0-9]", key):
        return None
    meant = key.translate(_FROM_AZERTY)
    return meant if _SURELY_AZERTY.search(key) or _READER_CODE.fullmatch(meant) else None


def same_batch(one: str, other: str) -> bool:
    """Tags are sold in numbered runs, so a new one is expected to resemble the last."""
    return len(one) == len(other) and one[:-_SERIAL_DIGITS] == other[:-_SERIAL_DIGITS]


class NearTags:
    """Finds the tags that differ from one by a character changed, added or dropped."""

    def __init__(self, keys: Iterable[str] = ()) -> None:
        self._keys: set[str] = set()
        self._fillers: dict[str, str] = {}
        """The characters that make a key of each pattern. As text, which the collector skips."""
        for key in keys:
            self.add(key)

    def add(self, key: str) -> None:
        if key not in self._keys:
            self._keys.add(key)
            for pattern, character in zip(_patterns(key, 1), key, strict=True):
                self._fillers[pattern] = self._fillers.get(pattern, "") + character

    def of(self, key: str) -> list[str]:
        changed = _patterns(key, 1)
        near = self._keys.intersection([pattern.replace(_GAP, "") for pattern in changed])
        for pattern in changed + _patterns(key, 0):
            for character in self._fillers.get(pattern, ""):
                near.add(pattern.replace(_GAP, character))
        return sorted(near - {key})


def _patterns(key: str, dropped: int) -> list[str]:
    """The key with a gap at each place in turn, instead of `dropped` characters."""
    return [f"{key[:at]}{_GAP}{key[at + dropped :]}" for at in range(len(key) + 1 - dropped)]


def animal_names(merges: Iterable[tuple[str, str]]) -> dict[str, str]:
    """The one tag that stands for each merged tag, given pairs of a tag and what it is the same as.

    It is the least of those that were never merged into another, or in a ring, the least of all.
    """
    groups: dict[str, set[str]] = {}
    replaced = set()
    for tag, same_as in merges:
        replaced.add(tag)
        smaller, larger = sorted((groups.get(key, {key}) for key in (tag, same_as)), key=len)
        larger |= smaller
        groups.update(dict.fromkeys((*smaller, tag, same_as), larger))
    names: dict[str, str] = {}
    for key, group in groups.items():
        if key not in names:
            names.update(dict.fromkeys(group, min(group - replaced or group)))
    return names
