"""Invented files in the shapes of real ones, with their commands and results."""

import json
from contextlib import closing
from pathlib import Path

import pytest

from fieldtally.base.actors import COMMAND_LINE
from fieldtally.data_folder import DataFolder
from fieldtally.studies.setup import create_study
from tests.server.cli.commands import printed_json, run

FILES = Path(__file__).parents[2] / "data" / "files"
CASES = json.loads((FILES / "expected.json").read_text(encoding="utf-8"))


def part_like(found, expected):
    """What `found` has under the keys of `expected`."""
    if isinstance(expected, dict):
        return {key: part_like(found[key], inner) for key, inner in expected.items()}
    if isinstance(expected, list) and len(found) == len(expected):
        return [*map(part_like, found, expected)]
    return expected if isinstance(expected, float) and found == pytest.approx(expected) else found


@pytest.mark.parametrize("name", CASES)
def test_file_gives_its_expected_result(name, tmp_path):
    case = CASES[name]
    if "DATA" in case["args"]:
        with closing(DataFolder(tmp_path)) as folder:
            create_study(folder, COMMAND_LINE, "traps", "traps", {}, [])
    given = {"{}": FILES / name, "DATA": tmp_path}
    outcome = run(*(given.get(word, word) for word in case["args"]), "--json")
    if "expect" in case and (outcome.exit_code == 0 or "or_says" not in case):
        assert part_like(printed_json(outcome), case["expect"]) == case["expect"]
    else:
        assert outcome.exit_code == 1
        assert case["or_says"] in outcome.stderr.replace(name, "")
