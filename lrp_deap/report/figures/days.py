"""Each period's load and routes, before and after the delivery days are chosen."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from lrp_deap.model.scenario import Scenario
from lrp_deap.report.choosing.patience import Workload
from lrp_deap.report.choosing.words import load_unit
from lrp_deap.report.figures.drawing import COLOURS, literal, short_ticks

MOST_BARS, MOST_TICKS = 40, 12  # periods
_INKS = (COLOURS[0], "#a6a6a6")  # after, and before


def days_figure(scenario: Scenario, workloads: Sequence[Workload]) -> Figure:
    """Few periods get bars side by side. Of many, those before are a shade and those after dots."""
    figure, count = Figure((10, 5), layout="constrained"), len(scenario.periods)
    places, width, unit = np.arange(count), 0.8 / len(workloads), load_unit(scenario)
    labels = {"loads": f"Load ({unit})" if unit else "Load", "routes": "Routes"}
    for ax, (name, label) in zip(figure.subplots(2, sharex=True), labels.items(), strict=True):
        for turn, (title, row) in enumerate(workloads):
            values, ink = getattr(row, name), _INKS[len(workloads) - 1 - turn]
            if count <= MOST_BARS:
                shift = (turn - (len(workloads) - 1) / 2) * width
                ax.bar(places + shift, values, width, color=ink, label=title)
            elif turn < len(workloads) - 1:
                ax.stairs(values, np.arange(count + 1) - 0.5, fill=True, color=ink, label=title)
            else:
                ax.plot(places, values, "o", ms=2.5, color=ink, label=title)
        ax.set(ylabel=label, ylim=(0, None))
        ax.yaxis.set_major_locator(MaxNLocator(5, integer=name == "routes"))
        short_ticks(ax.yaxis)
        ax.grid(axis="y", alpha=0.25)
    step = -(-count // MOST_TICKS)
    ticks = [literal(label, 14) for label in scenario.periods[::step]]
    ax.set_xticks(places[::step], ticks, rotation=30 * (len("".join(ticks)) > 80))
    figure.legend(
        *ax.get_legend_handles_labels(), loc="outside upper center", ncols=2, frameon=False
    )
    return figure
