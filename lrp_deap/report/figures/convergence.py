"""How the least value of each objective falls during a search."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from lrp_deap.report.choosing.words import UNITS
from lrp_deap.report.figures.drawing import MARKERS, colour, literal, short_ticks

LOG_ABOVE = 30  # the last evaluations over the first


def convergence_figure(
    title: str, histories: Mapping[str, Sequence[np.ndarray]], by_fitness: bool
) -> Figure:
    """For each algorithm, the median over its runs' histories (see `Result.history`)."""
    width = max((run.shape[1] - 2 for runs in histories.values() for run in runs), default=3)
    labels = [f"Fitness {k + 1}" for k in range(width)] if by_fitness else list(UNITS.values())
    figure = Figure((max(6, 4 * len(labels)), 3.9), layout="constrained")
    axes = figure.subplots(1, len(labels), squeeze=False)[0]
    for column, (ax, label) in enumerate(zip(axes, labels, strict=True), 2):
        for index, runs in enumerate(histories.values()):
            if runs:
                spent = np.geomspace(
                    max(1, *(run[0, 0] for run in runs)), max(1, *(run[-1, 0] for run in runs)), 60
                )
                values = [
                    run[np.searchsorted(run[:, 0], spent * (1 + 1e-9)) - 1, column] for run in runs
                ]
                ax.plot(
                    spent,
                    np.median(values, axis=0),
                    color=colour(index),
                    marker=MARKERS[index % 8],
                    markevery=12,
                    ms=5,
                )
        ax.set(xscale="log", xlabel="Evaluations (memetic: moves)", ylabel=label)
        if ax.get_xlim()[1] < LOG_ABOVE * ax.get_xlim()[0]:  # a log scale's labels would crowd
            ax.set_xscale("linear")
            ax.locator_params("x", nbins=4)
            short_ticks(ax.xaxis)
        if math.isclose(*(limits := ax.get_ylim()), rel_tol=1e-7):  # only rounding has changed
            ax.set_ylim(*sorted((0.95 * limits[0], 1.05 * limits[0])))
        short_ticks(ax.yaxis)
        ax.grid(alpha=0.25)
    names = [literal(name) for name, runs in histories.items() if runs]
    if names:
        figure.legend(axes[0].lines, names, loc="outside lower center", ncols=6, frameon=False)
    figure.suptitle(f"{literal(title)}: the least value so far")
    return figure
