import pytest

from tests.server.cli.commands import run


@pytest.fixture
def analyse_text(tmp_path):
    """Runs an `analyse` command on a file that holds the text given."""

    def analyse(analysis, name, text, *options, encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding=encoding)
        return run("analyse", analysis, tmp_path / name, *options)

    return analyse
