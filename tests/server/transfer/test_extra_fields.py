import pytest

from fieldtally.base.actors import COMMAND_LINE
from fieldtally.studies.erasure import erase
from fieldtally.studies.setup import change_study
from fieldtally_core.records.problems import InputError
from tests.attachments import FIELDS, VALUES
from tests.server.transfer.studies import Study, count, csv_rows
from tests.server.transfer.test_round_trip import comes_back, every_way, exported

HEADER = "date;herd;animals examined;animals infested"


@pytest.fixture
def study(data_folder):
    return Study.of_herds(data_folder, extra_fields=FIELDS)


def set_fields(study, fields):
    change_study(study.data_folder, COMMAND_LINE, study.id, {"settings": {"extra_fields": fields}})


@every_way
def test_values_and_photos_come_back(study, data_folder, way):
    study.send(count(extra=VALUES, photos=["ab" * 32, "1e" * 32]), count("H2"))
    fresh = Study.of_herds(data_folder, extra_fields=FIELDS)
    assert comes_back(study, fresh, way) == study.counted


@every_way
def test_values_outlive_their_fields_and_a_correction_that_does_not_know_them(study, way):
    first = count(extra=VALUES)
    study.send(first, count(infested=2, supersedes=first["id"]))
    set_fields(study, [])
    [row] = csv_rows(study.export())
    assert [row[name] for name in VALUES] == ["007", "1.5", "3", "Aubrac", "false", "2026-04-02"]
    again = study.take(exported(study, way))
    assert (again.problems, again.duplicates) == ([], 1)


def test_workbook_holds_text_from_before_a_field_was_a_date(study):
    study.send(count(extra={"turned_out": "2026-13-45"}), count(extra={"turned_out": 4}))
    assert study.export("xlsx").startswith(b"PK")


def test_own_table_is_read_by_the_fields_labels_and_a_misfit_is_not_refused(study):
    table = f"{HEADER};Tube number;Length (cm);BREED;treated;Turned out\n"
    table += "15/06/2026;007;42;1;012;99,5;salers;oui;02/04/2026\n"
    assert study.take(table).problems == []
    assert study.counted[0].extra == (
        {"tube": "012", "length": 99.5, "breed": "Salers"}
        | {"treated": True, "turned_out": "2026-04-02"}
    )


def test_field_named_like_another_column_gets_one_of_its_own(study):
    set_fields(
        study, [{"name": name, "label": "Herd", "type": "text"} for name in ("herd", "note")]
    )
    study.send(count(note="One", extra={"herd": "Two", "note": "Three"}))
    [row] = csv_rows(study.export())
    shown = [row[name] for name in ("herd", "note", "extra_herd", "extra_note")]
    assert shown == ["007", "One", "Two", "Three"]
    assert study.take(study.export()).duplicates == 1


def test_importing_a_file_again_undoes_no_erasure(study):
    table = f"{HEADER};note;tube\n15/06/2026;007;42;1;Mme Zyxwvu;Zyxwvu\n"
    study.take(table)
    earlier = study.export()
    erase(study.data_folder, COMMAND_LINE, study.id, [study.counted[0].id])
    assert [study.take(file).duplicates for file in (table, earlier)] == [1, 1]
    assert b"Zyxwvu" not in study.export()


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"name": "tube no"}, "extra_name"),
        ({"name": "TUBE"}, "extra_name_taken"),
        ({"type": "colour"}, "not_a_choice"),
        ({"type": "choice"}, "required"),
        ({"kind": "capture"}, "not_a_choice"),
        ({"minimum": 2, "maximum": 1}, "too_small"),
        ({"minimum": "2026-01-01"}, "not_a_number"),
        ({"type": "text", "maximum": 5}, "extra_has_no_range"),
    ],
)
def test_field_that_cannot_work_is_refused(study, change, code):
    with pytest.raises(InputError) as refusal:
        set_fields(study, [FIELDS[0], {"name": "new", "label": "New", "type": "number"} | change])
    assert refusal.value.code == code


@pytest.mark.parametrize(("typed", "kept"), [("a-", "A-"), ("+++", "+++"), ("1.5", "1.5")])
def test_choice_is_not_taken_for_one_with_other_signs(study, typed, kept):
    choices = ["A+", "A-", "+", "15"]
    set_fields(study, [{"name": "grade", "label": "Grade", "type": "choice", "choices": choices}])
    study.take(f"{HEADER};grade\n15/06/2026;007;42;1;{typed}\n")
    assert study.counted[0].extra == {"grade": kept}
