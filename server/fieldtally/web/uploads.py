"""The file that a form sends, and the options that settle a doubt about how to read it."""

from flask import request

from fieldtally_core.fields import Choice, Label, StrictSchema, Text
from fieldtally_core.files.columns import Options

from .forms import Form


class _OptionsSchema(StrictSchema):
    date_order = Choice(["day-first", "month-first"])
    decimal = Choice(["comma", "point"])
    encoding = Label()
    sheet = Label()
    column = Text(2000, metadata={"lines": True})


def options_form() -> Form:
    return Form(_OptionsSchema(), lambda name: [f"pages.option.{name}"], prefix="options.")


def read_options(form: Form) -> Options:
    words = form.read()
    columns = [line for line in words.pop("column", "").splitlines() if line.strip()]
    return Options.from_words(columns, **words)


def uploaded() -> bytes | None:
    file = request.files.get("file")
    return file.read() if file else None
