"""secr's capture and trap files give the survey that the same facts give as tables."""

import pytest

from fieldtally_core.files.tables import Options
from fieldtally_core.records.problems import InputError
from fieldtally_core.traps.tables.density import Source, read_survey
from fieldtally_core.traps.tables.selection import Selection

CAPTURES = "tag,night,trap,released\n7,1,A,yes\n8,1,B,yes\n7,3,C,no\n"
TRAPS = "trap,x,y\nA,0,0\nB,25.5,0\nC,0,-50\n"
USAGE = "trap,n1,n2,n3,n4\nA,1,1,0,1\nB,1,1,1,1\nC,0,1,1,1\n"
SECR_CAPTURES = "# Session ID Occasion Detector\nS 7 1 A\nS 8 1 B\nS 7 -3 C\n"
SECR_TRAPS = "# Detector x y usage\n A 0 0 1101\n B 25.5 0 1111\n C 0 -50 0111\n"


def survey(captures, traps, usage=None):
    files = [text and Source(text.encode(), "f") for text in (captures, traps, usage)]
    return read_survey(*files, Selection(), Options())[0]


@pytest.mark.parametrize(
    ("captures", "traps"),
    [
        (SECR_CAPTURES, SECR_TRAPS),
        (SECR_CAPTURES, "A,0,0,1,1,0,1\nB,25.5,0,1,1,1,1\nC,0,-50,0,1,1,1\n"),
        (SECR_CAPTURES, "A 0 0 1 1 0 1 /2 oak\nB 25.5 0 1 1 1 1 /3 oak\nC 0 -50 0 1 1 1 / 2 ash\n"),
        ("# Session ID Occasion x y\nS 7 1 0 0\nS 8 1 25.50 0\nS 7 -3 0 -50\n", SECR_TRAPS),
        ("1 7 1 0 0 F\n1 8 1 25.5 0 M\n1 7 -3 0 -50 F\n", SECR_TRAPS),
        (SECR_CAPTURES, SECR_TRAPS.replace("25.5", "25,5")),
        ("# Session ID Occasion x y\nS 7 1 0 0\nS 8 1 25,5 0\nS 7 -3 0 -50\n", SECR_TRAPS),
        ("#" + SECR_CAPTURES[2:].replace(" ", ";"), SECR_TRAPS),
        ("1 7 1 A 21\n1 8 1 B 19\n1 7 -3 C 20\n", SECR_TRAPS),
    ],
)
def test_each_form_gives_the_same_survey(captures, traps):
    assert survey(captures, traps) == survey(CAPTURES, TRAPS, USAGE)


def test_decimal_commas_move_no_trap():
    traps = "A\t0\t0\nB\t25,5\t0\nC\t0\t-50\n"
    assert survey(SECR_CAPTURES, traps, USAGE).traps == ((0, 0), (25.5, 0), (0, -50))


def test_a_trap_file_without_usage_has_every_trap_set():
    assert survey(SECR_CAPTURES, "A 0 0\nB 25.5 0\nC 0 -50\n") == survey(CAPTURES, TRAPS)


@pytest.mark.parametrize(
    ("captures", "traps", "words"),
    [
        (SECR_CAPTURES, SECR_TRAPS.replace("1101", "1 2.5 0 1"), "Row 2, night 2"),
        (SECR_CAPTURES, SECR_TRAPS.replace("1101", "110"), "Row 2, night 4"),
        (SECR_CAPTURES, SECR_TRAPS.replace("1101", "0101"), "Row 2, trap"),
        ("# Session ID Occasion x y\nS 7 1 3 4\n", SECR_TRAPS, "Row 2, trap .“3 4"),
        ("1 7 1 1e999 0\n1 7 2 0 0\n", SECR_TRAPS, "Row 1, .*no such trap"),
    ],
)
def test_faults_are_named_by_row(captures, traps, words):
    with pytest.raises(InputError, match=words):
        survey(captures, traps)
