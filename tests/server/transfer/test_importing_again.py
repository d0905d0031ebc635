"""A table joins what the study holds: it doubles nothing, and ends no series by itself."""

import pytest

from fieldtally_core.cages.records.counts import STAGES
from fieldtally_core.records.past import PastRecord
from fieldtally_core.reporting.language import Translator
from tests.core.cages.studies import check, counts, placing, result
from tests.desk import Desk
from tests.server.transfer.studies import Study, count, csv_rows, record

NYMPHS, ADULTS = "30,20,8,1,0,0", "30,0,0,0,29,0"


def table(*rows, more=""):
    """Of a series placed on 1 June. A row is its day of July, its counts, and any `more`."""
    header = ",".join(["site,placed_on,checked_on,placed", *STAGES]) + more
    return "\n".join([header, *(f"T,2010-06-01,2010-07-{row}" for row in rows)])


def weeks(number, cells=""):
    return [f"{7 * week:02},{NYMPHS}{cells}" for week in range(1, number + 1)]


@pytest.fixture
def study(data_folder):
    return Study(data_folder, "cages", {"cages_per_series": 3}, [{"site": "T"}])


def send(study, *records):
    study.send(*(one.to_json() for one in records))


def advice(study):
    return [(one["reason"], one["cages_left"]) for one in study.decision["series"]]


def lifted(study):
    checks = [one for one in study.counted if one.kind == "cage_check"]
    return sorted((one.data["series"], one.data["cage"]) for one in checks)


def flags(study):
    with study.data_folder.states.reading(study.id) as state:
        return {problem.code for _, problem in state.tally.flags()}


def test_series_of_unknown_size_goes_on_as_its_table_grows_until_it_has_moulted(study):
    for number in range(1, 5):
        report = study.take(table(*weeks(number)))
        assert (report.new, report.duplicates) == ((2, 0) if number == 1 else (1, number))
        assert (study.decision["status"], advice(study)) == ("continue", [(None, None)])
        assert study.decision["series"][0]["next_cage"] == number + 1
        [note] = report.notes
        assert "how many cages were placed" in note.message()
        assert "T 2010-06-01" in note.message(Translator("fr"))
    assert flags(study) == set()
    assert {row["cages"] for row in csv_rows(study.export("cages.csv"))} == {""}
    study.take(table(f"29,{ADULTS}", f"30,{ADULTS}"))
    assert (study.decision["status"], advice(study)) == ("stop", [("moulted", None)])


@pytest.mark.parametrize(("cages", "expected"), [(2, ("no_cage_left", 0)), (5, (None, 3))])
@pytest.mark.parametrize("at_first_unknown", [False, True])
def test_column_gives_the_cages_placed(study, cages, expected, at_first_unknown):
    if at_first_unknown:
        study.take(table(*weeks(2)))
    sized = table(*weeks(2, f",{cages}"), more=",nombre de cages")
    assert study.take(sized).notes == []
    assert (advice(study), flags(study)) == ([expected], set())
    assert study.take(sized).new == study.take(table(*weeks(2))).new == 0


def test_series_that_an_earlier_release_sized_by_its_table_goes_on_with_more_checks(study):
    day = "2010-06-01"
    data = {"site": "T", "series": day, "cages": 1, "nymphs_per_cage": 30}
    old = record(
        "cage_series", data, observed_on=day, id=PastRecord(2, "cage_series", day, data).id
    )
    study.send(old, check(1, "2010-07-07", series=day).to_json())
    assert study.take(table(*weeks(1))).new == 0
    study.take(table(*weeks(2)))
    assert (advice(study), flags(study)) == ([(None, None)], set())


@pytest.mark.parametrize("spelt", ["{}", "0{}", "{}.0"])
def test_checks_join_the_studys_series_under_their_own_numbers(study, spelt):
    send(study, placing(cages=4), check(2, "2010-07-07"))
    rows = f"07,{NYMPHS},{spelt.format(2)}", f"14,{NYMPHS},{spelt.format(4)}"
    report = study.take(table(*rows, more=",cage"))
    assert (report.kinds, report.duplicates, report.notes) == ({"cage_check": 1}, 2, [])
    assert (lifted(study), advice(study)) == ([("1", 2), ("1", 4)], [(None, 2)])


@pytest.mark.parametrize(("name", "more"), [("", ""), (",C7", ",cage"), (",2", ",cage")])
def test_edited_row_is_flagged_and_uses_up_no_cage(study, name, more):
    send(study, placing(cages=2))
    for found in (NYMPHS, "30,19,8,1,0,0"):
        study.take(table(f"07,{found}{name}", more=more))
    assert (advice(study), flags(study)) == ([(None, 1)], {"cage_lifted_twice"})


def test_later_incubator_totals_join_their_check(study):
    send(study, placing(), check(3, "2010-07-07"), result(3, moulted=5, dead=0))
    more = ",incubator_moulted,incubator_dead"
    assert study.take(table(f"07,{NYMPHS},20,3", more=more)).kinds == {"incubator_result": 1}
    [row] = csv_rows(study.export("cages.csv"))
    assert (row["cage"], row["incubator_moulted"], flags(study)) == ("3", "20", set())


@pytest.mark.parametrize(
    ("held", "rows", "code"),
    [
        ([], weeks(3, ",2"), "cages_too_few"),
        ([], weeks(1, ",0"), "too_small"),
        ([], [f"07,{NYMPHS},4", f"14,{NYMPHS},5"], "cages_differ"),
        ([placing(cages=4)], weeks(1, ",1"), "cages_differ"),
        ([placing(cages=2)], weeks(3, ","), "cages_too_few"),
        ([placing(), placing(series="2")], weeks(1, ","), "series_unclear"),
    ],
)
def test_contradictions_are_refused(study, held, rows, code):
    send(study, *held)
    report = study.take(table(*rows, more=",cages"), skip_bad_rows=True)
    assert (report.stored, {problem.code for problem in report.problems}) == (False, {code})


@pytest.mark.parametrize("dialect", ["en", "fr"])
def test_own_cage_table_adds_nothing_and_gives_another_study_the_same_advice(study, dialect):
    first, twin = check(4), {"series": "twin"}
    send(study, placing(), first, result(4), check(2, "2010-07-13"))
    send(study, placing(cages=1, **twin), check(**twin))
    file = study.export("cages.csv", dialect=dialect)
    send(study, check(4, found=counts(19, 8, 1, 0, 0), supersedes=first.id))
    for own in (file, study.export("cages.csv")):
        report = study.take(own)
        assert (report.problems, report.new, report.duplicates) == ([], 0, 6)
    other = Study(study.data_folder, "cages", {}, [{"site": "T"}])
    assert (other.take(file).new, other.take(file).new) == (6, 0)
    assert advice(other) == advice(study) == [(None, 2), ("no_cage_left", 0)]
    assert [cage for _, cage in lifted(other)] == [2, 4, 1]


def test_table_adds_nothing_while_its_first_import_awaits_approval(data_folder):
    study = Study(data_folder, "cages", {"approved_only": True}, [{"site": "T"}])
    assert [study.take(table(*weeks(number))).new for number in (2, 2, 3)] == [3, 0, 1]


@pytest.fixture
def trapping(data_folder):
    study = Study(data_folder, "traps", {}, [])
    caught = [
        ("01", {"tag": "k 1", "trap": "a1", "weight_g": 141.5, "sex": "female"}),
        ("01", {"tag": "", "trap": "A2"}),
        ("01", {"tag": "", "trap": "A2"}),
        ("03", {"tag": "K7", "trap": "A1", "species": "Rattus rattus", "fate": "dead"}),
        ("03", {"tag": "K10", "trap": "A3"}),
        ("03", {"tag": "K2"}),
    ]
    study.send(
        *(record("capture", data, observed_on=f"2026-03-{day}") for day, data in caught),
        record("trap_round", {"empty": ["A1"]}, observed_on="2026-03-02"),
        record("tag_merge", {"tag": "K10", "same_as": "K1", "reason": "Misread"}),
    )
    return study


@pytest.mark.parametrize("dialect", ["en", "fr"])
def test_own_captures_add_nothing(trapping, dialect):
    report = trapping.take(trapping.export("captures.csv", dialect=dialect))
    assert (report.problems, report.new, report.duplicates) == ([], 0, 6)


def test_own_captures_take_a_new_row_and_refuse_an_edited_one(trapping):
    file = trapping.export("captures.csv")
    [problem] = trapping.take(file.replace(b"141.5", b"151.5")).problems
    assert problem.code == "id_taken"
    header = "date,trap,trap_status,tag\n"
    report = trapping.take(header + "2026-03-01,A2,occupied,\n" * 3)
    assert (report.kinds["capture"], report.duplicates) == (1, 2)
    [problem] = trapping.take(header + "2026-03-09,,empty,\n").problems
    assert (problem.code, problem.field) == ("required", "trap")


@pytest.mark.parametrize("name", ["counts.csv", "infested.csv"])
def test_own_counts_add_nothing(herds, name):
    herds.send(count(), count("H2", note="Seen at dusk"))
    assert herds.take(herds.export(name), skip_bad_rows=True).new == 0


def test_coordinator_gives_the_size_by_correcting_the_series(study):
    study.take(table(*weeks(2)))
    desk, path = Desk(study.data_folder), f"/studies/{study.id}"
    assert "lift cage 3 of series 2010-06-01" in desk.read(path)
    [series] = [one for one in study.counted if one.kind == "cage_series"]
    address = f"{path}/records/{series.id}/correct"
    assert "More cages may have been placed" in desk.read(address)
    desk.submit(address, {"data.cages": "2", "data.cages_unknown": "no", "reason": "Field book"})
    assert advice(study) == [("no_cage_left", 0)]
    assert study.take(table(*weeks(2))).new == 0
