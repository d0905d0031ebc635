"""A table of habitat plots."""

from ...files.tables import Options, read_objects
from ...records.fields import Label
from ...records.problems import InputError, Json, Problem
from ..records.kinds import PlotSchema, headed
from .columns import is_record_export


class _RowSchema(PlotSchema):
    plot = Label(metadata=headed("plot"))


def read_plots(content: bytes, name: str, options: Options, area_given: bool = False) -> list[Json]:
    """Plots need no names, and each group may number its own. Raises `InputError`."""
    table = read_objects(content, _RowSchema(), name, options)
    unsized = any("area_m2" not in row.values for row in table.rows)
    if is_record_export(table) and unsized and not area_given:
        raise InputError("plots_record_export", name)
    first_rows: dict[tuple[str, str], int] = {}
    for row in table.rows:
        if "plot" in row.values:
            first = first_rows.setdefault((row["plot"], row["use"]), row.number)
            if first != row.number:
                table.refuse(row, [Problem("plot_repeated", "plot", {"row": first})])
    return [row.values for row in table.checked()]
