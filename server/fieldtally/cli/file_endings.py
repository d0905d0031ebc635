"""Warns of a file whose name says that it holds something else."""

from pathlib import Path

import click

_MEANINGS = {
    **{ending: ending for ending in ("csv", "xlsx", "geojson", "zip", "inp", "html", "pdf", "ods")},
    **{"xls": "xlsx", "json": "geojson", "htm": "html"},
}
"""Other endings, such as .txt, promise nothing."""


def check_ending(file: Path | None, content: str) -> None:
    """`content` is the usual ending of what will be written. Scripts may rely on any name."""
    if file and _MEANINGS.get(file.suffix[1:].lower(), content) != content:
        warning = f"{file.name} will hold {content.upper()}. Better name it {file.stem}.{content}."
        click.echo(warning, err=True)
