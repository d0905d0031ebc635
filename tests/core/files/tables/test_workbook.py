import datetime
import io
import zipfile

import pytest
from openpyxl.utils.datetime import MAC_EPOCH

from tests.core.files.samples import VALUES, read, refusal, values, with_part, workbook

HEADER = ["Herd", "Village", "Date", "Animals", "Weight (g)"]
ROW = ["A", "Séno", "2026-06-01", 30, 1.5]
SHEET = "xl/worksheets/sheet1.xml"


def test_typed_cells_read_as_the_clean_text_file():
    def pad(book):
        book.active["A4"].number_format = "000"

    content = workbook(
        ["Survey of 2026"],
        [],
        HEADER,
        [7, "Séno", datetime.date(2026, 6, 1), 30.0, "1,5"],
        ["1E4110", "Château", 46195, "1200", 1234.5],
        ["H3", None, datetime.datetime(2026, 7, 3, 23, 59)],
        change=pad,
    )
    assert values(content) == VALUES


def test_a_serial_follows_the_workbooks_own_epoch():
    content = workbook(HEADER, ["A", "", 44733], change=lambda b: setattr(b, "epoch", MAC_EPOCH))
    assert values(content)[0]["day"] == "2026-06-22"


def test_a_numeric_id_keeps_all_its_digits():
    assert values(workbook(HEADER, [999123456789012.0, *ROW[1:]]))[0]["herd"] == "999123456789012"


@pytest.mark.parametrize(
    ("position", "cell", "code"),
    [
        (0, 1.234567890123457e17, "id_destroyed"),
        (0, datetime.date(2026, 3, 4), "id_destroyed"),
        (2, 30, "not_a_date"),
        (3, True, "not_a_number"),
        (3, "=10+20", "cell_uncomputed"),
        (3, "#DIV/0!", "cell_in_error"),
        (4, datetime.date(2026, 5, 1), "number_became_date"),
    ],
)
def test_a_cell_that_the_spreadsheet_spoiled_is_refused(position, cell, code):
    assert refusal(workbook(HEADER, [*ROW[:position], cell, *ROW[position + 1 :]])).code == code


def test_a_formula_gives_its_saved_result():
    content = workbook(HEADER, ROW, [*ROW[:3], "=D2+1"])
    saved = with_part(
        content,
        SHEET,
        lambda xml: xml.replace(b"<v />", b"<v>31</v>").replace(b"<v></v>", b"<v>31</v>"),
    )
    assert [row["animals"] for row in values(saved)] == [30, 31]


def test_rows_beyond_the_size_that_a_sheet_states_are_read():
    content = with_part(workbook(HEADER, ROW, ROW), SHEET, lambda x: x.replace(b"A1:E3", b"A1:A1"))
    assert len(values(content)) == 2


def test_a_merged_village_is_in_each_of_its_rows_but_a_merged_count_is_not():
    def merge(book):
        book.active.merge_cells("B2:B3")
        book.active.merge_cells("D2:D3")

    rows = values(workbook(HEADER, ROW, ROW, ["C", None, *ROW[2:]], change=merge))
    assert [(row["village"], row["animals"]) for row in rows] == [
        ("Séno", 30),
        ("Séno", None),
        (None, 30),
    ]


def test_merged_cells_are_those_of_the_sheet_read():
    def add(book):
        sheet = book.create_sheet("July")
        for row in (HEADER, ROW, ROW):
            sheet.append(row)
        sheet.merge_cells("B2:B3")

    content = workbook(HEADER, ROW, ["C", None, *ROW[2:]], change=add)
    villages = [values(content, sheet=name)[1]["village"] for name in ("Sheet", "July")]
    assert villages == [None, "Séno"]


def test_the_sheet_with_the_columns_is_found_and_two_need_a_choice():
    def add(*titles):
        def change(book):
            for title in titles:
                sheet = book.create_sheet(title)
                sheet.append(HEADER)
                sheet.append([title, *ROW[1:]])

        return workbook(["Read me first"], change=change)

    assert values(add("June"))[0]["herd"] == "June"
    assert "June, July" in str(refusal(add("June", "July")))
    assert values(add("June", "July"), sheet="july")[0]["herd"] == "July"
    assert refusal(add("June"), sheet="May").code == "sheet_unknown"


def test_other_archives_and_damaged_workbooks_are_named():
    document = io.BytesIO()
    with zipfile.ZipFile(document, "w") as archive:
        archive.writestr("content.xml", "")
    assert refusal(document.getvalue()).code == "file_open_document"
    content = workbook(HEADER, ROW)
    assert read(content).rows
    assert refusal(content[:-200]).code == "file_damaged"
    assert refusal(with_part(content, SHEET, lambda xml: xml[:-300])).code == "file_damaged"


@pytest.mark.parametrize(
    ("part", "before", "filling", "times", "code"),
    [
        (SHEET, b"</sheetData>", b" " * 1000, 250_001, "file_unzips_too_large"),
        (SHEET, b"</sheetData>", b"<row><c><v>1</v></c></row>", 260_000, "file_too_many_rows"),
        (SHEET, b"</row>", b"<c/>", 1_500_000, "file_too_intricate"),
        ("xl/styles.xml", b"</cellXfs>", b"<xf/>", 600_000, "file_too_intricate"),
        (SHEET, b"<worksheet", b'<!DOCTYPE x [<!ENTITY a "b">]>', 1, "file_damaged"),
    ],
    ids=["size", "rows", "one row", "styles", "entities"],
)
def test_a_small_workbook_that_unzips_past_a_limit_is_refused(part, before, filling, times, code):
    def inflate(xml):
        return xml.replace(before, filling * times + before, 1)

    assert refusal(with_part(workbook(HEADER, ROW), part, inflate)).code == code
