"""Whatever a command prints is text, whoever wrote it."""

import codecs
import io
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import TextIO

import click

from ..base.plain_text import visible


class _PlainStream(io.StringIO):
    """It has no `buffer`, by which click would go round it."""

    def __init__(self, stream: TextIO) -> None:
        super().__init__()
        self.stream = stream
        if isinstance(stream, io.TextIOWrapper):
            # A Windows pipe cannot encode every character.
            stream.reconfigure(errors="replace")

    def write(self, text: str) -> int:
        self.stream.write(visible(text))
        return len(text)

    def flush(self) -> None:
        self.stream.flush()

    def isatty(self) -> bool:
        return self.stream.isatty()


@contextmanager
def plain_streams() -> Iterator[None]:
    with redirect_stdout(_PlainStream(sys.stdout)), redirect_stderr(_PlainStream(sys.stderr)):
        yield


def unfiltered(stream: TextIO) -> TextIO:
    """For styled text, whose writer must call `visible` itself."""
    while isinstance(stream, _PlainStream):
        stream = stream.stream
    return stream


def print_file(blocks: Iterable[bytes]) -> None:
    """A pipe gets the file's own bytes; a terminal gets them as text."""
    if sys.stdout.isatty():
        for text in codecs.iterdecode(blocks, "utf-8-sig", "replace"):
            click.echo(text.replace("\r", ""), nl=False)
    else:
        unfiltered(sys.stdout).buffer.writelines(blocks)
        sys.stdout.flush()
