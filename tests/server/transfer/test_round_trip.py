"""An export imports back: into its own study as duplicates, into a new one as the same records."""

import dataclasses

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.server.transfer.studies import Study, count, record

WAYS = {"csv": ("csv", {}), "french csv": ("csv", {"dialect": "fr"}), "xlsx": ("xlsx", {})}
AWKWARD = [
    "=1+1", "'=1+1", "''-", "'t Veld", '="007"', "'007", "NA", "#N/A", "#REF!", " padded ", " ",
    "a,b;c\td|e", '"', "two\nlines", "two\r\nlines", "\r", "_x000D_", "_x000D\r", "_xA_",
    "e\u0301\xa0\u200b\ufeff",
    "🐄", "7.10E+06", "Total", "1,5", ",,,,,,,,\n,,,,,,,",
]  # fmt: skip
every_way = pytest.mark.parametrize("way", WAYS)


def exported(study, way):
    format_, choices = WAYS[way]
    return study.export(format_, **choices)


def comes_back(study, fresh, way):
    content, total = exported(study, way), len(study.counted)
    again, anew = study.take(content), fresh.take(content)
    assert (again.problems, again.notes, again.new, again.duplicates) == ([], [], 0, total)
    assert (anew.problems, anew.new) == ([], total)
    return fresh.counted


@every_way
def test_awkward_text_comes_back_to_the_letter(herds, data_folder, way):
    herds.send(*(count(text.strip() or "H", note=text, observer=text) for text in AWKWARD))
    assert comes_back(herds, Study.of_herds(data_folder), way) == herds.counted


@every_way
@settings(
    max_examples=8,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.lists(st.text("'=-\" ,;\t\r\n_x0é\x85\u2028", max_size=8), min_size=15, max_size=15))
def test_any_note_comes_back_to_the_letter(data_folder, way, notes):
    study = Study.of_herds(data_folder)
    study.send(*(count(note=note) for note in notes))
    assert comes_back(study, Study.of_herds(data_folder), way) == study.counted


@every_way
def test_corrections_and_rulings_give_a_new_study_the_same_decision(herds, data_folder, way):
    first, withdrawn = count("007", 0), count("H2", 0)
    herds.send(
        first,
        count("007", 3, supersedes=first["id"]),
        withdrawn,
        record("withdrawal", {}, supersedes=withdrawn["id"]),
        count("H2", 1, observed_on="1000-01-01", recorded_at="1970-01-01T00:00:00.123Z"),
        record("herd_unexamined", {"herd": "H3", "reason": "no_cattle"}),
        record("herd_exclusion", {"herd": "H3", "reason": "Sold, no cattle"}),
    )
    fresh = Study.of_herds(data_folder)
    assert comes_back(herds, fresh, way) == herds.counted
    assert fresh.decision == herds.decision
    assert fresh.decision["status"] == "stop"


@every_way
def test_nested_values_and_long_lists_and_texts_come_back(burrows, way):
    study = burrows()
    size = {"width_cm": 1.125, "depth_cm": None}
    study.send(
        record(
            "burrow", {"burrow": "01", "note": "own", "occupied": False, "size": size}, note="x"
        ),
        record("burrow", {"burrow": "02", "occupied": True, "slope": -1e-7}),
        record("probe", {"burrow": "01", "readings": [n % 500 / 16 for n in range(30_000)]}),
        record("probe", {"burrow": "02", "readings": [None, -1.5]}),
        record("probe", {"burrow": "03", "readings": [], "file": "+/= é🐄\r\n" * 20_000}),
    )
    assert comes_back(study, burrows(), way) == study.counted


@every_way
def test_what_a_table_cannot_tell_apart_is_still_a_duplicate(burrows, way):
    study = burrows()
    place = {"latitude": -18.912345678901234, "longitude": 0.30000000000000004}
    study.send(
        record("burrow", {"burrow": "01", "note": "", "slope": None}, observer="", location=place)
    )
    [back] = comes_back(study, burrows(), way)
    assert back.location == pytest.approx(place, rel=1e-14)
    assert back == dataclasses.replace(
        study.counted[0], data={"burrow": "01"}, observer=None, location=back.location
    )


def test_an_export_whose_line_breaks_a_spreadsheet_changed_is_still_a_duplicate(herds):
    herds.send(count(note="two\r\nlines"))
    report = herds.take(herds.export().replace(b"\r\n", b"\n"))
    assert (report.problems, report.duplicates) == ([], 1)
