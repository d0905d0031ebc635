"""One look for every plot, and its rendering. Matplotlib is slow to import, so it loads on use."""

import io
import threading
from typing import TYPE_CHECKING, Any, Literal

from .document import Plot
from .language import Translator

if TYPE_CHECKING:
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = PALETTE = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#d55e00",
    "#cc79a7",
    "#56b4e9",
)
GREY = "#5f6b66"

_STYLE: dict[Any, Any] = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.size": 10.5,
    "grid.color": "#e4e8e5",
    "legend.frameon": False,
    "svg.hashsalt": "fieldtally",
    # Names typed by users end up in labels, where `$` must stay a dollar sign.
    "text.parse_math": False,
}
# Matplotlib's settings and font cache are global.
_DRAWING = threading.Lock()


def tick_shares(axis: "Axis", t: Translator) -> None:
    axis.set_major_formatter(lambda share, _: t.share(share))


def tick_counts(axis: "Axis", t: Translator) -> None:
    axis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    axis.set_major_formatter(lambda count, _: t.number(count))


def legend_below(figure: "Figure", columns: int) -> None:
    figure.legend(loc="outside lower center", ncols=columns)


def render(plot: Plot, file_type: Literal["svg", "png"]) -> bytes:
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.rcsetup import cycler

    output = io.BytesIO()
    with _DRAWING, matplotlib.rc_context({**_STYLE, "axes.prop_cycle": cycler(color=PALETTE)}):
        figure = Figure(figsize=plot.size, layout="constrained")
        plot.draw(figure)
        metadata = {"Date": None} if file_type == "svg" else None
        figure.savefig(output, format=file_type, dpi=200, metadata=metadata)
    return output.getvalue()
