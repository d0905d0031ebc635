import datetime
import io
import json
import random
import zipfile

import openpyxl
import pytest

from fieldtally.base.errors import NotFound
from fieldtally.transfer.exports import export_study
from tests.server.transfer.studies import Study, count, csv_rows, record

FORMULAS = ["=1+1", "+33 6", "-2+3", "@SUM(A1)", "\t=1", "\r=1", "  =1", '=HYPERLINK("x","y")']
PLACE = {"latitude": -18.5, "longitude": 47.25, "accuracy_m": 8}


def test_csv_has_a_mark_and_one_flat_row_a_record(herds):
    sent = count(note="Séno, nord", observer="Team A", location=PLACE)
    herds.send(sent)
    assert herds.export().decode() == (
        "\ufeffid,kind,observed_on,herd,animals_examined,animals_infested,reason,note,observer,"
        "latitude,longitude,accuracy_m,recorded_at,supersedes,mends,author\r\n"
        f'{sent["id"]},herd_count,2026-06-15,007,42,1,,"Séno, nord",Team A,'
        "-18.5,47.25,8.0,2026-06-15T09:12:00+03:00,,,Command line\r\n"
    )


def test_the_french_dialect_has_semicolons_and_decimal_commas(herds):
    herds.send(count(note="1.5 km", location=PLACE))
    [row] = csv_rows(herds.export(dialect="fr"), ";")
    assert (row["latitude"], row["note"], row["herd"]) == ("-18,5", "1.5 km", "007")


def test_one_kind_can_be_exported_with_its_own_columns(herds):
    herds.send(count(), record("herd_unexamined", {"herd": "H2", "reason": "no_cattle"}))
    [row] = csv_rows(herds.export(kind="herd_unexamined"))
    assert row["reason"] == "no_cattle"
    assert "animals_examined" not in row


def test_rows_are_in_order_of_day(herds):
    days = ["2026-06-20", "2025-12-31", "2026-06-03"]
    herds.send(*(count(observed_on=day) for day in days))
    assert [row["observed_on"] for row in csv_rows(herds.export())] == sorted(days)


@pytest.mark.parametrize("approved_only", [False, True])
def test_the_export_holds_exactly_the_records_that_count(data_folder, approved_only):
    study, chance = Study.of_herds(data_folder, approved_only=approved_only), random.Random(5)
    sent = [count() for _ in range(60)]
    for _ in range(90):
        old = chance.choice(sent)["id"]
        withdrawal = record("withdrawal", {}, supersedes=old)
        sent.append(withdrawal if chance.random() < 0.2 else count(supersedes=old))
    arrived = chance.sample(sent, 140)
    study.send(*arrived)
    for one in chance.choices(arrived, k=120):
        study.review(one, chance.choice(["approve", "approve", "reject", "clear"]))
    exported = sorted(row["id"] for row in csv_rows(study.export()))
    assert exported == [counted.id for counted in study.counted]
    assert 10 < len(exported) < 70


def test_records_that_arrive_during_a_download_do_not_change_it(herds):
    first = count()
    herds.send(first)
    download = export_study(herds.data_folder, herds.id, "csv")
    herds.send(count(supersedes=first["id"]))
    assert [row["id"] for row in csv_rows(b"".join(download.blocks))] == [first["id"]]
    assert download.file_name == "seno-2026.csv"


def test_no_csv_cell_can_run_as_a_formula(herds):
    herds.send(*(count(herd="=A1", note=note) for note in FORMULAS), count(note="a;=1+1"))
    content = herds.export()
    assert {row["note"] for row in csv_rows(content)} == {f"'{n}" for n in FORMULAS} | {"a;=1+1"}
    assert {row["herd"] for row in csv_rows(content)} == {"'=A1", "007"}
    assert b',"a;=1+1",' in content


def test_xlsx_has_a_sheet_a_kind_with_ids_as_text_and_counts_as_numbers(herds):
    herds.send(count(note="Séno"), record("herd_unexamined", {"herd": "1E4", "reason": "other"}))
    book = openpyxl.load_workbook(io.BytesIO(herds.export("xlsx")))
    assert book.sheetnames == ["herd_count", "herd_unexamined"]
    cells = {title.value: cell for title, cell in book["herd_count"].columns}
    assert (cells["herd"].value, cells["herd"].number_format) == ("007", "@")
    assert (cells["animals_examined"].value, cells["note"].value) == (42, "Séno")
    assert cells["observed_on"].value == datetime.datetime(2026, 6, 15)


def test_no_xlsx_cell_is_a_formula_or_an_error(herds):
    herds.send(*(count(note=note) for note in [*FORMULAS, "#N/A"]))
    sheet = openpyxl.load_workbook(io.BytesIO(herds.export("xlsx"))).active
    notes = next(column for column in sheet.columns if column[0].value == "note")
    assert {cell.data_type for cell in notes} == {"s"}
    assert "=1+1" in [cell.value for cell in notes]


def test_xlsx_escapes_the_short_codes_that_libreoffice_would_decode(herds):
    herds.send(count(note="a_x1_b"))
    sheet = zipfile.ZipFile(io.BytesIO(herds.export("xlsx"))).read("xl/worksheets/sheet1.xml")
    assert b">a_x005F_x1_b<" in sheet


def test_geojson_puts_longitude_first_and_keeps_records_with_no_place(herds):
    herds.send(count(location=PLACE), count("H2", observed_on="2026-06-16"))
    placed, unplaced = json.loads(herds.export("geojson"))["features"]
    assert placed["geometry"] == {"type": "Point", "coordinates": [47.25, -18.5]}
    assert (placed["properties"]["herd"], placed["properties"]["accuracy_m"]) == ("007", 8)
    assert (unplaced["geometry"], unplaced["properties"]["herd"]) == (None, "H2")


def test_an_empty_study_exports_in_every_format(herds):
    assert herds.export().count(b"\n") == 1
    assert json.loads(herds.export("geojson"))["features"] == []
    assert openpyxl.load_workbook(io.BytesIO(herds.export("xlsx"))).active["A1"].value == "id"


def test_a_protocols_own_download_is_found_by_name_or_extension(burrows):
    study = burrows()
    study.send(record("burrow", {"burrow": "B1"}))
    assert study.export("burrows.txt") == study.export("txt") == b"1 burrows"
    with pytest.raises(NotFound, match=r"csv, xlsx, geojson, burrows\.txt"):
        study.export("pdf")
