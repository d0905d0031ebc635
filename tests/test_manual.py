"""The manual's examples run, on simulated files, and its links lead somewhere."""

import random
import re
import shlex
import shutil
from contextlib import chdir, closing
from pathlib import Path

import click
import openpyxl
import pytest
from click.testing import CliRunner

from fieldtally.base.actors import COMMAND_LINE
from fieldtally.cli import fieldtally
from fieldtally.data_folder import DataFolder
from fieldtally.demo.traps import simulate
from fieldtally.studies.setup import create_study
from tests.core.cages.studies import Season
from tests.survey import PLAN, REGISTER

ROOT = Path(__file__).parents[1]
PAGES = {
    str(page.relative_to(ROOT)): page.read_text(encoding="utf-8")
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
}
COUNTS = "herd,date,animals_examined,animals_infested\n"


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def commands(text):
    lines = "".join(blocks(text, "sh")).replace("\\\n", "").splitlines()
    return [
        shlex.split(line, comments=True)[1:] for line in lines if line.startswith("fieldtally ")
    ]


def table(rows):
    return "\n".join(",".join(map(str, row)) for row in [rows[0], *(r.values() for r in rows)])


def write_trap_files(folder):
    records = simulate(random.Random(1))
    captures = [
        {
            "date": r["observed_on"],
            "tag": r["data"]["tag"],
            "sex": r["data"]["sex"],
            "species": "DM",
        }
        for r in records
        if r["kind"] == "capture" and r["observed_on"] > "2006"
    ]
    (folder / "captures.csv").write_text(table(captures))
    (folder / "plots.csv").write_text(table([r["data"] for r in records if "plot" in r["data"]]))
    for name in ("traps", "files"):
        shutil.copytree(ROOT / "tests/data" / name, folder / "tests/data" / name)
    for file in (ROOT / "tests/data/traps").glob("sim_halves_*.csv"):
        shutil.copy(file, folder)


def write_cage_files(folder):
    season = Season([18.5, 13.5])
    rows = [row | {"site": {"S1": "M", "S2": "F"}[row["site"]]} for row in season.rows]
    (folder / "cages.csv").write_text(table(rows))
    warm, cool = (site.export() for site in season.sites.values())
    (folder / "m.csv").write_bytes(warm)
    workbook = openpyxl.Workbook()
    for line in cool.decode().splitlines()[::4]:
        workbook.active.append(line.split(","))
    workbook.save(folder / "f.xlsx")


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    visits = "".join(f"H{herd},2026-06-15,30,{int(herd % 90 == 0)}\n" for herd in range(200))
    months = "".join(
        f"H{herd},{year}-0{month}-15,30,{int((herd + year) % month < 2)}\n"
        for herd in range(30)
        for year in (2025, 2026)
        for month in (4, 5, 6, 7)
    )
    for name, rows in {"survey": visits, "old": visits, "monthly": months}.items():
        (folder / f"{name}.csv").write_text(COUNTS + rows)
    write_trap_files(folder)
    write_cage_files(folder)
    with closing(DataFolder(folder / "data")) as data_folder:
        create_study(data_folder, COMMAND_LINE, "Zone 4", "herds", PLAN, REGISTER)
    return folder


@pytest.mark.parametrize("page", [name for name, text in PAGES.items() if commands(text)])
def test_commands_run_as_written(page, examples, tmp_path):
    with chdir(shutil.copytree(examples, tmp_path / "here")):
        for arguments in commands(PAGES[page]):
            outcome = CliRunner().invoke(fieldtally, arguments)
            assert outcome.exit_code == 0, (arguments, outcome.output, outcome.exception)


@pytest.mark.parametrize("page", [name for name, text in PAGES.items() if blocks(text, "python")])
def test_python_examples_print_what_their_comments_say(page, shared_server, monkeypatch, capsys):
    monkeypatch.setenv("FIELDTALLY_URL", shared_server.url)
    monkeypatch.setenv("FIELDTALLY_TOKEN", shared_server.token)
    for example in blocks(PAGES[page], "python"):
        exec(example, {})
        assert capsys.readouterr().out.splitlines() == re.findall(r"  # (.*)", example)


def test_readme_links_every_page():
    assert [page for page in PAGES if f"({page})" not in PAGES["README.md"]] == ["README.md"]


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target in re.findall(r'(?:\]\(|src=")(?!https?:)([^)"]+)', PAGES[page]):
        file, _, heading = target.partition("#")
        path = (ROOT / page).parent / file if file else ROOT / page
        assert path.exists(), target
        if heading:
            titles = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


def test_every_command_and_every_setting_of_serve_is_in_the_manual():
    context, manual = click.Context(fieldtally), " ".join(" ".join(PAGES.values()).split())
    analyses = fieldtally.get_command(context, "analyse").list_commands(context)
    names = [*fieldtally.list_commands(context), *(f"analyse {name}" for name in analyses)]
    assert [name for name in names if f"fieldtally {name}" not in manual] == []
    flags = [option.opts[0] for option in fieldtally.get_command(context, "serve").params]
    assert [flag for flag in flags if f"`{flag}`" not in PAGES["docs/deployment.md"]] == []
