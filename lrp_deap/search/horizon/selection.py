"""The plans that a search returns."""

from itertools import product
from typing import NamedTuple

import numpy as np

from lrp_deap.kernels.pareto import best_row, least_regret, nondominated, thin
from lrp_deap.model.plan import PeriodPlan, Plan
from lrp_deap.search.horizon.horizon import TIE_BREAK, Horizon
from lrp_deap.search.horizon.join import JoinLimits, join
from lrp_deap.search.horizon.splicing import spliced
from lrp_deap.search.horizon.states import PlanChoices
from lrp_deap.search.threads import Threads

# The front is thinned so that it still has a good plan for each of these prices, which are
# multiples as in `horizon.LIKELY_PRICES`. Hypervolume alone leaves few plans near the cheap end.
PRICES = np.array([(1, *pair) for pair in product([0, *np.geomspace(0.04, 10, 9)], repeat=2)])
GOOD_ENOUGH = 0.0005  # how far such a plan may be behind the best
MOST_FOR_PRICES = 0.2  # as a share of the plans
MOST_ABATING = 0.1  # likewise, for the least cost under caps on CO2 in a large front
SPLICED = 2  # times the plans of a large front
SPARE_EVERY = 10  # plans, as the cheapest choice of idle depots may make some of them equal


class FewSolutions(NamedTuple):
    """Many periods make a dense front of few solutions each, which is quick to check and store."""

    above: int = 3_000_000  # visits in all plans of a front
    visits: int = 600_000  # in the solutions that are then kept
    least: int = 8  # for each period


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
    fronts, graph = horizon.fronts, horizon.graph
    weights = horizon.weights_at_prices(PRICES) + horizon.weights(np.full(3, TIE_BREAK))
    if most := solutions_kept(horizon, count):
        _keep_few_solutions(horizon, most, np.vstack([horizon.sample_weights(), weights]))
    wanted = count + count // SPARE_EVERY
    joined = join(fronts, graph, horizon.sample_weights(), limits, wanted, threads)
    choices = _together(joined, graph.best_plans(fronts, weights))
    if is_spliced(horizon, count):
        choices = _together(choices, spliced(fronts, choices, SPLICED * count))
    choices = _with_cheapest_states(horizon, choices)
    points = _objectives(horizon, choices)
    rows = nondominated(points)
    favourites = least_regret(points[rows], weights, int(MOST_FOR_PRICES * count), GOOD_ENOUGH)
    favourites += _abating(points[rows], int(MOST_ABATING * count)) if most else []
    rows = rows[thin(points[rows], count, favourites=favourites)]
    return _plans(horizon, PlanChoices(choices.solutions[rows], choices.open_depots[rows]))


def _abating(points: np.ndarray, count: int) -> list[int]:
    """The cheapest rows under evenly spaced caps on CO2."""
    cost, _, co2 = points.T
    caps = np.linspace(co2[cost.argmin()], co2.min(), count)
    return np.where(co2 <= caps[:, None], cost, np.inf).argmin(axis=1).tolist()


def _together(one: PlanChoices, other: PlanChoices) -> PlanChoices:
    return PlanChoices(*map(np.concatenate, zip(one, other, strict=True)))


def solutions_kept(horizon: Horizon, count: int) -> int | None:
    """How many of each period a front of `count` plans may use, if it is large."""
    if count * horizon.size <= FEW_SOLUTIONS.above:
        return None
    return max(FEW_SOLUTIONS.least, FEW_SOLUTIONS.visits // horizon.size)


def is_spliced(horizon: Horizon, count: int) -> bool:
    return bool(solutions_kept(horizon, count)) and not horizon.switching.keeps_depots


def _keep_few_solutions(horizon: Horizon, most: int, weights: np.ndarray) -> None:
    """Cut the fronts to the solutions of a few plans, of which one suits each weighting."""
    choices = _with_cheapest_states(horizon, horizon.graph.best_plans(horizon.fronts, weights))
    points = _objectives(horizon, choices)
    ends = [best_row(points, column) for column in range(3)]
    rows = ends + least_regret(points, weights, len(points), 0, ends)
    for front, own in zip(horizon.fronts, choices.solutions[rows].T, strict=True):
        front.keep(np.sort(list(dict.fromkeys(own.tolist()))[:most]))


def _with_cheapest_states(horizon: Horizon, choices: PlanChoices) -> PlanChoices:
    pairs = zip(horizon.fronts, choices.solutions.T, strict=True)
    used = np.stack([front.depots[rows] for front, rows in pairs], axis=1)
    if horizon.switching.links_periods:
        used = horizon.switching.cheapest_states(used, choices.open_depots)
    return PlanChoices(choices.solutions, used)


def _objectives(horizon: Horizon, choices: PlanChoices) -> np.ndarray:
    points = horizon.switching.objectives(choices.open_depots)
    for front, rows in zip(horizon.fronts, choices.solutions.T, strict=True):
        points += front.route_points[rows]
    return points


def _plans(horizon: Horizon, choices: PlanChoices) -> list[Plan]:
    """They are not scored."""
    columns = []
    for index, front in enumerate(horizon.fronts):
        period, giant_tours, rows = (
            front.period,
            front.scored.giant_tours,
            choices.solutions[:, index],
        )
        routes = {row: tuple(period.routes(giant_tours[row])) for row in set(rows.tolist())}
        keys = list(zip(rows.tolist(), map(bytes, choices.open_depots[:, index]), strict=True))
        parts = {
            (row, flags): PeriodPlan(
                period.label, period.depot_ids(np.frombuffer(flags, bool)), routes[row]
            )
            for row, flags in set(keys)
        }
        columns.append([parts[key] for key in keys])
    return [Plan(parts) for parts in zip(*columns, strict=True)]
