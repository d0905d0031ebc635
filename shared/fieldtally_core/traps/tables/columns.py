"""The columns of a table of animals, under the headers and words that it would be imported by."""

from collections.abc import Sequence
from dataclasses import replace

from ...files.tables import Column, Row, Table
from ...files.tables.columns import columns_of
from ..records.kinds import CaptureSchema
from ..records.tags import tag_key

RECORD = {column.name: column for column in columns_of(CaptureSchema())}
_FATES = RECORD["fate"].choices
_RELEASED = {"yes": _FATES["released"], "no": (*_FATES["dead"], *_FATES["removed"])}
_NEW = {text.casefold() for text in RECORD["marking"].choices["new"]}
SEX_WORDS = {
    text.casefold(): None if sex == "unknown" else sex
    for sex, texts in RECORD["sex"].choices.items()
    for text in (sex, *texts)
} | {"": None, "-": None}


def optional(name: str, *aliases: str) -> Column:
    return Column(name, "text", aliases, required=False)


def _as_imported(name: str, field: str) -> Column:
    return replace(optional(name, *RECORD[field].spellings()), fallbacks=RECORD[field].fallbacks)


# A tag is `text`: as an `id`, one that a spreadsheet rounded would stop the whole table.
TAG = _as_imported("tag", "tag")
OF_AN_ANIMAL = (
    optional("session", "period", "période", "campagne"),
    _as_imported("sex", "sex"),
    _as_imported("species", "species"),
    Column("released", "choice", RECORD["fate"].spellings(), required=False, choices=_RELEASED),
)
TRAP_STATUS = Column(
    "trap_status",
    "choice",
    ("trap state", "état du piège"),
    # The numbered ones are NEON's.
    choices={
        "occupied": ("capture", "caught", "occupé", "5 - capture",
                     "4 - more than 1 capture in one trap"),
        "sprung": ("closed", "disturbed", "fermé", "2 - trap disturbed/door closed but empty",
                   "3 - trap door open or closed w/ spoor left"),
        "not_set": ("non posé", "1 - trap not set"),
        "empty": ("open", "vide", "6 - trap set and empty"),
    },
)  # fmt: skip
OF_A_CAPTURE = (
    replace(TAG, required=True, blank=True),
    Column("date", "date", required=False),
    optional("year", "yr", "année"),
    replace(optional("occasion", "night", "nuit"), fallbacks=("occ", "day", "jour")),
    *OF_AN_ANIMAL,
    _as_imported("new", "marking"),
    optional("kind"),
    optional(TRAP_STATUS.name, *TRAP_STATUS.aliases),
)
BLOCK = optional("trapping_block")
"""In a study's own table. Each block has its own nights."""
OF_A_PLACE = (_as_imported("trap", "trap"), *(Column(n, "decimal", required=False) for n in "xy"))


def is_record_export(table: Table) -> bool:
    """A study's records as sent, which lack its settings and so cannot give its result."""
    return {"recorded_at", "supersedes"} <= {*table.ignored}


def standardise(rows: Sequence[Row]) -> list[str]:
    """Put each row's tag, sex and `new` in their one form. Returns the sexes not understood."""
    odd_sexes = set()
    for row in rows:
        sex = (row["sex"] or "").casefold()
        if sex not in SEX_WORDS:
            odd_sexes.add(row["sex"])
        new = (row.values.get("new") or "").casefold() in _NEW
        row.values.update(tag=tag_key(row["tag"]), sex=SEX_WORDS.get(sex), new=new)
    return sorted(odd_sexes)
