"""Whatever the bytes, the reader gives rows or an `InputError` that can be put into words."""

import json

from hypothesis import given, settings
from hypothesis import strategies as st

from fieldtally_core.files.formulas import escape, unescape
from fieldtally_core.files.tables import Column, read_table
from fieldtally_core.records.problems import InputError
from fieldtally_core.reporting.language import Translator
from tests.core.files.samples import CLEAN, COLUMNS, with_part, workbook

quick = settings(max_examples=150, derandomize=True, deadline=None, database=None)
TYPES = ["id", "text", "whole", "decimal", "date", "moment", "yes_no", "choice", "ids", "json"]
WORKBOOK = workbook(*(line.split(",") for line in CLEAN.splitlines()), ["=1", "", 46174, 2, 1.5])
edits = st.lists(
    st.tuples(
        st.integers(0, 10_000),
        st.integers(0, 3),
        st.binary(max_size=3) | st.sampled_from([bytes([b]) for b in b'",;\r\n\t09-./<']),
    ),
    max_size=4,
)


def edited(content, changes):
    for position, removed, added in changes:
        at = position % (len(content) + 1)
        content = content[:at] + added + content[at + removed :]
    return content


def survives(content, columns=COLUMNS):
    try:
        rows = read_table(content, columns).checked()
    except InputError as error:
        return all(error.message(Translator(language)).encode() for language in ("en", "fr"))
    return json.dumps([row.values for row in rows], allow_nan=False)


@quick
@given(st.binary(max_size=100))
def test_any_bytes(content):
    assert survives(content)


@quick
@given(st.sampled_from(["utf-8", "cp1252", "utf-16"]), edits)
def test_a_damaged_text_file(encoding, changes):
    assert survives(edited(CLEAN.encode(encoding), changes))


@settings(quick, max_examples=60)
@given(
    st.sampled_from([None, "xl/worksheets/sheet1.xml", "xl/styles.xml", "xl/workbook.xml"]), edits
)
def test_a_damaged_workbook(part, changes):
    if part:
        assert survives(with_part(WORKBOOK, part, lambda xml: edited(xml, changes)))
    else:
        assert survives(edited(WORKBOOK, changes))


@quick
@given(st.text(max_size=12) | st.text("0129-/.,: TZ+eE[]", max_size=26))
def test_any_cell_in_a_column_of_any_type(cell):
    content = 'x\n"{}"'.format(cell.replace('"', '""')).encode()
    for kind in TYPES:
        assert survives(content, [Column("x", kind, choices={"a": []} if kind == "choice" else {})])


@quick
@given(st.text("'=+-@\t\r\n a1", max_size=5))
def test_escaped_text_is_no_formula_and_comes_back_exactly(text):
    assert not escape(text).lstrip(" ").startswith(("=", "+", "-", "@"))
    assert not escape(text).startswith(("\t", "\r", "\n"))
    assert unescape(escape(text)) == text
