"""A small table, and the ways to save it."""

import io
import zipfile

import openpyxl
import pytest

from fieldtally_core.files.tables import Column, Options, read_table
from fieldtally_core.records.problems import InputError

COLUMNS = [
    Column("herd", aliases=["troupeau", "n° d'élevage"]),
    Column("village", "text", required=False),
    Column("day", "date", aliases=["date"]),
    Column("animals", "whole", aliases=["animaux examinés"], blank=True),
    Column("weight_g", "decimal", aliases=["poids"], required=False),
]
CLEAN = """herd,village,day,animals,weight_g
007,Séno,2026-06-01,30,1.5
1E4110,Château,2026-06-22,1200,1234.5
H3,,2026-07-03,,
"""
VALUES = [
    {"herd": "007", "village": "Séno", "day": "2026-06-01", "animals": 30, "weight_g": 1.5},
    {
        "herd": "1E4110",
        "village": "Château",
        "day": "2026-06-22",
        "animals": 1200,
        "weight_g": 1234.5,
    },
    {"herd": "H3", "village": None, "day": "2026-07-03", "animals": None, "weight_g": None},
]


def read(content, wanted=COLUMNS, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_table(content, wanted, options=Options(**options))


def values(content, wanted=COLUMNS, **options):
    return [row.values for row in read(content, wanted, **options).checked()]


def refusal(content, wanted=COLUMNS, **options):
    with pytest.raises(InputError) as raised:
        values(content, wanted, **options)
    return raised.value


def workbook(*rows, change=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if change:
        change(book)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def with_part(content, name, change):
    """The workbook, with one part of its archive rewritten."""
    saved = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for part in source.namelist():
            target.writestr(part, change(source.read(part)) if part == name else source.read(part))
    return saved.getvalue()
