"""What the figures and the pages share: colours, labels, and saving."""

import warnings
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from lrp_deap.files.saving import writing

# Okabe and Ito's colours, which stay apart for the colour-blind; shapes repeat what they say.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000", "#999933")
_PNG = {"compress_level": 3}  # twice as fast as the default, and a little larger
MARKERS = "os^DvPX*"
MAP_COLOURS = {"sea": "#e3eef6", "land": "#fbfaf6", "isles": "#fbfaf6", "lakes": "#e3eef6"}
MAP_COLOURS |= {"shore": "#9db4c4", "borders": "#8c8c8c"}


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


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


def new_axes() -> Axes:
    """Axes from pyplot, so that `plt.show()` and notebooks show them."""
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def save_figure(figure: Figure, path: Path) -> Path:
    with writing(path) as partial, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the page has the browser's fonts
        if engine := figure.get_layout_engine():  # `savefig` would draw twice to lay it out
            for ax in figure.axes:
                ax.apply_aspect()
            engine.execute(figure)
            figure.set_layout_engine(None)
        figure.savefig(partial, format="png", dpi=100, metadata={"Software": None}, pil_kwargs=_PNG)
    return path
