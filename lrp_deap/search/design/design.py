"""What the search over designs decides, and what it decides it for."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from lrp_deap.model.plan import Plan, depots_by_period
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.period.jobs import PeriodSolution
from lrp_deap.search.period.period import NO_ROUTES
from lrp_deap.search.period.weighted import WeightedPeriod

Sample = dict[int, float]  # some periods, and how many times each counts


class Design(NamedTuple):
    """What a firm commits to. Given a design, the periods are independent of each other."""

    depots: np.ndarray  # flags, by stage
    fleet: np.ndarray | None = None  # without one, each route pays a share of its vehicle
    territories: np.ndarray | None = None  # of `Horizon.ties`, if it has any


@dataclass(frozen=True, eq=False)
class Aim:
    """A weighting of cost, time and CO2 that gets a design and routes of its own."""

    name: str
    weights: np.ndarray
    effort: float = 1.0  # its part of each step, against the other aims'


class Choice(NamedTuple):
    """An aim's design, and by period any solutions that were bred for it while it was compared."""

    aim: Aim
    design: Design
    bred: dict[int, list[PeriodSolution]]


def best_designs(horizon: Horizon, all_weights: np.ndarray) -> list[Design]:
    """Give the design of the best plan so far for each weighting. There must be a plan."""
    choices = horizon.graph.best_plans(horizon.fronts, all_weights)
    depots = choices.open_depots[:, [stage.start for stage in horizon.switching.stages]]
    fleets = horizon.graph.fleets_needed(horizon.fronts, choices.solutions)
    return list(
        map(Design, depots, fleets, map(partial(territories_of, horizon), choices.solutions))
    )


def design_like(horizon: Horizon, plan: Plan) -> Design:
    """Give those of a plan's depots that can open here, and those that must."""
    period, opened = horizon.periods[0], depots_by_period(plan)
    labels = (horizon.periods[stage.start].label for stage in horizon.switching.stages)
    flags = [[name in opened[label] for name in period.ids[: period.depots]] for label in labels]
    return Design(np.array(flags) | period.forced)


def territories_of(horizon: Horizon, rows: np.ndarray) -> np.ndarray:
    """Give the territories of the plan that has these rows of the periods' fronts."""
    return horizon.ties.of({k: horizon.fronts[k].homes[rows[k]] for k in horizon.ties.periods})


def nearest_start(
    horizon: Horizon, index: int, depots: np.ndarray, weighted: WeightedPeriod
) -> PeriodSolution | np.ndarray:
    """Find the best of a period's known routes, of those with fewest other depots and homes."""
    front = horizon.fronts[index]
    if not len(front):
        return horizon.last_attempt.get(index, NO_ROUTES)
    foreign = (front.depots & ~depots).sum(axis=1) + weighted.strays(front.homes).sum(axis=1)
    rows = np.flatnonzero(foreign == foreign.min())
    row = rows[(front.route_points[rows] @ weighted.weights).argmin()]
    return horizon.solution(index, row, weighted)
