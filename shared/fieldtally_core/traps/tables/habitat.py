"""A table of habitat plots."""

from ...files.tables import Options, read_objects
from ...records.fields import Label
from ...records.problems import Json, Problem
from ..records.kinds import PlotSchema, headed


class _RowSchema(PlotSchema):
    plot = Label(metadata=headed("plot"))


def read_plots(content: bytes, name: str, options: Options) -> list[Json]:
    """Plots need no names, and each group may number its own. Raises `InputError`."""
    table = read_objects(content, _RowSchema(), name, options)
    first_rows: dict[tuple[str, str], int] = {}
    for row in table.rows:
        if "plot" in row.values:
            first = first_rows.setdefault((row["plot"], row["use"]), row.number)
            if first != row.number:
                table.refuse(row, [Problem("plot_repeated", "plot", {"row": first})])
    return [row.values for row in table.checked()]
