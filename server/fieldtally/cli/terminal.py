"""A `Document` as terminal text. Plots are left to `--figures` and `--report`."""

import sys

from rich import box, table
from rich.console import Console, RenderableType
from rich.text import Text

from fieldtally_core.reporting.document import Document, Facts, Paragraph, Plot, Table

from ..base.plain_text import visible
from .plain_streams import unfiltered

# For files and pipes, where no window limits a table.
_UNLIMITED = 1000


def print_document(document: Document) -> None:
    console = Console(file=unfiltered(sys.stdout), markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = _UNLIMITED
    console.print(_text(document.headline, "bold"))
    for section in document.sections:
        blocks = [block for block in section.blocks if not isinstance(block, Plot)]
        if blocks and section.title:
            console.print(_text(f"\n{section.title}", "bold underline"))
        for block in blocks:
            console.print()
            if isinstance(block, Table) and block.title:
                console.print(_text(block.title, "bold"))
            console.print(_shown(block))


def _shown(block: Paragraph | Facts | Table) -> RenderableType:
    match block:
        case Paragraph(text, warning):
            return _text(f"! {text}", "yellow") if warning else _text(text)
        case Facts(items):
            grid = table.Table.grid(padding=(0, 3))
            for label, value in items:
                grid.add_row(_text(label), _text(value, "bold"))
            return grid
        case Table(_, columns, rows):
            # Folded, never cut short: an ellipsis would hide digits.
            headers = (table.Column(_text(column), overflow="fold") for column in columns)
            grid = table.Table(*headers, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
            for row in rows:
                grid.add_row(*map(_text, row))
            return grid


def _text(text: str, style: str = "") -> Text:
    return Text(visible(text), style)
