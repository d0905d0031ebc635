"""What a file or a user wrote stays text in a terminal and in the log."""

import logging
import os
import re
import subprocess
import sys

import click
import pytest

from fieldtally.cli import fieldtally, main
from fieldtally.cli.plain_streams import plain_streams, print_file
from fieldtally.serving.server import _PlainLines
from fieldtally.studies.setup import create_study
from tests.desk import COORDINATOR
from tests.server.cli.commands import run
from tests.survey import PLAN, REGISTER

TYPED = "Séno\x1b]0;title\x07\x1b[2J\x9b31m\x08\u202e"
SPELT = r"Séno\x1b]0;title\x07\x1b[2J\x9b31m\x08\u202e"
CONTROL = re.compile("[\x1b\x07\x9b\x08\u202e]")


def printed(capsys, *arguments):
    with pytest.raises(SystemExit):
        main([*map(str, arguments)])
    return "".join(capsys.readouterr())


def test_loggers_header_stays_text(tmp_path, capsys):
    readings = "".join(f"2026-06-15 {hour:02}:00,{12 + hour / 4}\n" for hour in range(24))
    (tmp_path / "t.csv").write_text(
        f"Time,Temp \x1b]0;title\x1b[2J (°C)\n{readings}", encoding="utf-8"
    )
    text = printed(capsys, "analyse", "logger", tmp_path / "t.csv")
    assert r"\x1b]0;title" in text
    assert not CONTROL.search(text)


def test_names_and_cells_stay_text_in_reports_and_errors(data_folder, tmp_path, capsys):
    create_study(data_folder, COORDINATOR, TYPED, "herds", PLAN, REGISTER[:30])
    typed = "\x1b]0;title\x1b[2J"  # With more such characters, a file is not taken for text.
    file, data = tmp_path / "old.csv", ["--data", data_folder.path]
    rows = f"herd,date,animals_examined,animals_infested,{typed}\nA,2026-06-15,{typed},0,x\n"
    file.write_text(rows, encoding="utf-8")
    for arguments in (
        ["check", *data],
        ["export", *data, "--study", "another"],
        ["import", file, *data, "--study", TYPED],
        ["analyse", "sentinel", file],
        ["analyse", "closed", tmp_path / TYPED],
    ):
        text = printed(capsys, *arguments)
        assert "]0;title" in text, text
        assert not CONTROL.search(text), text


def test_any_command_is_covered_on_both_streams(monkeypatch):
    @click.command()
    def command():
        print(TYPED)
        click.echo(TYPED, err=True, color=True)

    monkeypatch.setattr(fieldtally, "get_command", lambda *_: command)
    outcome = run("any")
    assert (outcome.stdout, outcome.stderr) == (f"{SPELT}\n", f"{SPELT}\n")


@pytest.mark.parametrize(("terminal", "expected"), [(True, SPELT), (False, TYPED)])
def test_export_is_exact_in_a_pipe_and_text_in_a_terminal(capsys, monkeypatch, terminal, expected):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: terminal)
    with plain_streams():
        print_file([TYPED.encode()[:2], TYPED.encode()[2:]])
    assert capsys.readouterr().out == expected


def test_nothing_in_a_message_or_a_traceback_passes_for_a_line_of_the_log():
    error = ValueError(f"{TYPED}\nINFO forged")
    record = logging.makeLogRecord({"msg": str(error), "exc_info": (ValueError, error, None)})
    assert _PlainLines().format(record).splitlines() == [
        rf"{SPELT}\nINFO forged",
        f"  ValueError: {SPELT}",
        "  INFO forged",
    ]


@pytest.mark.parametrize("arguments", [[], ["--json"]])
def test_reader_that_has_had_enough_is_no_error_to_report(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "fieldtally", "plan", "--threshold", "5%", *arguments]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert done.stderr == b""
