"""Whatever a command prints is text, whoever wrote it."""

import codecs
import io
import os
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

    def fileno(self) -> int:
        return self.stream.fileno()


@contextmanager
def plain_streams() -> Iterator[None]:
    try:
        with redirect_stdout(_PlainStream(sys.stdout)), redirect_stderr(_PlainStream(sys.stderr)):
            yield
    finally:
        try:
            sys.stdout.flush()
        except BrokenPipeError:
            # The reader, such as `head`, has had enough. Python would flush again, and complain.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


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
