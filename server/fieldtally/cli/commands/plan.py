import click

from fieldtally_core.records.problems import Json

from ..output import Output, with_output
from ..plan_options import plan_options, shares

_MULTIPLES_OF_THRESHOLD = (0, 0.1, 0.2, 0.5, 1, 1.5, 2, 3)


@click.command("plan")
@plan_options
@click.option(
    "--at",
    type=shares,
    help="True prevalences, such as 0.01,0.02 or 1%,2%.  [default: around the threshold]",
)
@with_output
def command(settings: Json, at: list[float] | None, output: Output) -> None:
    """Show a herd plan's cost, precision and verdicts against the true prevalence."""
    from fieldtally_core.herds import Plan, curve
    from fieldtally_core.herds.present.design import curve_document
    from fieldtally_core.herds.present.results import settings_rows

    plan, t = Plan.of(settings), output.t
    around = sorted({min(1, round(k * plan.threshold, 10)) for k in _MULTIPLES_OF_THRESHOLD})
    rows = curve(plan, at or around)
    output.show(
        {"curve": rows},
        lambda: curve_document(plan, rows, t),
        t("herds.design.title"),
        settings_rows(plan, t),
    )
