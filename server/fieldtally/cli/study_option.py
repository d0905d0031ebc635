"""The `--study` option of the commands that work on one study of a data folder."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from fieldtally_core.problems import InputError

if TYPE_CHECKING:
    from ..office import Office

study_option = click.option("--study", required=True, metavar="ID_OR_NAME", help="The study.")


@contextmanager
def opened_study(data: Path, wanted: str) -> Iterator[tuple["Office", str]]:
    """The data folder and the study's id. A server may be using the folder meanwhile."""
    from ..office import Office
    from ..safekeeping.check import require_data_folder
    from ..studies import list_studies

    require_data_folder(data)
    with closing(Office(data)) as office:
        studies = list_studies(office)
        found = [study for study in studies if study["id"] == wanted] or [
            study for study in studies if study["name"].casefold() == wanted.casefold()
        ]
        if len(found) != 1:
            listed = ", ".join(f"{study['name']} ({study['id']})" for study in found or studies)
            code = "study_name_shared" if found else "study_not_listed"
            raise InputError(code, name=wanted, studies=listed or "—")
        yield office, found[0]["id"]
