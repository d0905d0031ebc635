"""The `--study` option of the commands that work on one study of a data folder."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from fieldtally_core.records.names import name_key
from fieldtally_core.records.problems import InputError

if TYPE_CHECKING:
    from ..data_folder import DataFolder

study_option = click.option("--study", required=True, metavar="ID_OR_NAME", help="The study.")


@contextmanager
def opened_study(data: Path, wanted: str) -> Iterator[tuple["DataFolder", str]]:
    """The data folder and the study's id. A server may be using the folder meanwhile."""
    from ..data_folder import DataFolder
    from ..store.wholeness import require_data_folder
    from ..studies.setup import list_studies

    require_data_folder(data)
    with closing(DataFolder(data)) as folder:
        studies = list_studies(folder)
        found = [study for study in studies if study["id"] == wanted] or [
            study for study in studies if name_key(study["name"]) == name_key(wanted)
        ]
        if len(found) != 1:
            listed = ", ".join(f"{study['name']} ({study['id']})" for study in found or studies)
            code = "study_name_shared" if found else "study_not_listed"
            raise InputError(code, name=wanted, studies=listed or "—")
        yield folder, found[0]["id"]
