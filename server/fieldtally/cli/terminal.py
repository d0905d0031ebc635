"""A `Document` as terminal text. Plots are left to `--figures` and `--report`."""

import io
import sys

from rich import box, table
from rich.console import Console, RenderableType
from rich.text import Text

from fieldtally_core.reporting.document import Document, Facts, Paragraph, Plot, Table

# For files and pipes, where no window limits a table.
_UNLIMITED = 1000


def print_document(document: Document) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A Windows pipe cannot encode every character of a report.
        sys.stdout.reconfigure(errors="replace")
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = _UNLIMITED
    console.print(Text(document.headline, "bold"))
    for section in document.sections:
        blocks = [block for block in section.blocks if not isinstance(block, Plot)]
        if blocks and section.title:
            console.print(Text(f"\n{section.title}", "bold underline"))
        for block in blocks:
            console.print()
            if isinstance(block, Table) and block.title:
                console.print(Text(block.title, "bold"))
            console.print(_shown(block))


def _shown(block: Paragraph | Facts | Table) -> RenderableType:
    match block:
        case Paragraph(text, warning):
            return Text(f"! {text}", "yellow") if warning else Text(text)
        case Facts(items):
            grid = table.Table.grid(padding=(0, 3))
            for label, value in items:
                grid.add_row(Text(label), Text(value, "bold"))
            return grid
        case Table(_, columns, rows):
            # Folded, never cut short: an ellipsis would hide digits.
            headers = (table.Column(Text(column), overflow="fold") for column in columns)
            grid = table.Table(*headers, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
            for row in rows:
                grid.add_row(*map(Text, row))
            return grid
