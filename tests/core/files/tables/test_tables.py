import unicodedata

import pytest

from fieldtally_core.files.tables import Column, Options, read_objects, read_table
from fieldtally_core.records.fields import (
    Choice,
    Count,
    Items,
    Label,
    Measure,
    Part,
    StrictSchema,
    Text,
    YesNo,
)
from fieldtally_core.records.problems import InputError
from fieldtally_core.reporting.language import Translator
from tests.core.files.samples import CLEAN, COLUMNS, VALUES, read, refusal, values

HEADER, *LINES = CLEAN.splitlines(keepends=True)
FRENCH = """N° d’élevage;VILLAGE;Date;Animaux  examines (n);Poids [g]
007;Séno;01/06/2026;30,0;1,5
1E4110;Château;22/06/2026;1\xa0200;1 234,50
H3;;3/7/26;;
"""
SAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "cp1252", "mac_roman", "cp850")},
    **{name: CLEAN.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "two encodings": (HEADER + LINES[0]).encode() + "".join(LINES[1:]).encode("cp1252"),
    "decomposed accents": unicodedata.normalize("NFD", CLEAN),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "mac line ends": CLEAN.replace("\n", "\r"),
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "ctrl-z": CLEAN + "\x1a",
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "semicolons with points": CLEAN.replace(",", ";"),
    "sep line": "sep=~\n" + CLEAN.replace(",", "~"),
    "french excel": FRENCH.encode("cp1252"),
    "titles": 'Herd\n"Survey" of 2026; zone 4, north\n\n' + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n\n,,,,\n  \n"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "leading separators": "".join(f",{line}" for line in [HEADER, *LINES]),
    "short rows": CLEAN.replace("03,,", "03"),
    "padding": CLEAN.replace(",", " ,\xa0"),
    "all quoted": "".join('"' + line.replace(",", '", "') + '"\n' for line in CLEAN.splitlines()),
    "reversed columns": "\n".join(",".join(line.split(",")[::-1]) for line in CLEAN.splitlines()),
    "extra column": CLEAN.replace("\n", ',"two\nlines; and, more"\n'),
    "files joined": HEADER + LINES[0] + "\ufeff" + HEADER + "".join(LINES[1:]),
    "id as a formula": CLEAN.replace("007", '="007"'),
    "id after an apostrophe": CLEAN.replace("007", "'007"),
    "markers": CLEAN.replace("H3,,2026-07-03,,", "H3,NA,2026-07-03,#N/A,-"),
    "month first": CLEAN.replace("2026-06-01", "6/1/2026").replace("2026-06-22", "6/22/2026"),
    "thousands commas": CLEAN.replace("1200", '"1,200"').replace("1234.5", '"1,234.5"'),
}  # fmt: skip


@pytest.mark.parametrize("way", SAVED)
def test_a_file_as_people_save_it_reads_as_the_clean_one(way):
    assert values(SAVED[way]) == VALUES


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    table = read('Title\n\nherd,day,animals,x\nA,2026-06-01,1,"a\nb"\n\nB,2026-06-01,2,\n')
    assert [row.number for row in table.rows] == [4, 6]
    assert table.ignored == ["x"]


def test_each_row_is_either_read_or_has_its_problems():
    table = read(HEADER + "A,,2026-06-31,3.5,\n" + LINES[0] + ",Séno,2026-06-01,3,heavy\n")
    assert [row.number for row in table.rows] == [3]
    assert [(p.row, p.field, p.code, p.value) for p in table.problems] == [
        (2, "day", "not_a_date", "2026-06-31"),
        (2, "animals", "not_whole", "3.5"),
        (4, "herd", "required", ""),
        (4, "weight_g", "not_a_number", "heavy"),
    ]


def test_a_problem_names_its_row_header_and_value_in_either_language():
    error = refusal("Troupeau;Date;Animaux examinés\nA;22/06/2026;trente\n")
    assert str(error) == "Row 2, Animaux examinés (“trente”): This must be a number."
    assert error.message(Translator("fr")).startswith(
        "Ligne 2, Animaux examinés («\xa0trente\xa0»)"
    )


def test_a_fault_of_every_row_makes_a_short_message():
    message = str(refusal(HEADER + "A,,01/06/2026,3,\n" * 40))
    assert message.count("--date-order day-first") == 2
    assert message.endswith("And 38 more problems.")


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ("A,,2026-06-01,3,1,5", "row_too_long"),
        ("Total,,,1230,", "row_total"),
        ("# checked twice", "row_remark"),
        ("\nExported from the district database", "row_remark"),
        ("7.10E+06,,2026-06-01,3,", "id_destroyed"),
        ("#REF!,,2026-06-01,3,", "cell_in_error"),
        ("NA,,2026-06-01,3,", "required"),
        ('A,",2026-06-01,3,\nB,",2026-06-01,3,', "row_swallows"),
        ('A,"Séno,2026-06-01,3,\nB,Séno,2026-06-01,3,', "file_open_quote"),
        ('A,"Séno,2026-06-01,3,\nB,"Séno",2026-06-01,3,', "file_open_quote"),
        ("A,,06/22/2026,3,\nB,,22/06/2026,3,", "date_orders_mixed"),
    ],
)
def test_what_would_be_misread_is_refused(row, code):
    assert refusal(CLEAN + row + "\n").code == code


def test_data_above_the_header_is_not_taken_for_a_title():
    assert [(p.row, p.code) for p in read(LINES[0] + CLEAN).problems] == [(1, "row_above_header")]


def test_a_second_table_is_read_only_if_its_columns_are_in_the_same_order():
    first, columns = "herd,village\nA,Séno\n", COLUMNS[:2]
    rows = values(first + "herd,village,\nB,Séno,\n", columns)
    assert [row["herd"] for row in rows] == ["A", "B"]
    assert refusal(first + "village,herd,owner\nSéno,B,X\n", columns).code == "row_other_header"


def test_an_unquoted_decimal_comma_is_not_read_as_its_whole_part():
    columns = [Column("tag"), Column("weight", "decimal"), Column("note", "text", blank=True)]
    assert refusal("tag,weight,note\nA,1,5,\n", columns).code == "row_too_long"
    assert refusal("tag,weight,\nA,1,5\n", columns[:2]).code == "row_too_long"


@pytest.mark.parametrize(
    ("typed", "weight"), [("1,5", 1.5), ("1.5", 1.5), ("1.234,5", 1234.5), ("1,234.5", 1234.5)]
)
@pytest.mark.parametrize("delimiter", ",;\t")
def test_a_weight_is_the_same_with_either_decimal_mark(typed, weight, delimiter):
    columns = [Column("tag"), Column("weight", "decimal")]
    assert values(f'tag{delimiter}weight\nA{delimiter}"{typed}"', columns)[0]["weight"] == weight


@pytest.mark.parametrize(
    ("text", "kind", "expected"),
    [
        ("x,n\n,1.234", "decimal", 1.234),
        ("x;n\n;1,234", "decimal", 1.234),
        ("x\tn\n\t1,234\n\t2,5", "decimal", 1.234),
        ("x;n\n;1.234\n;1.234,5", "decimal", 1234),
        ("x;n\n;1.234", "decimal", None),
        ("x\tn\n\t1,234", "decimal", None),
        ("x;n\n;1.234\n;1,5\n;2.5", "decimal", None),
        ("x;n\n;1.234\n;1,5", "decimal", None),
        ("x,n\n,1.000", "whole", None),
        ("x,n\n,30.000\n,0.000", "whole", 30),
    ],
)
def test_three_digits_after_a_mark_are_read_only_where_the_file_settles_them(text, kind, expected):
    columns = [Column("n", kind)]
    if expected is None:
        assert "--decimal" in str(refusal(text, columns))
    else:
        assert values(text, columns)[0]["n"] == expected


def test_options_settle_what_is_ambiguous():
    text = "ferme\tday\tanimals\nA\t01/06/2026\t1,200\n"
    assert "--column herd=HEADER" in str(refusal(text))
    settled = {"columns": {"herd": "Ferme"}, "date_order": "month-first", "decimal": "."}
    [row] = values(text, **settled)
    assert (row["herd"], row["day"], row["animals"]) == ("A", "2026-01-06", 1200)


def test_semicolons_or_dots_mean_that_the_day_comes_first():
    for text in ("herd;day;animals\nA;01/06/2026;1", "herd,day,animals\nA,01.06.2026,1"):
        assert values(text)[0]["day"] == "2026-06-01"


def test_two_candidates_for_a_column_need_a_choice():
    text = "herd,day,animals,Animals\nA,2026-06-01,1,2\n"
    assert "--column animals=3" in str(refusal(text))
    assert values(text, columns={"animals": "4"})[0]["animals"] == 2


def test_a_columns_own_name_beats_an_alias():
    assert values("date,herd,day,animals\n2020-01-01,A,2026-06-01,1")[0]["day"] == "2026-06-01"


def test_columns_that_share_a_header_take_it_in_order():
    columns = [Column(name, "whole", aliases=["mortes"]) for name in ("in_cage", "in_incubator")]
    assert values("Mortes;Mortes\n1;2", columns) == [{"in_cage": 1, "in_incubator": 2}]


@pytest.mark.parametrize("change", [("weight_g", "Weight (kg)"), ("animals", "Animals (%)")])
def test_a_column_in_another_unit_is_refused(change):
    assert refusal(CLEAN.replace(*change)).code == "column_unit"


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "file_empty"),
        (b"\xef\xbb\xbf \r\n", "file_empty"),
        (HEADER, "file_no_rows"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "file_old_excel"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "file_not_text"),
        (b"<html><table></table></html>", "file_markup"),
        (CLEAN.encode("utf-16")[:-1], "file_not_in_encoding"),
        ("".join(LINES), "columns_missing"),
    ],
)
def test_a_file_that_is_no_such_table_is_refused_by_name(content, code):
    content = content.encode() if isinstance(content, str) else content
    with pytest.raises(InputError, match=r"^visits\.csv: ") as raised:
        read_table(content, COLUMNS, "visits.csv").checked()
    assert raised.value.code == code


def test_an_unfamiliar_code_page_is_asked_for():
    content = (HEADER + "A,Березовка,2026-06-01,1,").encode("cp1251")
    assert "--encoding" in str(refusal(content))
    assert values(content, encoding="cp1251")[0]["village"] == "Березовка"


@pytest.mark.parametrize(
    ("row", "times", "code"),
    [
        ("x", 50_000_001, "file_too_large"),
        ("x", 2_000_001, "file_cell_too_long"),
        (",", 5_000_000, "file_cell_too_long"),
        ("x,", 501, "file_too_many_columns"),
        ("\n", 2_000_000, "file_too_many_rows"),
        ("x\n", 250_001, "file_too_many_rows"),
    ],
)
def test_a_file_past_a_limit_is_refused(row, times, code):
    assert refusal("herd\n" + row * times, [Column("herd")]).code == code


class Place(StrictSchema):
    x = Measure(0, 10, required=True)


class Animal(StrictSchema):
    tag = Label(required=True, metadata={"aliases": ["marque"]})
    sex = Choice(["female", "male"], metadata={"spellings": {"female": ["F", "femelle"]}})
    dead = YesNo(load_default=False)
    age = Count(0, 20)
    remark = Text(load_default="")
    place = Part(Place)
    doses = Items(Count(), 3)


def test_a_schema_gives_the_columns_and_checks_each_row():
    text = """Marque;Sex;Dead;Age;x;Doses
        007;Femelle;OUI;2,0;1,5;[1, 2]
        8;;;;;
        9;f;non;21;;
        10;F?;;;;"""
    table = read_objects(text.encode(), Animal())
    assert [row.values for row in table.rows] == [
        {
            "tag": "007",
            "sex": "female",
            "dead": True,
            "age": 2,
            "remark": "",
            "place": {"x": 1.5},
            "doses": [1, 2],
        },
        {"tag": "8", "dead": False, "remark": ""},
    ]
    assert [(p.row, p.field, p.code) for p in table.problems] == [
        (4, "Age", "too_large"),
        (5, "Sex", "not_a_choice"),
    ]


@pytest.mark.parametrize("cell", ["A1, 07", "A1;07;", '["A1", "07"]'])
def test_a_list_of_ids_may_be_typed_plainly(cell):
    schema = StrictSchema.from_dict({"traps": Items(Label(), 5)})()
    assert read_objects(f"x\ttraps\n\t{cell}".encode(), schema).rows[0]["traps"] == ["A1", "07"]


def test_options_are_read_from_words():
    assert Options.from_words(["herd=N° = x"], "day-first", "comma", "", "") == Options(
        {"herd": "N° = x"}, "day-first", ","
    )
    with pytest.raises(InputError, match="NAME=HEADER"):
        Options.from_words(["herd"])


def test_an_option_that_names_nothing_is_refused():
    assert refusal(CLEAN, encoding="morse").code == "file_not_in_encoding"
    assert refusal(CLEAN, columns={"flock": "herd"}).code == "column_unknown"
    assert refusal(CLEAN, columns={"village": "commune"}).code == "columns_missing"


def test_a_herd_of_the_somme_is_not_a_row_of_totals():
    text, columns = "Département;herd;animals\nSomme;80001234;30\n", [COLUMNS[0], COLUMNS[3]]
    assert values(text, columns) == [{"herd": "80001234", "animals": 30}]
    for total in ("Somme;;30", ";Somme;30", "Total;1;30"):
        assert refusal(text + total, columns).code == "row_total"


def test_a_table_may_lack_every_column_if_all_are_optional():
    assert values("a\n1\n", [Column("x", required=False)]) == [{"x": None}]


def test_a_column_of_an_unknown_type_names_the_types():
    with pytest.raises(ValueError, match=r"'whole'.*not 'int'"):
        Column("x", "int")
