from typing import Any

import click

from fieldtally_core.records.problems import Json

from ..output import Output, with_output
from ..plan_options import given, numbers, plan_options, share


@click.command("design")
@plan_options
@click.option("--compare", type=numbers, help="Values of --stop-at to compare, such as 1,2,3.")
@click.option(
    "--low", type=share, help="A prevalence to be found below the threshold.  [default: a fifth]"
)
@click.option("--power-below", type=share, help="The chance wanted of that.  [default: 0.9]")
@click.option("--high", type=share, help="A prevalence to be found above it.  [default: twice]")
@click.option("--power-above", type=share, help="The chance wanted of that.  [default: 0.9]")
@click.option(
    "--expected", type=share, help="The prevalence at which to cost least.  [default: --low]"
)
@click.option("--least-herds", type=int, help="A floor on the cheapest plan's minimum.")
@click.option("--register-size", type=int, help="To count a herd drawn twice as one visit.")
@with_output
def command(settings: Json, output: Output, **aims: Any) -> None:
    """Compare herd plans, and find the cheapest with the power wanted."""
    from fieldtally_core.herds.models.design import design
    from fieldtally_core.herds.present.design import design_document, design_settings

    designed, t = design(settings, given(aims)), output.t
    output.show(
        designed,
        lambda: design_document(designed, t),
        t("herds.design.title"),
        design_settings(designed, t),
    )
