"""The file that a form sends, and the options that settle a doubt about how to read it."""

import base64
import gzip
import re

from flask import request

from fieldtally_core.files.tables.columns import Options
from fieldtally_core.records.fields import Choice, Label, StrictSchema, Text

from .forms import Form


class _OptionsSchema(StrictSchema):
    date_order = Choice(["day-first", "month-first"])
    decimal = Choice(["comma", "point"])
    encoding = Label()
    sheet = Label()
    column = Text(2000, metadata={"lines": True})
    where = Text(2000, metadata={"lines": True})


def options_form() -> Form:
    return Form(_OptionsSchema(), lambda name: [f"pages.option.{name}"], prefix="options.")


def read_options(form: Form) -> Options:
    words = form.read()
    # The messages show the option as a command takes it, and people copy that.
    for name in ("column", "where"):
        lines = re.split(rf"\n|--{name}\b", words.get(name, ""))
        words[name] = [line for line in lines if line.strip()]
    words["column"] = [_by_field_name(line) for line in words["column"]]
    return Options.from_words(**words)


def uploaded() -> bytes | None:
    file = request.files.get("file")
    return file.read() if file else None


def carried_files(prefix: str) -> dict[str, str]:
    """Each file sent, by its control's name, as a record carries one: gzipped, in base64."""
    return {
        name: base64.b64encode(gzip.compress(file.read(), 6, mtime=0)).decode()
        for name, file in request.files.items()
        if file and name.startswith(prefix)
    }


def _by_field_name(line: str) -> str:
    """`Animals examined = Seen` means `animals_examined=Seen`."""
    name, equals, header = line.partition("=")
    return "_".join(name.lower().split()) + equals + header
