"""The entries' mean ranks over the scenarios, with bars that join those within chance (Demšar)."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lrp_deap.report.figures.drawing import LONGEST_LABEL, line_style, literal
from lrp_deap.study.analysis import Analysis
from lrp_deap.study.significance import LEVEL, Friedman, friedman
from lrp_deap.study.table_formats import in_words


def critical_difference_figure(analysis: Analysis) -> Figure:
    figure = Figure((9, 0.6 + 2 * (1.2 + 0.3 * len(analysis.algorithms))), layout="constrained")
    for ax, (indicator, ranks) in zip(figure.subplots(2, 1), analysis.ranks.items(), strict=True):
        _draw(ax, analysis.algorithms, ranks.mean(axis=0), test := friedman(ranks))
        outcome = f"Friedman's p = {test.p:.2g}, critical difference {test.critical_difference:.2f}"
        outcome = outcome if test.scenarios > 1 else "one scenario allows no test"
        ax.set_title(f"{in_words(indicator)}: {outcome}", fontsize="medium")
    count = f"{test.scenarios} scenario{'s' * (test.scenarios > 1)}"
    figure.suptitle(f"Mean rank over {count}. A bar joins entries that are not told apart")
    return figure


def groups_within_chance(means: Sequence[float], test: Friedman) -> list[tuple[int, int]]:
    """Give the first and the last of each largest group, among mean ranks that are sorted."""
    reach = test.critical_difference if test.p < LEVEL else np.inf
    groups: list[tuple[int, int]] = []
    for first, mean in enumerate(means):
        last = sum(other < mean + reach for other in means) - 1
        if last > max(first, groups[-1][1] if groups else 0):
            groups.append((first, last))
    return groups


def _draw(ax: Axes, labels: Sequence[str], means: np.ndarray, test: Friedman) -> None:
    order = np.argsort(means, kind="stable")
    groups = groups_within_chance(ranks := means[order].tolist(), test)
    top = -0.4 - 0.35 * len(groups)
    for number, (first, last) in enumerate(groups):
        ends = ranks[first] - 0.04, ranks[last] + 0.04
        ax.plot(ends, [top + 0.35 * number + 0.1] * 2, color="black", lw=3.5, solid_capstyle="butt")
    for row, index in enumerate(order.tolist()):
        ax.plot([ranks[row]] * 2, [top - 0.3, row], color="#999", lw=0.8, zorder=1)
        ax.plot(ranks[row], row, ms=7, **line_style(index))
        ax.annotate(
            f"{ranks[row]:.2f}",
            (ranks[row], row),
            (-7, 0),
            textcoords="offset points",
            ha="right",
            va="center",
        )
    ax.set_yticks(range(len(order)), [literal(labels[index], LONGEST_LABEL) for index in order])
    ax.set(xlim=(1 - 0.1 * len(order), len(order) + 0.1), ylim=(len(order) - 0.4, top - 0.3))
    ax.set(xticks=range(1, len(order) + 1), xlabel="Mean rank (1 is best)")
    ax.grid(axis="y", alpha=0.2)
