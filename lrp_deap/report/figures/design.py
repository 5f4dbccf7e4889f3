"""The map of a plan's design over the whole horizon, with a table of its depots."""

import math
from collections.abc import Collection, Mapping, Sequence
from textwrap import wrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from lrp_deap.model.check import Checker
from lrp_deap.model.errors import InputError
from lrp_deap.model.parts import Depot
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.shares import Allocation
from lrp_deap.report.choosing.network import (
    DepotSummary,
    depot_summaries,
    distance_bands,
    share_within,
)
from lrp_deap.report.choosing.scope import span_in_words
from lrp_deap.report.choosing.words import amount, co2_amount, load_unit, money
from lrp_deap.report.figures.drawing import COLOURS, literal, new_axes
from lrp_deap.report.figures.projection import Projection
from lrp_deap.report.figures.routes import draw_outlines

SLIDE, SMALL_MAP = (13.33, 7.5), (5.6, 4.7)  # inches
SMALLEST_DEPOT, LARGEST_DEPOT = 9, 30  # points across
MOST_ROWS = 14
LINE = 20  # letters of a depot's label
# Where a label is tried, in turn: towards each of these directions, and then further out.
DIRECTIONS = ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1))
GAPS = (3, 16, 32, 52, 80)


def plot_design(scenario: Scenario, plan: Plan, *, ax: Axes | None = None) -> Axes:
    """Draw a plan's depots over the whole horizon, and whom each of them serves.

    A depot's area goes with its throughput. A customer has the colour of the depot that ships most
    to it, and is hollow if all its orders go by carrier.

    Parameters
    ----------
    scenario, plan
        The problem, whose sites need positions, and a plan that serves each of its customers.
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
    >>> plot_design(scenario, result.plans[0]).figure.savefig("design.svg")
    """
    if not (project := Projection(scenario)).possible:
        raise InputError("A map needs a position for every depot and customer.")
    if not (check := (checker := Checker(scenario)).check(plan)).complete:
        raise InputError(*check.violations)
    inks = depot_inks(scenario, [plan], project)
    _draw_map(ax := ax or new_axes(), scenario, project, Allocation(checker, plan), inks)
    return ax


def depot_inks(scenario: Scenario, plans: Sequence[Plan], project: Projection) -> dict[str, str]:
    """Give each depot a colour. Where they must repeat, like ones lie far apart.

    The depots of the first plan choose first, and those that no plan opens last.
    """
    parts = {id(part.depots): part.depots for plan in plans for part in plan.periods}.values()
    known = scenario.depots_by_id
    names = dict.fromkeys([*(name for own in parts for name in own if name in known), *known])
    places = np.array([project(known[name]) for name in names]) * (1, project.aspect)
    nearest, inks = np.full((len(COLOURS), len(names)), np.inf), {}
    for turn, name in enumerate(names):
        inks[name] = COLOURS[ink := int(nearest[:, turn].argmax())]
        nearest[ink] = np.minimum(nearest[ink], np.hypot(*(places - places[turn]).T))
    return inks


def design_figure(
    allocation: Allocation, title: str, project: Projection, inks: dict[str, str]
) -> Figure:
    scenario, plan, figure = allocation.scenario, allocation.check, Figure(SLIDE)
    _draw_map(figure.add_axes((0.025, 0.08, 0.54, 0.77)), scenario, project, allocation, inks)
    _draw_table(figure.add_axes((0.585, 0.08, 0.395, 0.77)), scenario, allocation, inks)
    figure.text(0.025, 0.93, f"{literal(scenario.name, 50)}: {title}", size=20, weight="bold")
    totals = f"Cost {money(plan.cost, scenario.currency)} and {co2_amount(plan.co2)} of CO2"
    figure.text(0.025, 0.88, literal(f"{totals}, for {span_in_words(scenario)}", 135), size=13)
    key = "A depot's area goes with its throughput. Customers have the colour of "
    key += "their depot." if scenario.territories else "the depot that ships most to them."
    key += " Hollow ones go by carrier." * bool(scenario.carrier)
    figure.text(0.025, 0.035, key + " Coasts: GSHHG." * bool(project.outlines), color="#555")
    return figure


def small_map(
    allocation: Allocation, project: Projection, inks: dict[str, str], today: Collection[str] = ()
) -> Figure:
    """Draw a map that fills its figure, and has room for all sites, so that two can be compared."""
    ax = (figure := Figure(SMALL_MAP)).add_axes((0.002, 0.002, 0.996, 0.996))
    ax.update_datalim(project.corners)
    _draw_map(ax, allocation.scenario, project, allocation, inks, today)
    return figure


def _draw_map(
    ax: Axes,
    scenario: Scenario,
    project: Projection,
    allocation: Allocation,
    inks: dict[str, str],
    today: Collection[str] = (),
) -> None:
    """If there are depots `today`, those that open and close are marked."""
    if project.outlines:
        draw_outlines(ax, project.outlines)
    orders = {order.road_id: order for order in scenario.customers[::-1]}
    homes = list(map(allocation.depot_of, orders))
    east, north = zip(*map(project, orders.values()), strict=True)
    ax.scatter(
        east,
        north,
        s=float(np.clip(450 / math.sqrt(len(orders)), 4, 45)),
        c=[inks[home] if home else "white" for home in homes],
        edgecolors=["white" if home else "#222" for home in homes],
        linewidths=[0.2 if home else 0.7 for home in homes],
    )
    summaries = sorted(depot_summaries(scenario, allocation), key=lambda own: -own.throughput)
    most = max((own.throughput for own in summaries), default=0) or 1.0
    widths = [
        max(SMALLEST_DEPOT, LARGEST_DEPOT * (own.throughput / most) ** 0.5) for own in summaries
    ]
    for (depot, *_), width in zip(summaries, widths, strict=True):
        marker = "D" if depot.at_customer else "s"
        ax.plot(
            *project(depot), marker, ms=width, mfc=inks[depot.id], mec="#222", mew=1.2, alpha=0.9
        )
    labels = {
        own.depot: _label(own.depot, "(new)" * bool(today and own.depot.id not in today))
        for own in summaries
    }
    for depot in (d for d in scenario.depots if d.id in today and d not in labels):
        ax.plot(*project(depot), "X", ms=SMALLEST_DEPOT + 4, mfc="#222", mec="white")
        labels[depot] = _label(depot, "(closes)")
        widths.append(SMALLEST_DEPOT + 4)
    ax.margins(0.07)
    ax.set(xticks=[], yticks=[])
    ax.set_aspect(project.aspect, adjustable="datalim")
    ax.spines[:].set_color("#b9c0ca")
    _label_apart(ax, labels, widths, project)


def _label(depot: Depot, remark: str) -> str:
    """A long name is broken into lines, since a wide one may find no room."""
    name = literal(depot.id, 40)
    if len(name) <= LINE:
        return f"{name} {remark}".strip()
    lines = wrap(f"{name.replace('@', '@ ')} {remark}", LINE, break_long_words=False)
    return "\n".join(lines).replace("@ ", "@")


def _label_apart(
    ax: Axes, depots: Mapping[Depot, str], widths: Sequence[float], project: Projection
) -> None:
    """Put each name where it covers no depot and no name before it, or else leave it out."""
    ax.apply_aspect()
    pixels, places = ax.figure.dpi / 72, list(map(project, depots))
    taken = [
        Bbox([centre, centre]).padded(pixels * width / 2)
        for centre, width in zip(map(ax.transData.transform, places), widths, strict=True)
    ]
    halo = [withStroke(linewidth=3.5, foreground="white")]
    for depot, place, width in zip(depots, places, widths, strict=True):
        label = ax.annotate(
            depots[depot], place, (0, 0), textcoords="offset points", ha="center",
            va="center", size=12 if len(depots) <= 12 else 9, weight="bold", path_effects=halo,
        )  # fmt: skip
        box = label.get_window_extent()
        offsets = (
            (gap, np.multiply(way, np.divide(box.size, 2) + pixels * (width / 2 + gap)))
            for gap in GAPS
            for way in DIRECTIONS
        )
        for gap, offset in offsets:
            moved = box.translated(*offset)
            if all(
                ax.bbox.contains(*corner) for corner in moved.corners()
            ) and not moved.count_overlaps(taken):
                label.xyann = tuple(offset / pixels)
                taken.append(moved.padded(2))
                if gap > GAPS[0]:
                    line = {"arrowstyle": "-", "linewidth": 0.8, "shrinkA": 7, "shrinkB": width / 2}
                    ax.annotate(
                        "",
                        place,
                        label.xyann,
                        textcoords="offset points",
                        arrowprops=line,
                        zorder=2,
                    )
                break
        else:
            label.remove()


def _draw_table(ax: Axes, scenario: Scenario, allocation: Allocation, inks: dict[str, str]) -> None:
    summaries = sorted(depot_summaries(scenario, allocation), key=lambda own: -own.throughput)
    bands, unit = distance_bands(allocation), load_unit(scenario)
    ax.set_axis_off()
    rights, height = (
        (0.41, 0.61, 0.74, 0.87, 1.0),
        min(0.12, 0.86 / (1 + min(len(summaries), MOST_ROWS))),
    )
    headers = [
        "Customers",
        "Throughput" + f"\n({unit})" * bool(unit),
        *(f"{km:g} km" for km in bands),
    ]
    ax.text(0, 0.92, "Depot", weight="bold")
    ax.text(1, 0.96, "Share within", ha="right", weight="bold")
    for right, header in zip(rights, headers, strict=True):
        ax.text(right, 0.92, header, ha="right", weight="bold")
    for row, own in enumerate(summaries[:MOST_ROWS]):
        top, reach = 0.895 - row * height, allocation.reach[own.depot.id]
        shares = (f"{100 * share_within(reach, km):.0f} %" for km in bands)
        ax.axhline(top, color="#d9dde3", linewidth=0.8)
        ax.plot(0.012, top - 0.3 * height, "s", ms=9, color=inks[own.depot.id])
        ax.text(0.04, top - 0.3 * height, literal(own.depot.id, 16), va="center", size=11)
        ax.text(
            0.04, top - 0.72 * height, _vehicles(scenario, own), va="center", size=9, color="#555"
        )
        for right, cell in zip(
            rights, [f"{own.customers:,}", amount(own.throughput), *shares], strict=True
        ):
            ax.text(right, top - 0.3 * height, cell, ha="right", va="center", size=11)
    if (more := len(summaries) - MOST_ROWS) > 0:
        ax.text(0.04, 0.895 - (MOST_ROWS + 0.5) * height, f"and {more} more, which the page lists")
    ax.set(xlim=(0, 1), ylim=(0, 1))


def _vehicles(scenario: Scenario, summary: DepotSummary) -> str:
    total = summary.vehicles.total()
    if not scenario.vehicles or not total:
        return f"{total or 'no'} vehicle{'s' * (total != 1)}"
    return literal(", ".join(f"{n} × {name}" for name, n in summary.vehicles.items()), 75)
