"""Tables with no header, with a date in three columns, or from a form server."""

import pytest

from fieldtally_core.files.tables import Column, Options, read_table
from fieldtally_core.records.problems import InputError

COLUMNS = [Column("herd"), Column("observed_on", "date"), Column("infested", "whole")]
ROWS = [("H1", "2026-06-02", 0), ("H2", "2026-06-03", 4)]
BY_POSITION = ["herd=1", "observed_on=2", "infested=3"]


def read(text, column=(), columns=COLUMNS, **options):
    return read_table(text.encode(), columns, options=Options.from_words(column, **options))


def values(table):
    return [tuple(row.values.values()) for row in table.checked()]


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("H1,2026-06-02,0\nH2,2026-06-03,4\n", BY_POSITION),
        ("Zone 4\n\nH1;02/06/2026;0\nH2;03/06/2026;4\n", BY_POSITION),
        ('"herd" "date" "infested"\n"H1" 2026-06-02 0\n"H2"  2026-06-03 4\n', []),
        ("# Zone 4, June\n# Herd Date Infested\n H1 2026-06-02 0\n H2 2026-06-03 4\n", []),
        ("H1 2026-06-02 0\nH2 2026-06-03 4\n", BY_POSITION),
        ("V1,V2,V3\nH1,2026-06-02,0\nH2,2026-06-03,4\n", BY_POSITION),
        ("herd,date,2026\nH1,2026-06-02,0\nH2,2026-06-03,4\n", ["infested=3"]),
        ("herd,When,infested\nH1,2026-06-02,0\nH2,2026-06-03,4\n", ["date=When"]),
        ("herd,month,day,year,infested\nH1,6,2,2026,0\nH2,06,3.0,26,4\n", []),
        ("herd;Jour;Mois;Année;infested\nH1;2;juin;2026;0\nH2;03/06/2026;6;2026;4\n", []),
        ("herd,a,b,c,infested\nH1,2,6,2026,0\nH2,3,6,2026,4\n", ["day=a", "month=b", "year=c"]),
        ("herd,day,date,infested\nH1,1,2026-06-02,0\nH2,2,2026-06-03,4\n", []),
        ("herd,date,infested\nH1,٢٠٢٦-٠٦-٠٢,０\nH2,2026-06-03,٤\n", []),
        ("today,visit/herd,visit/count/infested\n2026-06-02,H1,0\n2026-06-03,H2,4\n", []),
        ("today,g-date,g-herd,g-infested\n2026-07-01,2026-06-02,H1,0\n,2026-06-03,H2,4\n", []),
        (
            "SubmissionDate,a-date,b-herd,c-infested,meta-instanceID,ReviewState\n"
            "x,2026-06-02,H1,0,u1,approved\nx,2026-06-02,H1,9,u2,rejected\nx,2026-06-03,H2,4,u3,\n",
            [],
        ),
        (
            "Farm visit/Herd;Farm visit/Date;Infested;_validation_status\n"
            "H1;2026-06-02;0;\nH2;2026-06-03;4;On Hold\nH3;2026-06-03;4;Not Approved\n",
            [],
        ),
    ],
    ids=lambda value: str(value)[:25],
)
def test_each_is_read_as_the_same_rows(text, column):
    assert values(read(text, column)) == ROWS


def test_what_was_assumed_or_left_out_is_said():
    def notes(*arguments):
        return [note.message() for note in read(*arguments).notes]

    assert notes("H1,2026-06-02,0\n", BY_POSITION)[0].startswith("The table has no header")
    assert notes("Ana\nBen\n", ["herd=1"], COLUMNS[:1])[0].startswith("Row 1 (Ana) was taken as")
    assert notes("herd,ReviewState\nH1,\nH2,rejected\n", [], COLUMNS[:1]) == [
        "Rows rejected in ODK or Kobo were left out (1): 3."
    ]
    assert notes("herd,Site\nH1,North\nH2,NORTH\n", [], COLUMNS[:1]) == []


@pytest.mark.parametrize("header", ["Non-infested", "ever-infested", "signs,signs/infested"])
def test_a_header_that_only_ends_like_a_column_is_not_that_column(header):
    with pytest.raises(InputError, match="The column infested is missing"):
        read(f"herd,date,{header}\nH1,2026-06-02,1\n")


def test_two_groups_with_the_same_question_are_not_chosen_between():
    with pytest.raises(InputError, match="Several columns could be infested"):
        read("herd,date,calves/infested,cows/infested\nH1,2026-06-02,1,2\n")


@pytest.mark.parametrize(
    "headers", ["v/_gps_latitude,v/_gps_precision,_notes", "v-gps-Latitude,v-gps-Accuracy,KEY"]
)
def test_a_form_s_position_is_read_and_its_own_columns_are_not(headers):
    columns = [Column(name, "decimal") for name in ("latitude", "accuracy_m")]
    columns.append(Column("notes", "text", required=False))
    assert values(read(f"{headers}\n48.5,4,[]\n", columns=columns)) == [(48.5, 4, None)]
