"""Results against the value of a key that was varied, in a comparison or in a study."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from lrp_deap.model.sweeps import Sweep, changes_in_words
from lrp_deap.report.figures.drawing import add_legend, line_style, literal, short_ticks

Lines = Mapping[str, Sequence[float | None]]  # by name, a value for each of the sweep's points
MOST_TICKS = 10
_UNNAMED = {"color": "#333", "marker": "o"}


def sweep_figure(sweep: Sweep, panels: Mapping[str, Lines]) -> Figure:
    """Draw a panel for each label. A line that is called "" is left out of the legend."""
    figure = Figure((4 * len(panels), 3.6), layout="constrained")
    names = dict.fromkeys(name for lines in panels.values() for name in lines if name)
    styles = {name: line_style(index) for index, name in enumerate(names)}
    places, step = [point.place for point in sweep.points], -(-len(sweep.points) // MOST_TICKS)
    for ax, (label, lines) in zip(figure.subplots(1, len(panels)), panels.items(), strict=True):
        for name, values in lines.items():
            ax.plot(places, np.array(values, float), ms=5, **styles.get(name, _UNNAMED))
        ticks = [literal(point.value, 14) for point in sweep.points]
        ax.set_xticks(places[::step], ticks[::step], rotation=45 * (len("".join(ticks)) > 24))
        ax.set(xlabel=literal(sweep.key), ylabel=literal(label, 50))
        short_ticks(ax.yaxis)
        ax.grid(alpha=0.25)
    add_legend(figure, styles)
    if sweep.others:
        figure.suptitle(literal(changes_in_words(sweep.others).removeprefix("name = "), 110))
    return figure
