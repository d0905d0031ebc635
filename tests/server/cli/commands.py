"""The `fieldtally` command, run in this process."""

import json

from click.testing import CliRunner

from fieldtally.cli import fieldtally


def run(*arguments):
    return CliRunner().invoke(fieldtally, [*map(str, arguments)], terminal_width=200)


def printed_json(outcome):
    assert outcome.exit_code == 0, outcome.output
    return json.loads(outcome.stdout)
