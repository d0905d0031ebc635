import base64
import gzip
import json
import tracemalloc

import pytest

from fieldtally.base.actors import COMMAND_LINE
from fieldtally.review.flags import flags_by_record
from fieldtally.state import StudyStates
from fieldtally.sync.intake import receive
from fieldtally_core.cages.protocol import PROTOCOL
from fieldtally_core.cages.records import logger_files
from fieldtally_core.records.problems import InputError
from fieldtally_core.reporting.language import LANGUAGES, Translator
from tests.core.cages.studies import (
    DATA,
    annex_2,
    check,
    counts,
    logger_file,
    packed,
    placing,
    result,
    steady,
)
from tests.running import wait_until
from tests.server.transfer.studies import Study, record

EXPECTED = json.loads((DATA / "site_t_expected.json").read_text())["cages"]
READINGS = steady(15, days=30).export()


@pytest.fixture
def study(data_folder):
    return Study(data_folder, "cages", {}, [{"site": "T"}])


def estimates(study):
    with study.data_folder.states.reading(study.id) as state:
        return PROTOCOL.estimate(state.study, state.counted())


def flags(study):
    with study.data_folder.states.reading(study.id) as state:
        return [problem.code for own in flags_by_record(state).values() for problem in own]


def send(study, *records):
    study.send(*(one.to_json() for one in records))


def upload(study, content, **options):
    sent = record("logger_file", {"site": "T", "content": content, **options})
    (receipt,) = receive(study.data_folder, COMMAND_LINE, study.id, [sent])
    return [(problem.field, problem.code) for problem in receipt.problems]


@pytest.mark.parametrize(
    ("register", "code"), [([], "cage_register_empty"), ([{"site": "T"}] * 2, "cage_site_twice")]
)
def test_register_must_list_each_site_once(data_folder, register, code):
    with pytest.raises(InputError) as refusal:
        Study(data_folder, "cages", {}, register)
    assert refusal.value.code == code


def test_annex_2_imports_to_the_expected_counts_and_adds_nothing_when_sorted_anew(study):
    assert study.take(annex_2()).new
    for cage, expected in zip(estimates(study)["cages"], EXPECTED, strict=True):
        assert {name: cage[name] for name in expected} == pytest.approx(expected)
    assert flags(study) == []
    assert [series["reason"] for series in study.decision["series"]] == [None] * 4
    header, *rows = annex_2().splitlines()
    assert not study.take("\n".join([header, *reversed(rows)])).new


def test_incubator_result_that_comes_first_stays_with_its_check_through_a_correction(study):
    first = check(1)
    mended = check(2, found=counts(20, 6, 1, 0, 0), supersedes=first.id)
    for arrival in (result(1, dead=3, check_id=first.id), mended, first, placing()):
        send(study, arrival)
    (cage,) = estimates(study)["cages"]
    assert (cage["cage"], cage["alive"], cage["dead"], flags(study)) == ("2", 23, 4, [])


@pytest.mark.parametrize("format_", ["csv", "xlsx"])
def test_export_with_a_logger_file_imports_into_another_study(study, data_folder, format_):
    send(study, placing(), check(), result(), logger_file(steady(15, minutes=15).export()))
    other = Study(data_folder, "cages", {}, [{"site": "T"}])
    other.take(study.export(format_))
    assert [one.data for one in other.counted] == [one.data for one in study.counted]


def test_same_file_sent_plain_and_gzipped_counts_once(study):
    assert (
        upload(study, packed(READINGS)) == upload(study, base64.b64encode(READINGS).decode()) == []
    )
    found = estimates(study)
    assert (len(found["files"]), found["sites"]["T"]["readings"]) == (2, 720)


@pytest.mark.parametrize("content", ["not base64!", "é", packed(READINGS)[:400]])
def test_damaged_file_is_refused_and_held(study, content):
    assert upload(study, content) == [("data.content", "logger_damaged")]
    with study.data_folder.states.reading(study.id) as state:
        assert [held.sent["data"]["content"] for held in state.held()] == [content]


def test_implausible_readings_are_flagged_and_add_no_degree_days(study):
    faulty = steady(11.02, days=30)
    faulty.celsius[100:103] = 85
    send(study, placing(), check(), logger_file(faulty.export()))
    assert flags(study) == ["logger_implausible"]
    found = estimates(study)
    assert found["cages"][0]["degree_days"] == pytest.approx(210)
    assert PROTOCOL.brief(found)["files"][0]["problems"][0]["code"] == "logger_implausible"


def test_channel_is_chosen_by_correcting_the_file(study):
    rows = "".join(f"2010-06-{day:02} {hour:02}:00,12,20\n" for day in (1, 2) for hour in range(24))
    content = f"time,Air temperature (°C),Soil temperature (°C)\n{rows}".encode()
    assert upload(study, packed(content), channel="Water") == [
        ("data.content", "logger_no_such_channel")
    ]
    air = logger_file(content, channel="Air")
    soil = record("logger_file", air.data | {"channel": "Soil"}, supersedes=air.id)
    study.send(air.to_json(), soil)
    assert estimates(study)["sites"]["T"]["daily"]["mean_c"] == [20, 20]


def test_file_that_unzips_to_a_gigabyte_is_refused_in_little_memory(study):
    content = base64.b64encode(gzip.compress(bytes(10_000_000)) * 100).decode()
    tracemalloc.start()
    refusal = upload(study, content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert refusal == [("data.content", "logger_too_large")]
    assert peak < 4 * logger_files.MAX_BYTES


def test_loading_a_study_and_deciding_read_no_logger_file(study, monkeypatch):
    send(study, placing(), logger_file(READINGS))
    monkeypatch.setattr(logger_files, "read_logger", None)
    assert flags(study) == []
    monkeypatch.setattr(logger_files, "_warnings", {})
    with StudyStates(study.data_folder.store).reading(study.id) as state:
        assert state.decision["running"] == 1


def test_alternatives_of_a_refused_check_are_valid_records():
    data = {"site": "T", "series": "1", "cage": 1, **counts(20, 8, 1, 3, 0)}
    alternatives = dict(PROTOCOL.alternatives("cage_check", data))
    assert alternatives["cages.if_more_placed"] == data | {"placed": 32}
    for key, mended in alternatives.items():
        assert PROTOCOL.parse(record("cage_check", mended)).data == mended
        assert all(Translator(language).knows(key) for language in LANGUAGES)
    assert list(PROTOCOL.alternatives("cage_check", {"placed": "many"})) == []


def test_demo_fits_its_simulated_sites_and_lists_site_t_as_having_no_temperatures(demo):
    study_id, _ = demo.study("Tick")
    wait_until(lambda: not demo.client.results(study_id)["stale"], 120)
    found = demo.client.results(study_id)["estimates"]
    real = [cage for cage in found["cages"] if "simulated" not in cage["site"]]
    for cage, expected in zip(real, EXPECTED, strict=True):
        assert {name: cage[name] for name in expected} == pytest.approx(expected)
        assert cage["left_out"] == "no_temperatures"
    assert [fit["reason"] for fit in found["models"].values()] == [None, None]
    assert found["best"] == "hinge"
    assert found["mixed"]["reason"] is None
    listed = demo.client.request("GET", f"/studies/{study_id}/records")["records"]
    assert [flag for one in listed for flag in one["flags"]] == []
