import click

from .. import analyses
from ..discovery import FolderGroup


@click.group("analyse", cls=FolderGroup, package=analyses.__name__)
def command() -> None:
    """Analyse a file, with no server."""
