"""Prints what `check` and `restore` found."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from ..backup.check import StudyCheck


def show_checks(studies: Sequence["StudyCheck"]) -> None:
    for study in studies:
        click.echo(
            f"{study.name}: {study.records} records, {study.counting} counting,"
            f" {study.held} refused and held; {study.status}"
        )
