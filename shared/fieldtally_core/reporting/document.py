"""Results in words, tables and plots: written once, shown as a page, a report or terminal text."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Paragraph:
    text: str
    warning: bool = False


@dataclass(frozen=True)
class Facts:
    """A few headline figures, each a label and its value."""

    items: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    folded: bool = False
    """Detail that a page shows only on request."""


@dataclass(frozen=True)
class Plot:
    name: str
    """Unique in its document, and fit for a URL and a file name."""
    title: str
    description: str
    """What the plot shows, for those who cannot see it."""
    draw: Callable[["Figure"], None]
    size: tuple[float, float] = (7.0, 3.8)
    """In inches."""


Block = Paragraph | Facts | Table | Plot


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    fold: str = ""
    """The heading that a page hides it under until asked. Reports and terminals show it all."""


def folded(heading: str, sections: Iterable[Section]) -> list[Section]:
    """The sections, hidden together under one heading."""
    return [replace(section, fold=heading) for section in sections]


@dataclass(frozen=True)
class Document:
    headline: str
    """One plain sentence, which comes first."""
    sections: Sequence[Section]
    methods: Sequence[str] = ()
    """Paragraphs for the report."""

    def parts(self) -> list[tuple[str, list[Section]]]:
        """A page's cards, each with its heading: an open section, or the sections of one fold."""
        parts = []
        for fold, sections in groupby(self.sections, lambda section: section.fold):
            if fold:
                parts.append((fold, list(sections)))
            else:
                parts += [(section.title, [section]) for section in sections]
        return parts

    def plots(self) -> Iterator[Plot]:
        for section in self.sections:
            yield from (block for block in section.blocks if isinstance(block, Plot))
