"""Invented captures, in each shape that people keep them in."""

import io

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fieldtally_core.files.tables import Options
from fieldtally_core.records.problems import InputError
from fieldtally_core.reporting.language import Translator
from fieldtally_core.traps.tables.selection import Selection
from fieldtally_core.traps.tables.shapes import read_captures
from tests.core.files.inp.test_inp import animals

THREE = {("101", "female", False): 1, ("011", "male", False): 2}
NEON = """siteID,plotID,trapCoordinate,trapStatus,collectDate,tagID,taxonID,scientificName,sex,fate
OAK,OAK_1,A1,5 - capture,2024-08-12,L1,PELE,Peromyscus leucopus,F,processed
OAK,OAK_1,A2,6 - trap set and empty,2024-08-12,,,,,
OAK,OAK_1,A1,4 - more than 1 capture in one trap,2024-08-13,L2,PELE,Peromyscus leucopus,M,escaped
OAK,OAK_1,A1,4 - more than 1 capture in one trap,2024-08-13,L3,PELE,Peromyscus leucopus,M,released
OAK,OAK_1,A1,5 - capture,2024-08-14,L1,PELE,Peromyscus leucopus,F,processed
OAK,OAK_1,A2,5 - capture,2024-08-14,L2,PELE,Peromyscus leucopus,U,processed
OAK,OAK_1,A3,5 - capture,2024-08-14,L3,PELE,Peromyscus leucopus,M,nontarget
OAK,OAK_1,A1,1 - trap not set,2024-08-15,,,,,
"""
SECR = "S 7 1 A1 F\nS 8 2 A2 M\nS 9 2 B1 M\nS 7 3 A1 NA\nS 8 3 B2 M\nS 9 3 B1 M\n"


def read(text, name="file.txt", groups=(), options=None, **selection):
    content = text if isinstance(text, bytes) else text.encode()
    return read_captures(content, Selection(**selection), name, options or Options(), groups)


def flags(captures):
    return {code: list(items) for code, items in captures.flagged.items() if items}


@pytest.mark.parametrize(
    "text",
    [
        "tag,sex,Night 1,Night 2,Night 3\n7,F,1,0,1\n8,M,0,1,1\n9,M,0,1,1\n",
        "Grille A\n\nID;Sexe;J1;J2;J3;Adulte\n7;f;x;;x;1\n8;m;;X;X;0\n9;m;;x;x;1\n",
        "y1,y2,y3,sex,w1,w2\n1,0,1,F,20,21\n0,1,1,M,18,19\n0,1,1,M,18,1\n",
        "sex,Mon,Tue,Wed,freq\nF,TRUE,FALSE,TRUE,1\nM,FALSE,TRUE,TRUE,2\nM,FALSE,FALSE,FALSE,0\n",
        "tag,sex,30 Jun,1 Jul,2 Jul\n7,F,1,0,1\n8,M,0,1,1\n9,M,0,1,1\n",
        "tag,date,sex,1,2,3\n7,2026-01-01,F,1,0,1\n8,2026-01-02,M,0,1,1\n9,2026-01-02,M,0,1,1\n",
        "ch\tfreq\tsex\n101\t1\tFemale\n011\t2\tMale\n",
        "sex,n3,n2,n1\nF,1,0,1\nM,1,1,0\nM,1,1,0\n",
        "sex,2004,2002,2003\nF,1,1,0\nM,1,0,1\nM,1,0,1\n",
        "sex,M11,M12,M1\nF,1,0,1\nM,0,1,1\nM,0,1,1\n",
        "ch\tsex\n1\t101\tF\n2\t011\tM\n3\t011\tM\n",
        "ch sex\n101 Female\n011 Male\n011 Male\n",
        '"ch" "sex"\n"1" "101" "Female"\n"2" "011" "Male"\n"3" "011" "Male"\n',
        '"","ch","sex"\n"1","101","Female"\n"2","011","Male"\n"3","011","Male"\n',
        "101 Female\n011 Male\n011 Male\n",
        SECR,
        "# Exported\r\n# Session ID Occasion Detector\r\n" + SECR.replace(" ", "\t"),
        "#Session,ID,Occasion,Detector,Sex\n" + SECR.replace(" ", ","),
        "Session;ID;Occasion;Detector;Sex\n" + SECR.replace(" ", ";"),
        NEON,
        NEON.replace("2024-08-15,,", "2024-08-15,0,"),
        "session,grid,occasion,tag,sex\n"
        + "".join(f"S,G,{n},{tag}\n" for n, tag in ((6, "7,F"), (7, "8,M"), (7, "9,M")))
        + "".join(f"S,G,8,{tag}\n" for tag in ("7,F", "8,M", "9,M")),
        "day,tag,SX\n1,7,F\n2,8,M\n2,9,M\n3,7,F\n3,8,M\n3,9,M\n",
        "/* 2 groups: males and females */\n101 0 1;\n011 2 0;",
        "/* Group 1 = Males */\n/* Group 2 = Females */\n101 0 1;\n011 2 0;",
        "/* group2: femelles group1: mâles */\n101 0 1;\n011 2 0;",
        "/* Groups: 1 = male, 2 = female. Then the weight */\n101 0 1 25;\n011 2 0 30;",
        "/* history, males, females */\n101 0 1;\n011 2 0;",
    ],
    ids=lambda text: text[:25],
)
def test_every_shape_gives_the_same_animals(text):
    assert animals(read(text).histories) == THREE


def test_a_workbook_s_headers_may_be_dates_and_give_the_intervals():
    book, content = openpyxl.Workbook(), io.BytesIO()
    days = [openpyxl.utils.datetime.from_excel(serial) for serial in (46000, 46001, 46004)]
    for row in (["Sex", *days], ["F", 1, 0, 1], ["M", 0, 1, 1], ["M", 0, 1, 1]):
        book.active.append(row)
    book.save(content)
    captures = read(content.getvalue())
    assert animals(captures.histories) == THREE
    assert (captures.intervals, captures.interval_unit) == ((1, 3), "day")


def test_a_year_that_nobody_sampled_lengthens_the_interval():
    captures = read("X2002,X2003,X2004,X2006\n1,NA,0,1\n0,NA,1,\n")
    assert (captures.intervals, captures.interval_unit) == ((2, 2), "year")
    assert flags(captures)["histories_blank"] == ["3"]


def test_zeros_and_ones_with_no_header_lose_no_row():
    assert animals(read("1,0,1\n0,1,1\n").histories) == {
        ("101", "all", False): 1,
        ("011", "all", False): 1,
    }


def test_a_negative_frequency_is_a_loss():
    assert animals(read("ch,freq\n10,-2\n").histories) == {("10", "all", True): 2}


def test_captures_with_columns_of_zeros_and_ones_stay_captures():
    text = "tag,night,tick1,tick2,tick3\nA,1,0,1,1\nA,2,1,1,0\n"
    assert animals(read(text).histories) == {("11", None, False): 1}


def test_secr_numbers_every_occasion_and_marks_a_death_with_a_minus():
    captures = read("# Session ID Occasion Detector\nS 1 1 A1\nS 1 -3 A1 # died\nS NONE 4 0\n")
    assert animals(captures.histories) == {("1010", None, True): 1}


def test_secr_sessions_are_chosen_or_are_the_occasions():
    text = "1 7 1 10 20\n1 7 2 10 20\n2 7 1 10 30\n2 8 3 10 20\n"
    with pytest.raises(InputError, match=r"several sessions \(1, 2\)"):
        read(text)
    assert read(text, session="2").histories.caught.tolist() == [[1, 0, 0], [0, 0, 1]]
    assert "secr_sessions_share_tags" in flags(read(text, within_session=False))


@pytest.mark.parametrize("text", ["1 0 1 1\n1 1 1 0\n", "101 2 1 2.5\n101 1 1 3.5\n"])
def test_histories_between_spaces_are_not_taken_for_secr(text):
    assert read(text).histories.caught[-1].tolist()[:1] == [1]
    assert not read(text).counts


def test_one_grid_is_picked_from_several():
    text = NEON + "OAK,OAK_2,A1,5 - capture,2024-08-20,R1,PELE,,F,dead\n"
    assert read(text).histories.animals == 4
    captures = read(text, options=Options(where={"plot ID": ["oak_1"]}))
    assert (animals(captures.histories), captures.unread[0]) == (THREE, "siteID")
    assert flags(captures) == {}


def test_words_in_the_tag_s_place_are_no_animals_or_are_flagged():
    tags = ["K1", "K2", "K3", "K4", "K5", "non marqué", "Unmarked", "perdu"]
    captures = read("tag,night\n" + "".join(f"{tag},1\n" for tag in tags) + "NO_CAPTURE,2\nK1,4\n")
    assert (captures.histories.animals, captures.counts["rows_without_tag"]) == (6, 2)
    assert flags(captures) == {
        "captures_unmarked": ["7", "8"],
        "captures_placeholders": ["NO_CAPTURE", "Unmarked", "non marqué"],
        "captures_tag_word": ["PERDU"],
        "captures_night_missing": ["3"],
    }


@pytest.mark.parametrize(
    ("comment", "groups", "warning"),
    [
        ("", ("female", "male"), "inp_groups_assumed"),
        ("/* Voles. 2 groups, 3 nights */", ("female", "male"), "inp_groups_assumed"),
        ("/* males and females */", ("male", "female"), "inp_groups_from_comment"),
        ("/* Group 1=Poor colony Group 2=Good colony */", ("Poor colony", "Good colony"), None),
        ("/* 2 groups (control, treated) */", ("control", "treated"), None),
    ],
)
def test_groups_are_those_of_the_comments_or_else_said_to_be_assumed(comment, groups, warning):
    captures = read(f"{comment}\n110 2 0;\n011 1 1;")
    assert (captures.histories.groups, next(iter(flags(captures)), None)) == (groups, warning)
    assert flags(read(f"{comment}\n110 2 0;\n011 1 1;", groups=["a", "b"])) == {}


def test_live_dead_histories_are_refused_or_if_few_doubted():
    known_fates = "101010 12;\n110000 3;\n101100 4;\n001011 2;\n"
    for text in (known_fates, "ch freq\n" + known_fates.replace(";", "")):
        with pytest.raises(InputError, match="live-dead"):
            read(text)
    assert flags(read("101010 12;\n110000 1;")) == {"inp_maybe_live_dead": ["2"]}
    for live in ("/* live */", "010000 1;", "110010 1;"):
        assert flags(read(f"{live}\n{known_fates}")) == {}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("tag,n1,n2,n3\nA,1,0,1\nB,0,2,1\n", r"Row 3, n2 \(“2”\): This must be 1"),
        ("ch,sex\n101,F\n11,M\n", "dropped leading zeros"),
        ("ch,sex\n101,F\n0A1,M\n", "Multistate"),
        ("ch,sex\n0AB,F\n0A0,M\n", "Multistate"),
        ("ch,freq\n101,1\n011,\n", "Row 3, freq: This is required"),
        ("# Session ID Occasion Detector\nS 1 1.5 A1\n", "Row 2, Occasion"),
        ("# Session ID Occasion Detector\nS 1 99999999 A1\n", "at most 500 occasions"),
        ("# Session ID Occasion Detector\nS 1 1 A1\nS 2\n", "Row 3, Occasion: This is required"),
    ],
)
def test_faults_are_named(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


HEADS = ["tag", "ch", "freq", "sex", "n1", "n2", "2002", "2003", "day", "session", "Occasion", "#"]
CELLS = ["0", "1", "1", "1", "", "-2", "3", "101", "1.1", "F", "NA", "x", "2026-03-01", "²", '"']


@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    st.lists(st.sampled_from(HEADS), max_size=4) | st.just(["# Session", "ID", "Occasion"]),
    st.lists(st.lists(st.sampled_from(CELLS), min_size=1, max_size=5), max_size=3),
    st.sampled_from(", \t"),
    st.booleans(),
)
def test_any_file_is_read_or_refused_in_words(headers, rows, between, within_session):
    text = "\n".join(between.join(row) for row in [headers, *rows])
    try:
        assert read(text, within_session=within_session).histories.caught.any(axis=1).all()
    except InputError as error:
        assert error.message(Translator("fr")) != str(error)  # noqa: PT017
