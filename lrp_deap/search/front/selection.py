"""The plans that a search returns."""

from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from lrp_deap import repeatable
from lrp_deap.kernels.pareto import best_row, least_regret, nondominated, thin
from lrp_deap.model.plan import Plan
from lrp_deap.search.front.join import LEAST_POINTS, JoinLimits, join
from lrp_deap.search.front.splicing import spliced
from lrp_deap.search.horizon.horizon import CARBON_PRICES, TIE_BREAK, Horizon
from lrp_deap.search.horizon.states import PlanChoices, most_promising, together
from lrp_deap.search.threads import Threads

# The front is thinned so that it still has a good plan for each of these prices, which are
# multiples as in `horizon.LIKELY_PRICES`. Hypervolume alone leaves few plans near the cheap end.
_MULTIPLES = (0, *repeatable.geomspace(0.04, 10, 9))
PRICES = np.array([*CARBON_PRICES, *((1, *pair) for pair in product(_MULTIPLES[1:], _MULTIPLES))])
GOOD_ENOUGH = 0.0005  # how far such a plan may be behind the best
# Each of these gets a share of the plans: the first of each design along the prices on CO2, and in
# a large front the cheapest under caps on CO2. The plans for the prices get twice that.
FAVOURED = 0.1
MOST_FLEETS = 12  # whose plans are joined, unless all plans are wanted
PREVIEW_POINTS = 100  # that the join keeps for a front in the middle of the search


class FewSolutions(NamedTuple):
    """Many periods make a dense front of few solutions each, which is quick to check and store."""

    above: int = 3_000_000  # visits in all plans of a front
    visits: int = 600_000  # in the solutions that are then kept
    least: int = 8  # for each period; twice that with stages, as each design needs its own


FEW_SOLUTIONS = FewSolutions()


def best_plan(horizon: Horizon) -> Plan:
    """The best plan for the horizon's goal. Of equal ones, it is not dominated."""
    least = np.sum([front.points.min(axis=0) for front in horizon.fronts], axis=0)
    weights = horizon.ends / (horizon.ends @ least or 1.0) + horizon.weights_at_prices(
        np.full(3, TIE_BREAK)
    )
    choices = horizon.graph.best_plans(horizon.fronts, weights)
    return _plans(horizon, _with_cheapest_states(horizon, choices))[0]


def front_plans(horizon: Horizon, limits: JoinLimits, count: int, threads: Threads) -> list[Plan]:
    """The joined front, thinned to `count` (0: not at all)."""
    weights = _favoured_weights(horizon)
    if most := solutions_kept(horizon, count):
        _keep_few_solutions(horizon, most, np.vstack([weights, horizon.sample_weights()]))
    return _plans(horizon, _front_choices(horizon, weights, limits, count, threads))


def front_points(horizon: Horizon, limits: JoinLimits, count: int) -> np.ndarray:
    """Give the objectives of the front as it stands, and leave the search as it is.

    The join is coarser than the last will be, as that takes nearly ten times as long.
    """
    limits = limits._replace(points=min(limits.points, PREVIEW_POINTS))
    choices = _front_choices(horizon, _favoured_weights(horizon), limits, count, Threads())
    return plan_points(horizon, choices) + horizon.settled


def _favoured_weights(horizon: Horizon) -> np.ndarray:
    """Give the `PRICES` and the ends, whose best plans are taken whatever the join may drop."""
    return horizon.untied(horizon.weights_at_prices(np.vstack([PRICES, np.eye(3)])))


def _front_choices(
    horizon: Horizon, weights: np.ndarray, limits: JoinLimits, count: int, threads: Threads
) -> PlanChoices:
    fronts, graph, most = horizon.fronts, horizon.graph, solutions_kept(horizon, count)
    best = _with_cheapest_states(horizon, graph.best_plans(fronts, weights))
    choices = together([best, _joined(horizon, limits, count, threads)])
    if is_spliced(horizon, count):
        choices = together([choices, spliced(fronts, choices, 2 * count)])
    choices = _with_cheapest_states(horizon, choices)
    points = plan_points(horizon, choices)
    rows = nondominated(points)
    steps = design_changes(horizon, best.only(np.arange(len(CARBON_PRICES))))
    at_steps = weights[steps[: int(FAVOURED * count)]]
    favourites = (at_steps @ points[rows].T).argmin(axis=1).tolist()
    favourites += least_regret(
        points[rows], weights, int(2 * FAVOURED * count), GOOD_ENOUGH, favourites
    )
    favourites += _abating(points[rows], int(FAVOURED * count)) if most else []
    return choices.only(rows[thin(points[rows], count, favourites=favourites)])


def _joined(horizon: Horizon, limits: JoinLimits, count: int, threads: Threads) -> PlanChoices:
    """Join the periods for each of the better fleets. Together they take as long as one would."""
    graph, weights = horizon.graph, horizon.sample_weights()
    branches = graph.branches(horizon.fronts)
    if count and len(branches) > 1:
        values = np.transpose([graph.trellis(branch, weights).best_values() for branch in branches])
        branches = [branches[row] for row in most_promising(values, MOST_FLEETS)]
        points = max(LEAST_POINTS, int(limits.points / len(branches) ** 0.5))
        limits = JoinLimits(points, max(1, limits.states // len(branches)))
    return together([join(branch, graph, weights, limits, count, threads) for branch in branches])


def design_changes(horizon: Horizon, choices: PlanChoices) -> list[int]:
    """List the plans whose depots or fleet no plan before them has."""
    fleets = horizon.graph.fleets_needed(horizon.fronts, choices.solutions)
    firsts: dict[tuple[bytes, bytes], int] = {}
    for row, (depots, fleet) in enumerate(zip(choices.open_depots, fleets, strict=True)):
        firsts.setdefault((depots.tobytes(), horizon.ownership.counts(fleet).tobytes()), row)
    return list(firsts.values())


def _abating(points: np.ndarray, count: int) -> list[int]:
    """The cheapest rows under evenly spaced caps on CO2."""
    cost, _, co2 = points.T
    caps = np.linspace(co2[cost.argmin()], co2.min(), count)
    return np.where(co2 <= caps[:, None], cost, np.inf).argmin(axis=1).tolist()


def solutions_kept(horizon: Horizon, count: int) -> int | None:
    """How many of each period a front of `count` plans may use, if it is large."""
    if count * horizon.size <= FEW_SOLUTIONS.above:
        return None
    least = FEW_SOLUTIONS.least * (1 + horizon.switching.has_stages)
    return max(least, FEW_SOLUTIONS.visits // horizon.size)


def is_spliced(horizon: Horizon, count: int) -> bool:
    return bool(solutions_kept(horizon, count)) and not horizon.switching.has_stages


def _keep_few_solutions(horizon: Horizon, most: int, weights: np.ndarray) -> None:
    """Cut the fronts to the solutions of a few plans, of which one suits each weighting.

    The first of those are the `CARBON_PRICES`.
    """
    choices = _with_cheapest_states(horizon, horizon.graph.best_plans(horizon.fronts, weights))
    points = plan_points(horizon, choices)
    ends = [best_row(points, column) for column in range(3)]
    if horizon.switching.has_stages:
        ends += design_changes(horizon, choices.only(np.arange(len(CARBON_PRICES))))[: most // 2]
    rows = ends + least_regret(points, weights, len(points), 0, ends)
    for front, own in zip(horizon.fronts, choices.solutions[rows].T, strict=True):
        front.keep(np.sort(list(dict.fromkeys(own.tolist()))[:most]))


def _with_cheapest_states(horizon: Horizon, choices: PlanChoices) -> PlanChoices:
    pairs = zip(horizon.fronts, choices.solutions.T, strict=True)
    used = np.stack([front.depots[rows] for front, rows in pairs], axis=1)
    if horizon.switching.links_periods:
        used = horizon.switching.cheapest_states(used, choices.open_depots)
    return PlanChoices(choices.solutions, used)


def plan_points(horizon: Horizon, choices: PlanChoices) -> np.ndarray:
    """Give the plans' objectives, less what the depots that are settled add to all of them."""
    points = horizon.switching.objectives(choices.open_depots)
    if horizon.ownership.is_choice:
        fleets = horizon.graph.fleets_needed(horizon.fronts, choices.solutions)
        points[:, 0] += horizon.ownership.cost(fleets)
    for front, rows in zip(horizon.fronts, choices.solutions.T, strict=True):
        points += front.route_points[rows]
    return points


def _plans(horizon: Horizon, choices: PlanChoices) -> list[Plan]:
    columns, points = [], (plan_points(horizon, choices) + horizon.settled).tolist()
    for index, front in enumerate(horizon.fronts):
        period, giant_tours, rows = (
            front.period,
            front.scored.giant_tours,
            choices.solutions[:, index],
        )
        routed = {row: period.plan(giant_tours[row], ()) for row in set(rows.tolist())}
        keys = list(zip(rows.tolist(), map(bytes, choices.open_depots[:, index]), strict=True))
        parts = {
            (row, flags): replace(routed[row], depots=period.depot_ids(np.frombuffer(flags, bool)))
            for row, flags in set(keys)
        }
        columns.append([parts[key] for key in keys])
    pairs = zip(zip(*columns, strict=True), points, strict=True)
    return [Plan(parts, cost=cost, time=time, co2=co2) for parts, (cost, time, co2) in pairs]
