"""Keeps what users wrote from being taken for a terminal's commands."""

import re

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
"""All but tab and newline, and those that reverse the direction of what follows."""


def visible(text: str) -> str:
    r"""With each control character spelt out, as `\x1b`."""
    return _CONTROLS.sub(lambda control: ascii(control[0])[1:-1], text)


def one_line(text: str) -> str:
    return visible(text).replace("\n", r"\n")
