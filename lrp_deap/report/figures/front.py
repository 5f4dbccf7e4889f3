"""The front, seen along two objectives, with the third as colour."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lrp_deap.files.results.result import Result
from lrp_deap.model.errors import InputError
from lrp_deap.model.plan import OBJECTIVES
from lrp_deap.report.choosing.choices import UNITS, highlights
from lrp_deap.report.figures.drawing import colour, literal, new_axes, short_ticks

_MARKS = {"cheapest": "s", "fastest": "^", "cleanest": "D", "balanced": "o"}


def plot_front(result: Result, *, x: str = "cost", y: str = "co2", ax: Axes | None = None) -> Axes:
    """Draw the front on `ax`, or on new axes. `x` and `y` are two of cost, time and co2."""
    if x == y or not {x, y} <= set(OBJECTIVES):
        raise InputError(f"x and y must be two of {', '.join(OBJECTIVES)}.")
    ax = ax or new_axes()
    (third,) = set(OBJECTIVES) - {x, y}
    across, up, shade = ([getattr(plan, name) for plan in result.plans] for name in (x, y, third))
    dots = ax.scatter(across, up, c=shade, cmap="viridis", s=22, edgecolors="#555", linewidths=0.3)
    scale = ax.figure.colorbar(dots, ax=ax, label=UNITS[third])
    for name, index in highlights(result.plans).items() if len(result.plans) > 1 else ():
        ax.scatter(
            across[index], up[index], marker=_MARKS[name], s=130, facecolors="none",
            edgecolors="black", linewidths=1.3, label=f"{name} (plan {index + 1})",
        )  # fmt: skip
    if baseline := result.baseline:
        place = getattr(baseline, x), getattr(baseline, y)
        ax.scatter(*place, marker="X", s=130, color=colour(5), label="baseline")
    ax.set(xlabel=UNITS[x], ylabel=UNITS[y])
    ax.locator_params(nbins=6)
    short_ticks(ax.xaxis, ax.yaxis, scale.ax.yaxis)
    if baseline or len(result.plans) > 1:
        ax.legend(fontsize="small", markerscale=0.6)
    ax.grid(alpha=0.25)
    return ax


def front_figure(result: Result) -> Figure:
    figure = Figure((12, 4.8), layout="constrained")
    for ax, y in zip(figure.subplots(1, 2), ("co2", "time"), strict=True):
        plot_front(result, y=y, ax=ax)
    count = f"{len(result.plans)} plan{'s' * (len(result.plans) > 1)}"
    figure.suptitle(f"{literal(result.scenario.name)}: {count} by {literal(result.algorithm)}")
    return figure
