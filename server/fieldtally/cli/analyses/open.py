import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from fieldtally_core.records.problems import Json
from fieldtally_core.reporting.document import Document
from fieldtally_core.reporting.language import Translator

from ..capture_input import CaptureInput, capture_input
from ..output import Output, with_output
from ..plain_streams import unfiltered
from ..plan_options import numbers

if TYPE_CHECKING:
    from fieldtally_core.records.histories import Histories


def _median_or_number(text: str) -> str | float:
    try:
        return text if text == "median" else float(text)
    except ValueError:
        raise click.BadParameter(f"{text!r} is neither median nor a number such as 1.4") from None


@click.command("open")
@capture_input
@click.option(
    "--intervals",
    type=numbers,
    metavar="2,1,1",
    help="The time from each occasion to the next. By default what the file tells, or else 1.",
)
@click.option(
    "--c-hat",
    type=_median_or_number,
    default="1",
    metavar="median|NUMBER",
    help="The overdispersion to allow for. median estimates it by simulation.  [default: 1]",
)
@click.option(
    "--seed", type=click.IntRange(min=0), default=0, show_default=True, help="For --c-hat median."
)
@with_output
def command(
    source: CaptureInput,
    intervals: list[float] | None,
    c_hat: str | float,
    seed: int,
    output: Output,
) -> None:
    """Estimate survival, recruitment and growth across trapping sessions.

    FILE is a MARK .inp file, or a table of captures with the columns tag, date and sex. The
    Cormack-Jolly-Seber and Link-Barker models are fitted, ranked and averaged.
    """
    from fieldtally_core.files.inp.capture_file import file_section
    from fieldtally_core.traps.models.open.analysis import analyse_open
    from fieldtally_core.traps.models.open.timing import in_suitable_unit
    from fieldtally_core.traps.present.open import open_methods, open_sections, open_sentence

    captures, t = source.read(within_session=False, intervals=intervals), output.t
    timing = in_suitable_unit(captures.intervals, captures.interval_unit)
    lengths, unit = (intervals, None) if intervals else timing
    result: Json = {"file": source.file.name, "input": captures.to_json(t), "interval_unit": unit}
    if isinstance(c_hat, str):
        result["median_c_hat"] = _median_c_hat(captures.histories, lengths, seed, t)
        c_hat = float(result["median_c_hat"]["c_hat"])
    result |= analyse_open(captures.histories, lengths, c_hat)

    def document() -> Document:
        sections = [file_section(captures, t), *open_sections(result, t)]
        return Document(open_sentence(result, t), sections, open_methods(t))

    spans = "; ".join(t("open.number", value=length) for length in result["intervals"])
    settings = [*source.settings_rows(t), (t("open.intervals"), spans)]
    output.show(result, document, t("open.title"), settings)


def _median_c_hat(
    histories: "Histories", intervals: Sequence[float] | None, seed: int, t: Translator
) -> Json:
    from fieldtally_core.traps.models.open.c_hat import median_c_hat

    hidden = not sys.stderr.isatty()
    with click.progressbar(
        length=100, label=t("open.progress"), file=unfiltered(sys.stderr), hidden=hidden
    ) as bar:
        return median_c_hat(
            histories, intervals, seed, lambda share: bar.update(round(100 * share) - bar.pos)
        )
