"""The front, seen along two objectives, with the third as colour."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lrp_deap.algorithms.highlights import highlights
from lrp_deap.files.results.result import Result, baseline_of_horizon, own_columns
from lrp_deap.model.errors import InputError
from lrp_deap.model.plan import OBJECTIVES
from lrp_deap.report.choosing.choices import cost_in_view
from lrp_deap.report.choosing.scope import span_in_words
from lrp_deap.report.choosing.words import objective_labels, own_label
from lrp_deap.report.figures.drawing import colour, literal, new_axes, pair_panels, short_ticks

_MARKS = {"cheapest": "s", "fastest": "^", "cleanest": "D", "balanced": "o"}


def plot_front(result: Result, *, x: str = "cost", y: str = "co2", ax: Axes | None = None) -> Axes:
    """Draw a result's plans as points, with two objectives as the axes.

    Parameters
    ----------
    result
        A result of `solve` or `read_result`.
    x, y
        Two of "cost", "time" and "co2", or of the columns that front.csv has for your own
        objectives. The defaults are "cost" and "co2".
    ax
        The matplotlib axes to draw on. By default new ones are made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes.

    Examples
    --------
    >>> scenario = read_scenario("R-1-3-12")
    >>> result = solve(scenario, generations=20)
    >>> plot_front(result, y="time").figure.savefig("front.png")
    """
    values = {name: [getattr(plan, name) for plan in result.plans] for name in OBJECTIVES}
    values |= own_values(result)
    if x == y or not {x, y} <= values.keys():
        raise InputError(f"x and y must be two of {', '.join(values)}.")
    if not {x, y} <= set(OBJECTIVES):
        return _plot_own(result, values, x, y, ax or new_axes())
    return _plot(result, x, y, ax or new_axes(), math.inf)


def own_values(result: Result) -> dict[str, list[float]]:
    """Give each value of the user's `evaluate` for all plans, by its column."""
    columns = zip(*(plan.fitness or () for plan in result.plans), strict=False)
    return dict(zip(own_columns(result), map(list, columns), strict=False))


def _plot_own(result: Result, values: dict[str, list[float]], x: str, y: str, ax: Axes) -> Axes:
    ax.scatter(values[x], values[y], s=22, color=colour(0))
    labels = objective_labels(result.scenario)
    ax.set(xlabel=literal(labels.get(x, own_label(x))), ylabel=literal(labels.get(y, own_label(y))))
    ax.locator_params(nbins=5)
    short_ticks(ax.xaxis, ax.yaxis)
    ax.grid(alpha=0.25)
    return ax


def own_objectives_figure(result: Result) -> Figure:
    """Draw the plans along each pair of the user's objectives, of which there are at least two."""
    values = own_values(result)
    figure, panels = pair_panels(names := list(values))
    for ax, (x, y) in panels:
        _plot_own(result, values, names[x], names[y], ax)
    figure.suptitle(f"{literal(result.scenario.name)}: the plans by your own objectives")
    return figure


def _plot(result: Result, x: str, y: str, ax: Axes, most_cost: float) -> Axes:
    labels = {name: literal(text) for name, text in objective_labels(result.scenario).items()}
    plans = {index: plan for index, plan in enumerate(result.plans) if plan.cost <= most_cost}
    (third,) = set(OBJECTIVES) - {x, y}
    across, up, shade = ([getattr(plan, name) for plan in plans.values()] for name in (x, y, third))
    dots = ax.scatter(across, up, c=shade, cmap="viridis", s=22, edgecolors="#555", linewidths=0.3)
    scale = ax.figure.colorbar(dots, ax=ax, label=labels[third])
    for name, index in highlights(result.plans).items() if len(result.plans) > 1 else ():
        if index not in plans:
            continue
        ax.scatter(
            getattr(plans[index], x), getattr(plans[index], y), marker=_MARKS[name], s=130,
            facecolors="none", edgecolors="black", linewidths=1.3,
            label=f"{name} (plan {index + 1})",
        )  # fmt: skip
    if baseline := baseline_of_horizon(result):
        place = getattr(baseline, x), getattr(baseline, y)
        ax.scatter(*place, marker="X", s=130, color=colour(5), label="baseline")
    ax.set(xlabel=labels[x], ylabel=labels[y])
    ax.locator_params(nbins=6)
    short_ticks(ax.xaxis, ax.yaxis, scale.ax.yaxis)
    if baseline or len(result.plans) > 1:
        ax.legend(fontsize="small", markerscale=0.6)
    ax.grid(alpha=0.25)
    return ax


def front_figure(result: Result) -> Figure:
    figure = Figure((12, 4.8), layout="constrained")
    most_cost = cost_in_view(result.plans, baseline_of_horizon(result)) or math.inf
    for ax, y in zip(figure.subplots(1, 2), ("co2", "time"), strict=True):
        _plot(result, "cost", y, ax, most_cost)
    count = f"{len(result.plans)} plan{'s' * (len(result.plans) > 1)}"
    title = f"{literal(result.scenario.name)}: {count} by {literal(result.algorithm)}"
    if dearer := sum(plan.cost > most_cost for plan in result.plans):
        title += f", of which the {dearer} dearest are not shown"
    figure.suptitle(f"{title}\nTotals for {literal(span_in_words(result.scenario), 110)}")
    return figure
