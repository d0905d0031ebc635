"""The options that describe a herd plan, for every command that takes one."""

import re
from typing import Any

import click

from .option_groups import option_group

# Defaults live in the plan's schema, which is too slow to import for `--help`.
_OPTIONS: dict[str, tuple[type, str]] = {
    "min_herds": (int, "Draws always observed.  [default: 200]"),
    "max_herds": (int, "Draws observed at most.  [default: 1000]"),
    "stop_at": (int, "Infested draws at which to stop.  [default: 2]"),
    "threshold": (float, "The prevalence to test against: 0.05 is 5%."),
    "batch": (int, "Draws between looks at the rule.  [default: 1]"),
    "alpha": (float, "The risk of each wrong verdict.  [default: 0.05]"),
    "sensitivity": (float, "The chance that a count finds an infested herd.  [default: 1]"),
    "specificity": (float, "The chance that a count clears a clean herd.  [default: 1]"),
}


def numbers(text: str) -> list[float]:
    """An option's numbers, separated by commas."""
    # `0,01` would otherwise be read as 0 and 1.
    if re.search(r"(?:^|,)0,0[0-9]", text):
        raise click.BadParameter(f"write decimals with a point, such as 0.01,0.02, not {text}")
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a list of numbers") from None


def given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


plan_options = option_group(
    "settings",
    [
        click.option(
            f"--{name.replace('_', '-')}", type=kind, help=text, required=name == "threshold"
        )
        for name, (kind, text) in _OPTIONS.items()
    ],
    lambda options: given({name: options.pop(name) for name in _OPTIONS}),
)
"""Gives the command one argument, `settings`, for `Plan.of`."""
