import json
from pathlib import Path

import pytest

from tests.server.cli.commands import printed_json, run

DATA = Path(__file__).parents[2] / "data" / "traps"
SECR = json.loads((DATA / "sim_halves.json").read_text())
OWN = {
    name: (DATA / f"sim_halves_{name}.csv").read_text() for name in ("captures", "traps", "usage")
}
MASK = ("--buffer", 160, "--spacing", 20)


@pytest.fixture
def analyse(tmp_path):
    def analysed(*options, **changed):
        files = {name: text for name, text in (OWN | changed).items() if text}
        for name, text in files.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        given = [x for name in files for x in (f"--{name}", tmp_path / f"{name}.csv")][1:]
        return run("analyse", "density", *given, *options)

    return analysed


def assert_agrees(found, expected):
    for name in ("D", "g0", "sigma"):
        assert found[name] == pytest.approx(expected[name], rel=0.002)


def rows(name):
    return [line.split(",") for line in OWN[name].splitlines()[1:]]


def table(header, lines):
    return "\n".join([header, *(",".join(map(str, line)) for line in lines)])


@pytest.mark.parametrize("mask", [MASK, ()])
def test_grid_trapped_in_halves_agrees_with_secr(analyse, mask):
    found = printed_json(analyse(*mask, "--json"))
    assert_agrees(found, SECR)
    if mask:
        assert found["mask"]["points"] == 41 * 41
    else:
        assert found["mask"]["buffer_m"] == pytest.approx(4 * 49.9, rel=0.1)


@pytest.mark.parametrize("name", ["captdata", "deermouse_esg"])
def test_secr_s_own_data_agree_with_it(name):
    folder = Path(__file__).parents[4] / "shared/reference/traps/density"
    if not folder.is_dir():
        pytest.skip("secr's data are not ours to commit")
    expected = json.loads((folder / "expected.json").read_text())["sets"][name]
    files = (folder / f"{name}_captures.csv", "--traps", folder / f"{name}_traps.csv")
    mask = ("--buffer", expected["mask"]["buffer_m"], "--spacing", expected["mask"]["spacing_m"])
    found = printed_json(run("analyse", "density", *files, *mask, "--json"))
    assert_agrees(found, expected["HN"])
    assert found["mask"]["points"] == expected["mask"]["points"]


@pytest.mark.parametrize(
    "usage",
    [
        OWN["usage"],
        table("piège," + ",".join(f"2026-11-1{n}" for n in range(1, 7)), rows("usage")),
        table(
            "trap,date",
            (
                [row[0], f"2026-11-1{n}"]
                for row in rows("usage")
                for n in range(1, 7)
                if row[n] == "1"
            ),
        ),
    ],
    ids=["numbered", "dated", "long"],
)
def test_dates_and_degrees_give_the_same_density(analyse, usage):
    captures = table("tag,date,trap", ([t, f"2026-11-1{n}", k] for t, n, k, _ in rows("captures")))
    degrees = ([k, -20 + int(y) / 110_704, 44 + int(x) / 104_649] for k, x, y in rows("traps"))
    found = analyse("--json", captures=captures, usage=usage, traps=table("trap,lat,lon", degrees))
    assert_agrees(printed_json(found), SECR)


@pytest.mark.parametrize(
    ("language", "words"), [("en", "2.16 animals per hectare"), ("fr", "2,16 animaux par hectare")]
)
def test_result_is_told_in_words(analyse, language, words):
    assert words in analyse(*MASK, "--language", language).output


def test_other_column_of_a_usage_table_is_listed_as_unread(analyse):
    header = OWN["usage"].splitlines()[0]
    outcome = analyse(usage=table(f"{header},Remarks", ([*row, "ok"] for row in rows("usage"))))
    assert "2.16 animals" in outcome.output
    assert "Remarks" in outcome.output


def test_dated_usage_gives_the_session_s_empty_nights_but_no_other_session(analyse):
    captures = table("tag,date,trap", ([t, f"2026-11-1{n}", k] for t, n, k, _ in rows("captures")))
    days = [f"2026-11-{day}" for day in (*range(10, 18), 28)]
    usage = table("trap,date", ([row[0], day] for row in rows("traps") for day in days))
    assert printed_json(analyse("--json", captures=captures, usage=usage))["nights"] == 8


def test_narrow_buffer_is_warned_of(analyse):
    assert printed_json(analyse("--buffer", 60, "--json"))["warnings"] == ["narrow_buffer"]


@pytest.mark.parametrize(
    ("changed", "options", "reason"),
    [
        ({"captures": "tag,night,trap\na,1,A1\na,2,A2"}, (), "few_recaptures"),
        (
            {
                "captures": table(
                    "tag,night,trap", ([f"t{k}", n, f"A{k}"] for k in (1, 2) for n in (1, 2, 3))
                )
            },
            (),
            "no_movement",
        ),
        (
            {
                "traps": table(
                    "trap,x,y", ([k, int(x) / 1e5, int(y) / 1e5] for k, x, y in rows("traps"))
                )
            },
            (),
            "degrees",
        ),
        ({}, ("--buffer", 1e5, "--spacing", 1), "mask_too_large"),
        ({}, ("--spacing", 1e-6), "mask_too_large"),
    ],
)
def test_what_the_data_cannot_support_is_withheld(analyse, changed, options, reason):
    found = printed_json(analyse(*options, "--json", **changed))
    assert (found["D"], found["reason"]) == (None, reason)


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"captures": OWN["captures"] + "99,1,Z9,yes\n"}, "no such trap"),
        ({"captures": OWN["captures"] + "99,1,,yes\n"}, "row 78"),
        ({"captures": OWN["captures"] + "99,1,K1,yes\n"}, "as set on night 1"),
        ({"captures": OWN["captures"] + "99,7,K1,yes\n"}, "as set on night 7"),
        ({"traps": OWN["traps"] + "a1,7,7\n"}, "listed twice"),
        ({"usage": OWN["usage"].replace("A1,1,", "A1,0.5,")}, "Give 1 where"),
        ({"usage": OWN["usage"].replace("A1,1,1,1,0,0,0\n", "")}, "A1 has no row"),
    ],
)
def test_files_that_disagree_are_refused_with_the_cause(analyse, changed, words):
    outcome = analyse(**changed)
    assert outcome.exit_code == 1
    assert words.lower() in outcome.output.lower()


@pytest.mark.parametrize("buffer", ["0", "-5", "nan", "inf"])
def test_impossible_buffer_is_refused(analyse, buffer):
    assert "metres above 0" in analyse("--buffer", buffer).output
