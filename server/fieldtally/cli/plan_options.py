"""The options that describe a herd plan, for every command that takes one."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import click

from .option_groups import option_group


def share(text: str) -> float:
    """A proportion, as `0.05`, `0,05` or `5%`."""
    text = text.strip()
    try:
        number = float(text.removesuffix("%").replace(",", "."))
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a share, such as 0.05 or 5%") from None
    return float(Decimal(repr(number)).scaleb(-2)) if text.endswith("%") else number


# Defaults live in the plan's schema, which is too slow to import for `--help`.
_OPTIONS: dict[str, tuple[Any, str]] = {
    "min_herds": (int, "Draws always observed.  [default: 200]"),
    "max_herds": (int, "Draws observed at most.  [default: 1000]"),
    "stop_at": (int, "Infested draws at which to stop.  [default: 2]"),
    "threshold": (share, "The prevalence to test against: 0.05, 0,05 or 5%."),
    "batch": (int, "Draws between looks at the rule.  [default: 1]"),
    "alpha": (share, "The risk of each wrong verdict.  [default: 0.05]"),
    "sensitivity": (share, "The chance that a count finds an infested herd.  [default: 1]"),
    "specificity": (share, "The chance that a count clears a clean herd.  [default: 1]"),
    "stop_when": (
        click.Choice(["plan", "settled"]),
        "At the plan's end, or once no visit can change the verdict.  [default: plan]",
    ),
    "zone_herds": (int, "The zone's herds, drawn without replacement. Absent or 0: with it."),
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


def shares(text: str) -> list[float]:
    """An option's shares: `0.01,0.02`, `1%,2%`, or with decimal commas `0,01;0,02`."""
    parts = re.split(r";|,\s|(?<=%),", text)
    if "." in text or text.replace(" ", "") in ("0,1", "1,0"):
        parts = re.split("[;,]", text)
    elif re.fullmatch(r"0,0[0-9]+(?:,0,[0-9]+)+", text):
        parts = re.findall("0,[0-9]+", text)
    elif re.match(r"0,[0-9]+%,", text) or any(part.count(",") > 1 for part in parts):
        raise click.BadParameter(f"{text!r} can be read in two ways: put ; between its numbers")
    try:
        return [share(part) for part in parts]
    except click.BadParameter:
        raise click.BadParameter(f"{text!r} is not a list of numbers") from None


def given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _plan_options(*required: str) -> Callable[[Any], Any]:
    """Gives the command one argument, `settings`, for `Plan.of`."""
    return option_group(
        "settings",
        [
            click.option(
                f"--{name.replace('_', '-')}", type=kind, help=text, required=name in required
            )
            for name, (kind, text) in _OPTIONS.items()
        ],
        lambda options: given({name: options.pop(name) for name in _OPTIONS}),
    )


plan_options = _plan_options("threshold")
plan_overrides = _plan_options()
"""For a file that may state its own plan."""
