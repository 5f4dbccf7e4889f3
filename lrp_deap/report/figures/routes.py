"""Maps of a plan's routes."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from lrp_deap.algorithms.highlights import highlights
from lrp_deap.files.results.result import Result
from lrp_deap.model.errors import InputError
from lrp_deap.model.parts import Depot
from lrp_deap.model.plan import OBJECTIVES, PeriodPlan, Plan, Route
from lrp_deap.model.scenario import Scenario
from lrp_deap.report.choosing.words import amount, money
from lrp_deap.report.figures.coast import Outlines
from lrp_deap.report.figures.drawing import COLOURS, MAP_COLOURS, colour, literal, new_axes
from lrp_deap.report.figures.projection import Projection

MOST_PERIODS, SAMPLED_PERIODS = 12, 4  # of more than 12, a figure shows 4
MOST_LABELS = 40
MOST_TYPES_NAMED = 8


def plot_routes(
    scenario: Scenario, plan: Plan, period: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw one period of a plan as a map.

    Routes have the colour of their type if types are named, and else of their depot. The way home
    is dotted, and closed depots are hollow.

    Parameters
    ----------
    scenario, plan
        The problem, whose sites need positions, and a plan for it.
    period
        The period's label. The default is the first period.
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
    >>> plot_routes(scenario, result.plans[0]).figure.savefig("routes.png")
    """
    period = scenario.periods[0] if period is None else str(period)
    if (part := next((p for p in plan.periods if p.period == period), None)) is None:
        raise InputError(
            f'There is no period "{period}". The periods are {", ".join(scenario.periods)}.'
        )
    if not (project := Projection(scenario)).possible:
        raise InputError("A map needs a position for every depot and customer.")
    _draw_period(ax := ax or new_axes(), scenario, project, part, _depot_inks(scenario, [part]))
    return ax


def _depot_inks(scenario: Scenario, parts: list[PeriodPlan]) -> dict[str, str]:
    """Of more depots than colours, only those get one that are open in some part."""
    few, opened = len(scenario.depots) <= len(COLOURS), {d for part in parts for d in part.depots}
    names = [depot.id for depot in scenario.depots if few or depot.id in opened]
    return {name: colour(index) for index, name in enumerate(names)}


def _draw_period(
    ax: Axes, scenario: Scenario, project: Projection, part: PeriodPlan, inks: dict[str, str]
) -> None:
    period, customers = part.period, scenario.customers_in(part.period)
    elsewhere = scenario.days.numbers[period].keys() - set(part.visited)
    customers = {name: order for name, order in customers.items() if name not in elsewhere}
    fine = min(1.0, (60 / max(1, len(customers))) ** 0.25)
    ax.update_datalim(project.corners)
    if project.outlines:
        draw_outlines(ax, project.outlines)
    for depot in scenario.depots:
        home, is_open = project(depot), depot.id in part.depots
        ink = "#444"
        if not scenario.vehicles:
            ink = inks.get(depot.id, ink)
            own = [route for route in part.routes if route.depot == depot.id]
            _draw_routes(ax, scenario, project, period, own, ink, fine)
        face, edge = (ink, "black") if is_open else ("white", "#777")
        marker = "D" if depot.at_customer else "s"
        layer = 2.5 if depot.at_customer and not is_open else 4  # its customer stays in sight
        ax.plot(*home, marker, ms=9 if is_open else 6, mfc=face, mec=edge, zorder=layer)
        if is_open or len(scenario.depots) <= 10:
            _label(ax, depot.id, home, "bold" if is_open else "normal")
    marks = []
    for number, vehicle in enumerate(scenario.vehicles):
        if own := [route for route in part.routes if scenario.vehicle_of(route) is vehicle]:
            _draw_routes(ax, scenario, project, period, own, colour(number), fine)
            name = f"{len(own)} × {literal(str(vehicle.id), 22)}"
            marks.append(Line2D([], [], color=colour(number), label=name))
    if 0 < len(marks) <= MOST_TYPES_NAMED:
        below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.14), "ncols": 2}
        ax.legend(handles=marks, fontsize="small", frameon=False, **below)
    places = [project(customer) for customer in customers.values()]
    if places:
        ax.plot(*zip(*places, strict=True), "o", color="#222", ms=3.5 * fine, zorder=3)
    if carried := [project(customers[name]) for name in part.by_carrier]:
        ax.plot(*zip(*carried, strict=True), "o", mfc="white", mec="#222", ms=4.5 * fine, zorder=3)
    if len(places) <= MOST_LABELS and all(len(name) <= 4 for name in customers):
        for name, place in zip(customers, places, strict=True):
            ax.annotate(
                literal(name), place, (2, 2), textcoords="offset points", size=6, color="#555"
            )
    ax.autoscale_view()
    ax.set_aspect(project.aspect, adjustable="datalim")
    ax.set(xlabel=project.labels[0], ylabel=project.labels[1])
    count = f"{len(part.routes)} route{'s' * (len(part.routes) != 1)}"
    count += f", {len(part.by_carrier)} by carrier" * bool(part.by_carrier)
    name = next(name for name, labels in scenario.stated_periods.items() if period in labels)
    sample = f", sample {period.rpartition('#')[2]}" * (name != period)
    ax.set_title(
        f"{'Period ' * name.isdigit()}{literal(name, 24)}{sample}: {count}", fontsize="medium"
    )


def draw_outlines(ax: Axes, outlines: Outlines) -> None:
    ax.set_facecolor(MAP_COLOURS["sea"])
    for name in ("land", "lakes", "isles"):
        inks: dict[str, Any] = {"facecolors": MAP_COLOURS[name], "edgecolors": MAP_COLOURS["shore"]}
        shapes = PolyCollection(getattr(outlines, name), linewidths=0.6, zorder=0, **inks)
        ax.add_collection(shapes, autolim=False)
    lines = LineCollection(
        outlines.borders, colors=MAP_COLOURS["borders"], linewidths=0.8, zorder=0
    )
    ax.add_collection(lines, autolim=False)


def _draw_routes(
    ax: Axes,
    scenario: Scenario,
    project: Projection,
    period: str,
    routes: list[Route],
    ink: str,
    fine: float,
) -> None:
    if not routes:
        return
    ways, back = [], []
    for route in routes:
        sites = scenario.path(period, route)
        for start, end in pairwise(sites):
            if isinstance(start, Depot):
                ways.append([project(start)])
            if isinstance(end, Depot):
                back.append((project(start), project(end)))
            else:
                ways[-1].append(project(end))
    ax.add_collection(LineCollection(ways, colors=ink, linewidths=1.4 * fine), False)
    ax.add_collection(
        LineCollection(back, colors=ink, linewidths=0.9 * fine, linestyles=":"), False
    )


def _label(ax: Axes, text: str, place: tuple[float, float], weight: str) -> None:
    halo = [withStroke(linewidth=2.5, foreground="white")]
    ax.annotate(
        literal(text, 22), place, (0, 8), textcoords="offset points", ha="center", size=8,
        weight=weight, path_effects=halo, zorder=5,
    )  # fmt: skip


def end_figures(result: Result, project: Projection) -> Iterator[tuple[str, Figure]]:
    """Maps of the plans of least cost, time and CO2, each with its file's stem."""
    if project.possible:
        for objective, (name, index) in zip(
            OBJECTIVES, highlights(result.plans).items(), strict=False
        ):
            which = name if len(result.plans) > 1 else "only"
            title = f"the {which} plan by {literal(result.algorithm)}"
            yield (
                f"routes-{objective}",
                _route_figure(result.scenario, project, result.plans[index], title),
            )


def _route_figure(scenario: Scenario, project: Projection, plan: Plan, title: str) -> Figure:
    periods = stated = [labels[0] for labels in scenario.stated_periods.values()]
    if len(periods) > MOST_PERIODS:
        periods = [periods[k * len(periods) // SAMPLED_PERIODS] for k in range(SAMPLED_PERIODS)]
    parts = {part.period: part for part in plan.periods}
    columns = 2 if len(periods) == 4 else min(3, len(periods))
    rows = math.ceil(len(periods) / columns)
    busiest = max(len(scenario.dated_in(period)) for period in periods)
    side = 9 if columns == 1 and busiest > 100 else 6.5 if columns == 1 or busiest > 100 else 4.2
    figure = Figure((side * columns, side * rows + 0.5), layout="constrained")
    shown = [parts.get(period) or PeriodPlan(period, (), ()) for period in periods]
    inks = _depot_inks(scenario, shown)
    for index, own in enumerate(shown, 1):
        _draw_period(figure.add_subplot(rows, columns, index), scenario, project, own, inks)
    part = f", {len(periods)} of {len(stated)} periods" * (periods != stated)
    cost = literal(money(plan.cost, scenario.currency))
    values = f"cost {cost}, waiting {amount(plan.time)} h, CO2 {amount(plan.co2)} kg"
    figure.suptitle(f"{literal(scenario.name)}: {title}{part}\n{values}")
    key = "Hollow depots are closed. The way home is dotted."
    key += " Diamonds are proposed sites." * any(depot.at_customer for depot in scenario.depots)
    key += " Hollow customers go by carrier." * bool(scenario.carrier)
    figure.supxlabel(key + " Coasts: GSHHG." * bool(project.outlines), size="small", color="#555")
    return figure
