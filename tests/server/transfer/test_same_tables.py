"""What `analyse` reads, `import` and registers read, with the same options."""

from fieldtally_core.files.tables import Options, read_objects
from fieldtally_core.registry import protocol_named
from tests.core.traps.tables.test_shapes import NEON
from tests.server.transfer.studies import Study


def test_herds_that_were_not_visited_are_left_out_and_listed(herds):
    text = "Zone,herd,When,examined,infested\nN,007,2026-06-02,30,1\nN,H2,,,\nS,H3,,9,\n"
    report = herds.take(text, options=Options.from_words(["date=When"], where=["zone=n"]))
    assert (report.stored, report.new) == (True, 1)
    assert [note.message()[-7:] for note in report.notes] == ["(1): 3."]


def test_a_row_that_says_no_capture_is_a_night_and_no_animal(data_folder):
    study = Study(data_folder, "traps", {}, [])
    study.take(
        "date,tag,trap\n2026-03-01,K1,A1\n2026-03-02,NO_CAPTURE,A1\n2026-03-03,non marqué,\n"
    )
    kinds = {record.observed_on[-1]: (record.kind, record.data) for record in study.counted}
    assert kinds["2"] == ("trap_round", {"empty": ["A1"]})
    assert (study.decision["nights"], study.decision["animals"]) == (3, 1)


def test_a_table_of_every_trap_gives_rounds_and_captures_once(data_folder):
    study = Study(data_folder, "traps", {"species": "PELE"}, [])
    assert study.take(NEON).kinds == {"capture": 6, "trap_round": 4}
    rounds = {r.observed_on[-2:]: r.data for r in study.counted if r.kind == "trap_round"}
    assert rounds["12"] == {"occupied": ["A1"], "empty": ["A2"]}
    assert [study.decision[name] for name in ("nights", "animals", "recaptures")] == [3, 3, 3]
    header, *rows = NEON.splitlines()
    assert study.take("\n".join([header, *reversed(rows)])).new == 0


def test_secr_s_trap_file_is_a_register():
    text = b"# Detector locations exported from 'grid'\n# Detector x y\n A1 0 -50\n A2 25.5 0\n"
    rows = read_objects(text, protocol_named("traps").register_schema).checked()
    assert [(row["trap"], row["x"], row["y"]) for row in rows] == [("A1", 0, -50), ("A2", 25.5, 0)]
