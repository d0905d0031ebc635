"""A cage study's tables for analysis, and its loggers' files as they were sent."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence

import numpy as np

from ...protocol import AnalysisTable, Study, TableRow
from ...records.problems import InputError
from ...records.record import Record
from ..records.counts import OUTCOMES, STAGES
from ..records.logger_files import temperatures_by_site, unpacked
from ..rule.tally import CageTally
from .cage_import import cages_placed

_UNFIT_IN_A_NAME = re.compile(r"[^\w .()+-]|^[. ]+|[. ]+$")


def _cage_rows(study: Study, records: Sequence[Record]) -> Iterator[TableRow]:
    """Those that the study itself can use, in the order that it fits them."""
    for cage, check, result, placing in CageTally.of(study, records).checked():
        if placing and not cage.repeated and (cage.days or 0) > 0:
            values = {**check.data, **(result.data if result else {}), **cage.to_json()}
            yield TableRow({**values, "id": check.id, "cages": cages_placed(placing)}, check)


def _temperature_rows(study: Study, records: Sequence[Record]) -> Iterator[TableRow]:
    """Each site's files merged, as the models have them."""
    files = CageTally.of(study, records).logger_files().values()
    for site, readings in sorted(temperatures_by_site(files).items()):
        times = np.datetime_as_string(readings.times.astype("datetime64[s]")).tolist()
        for time, celsius in zip(times, readings.celsius.tolist(), strict=True):
            yield TableRow({"site": site, "time": time, "temperature_c": celsius}, day=time[:10])


TABLES = {
    "cages.csv": AnalysisTable(
        (
            *("site", "series", "cage", "placed_on", "checked_on", "days", "placed", *STAGES),
            *("missing", "nothing_found", *OUTCOMES, "id", "cages"),
        ),
        _cage_rows,
    ),
    "temperatures.csv": AnalysisTable(("site", "time", "temperature_c"), _temperature_rows),
}


def logger_archive(study: Study, records: Sequence[Record]) -> bytes:
    """Each file byte for byte, as `site/day id/name`."""
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as written:
        for file in CageTally.of(study, records).files():
            parts = (
                file.data["site"],
                f"{file.observed_on} {file.id}",
                file.data["file_name"][-120:],
            )
            path = "/".join(_UNFIT_IN_A_NAME.sub("_", part) or "logger" for part in parts)
            try:
                content = unpacked(file.data["content"])
            except InputError:
                content = file.data["content"].encode()
            written.writestr(zipfile.ZipInfo(path), content, zipfile.ZIP_DEFLATED)
    return archive.getvalue()
