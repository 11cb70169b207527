"""The look of every figure, and writing one in both formats."""

from collections.abc import Callable
from typing import Any

import matplotlib
from cycler import cycler
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

from mfdiffusion.core.files import atomic
from mfdiffusion.model.models import PARAMETERS
from mfdiffusion.reporting.destination import SYNTHETIC_NOTICE, Destination
from mfdiffusion.reporting.fonts import legible

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, RED, GREEN, ORANGE, SKY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#56B4E9"
COLOURS = (BLUE, RED, GREEN, ORANGE, "#CC79A7", SKY)
GREY, LIGHT = "#555555", "#BBBBBB"
STYLE: dict[Any, Any] = {
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "font.size": 11,
    "axes.titlesize": 11,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "legend.frameon": False,
    "legend.fontsize": 10,
    "figure.constrained_layout.use": True,
    "figure.dpi": 200,
    "pdf.fonttype": 42,
}


def write_figure(
    destination: Destination, name: str, draw: Callable[..., Figure], *arguments: Any
) -> None:
    """Call `draw` under the house style, which leaves the user's own settings alone."""
    with matplotlib.rc_context(STYLE):
        figure = draw(*arguments)
        if len(families := matplotlib.rcParams["font.family"]) > 1:  # Users' text has added some.
            for text in figure.findobj(Text):
                text.set_fontfamily(families)
        if destination.synthetic:
            figure.text(0.5, 1, SYNTHETIC_NOTICE, color=RED, size=9, ha="center", va="bottom")
        if destination.notice:
            figure.text(0.5, 0, destination.notice, color=GREY, size=9, ha="center", va="top")
        # Lay it out once, not twice for each format: the layout takes most of the time.
        FigureCanvasAgg(figure)
        if engine := figure.get_layout_engine():
            engine.execute(figure)
        matplotlib.rcParams["figure.constrained_layout.use"] = False
        figure.set_layout_engine(None)
        for legend in figure.legends:  # Else they follow the cropped edge, over the notices.
            legend.set_bbox_to_anchor((0, 0, 1, 1), figure.transFigure)
        box = figure.get_tightbbox().padded(0.08)
        for ending, metadata in (("png", None), ("pdf", {"CreationDate": None})):
            with atomic(destination.folder / "figures" / f"{name}.{ending}") as scratch:
                figure.savefig(scratch, format=ending, metadata=metadata, bbox_inches=box)


def symbol(parameter: str) -> str:
    """The label of a model's parameter in a figure."""
    return PARAMETERS[parameter].symbol if parameter in PARAMETERS else parameter


def figure_text(text: str) -> str:
    """Users' text, for a figure that `write_figure` is drawing. It is never mathematics."""
    shown, fonts = legible(text)
    if not shown.isascii():
        matplotlib.rcParams["font.family"] = list(
            dict.fromkeys([*matplotlib.rcParams["font.family"], *fonts])
        )
    return shown
