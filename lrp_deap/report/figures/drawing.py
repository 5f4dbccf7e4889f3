"""What the figures and the pages share: colours, labels, and saving."""

import math
import warnings
from collections.abc import Mapping
from itertools import combinations
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from lrp_deap.files.saving import writing

# Okabe and Ito's colours, which stay apart for the colour-blind; shapes repeat what they say.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000", "#999933")
# This compression is twice as fast as the default, and a little larger.
_PNG = {
    "format": "png",
    "dpi": 100,
    "metadata": {"Software": None},
    "pil_kwargs": {"compress_level": 3},
}
_PDF = {"format": "pdf", "metadata": {"Creator": None, "Producer": None, "CreationDate": None}}
_SVG = {"format": "svg", "metadata": {"Creator": None, "Date": None}}
MARKERS = "os^DvPX*"
MOST_PAIRS, PAIRS_A_ROW = 10, 3  # of objectives
LONGEST_LABEL = 90  # of a study's entry, whose end often tells it from the others
MAP_COLOURS = {"sea": "#e3eef6", "land": "#fbfaf6", "isles": "#fbfaf6", "lakes": "#e3eef6"}
MAP_COLOURS |= {"shore": "#9db4c4", "borders": "#8c8c8c"}


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def line_style(index: int) -> dict[str, Any]:
    """Give an entry's colour, marker and dashes, which together tell 64 entries apart."""
    turn = index // len(COLOURS)
    marker, dashes = MARKERS[(index + turn) % len(MARKERS)], ("-", "--", ":", "-.")[turn % 4]
    return {"color": colour(index), "marker": marker, "linestyle": dashes}


def add_legend(figure: Figure, styles: Mapping[str, Mapping[str, Any]]) -> None:
    """Name the entries below the figure, which grows to make room for them."""
    if not (labels := [literal(name, LONGEST_LABEL) for name in styles]):
        return
    width, height = figure.get_size_inches()
    columns = max(1, int(width / (0.7 + 0.085 * max(map(len, labels)))))
    figure.set_size_inches(width, height + 0.22 * math.ceil(len(labels) / columns))
    handles = [Line2D([], [], **style) for style in styles.values()]
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, frameon=False)


def literal(text: str, longest: int = 40) -> str:
    """A user's text, cut short, so that matplotlib shows it as typed and never as a formula."""
    text = " ".join(text.split())
    return (text if len(text) <= longest else text[: longest - 1] + "…").replace("$", r"\$")


def short_ticks(*axes: Axis) -> None:
    """As 12,500 and 12.5 M, with no offset or exponent apart from the ticks."""
    for axis in axes:
        axis.set_major_formatter(lambda value, _: _tick(round(value, 12) + 0.0))


def _tick(value: float) -> str:
    return f"{value / 1e6:,.10g} M" if 1e6 <= abs(value) < 1e15 else f"{value:,.10g}"


def pair_panels(labels: list[str]) -> tuple[Figure, list[tuple[Axes, tuple[int, int]]]]:
    """Make axes for each pair of objectives."""
    pairs = list(combinations(range(len(labels)), 2))[:MOST_PAIRS]
    columns, rows = min(len(pairs), PAIRS_A_ROW), math.ceil(len(pairs) / PAIRS_A_ROW)
    figure, panels = Figure((max(8, 4 * columns), 0.5 + 3.6 * rows), layout="constrained"), []
    for number, (x, y) in enumerate(pairs, 1):
        ax = figure.add_subplot(rows, columns, number)
        ax.set(xlabel=literal(labels[x]), ylabel=literal(labels[y]))
        ax.locator_params(nbins=5)
        short_ticks(ax.xaxis, ax.yaxis)
        ax.grid(alpha=0.25)
        panels.append((ax, (x, y)))
    return figure, panels


def new_axes() -> Axes:
    """Axes from pyplot, so that `plt.show()` and notebooks show them."""
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def save_figure(figure: Figure, path: Path) -> Path:
    """Write a PNG, a PDF or an SVG, as the path says."""
    options: Any = {".pdf": _PDF, ".svg": _SVG}.get(path.suffix, _PNG)
    with writing(path) as partial, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the page has the browser's fonts
        if engine := figure.get_layout_engine():  # `savefig` would draw twice to lay it out
            for ax in figure.axes:
                ax.apply_aspect()
            engine.execute(figure)
            figure.set_layout_engine(None)
        figure.savefig(partial, **options)
    return path
