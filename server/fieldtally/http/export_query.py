"""What a request may ask of a download, from the API and the pages alike."""

from typing import Any

from marshmallow import Schema, post_load, pre_load

from fieldtally_core.records.fields import Choice, Day, Label
from fieldtally_core.records.problems import Json

from ..transfer.csv_export import DIALECTS
from ..transfer.filters import Filter


class ExportQuerySchema(Schema):
    """Loads the arguments of `export_study`."""

    kind = Label()
    dialect = Choice(list(DIALECTS))
    since = Day()
    until = Day()
    team = Label(200)

    @pre_load
    def _without_blanks(self, query: Json, **_: Any) -> Json:
        return {name: value for name, value in query.items() if value != ""}

    @post_load
    def _with_filter(self, query: Json, **_: Any) -> Json:
        only = Filter(*(query.pop(name, None) for name in ("since", "until", "team")))
        return {**query, "only": only}
