import json
import re

import click
import pytest
from click.testing import CliRunner

from fieldtally.cli.output import INPUT_FILE, with_output
from fieldtally_core.records.problems import InputError
from fieldtally_core.reporting.document import Document, Facts, Paragraph, Plot, Section, Table

TYPED = "<b>[red]Séno[/red] $1$</b>"
DOCUMENT = Document(
    "A plain sentence.",
    [
        Section(
            "Part",
            [
                Paragraph(TYPED, warning=True),
                Facts([("Label", TYPED)]),
                Table("Rows", ["Name", TYPED], [[TYPED, "0.123456789" * 12]], folded=True),
                Plot("line", "Line", TYPED, lambda figure: figure.subplots().set_title(TYPED)),
            ],
        )
    ],
    ["How it was done."],
)


@click.command()
@click.argument("file", type=INPUT_FILE)
@with_output
def command(file, output):
    if not file.read_text():
        raise InputError("required", "file")
    result = {"figures": [1.5, float("nan"), float("inf")]}
    output.show(result, lambda: DOCUMENT, TYPED, [("Setting", "Its value")])


@pytest.fixture
def file(tmp_path):
    (tmp_path / "input.csv").write_text("rows")
    return tmp_path / "input.csv"


def run(*arguments):
    return CliRunner().invoke(command, [str(argument) for argument in arguments])


def test_json_has_null_for_what_is_not_a_number(file):
    assert json.loads(run(file, "--json").stdout) == {"figures": [1.5, None, None]}


def test_text_leads_with_the_headline_and_neither_styles_nor_cuts_what_users_typed(file):
    text = run(file).stdout
    assert text.startswith("A plain sentence.")
    assert text.count(TYPED) == 4
    assert "0.123456789" * 12 in text


def test_report_is_self_contained_and_escapes_what_users_typed(file, tmp_path):
    report = tmp_path / "new" / "report.html"
    assert json.loads(run(file, "--json", "--report", report, "--language", "fr").stdout)
    page = report.read_text(encoding="utf-8")
    assert "<b>" not in page
    for words in ("&lt;b&gt;[red]Séno", "Méthodes", "How it was done.", "Its value", 'lang="fr"'):
        assert words in page
    assert re.findall(r'(?:src|href)="(.{5})', page) == ["data:", "data:"]


def test_figures_are_written_as_svg_and_png(file, tmp_path):
    run(file, "--figures", tmp_path / "figures")
    assert (tmp_path / "figures/line.png").read_bytes().startswith(b"\x89PNG")
    assert b"<svg" in (tmp_path / "figures/line.svg").read_bytes()


def test_report_never_overwrites_the_file_analysed(file):
    assert run(file, "--report", file).exit_code == 1
    assert file.read_text() == "rows"


def test_bad_input_is_explained_in_the_language_asked_for(file):
    file.write_text("")
    outcome = run(file, "--language", "fr")
    assert outcome.exit_code == 1
    assert "obligatoire" in outcome.stderr
