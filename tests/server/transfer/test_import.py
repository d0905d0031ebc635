import pytest

from fieldtally.base.actors import COMMAND_LINE
from fieldtally.review.flags import flags_by_record
from fieldtally.studies.setup import change_study
from fieldtally_core.files.tables import Options
from fieldtally_core.records.problems import InputError
from tests.core.files.samples import workbook
from tests.server.transfer.studies import Study, count

HEADER = "herd,date,animals_examined,animals_infested,note\n"
ROWS = ["007,2010-06-22,42,1,Séno\n", "H2,2010-06-01,30,0,\n"]
FILE = HEADER + "".join(ROWS)
RESAVED = """Visites de 2010
Remarques;Bovins infestés;Bovins examinés;Jour;N° cheptel
;0;30,0;01/06/2010;H2
Séno;1;42;22/06/2010;007
""".encode("cp1252")
NOTEBOOK = "burrow,dug_on,read_on,celsius\nB1,2026-06-01,2026-06-02,11\n"


def faults(report):
    return [(problem.row, problem.field, problem.code) for problem in report.problems]


def test_a_table_becomes_records_of_the_kind_that_its_columns_show(herds):
    report = herds.take(FILE)
    assert (report.stored, report.rows, report.kinds) == (True, 2, {"herd_count": 2})
    assert sorted((r.observed_on, r.note, *r.data.values()) for r in herds.counted) == [
        ("2010-06-01", "", "H2", 30, 0),
        ("2010-06-22", "Séno", "007", 42, 1),
    ]


def test_old_records_are_not_taken_for_a_wrong_clock(herds):
    herds.take(FILE)
    with herds.data_folder.states.reading(herds.id) as state:
        codes = {flag.code for flags in flags_by_record(state).values() for flag in flags}
    assert "wrong_clock" not in codes


def test_importing_twice_adds_nothing_however_the_file_was_saved_again(herds, data_folder):
    herds.take(FILE)
    report = herds.take(RESAVED)
    assert (report.new, report.duplicates) == (0, 2)
    assert report.summary() == "0 records added. 2 were already in the study."
    other = Study.of_herds(data_folder)
    other.take(RESAVED)
    assert [r.id for r in other.counted] == [r.id for r in herds.counted]


def test_identical_rows_are_as_many_records_and_are_pointed_out(herds):
    report = herds.take(FILE + ROWS[0])
    assert report.new == 3
    assert "rows 2 = 4" in report.notes[0].message()
    assert herds.take(FILE + ROWS[0]).new == 0
    assert herds.take(FILE + ROWS[0] * 2).new == 1


def test_a_row_is_not_added_when_a_tablet_sent_the_same_even_if_since_corrected(herds):
    sent = count(observed_on="2010-06-22", note="Séno")
    herds.send(sent, count(infested=2, supersedes=sent["id"]))
    report = herds.take(FILE)
    assert (report.new, report.duplicates) == (1, 1)


def test_a_dry_run_reports_the_same_and_stores_nothing(herds):
    head = herds.data_folder.store.log.head(herds.id)
    report = herds.take(FILE, dry_run=True)
    assert report.summary() == "2 records can be added. Nothing was stored."
    assert herds.data_folder.store.log.head(herds.id) == head


def test_bad_rows_are_named_and_hold_the_file_back_unless_skipped(herds):
    bad = FILE + "H3,2010-06-22,5,6,\nH3,,5,0,\nH3,2010-06-22,five,0,\n"
    report = herds.take(bad)
    assert faults(report) == [
        (4, "animals_infested", "more_infested_than_examined"),
        (5, "date", "required"),
        (6, "animals_examined", "not_a_number"),
    ]
    assert (report.stored, report.rows, herds.counted) == (False, 5, [])
    assert herds.take(bad, skip_bad_rows=True).stored
    assert len(herds.counted) == 2


def test_rows_after_too_many_problems_are_never_skipped_unread(herds):
    report = herds.take(
        HEADER + ROWS[0] + "H3,2010-06-22,5,6,\n" * 1001 + ROWS[1], skip_bad_rows=True
    )
    assert (report.stored, len(report.problems), herds.counted) == (False, 1000, [])
    assert "At least 1000 rows" in report.summary()


def test_an_edited_row_of_an_export_cannot_overwrite_its_record(herds):
    herds.send(count())
    assert faults(herds.take(herds.export().replace(b",42,", b",43,"))) == [(2, "id", "id_taken")]


def test_a_row_copied_in_an_export_with_its_id_cleared_is_one_more_record(herds):
    herds.take(HEADER + ROWS[0])
    content = herds.export()
    content += content.splitlines()[1][36:]
    assert [herds.take(content).new for _ in range(2)] == [1, 0]


def test_a_value_in_another_kinds_column_is_not_dropped(herds):
    report = herds.take(
        "kind,date,herd,animals_examined,reason\n"
        "herd_unexamined,2010-06-22,H2,30,other\n"
        "capture,2010-06-22,H2,,\n"
        "Herd unexamined,2010-06-22,H3,,no cattle\n"
    )
    assert faults(report) == [(2, "animals_examined", "not_of_kind"), (3, "kind", "not_a_choice")]
    assert report.new == 1


def test_columns_that_are_not_read_are_listed(herds):
    report = herds.take(f"ID,Kind,Owner,{HEADER}1,zebu,X,{ROWS[0]}")
    assert report.new == 1
    assert [note.message() for note in report.notes] == [
        "These columns were not read: ID, Kind, Owner."
    ]


@pytest.mark.parametrize(
    ("text", "words", "settled"),
    [
        ("herd,date,reason\nH2,2010-06-22,other", "--kind", {"kind": "herd_exclusion"}),
        ("herd,examined,infested\nH2,3,0", "--observed-on", {"observed_on": "2010-06-22"}),
        (
            "herd,date,seen,infested\nH2,2010-06-22,3,0",
            "--column animals_examined=",
            {"options": Options({"animals_examined": "seen"})},
        ),
    ],
)
def test_what_the_file_leaves_open_is_asked_for(herds, text, words, settled):
    with pytest.raises(InputError, match=words):
        herds.take(text)
    assert herds.take(text, **settled).new == 1


@pytest.mark.parametrize(
    ("text", "code"),
    [("a,b\n1,2", "kind_unrecognised"), (HEADER, "file_no_rows"), ('{"a": 1}', "not_a_handover")],
)
def test_a_file_of_something_else_is_refused(herds, text, code):
    with pytest.raises(InputError) as raised:
        herds.take(text)
    assert raised.value.code == code


def test_the_export_of_an_empty_study_is_said_to_have_no_rows(herds):
    with pytest.raises(InputError, match="no rows"):
        herds.take(herds.export())


def test_a_closed_study_takes_no_table(herds):
    change_study(herds.data_folder, COMMAND_LINE, herds.id, {"closed": True})
    with pytest.raises(InputError, match="Reopen it"):
        herds.take(FILE)


def test_every_sheet_is_read_or_named(herds):
    def fill(book):
        for title, row in (("June", ROWS[0]), ("July", "H2,2010-07-01,3,4,"), ("Old", ROWS[1])):
            sheet = book.create_sheet(title)
            sheet.append(HEADER.split(","))
            sheet.append(row.split(","))
        book["Old"].sheet_state = "hidden"

    report = herds.take(workbook(["Read me"], change=fill))
    assert report.new == 1
    assert report.problems[0].sentence().startswith("July, Row 2, animals_infested")
    assert [(n.field, n.code) for n in report.notes] == [
        ("Sheet", "sheet_unread"),
        ("Old", "sheet_hidden"),
    ]


def test_a_protocol_converts_rows_that_stand_for_several_records(burrows):
    study, text = burrows(), NOTEBOOK + "B1,2026-06-01,2026-06-03,12\n"
    assert study.take(text).kinds == {"burrow": 1, "probe": 2}
    assert study.take(text, kind="notebook").duplicates == 3


def test_a_converted_table_goes_in_whole_or_not_at_all(burrows):
    text = NOTEBOOK + "B1,2026-06-01,2026-05-03,12\nB1,2026-06-01,2026-06-04,99\n"
    report = burrows().take(text, skip_bad_rows=True)
    assert [(row, code) for row, _, code in faults(report)] == [(3, "not_a_date"), (4, "too_large")]
    assert (report.stored, report.notes[0].code) == (False, "rows_inseparable")
