"""The table of all zones and years, as a file."""

from ..base.actors import Actor
from ..data_folder import DataFolder
from ..studies.programme import COLUMNS, outcomes
from .csv_export import csv_lines
from .exports import MEDIA_TYPES, Download


def export_programme(folder: DataFolder, actor: Actor, dialect: str = "en") -> Download:
    lines = csv_lines(COLUMNS, outcomes(folder, actor), dialect)
    return Download("programme.csv", MEDIA_TYPES["csv"], lines)
