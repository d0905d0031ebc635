"""The `fieldtally` command."""

import sys
from typing import Any

import click

from fieldtally_core.records.problems import InputError

from ..base.plain_text import visible
from .discovery import FolderGroup
from .plain_streams import plain_streams


class _Commands(FolderGroup):
    def main(self, *arguments: Any, **options: Any) -> Any:
        with plain_streams():
            return super().main(*arguments, **options)


@click.group(cls=_Commands, package=f"{__name__}.commands")
@click.version_option(package_name="fieldtally")
def fieldtally() -> None:
    """Offline field records with a same-day answer: stop or continue."""


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input ends in one line on stderr and a status that is not 0."""
    try:
        sys.exit(fieldtally.main(arguments, prog_name="fieldtally", standalone_mode=False))
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        sys.exit(error.exit_code)
    except click.ClickException as error:
        _fail(error.format_message(), error.exit_code)
    except click.Abort:
        sys.exit(130)
    except InputError as error:
        _fail(str(error))
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))


def _fail(cause: str, status: int = 1) -> None:
    click.echo(f"Error: {visible(' '.join(cause.splitlines()))}", err=True)
    sys.exit(status)
