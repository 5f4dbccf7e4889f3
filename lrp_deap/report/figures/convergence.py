"""How a search gets better over time, in each objective or in a study's indicators."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lrp_deap.quartiles import quartiles
from lrp_deap.report.figures.drawing import add_legend, colour, line_style, literal, short_ticks

LOG_ABOVE = 30  # the last effort over the first
STEPS = 120

# For each entry, an array for each run. Its rows have an effort and a value, and the efforts rise.
Curves = Mapping[str, Sequence[np.ndarray]]


def convergence_figure(
    title: str,
    labels: Sequence[str],
    histories: Mapping[str, Sequence[np.ndarray]],
    has_moves: bool,
) -> Figure:
    """Draw each entry's runs, whose rows are as those of `Result.history`.

    It `has_moves` if the evaluations of some are those of the default solver.
    """
    figure = Figure((max(6, 4 * len(labels)), 3.7), layout="constrained")
    axes = figure.subplots(1, len(labels), squeeze=False)[0]
    for column, (ax, label) in enumerate(zip(axes, labels, strict=True), 2):
        curves = {name: [run[:, [0, column]] for run in runs] for name, runs in histories.items()}
        draw_curves(ax, curves)
        ax.set(xlabel="Evaluations" + " (memetic: moves)" * has_moves, ylabel=literal(label))
        if math.isclose(*(limits := ax.get_ylim()), rel_tol=1e-7):  # only rounding has changed
            ax.set_ylim(*sorted((0.95 * limits[0], 1.05 * limits[0])))
        short_ticks(ax.yaxis)
    add_curves_legend(figure, histories)
    figure.suptitle(f"{literal(title)}: the least value on the front")
    return figure


def add_curves_legend(figure: Figure, curves: Curves) -> None:
    add_legend(
        figure, {name: line_style(k) for k, (name, runs) in enumerate(curves.items()) if runs}
    )


def draw_curves(ax: Axes, curves: Curves) -> None:
    """Draw each entry's median, in a band between the quartiles.

    A curve begins when all of its runs have begun, and a run keeps the value of its last row. An
    entry that spends none of this effort is a dashed level line.
    """
    spans = []
    for index, runs in enumerate(curves.values()):
        if not runs:
            continue
        if not all(run[-1, 0] > 0 for run in runs):
            ax.axhline(float(np.median([run[-1, 1] for run in runs])), color=colour(index), ls="--")
            continue
        spans += [max(run[run[:, 0] > 0][0, 0] for run in runs), max(run[-1, 0] for run in runs)]
        efforts = np.geomspace(spans[-2], spans[-1], STEPS)
        values = [run[np.searchsorted(run[:, 0], efforts * (1 + 1e-9)) - 1, 1] for run in runs]
        low, median, high = np.nan_to_num(quartiles(np.array(values)), posinf=np.nan)
        style = line_style(index)
        ax.plot(efforts, median, markevery=list(range(STEPS - 1, 0, -24)), ms=5, **style)
        ax.fill_between(efforts, low, high, color=style["color"], alpha=0.16, linewidth=0)
    if spans and max(spans) >= LOG_ABOVE * min(spans):  # else a log scale's labels would crowd
        ax.set_xscale("log")
    else:
        ax.locator_params("x", nbins=4)
        short_ticks(ax.xaxis)
    ax.grid(alpha=0.25)
