"""The searches for single weightings: the ends of the front, and likely prices between them."""

from typing import NamedTuple

import numpy as np

from lrp_deap.model.plan import PeriodPlan
from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.sets import largest_depots
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.horizon.optimise import LinkedPeriods, optimise
from lrp_deap.search.period.jobs import WARM, Job, PeriodSolution
from lrp_deap.search.period.period import Period
from lrp_deap.search.period.router import Router, run_jobs

CO2_ALONE = np.array([0.0, 0.0, 1.0])
# Without a feasible plan, these shares of what is left go to repairing, and then to a new search.
REPAIR_SHARE, NEW_SEARCH_SHARE = 0.1, 0.6


class NoSolutionError(Exception):
    """A period has no feasible solution. `closest` is the best attempt at that period."""

    def __init__(self, period: Period, solution: PeriodSolution) -> None:
        depots = period.depot_ids(solution.depots)
        self.closest = PeriodPlan(period.label, depots, period.routes(solution.giant_tour))


class _Search(NamedTuple):
    weighting: int
    linked: LinkedPeriods
    rng: np.random.Generator


def optimise_for(
    horizon: Horizon,
    all_weights: np.ndarray,
    shares: np.ndarray,
    budget: Budget,
    rng: np.random.Generator,
) -> None:
    """Optimise all periods for each weighting, on its share of what is left.

    Afterwards the fronts make up a feasible plan.
    """
    known = _best_known(horizon, all_weights)
    found = _search(horizon, all_weights, known, shares, budget, rng)
    if not horizon.has_plan():
        _try_again(horizon, found[0], budget, rng)


def _best_known(horizon: Horizon, all_weights: np.ndarray) -> list[dict[int, PeriodSolution]]:
    """For each weighting, the solutions by period of the best plan so far."""
    if not horizon.has_plan():
        rows = [
            {k: (f.points @ weights).argmin() for k, f in enumerate(horizon.fronts) if len(f)}
            for weights in all_weights
        ]
    else:
        best = horizon.graph.best_plans(horizon.fronts, all_weights).solutions
        rows = [dict(enumerate(own)) for own in best]
    return [
        {k: horizon.solution(k, row, horizon.weighted(k, weights)) for k, row in own.items()}
        for weights, own in zip(all_weights, rows, strict=True)
    ]


def _search(
    horizon: Horizon,
    all_weights: np.ndarray,
    known: list[dict[int, PeriodSolution]],
    shares: np.ndarray,
    budget: Budget,
    rng: np.random.Generator,
) -> list[dict[int, PeriodSolution]]:
    """For each weighting, the best solutions by period, feasible or not."""
    searches = []
    for number, weights in enumerate(all_weights):
        for indices in horizon.linked_periods(weights):
            routers = [Router(horizon.weighted(index, weights)) for index in indices]
            starts = [[known[number][k]] if k in known[number] else [] for k in indices]
            searches.append(_Search(number, LinkedPeriods(indices, routers, starts), *rng.spawn(1)))
    sizes = [shares[s.weighting] * sum(r.period.size for r in s.linked.routers) for s in searches]
    outcomes = budget.divide(
        shares.sum(), lambda s, part: optimise(horizon, s.linked, part, s.rng), searches, sizes
    )
    found: list[dict[int, PeriodSolution]] = [{} for _ in all_weights]
    for (number, linked, _), solutions in zip(searches, outcomes, strict=True):
        found[number] |= solutions
        for index, router in zip(linked.indices, linked.routers, strict=True):
            horizon.fronts[index].add(router.front.scored)
    for solutions in found:
        horizon.graph.remember([solution.depots for solution in solutions.values()])
    return found


def _try_again(
    horizon: Horizon, closest: dict[int, PeriodSolution], budget: Budget, rng: np.random.Generator
) -> None:
    """Search for any feasible plan, with as many depots as may open and no cost for a route."""
    keeps = horizon.switching.keeps_depots
    lacking = [index for index in horizon.busy if keeps or not len(horizon.fronts[index])]
    routers = [Router(horizon.weighted(index, CO2_ALONE)) for index in lacking]
    depots = largest_depots(horizon.periods[0])
    jobs = [Job(closest[index].giant_tour, depots, WARM, rng) for index in lacking]
    solutions = run_jobs(routers, jobs, REPAIR_SHARE * budget.left / len(jobs), budget)
    closest = closest | dict(zip(lacking, solutions, strict=True))
    for index, router in zip(lacking, routers, strict=True):
        horizon.fronts[index].add(router.front.scored)
    horizon.graph.remember([depots])
    if not horizon.has_plan():
        share = np.array([NEW_SEARCH_SHARE])
        (closest,) = _search(horizon, CO2_ALONE[None], [closest], share, budget, rng)
    if not horizon.has_plan():
        index = next(index for index in lacking if not closest[index].feasible)
        raise NoSolutionError(horizon.periods[index], closest[index])
