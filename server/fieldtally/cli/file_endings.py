"""A file is not written under a name that says that it holds something else."""

from pathlib import Path

import click

_MEANINGS = {
    **{ending: ending for ending in ("csv", "xlsx", "geojson", "zip", "inp", "html", "pdf", "ods")},
    **{"xls": "xlsx", "json": "geojson", "htm": "html"},
}
"""Other endings, such as .txt, promise nothing."""


def check_ending(file: Path | None, content: str) -> None:
    """`content` is the usual ending of what will be written."""
    if file and _MEANINGS.get(file.suffix[1:].lower(), content) != content:
        raise click.ClickException(
            f"This would write {content.upper()} to a file named {file.name}. "
            f"Name it {file.stem}.{content}."
        )
