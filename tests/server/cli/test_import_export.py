import json
from contextlib import suppress

import pytest

from fieldtally.access.enrolment import seal_key
from fieldtally.cli import main
from fieldtally.store.signing import signature
from tests.server.transfer.studies import Study, count

FILE = "herd,date,examined,infested\n007,2010-06-22,42,1\n"


@pytest.fixture
def study(data_folder):
    return Study.of_herds(data_folder)


@pytest.fixture
def run(study, tmp_path, capsys):
    def run(command, file, *options, content=None):
        if content is not None:
            (tmp_path / file).write_text(content, encoding="utf-8")
        where = ["--data", str(study.data_folder.path), "--study", "séno 2026"]
        with pytest.raises(SystemExit) as ended:
            main([command, str(tmp_path / file), *where, *options])
        return ended.value.code or 0, *capsys.readouterr()

    return run


@pytest.mark.parametrize("file", ["out.csv", "out.XLSX"])
def test_an_export_imports_back_as_duplicates(run, study, file):
    study.send(count())
    assert run("export", file) == (0, "", "")
    assert run("import", file) == (0, "0 records added. 1 was already in the study.\n", "")


def test_a_dry_run_stores_nothing(run, study):
    status, out, _ = run("import", "old.csv", "--dry-run", "--json", content=FILE)
    assert (status, json.loads(out)["new"], study.counted) == (0, 1, [])


def test_bad_rows_are_listed_and_fail_the_command_unless_skipped(run, study):
    assert run("import", "old.csv", content=FILE + "H2,2010-06-22,4,5\n") == (
        1,
        "Row 3, infested (“5”): More animals are infested than were examined.\n",
        "Error: 1 record can be added. 1 row has a problem. Nothing was stored.\n",
    )
    assert run("import", "old.csv", "--skip-bad-rows")[0] == 0
    assert len(study.counted) == 1


def test_a_hand_over_file_is_imported_under_its_tablets_name(run, study, tmp_path):
    study.data_folder.store.tablets.add("t1", study.id, "Team A")
    payload, key = json.dumps([count()]), seal_key(study.data_folder, study.id, "t1").encode()
    file = {"format": "fieldtally-handover", "version": 1, "study": study.id, "tablet": "t1"}
    file |= {"payload": payload, "seal": signature(key, f"{study.id}\nt1\n{payload}")}
    assert run("import", "shared.txt", content=json.dumps(file))[1] == "1 record added.\n"
    assert run("import", "shared.txt")[1] == "0 records added. 1 was already in the study.\n"
    assert study.export().endswith(b",Team A\r\n")


def test_a_wrong_study_folder_or_format_is_named_and_nothing_is_written(run, study, tmp_path):
    assert f"Séno 2026 ({study.id})" in run("export", "out.csv", "--study", "other")[2]
    assert (
        "not a Fieldtally data folder"
        in run("export", "out.csv", "--data", str(tmp_path / "no"))[2]
    )
    assert "csv, xlsx, geojson" in run("export", "out.pdf")[2]
    Study.of_herds(study.data_folder)
    assert "Give the id of one" in run("export", "out.csv")[2]
    assert [path.name for path in tmp_path.iterdir()] == ["data_folder"]


@pytest.mark.parametrize(
    ("file", "format_", "better"),
    [
        ("x.XLSX", "estimates", "x.csv"),
        ("x.csv", "xlsx", "x.xlsx"),
        ("x.json", "csv", "x.csv"),
        ("x.csv", "photos", "x.zip"),
    ],
)
def test_a_name_that_contradicts_the_content_gets_a_warning(run, tmp_path, file, format_, better):
    status, _, error = run("export", file, "--format", format_, content="Old")
    assert (status, (tmp_path / file).read_bytes() == b"Old") == (0, False)
    assert f"Better name it {better}." in error


@pytest.mark.parametrize(
    ("file", "format_"),
    [("x.txt", "csv"), ("x", "xlsx"), ("x.json", "geojson"), ("x.csv", "counts")],
)
def test_a_name_that_fits_or_promises_nothing_is_written(run, tmp_path, file, format_):
    status, _, error = run("export", file, "--format", format_)
    assert (status, "Better" in error) == (0, False)
    assert (tmp_path / file).stat().st_size


@pytest.mark.parametrize(("option", "better"), [("--report", "x.html"), ("--write-inp", "x.inp")])
def test_an_analysis_warns_of_such_a_name_too(tmp_path, capsys, option, better):
    (file := tmp_path / "captures.csv").write_text("tag,date\nK1,2026-03-01\nK1,2026-03-02\n")
    with suppress(SystemExit):
        main(["analyse", "closed", str(file), option, str(tmp_path / "x.pdf")])
    assert f"Better name it {better}." in capsys.readouterr().err
    assert (tmp_path / "x.pdf").exists()
