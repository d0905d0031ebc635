import tracemalloc
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fieldtally_core.files.inp.reader import looks_like_inp, read_inp, write_inp
from fieldtally_core.records.histories import Histories
from fieldtally_core.records.problems import InputError
from fieldtally_core.reporting.language import Translator

SEEDED = settings(derandomize=True, max_examples=100, deadline=None)
PLAIN = {("110", "female", False): 2, ("011", "male", False): 1, ("011", "female", True): 1}


def animals(histories):
    names = [*histories.groups, None]
    rows = zip(histories.caught, histories.group, histories.lost, strict=True)
    return Counter(("".join(map(str, row * 1)), names[group], lost) for row, group, lost in rows)


def read(text, **options):
    return animals(read_inp(text.encode(), **options).histories)


@pytest.mark.parametrize(
    "text",
    [
        "110 2 0;\n011 -1 1;\n",
        "110\t2  0 ;\r\n011 -1 1",
        "110 2 0;\r011 -1 1;\r\x1a",
        "110 2 0; 011 −1 +1;;",
        "110 2 0\n011 -1 1\n",
        "110 2 0\n011 -1 1;\n",
        "110\n 2 0\n;\n011 -1\n 1;",
        "110,2,0;\n011,-1,1;",
        "/* a; b\n c */ 110 /* 7 */ 2 0; /* 111 9 9; */\n/*x*/011/**/-1 1;",
        "110 1 0;\n110 1 0;\n011 0 1;\n011 -1 0;\n101 0 0;",
        "110 2 0 12.5 3;\n011 -1 1 -0,5 4;",
        "110 2.0 0.0;\n011 -1.0 1.0;",
        "proc title Mice;\nproc chmatrix occasions=3 groups=2;\n110 0 2;\n011 1 -1;\n"
        "glabel(1)=male;\nglabel(2)=female;\nproc stop;",
    ],
)
def test_ways_of_writing_one_file_give_the_same_animals(text):
    assert read(text) == PLAIN


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1251", "shift_jis"])
def test_encoding_of_comments_does_not_matter(encoding):
    content = "/* Полёвки и мыши */\n110 2 0;\n011 -1 1;".encode(encoding)
    assert animals(read_inp(content).histories) == PLAIN


def test_losses_are_never_netted_against_releases():
    assert read("10 3;\n10 -2;") == {("10", "all", False): 3, ("10", "all", True): 2}


@pytest.mark.parametrize("text", ["101\n101\n011\n", "1 0 1\n1 0 1\n0 1 1", "101;101;011;"])
def test_bare_histories_are_one_animal_each(text):
    assert read(text) == {("101", "all", False): 2, ("011", "all", False): 1}


def test_whole_covariates_need_the_groups_named():
    text = "110 1 0 25;\n011 0 1 31;"
    with pytest.raises(InputError, match="probably --groups female,male"):
        read(text)
    captures = read_inp(text.encode(), groups=["young", "old"])
    assert animals(captures.histories) == {("110", "young", False): 1, ("011", "old", False): 1}
    assert captures.flagged["inp_covariates"] == ["3"]


def test_occasion_that_nobody_sampled_lengthens_the_interval():
    captures = read_inp(b"1.01 1;\n0.11 2;")
    assert captures.histories.occasions == ("1", "3", "4")
    assert captures.intervals == (2, 1)
    assert [warning.code for warning in captures.warnings] == ["inp_not_sampled"]


def test_history_without_a_capture_is_left_out_and_reported():
    captures = read_inp(b"11 1;\n00 4;\n00 0;")
    assert (captures.histories.animals, captures.flagged["inp_never_caught"]) == (1, ["2"])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("/* only words */", "no history"),
        ("110 1;\n/* oops\n011 1;", "starts on line 2"),
        ("/* a\nb */\n110 1;\n11 1;", "line 4 has a length of 2"),
        ("110 1 0;\n011 1;", "1 on line 2, and 2 on line 1"),
        ("110 1 011 1\n101 1;", "1 on line 2, and 3 on line 1"),
        ("1A0 1;", "multistate"),
        ("ch freq\n110 1", "“ch” is not a history"),
        ("110 one;", "“one” is not a number"),
        ("110 1;\n011 1.5;", "Line 2: each group’s count"),
        ("1.0 1;\n110 1;", "dots"),
        ("1" * 501 + " 1;", "at most 500 occasions"),
        ("110 " + "9" * 20 + ";", "at most 1000000 animals"),
        ("110" + " 1" * 6000, "too long"),
    ],
)
def test_faults_are_named_with_the_file(text, words):
    with pytest.raises(InputError, match=f"^mice.inp: .*{words}"):
        read(text, name="mice.inp")


def test_a_billion_animals_are_refused_before_they_take_memory():
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="at most 1000000 animals"):
            read("11010 1000000000;")
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()


def test_content_tells_an_inp_from_a_table():
    assert looks_like_inp(b"0110 1;")
    assert looks_like_inp("\n/* mice */".encode("utf-16"))
    assert not looks_like_inp(b"tag;date\n0110;2026-01-01")


def test_written_file_has_a_line_for_each_history_and_keeps_unknown_sexes():
    histories = Histories(
        np.array([[1, 0], [1, 0], [1, 1], [1, 0]], dtype=bool),
        np.array([False, False, False, True]),
        np.array([0, 0, -1, 1]),
        ("female", "male"),
        ("2002", "2004"),
    )
    text = write_inp(histories, "Grid */ A;", [2.0])
    assert text.splitlines() == [
        "/* Grid / A */",
        "/* Occasions: 2002, 2004 */",
        "/* Intervals: 2 */",
        "/* Groups: female, male, unknown */",
        "11 0 0 1;",
        "10 0 -1 0;",
        "10 2 0 0;",
    ]
    again = read_inp(text.encode())
    assert (again.histories.occasions, again.intervals) == (("2002", "2004"), (2,))


@SEEDED
@given(st.lists(st.tuples(st.integers(1, 15), st.booleans(), st.integers(-1, 1)), min_size=1))
def test_what_is_written_is_read_back(rows):
    patterns, lost, group = map(np.array, zip(*rows, strict=True))
    caught = patterns[:, None] >> np.arange(4) & 1 == 1
    histories = Histories(caught, lost, group, ("female", "male"), tuple("abcd"))
    assert read(write_inp(histories)) == animals(histories)


PIECES = [
    "101",
    "011",
    "1.1",
    "0",
    "1",
    "-2",
    "3.5",
    ".",
    " ",
    " ",
    ";",
    "\n",
    ",",
    "/*",
    "*/",
    "é",
]


@SEEDED
@given(st.binary(max_size=40) | st.lists(st.sampled_from(PIECES)).map("".join).map(str.encode))
def test_any_content_is_read_or_refused_in_words(content):
    try:
        assert read_inp(content).histories.caught.any(axis=1).all()
    except InputError as error:
        words = error.message(Translator("fr"))
        assert words != str(error)  # noqa: PT017
