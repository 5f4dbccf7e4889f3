"""The searches for single weightings: the ends of the front, and likely prices between them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.sets import largest_depots
from lrp_deap.search.horizon.fleet_descent import FleetDescent
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.horizon.optimise import LinkedPeriods, optimise
from lrp_deap.search.period.jobs import WARM, Job, PeriodSolution
from lrp_deap.search.period.period import Period
from lrp_deap.search.period.router import Router, run_jobs
from lrp_deap.search.period.weighted import WeightedPeriod

CO2_ALONE = np.array([0.0, 0.0, 1.0])
# Without a feasible plan, these shares of what is left go to repairing, and then to a new search.
REPAIR_SHARE, NEW_SEARCH_SHARE = 0.1, 0.6
# If there is a fleet to choose, these go to the first routes, and then to the descent.
FIRST_ROUTES_SHARE, FIRST_DEPOTS_SHARE, DESCENT_SHARE = 0.1, 0.3, 0.55
KEPT_FLEETS = 4  # of a descent, as candidates for other weightings

Solutions = dict[int, PeriodSolution]  # by period
Weigh = Callable[[int, int], WeightedPeriod]  # from the number of a weighting, and of a period


class NoSolutionError(Exception):
    """A period has no feasible solution. `closest` is the best attempt at that period."""

    def __init__(self, period: Period, solution: PeriodSolution) -> None:
        depots = period.depot_ids(solution.depots)
        self.closest = period.plan(solution.giant_tour, depots)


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
    if horizon.ownership.is_choice and all_weights[:, 0].all():
        found = budget.within(
            shares.sum(),
            lambda part: _search_fleets(
                horizon, all_weights, known, shares / shares.sum(), part, rng
            ),
        )
    else:
        found = _search(horizon, all_weights, known, shares, budget, rng)
    if not horizon.has_plan():
        _try_again(horizon, found[0], budget, rng)


def _best_known(horizon: Horizon, all_weights: np.ndarray) -> list[Solutions]:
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


def _search_fleets(
    horizon: Horizon,
    all_weights: np.ndarray,
    known: list[Solutions],
    shares: np.ndarray,
    budget: Budget,
    rng: np.random.Generator,
) -> list[Solutions]:
    """Search with ownership spread over the routes, choose the fleet, and search again with it."""

    def spread(number: int, index: int) -> WeightedPeriod:
        return horizon.weighted(index, all_weights[number], ownership_share=horizon.share_of(index))

    def descend(number: int, part: Budget) -> tuple[FleetDescent, np.ndarray]:
        used = [
            horizon.periods[k].vehicles_used(own.giant_tour) for k, own in known[number].items()
        ]
        hints = [horizon.ownership.needed(np.array(used))] if used else []
        descent = FleetDescent(horizon, all_weights[number], found[number], part.left)
        return descent, descent.run(hints, rngs[number], part)

    share = FIRST_ROUTES_SHARE if horizon.periods[0].forced.all() else FIRST_DEPOTS_SHARE
    found = _search(horizon, all_weights, known, share * shares, budget, rng, spread)
    numbers = [n for n, own in enumerate(found) if all(run.feasible for run in own.values())]
    rngs, fleets = rng.spawn(len(found)), {}
    outcomes = budget.divide(DESCENT_SHARE, descend, numbers, shares[numbers].tolist())
    for number, (descent, fleet) in zip(numbers, outcomes, strict=True):
        found[number], fleets[number] = descent.solutions(fleet), fleet
        horizon.graph.remember_fleets(descent.fleets[:KEPT_FLEETS])
        for index, scored in descent.found:
            horizon.fronts[index].add(scored)

    def held(number: int, index: int) -> WeightedPeriod:
        return horizon.weighted(index, all_weights[number], fleets.get(number))

    return _search(horizon, all_weights, found, shares, budget, rng, held)


def _search(
    horizon: Horizon,
    all_weights: np.ndarray,
    known: list[Solutions],
    shares: np.ndarray,
    budget: Budget,
    rng: np.random.Generator,
    weigh: Weigh | None = None,
) -> list[Solutions]:
    """For each weighting, the best solutions by period, feasible or not."""
    searches = []
    for number, weights in enumerate(all_weights):
        for stages in horizon.linked_periods(weights):
            indices = [index for stage in stages for index in stage]
            stages = [range(own.start - indices[0], own.stop - indices[0]) for own in stages]
            weighted = (
                weigh(number, k) if weigh else horizon.weighted(k, weights) for k in indices
            )
            routers = list(map(Router, weighted))
            starts = [[known[number][k]] if k in known[number] else [] for k in indices]
            searches.append(
                _Search(number, LinkedPeriods(indices, routers, starts, stages), *rng.spawn(1))
            )
    sizes = [shares[s.weighting] * sum(r.period.size for r in s.linked.routers) for s in searches]
    outcomes = budget.divide(
        shares.sum(), lambda s, part: optimise(horizon, s.linked, part, s.rng), searches, sizes
    )
    found: list[Solutions] = [{} for _ in all_weights]
    for (number, linked, _), solutions in zip(searches, outcomes, strict=True):
        found[number] |= solutions
        for index, router in zip(linked.indices, linked.routers, strict=True):
            horizon.fronts[index].add(router.front.scored)
    for solutions in found:
        horizon.remember(solutions)
    return found


def _try_again(
    horizon: Horizon, closest: Solutions, budget: Budget, rng: np.random.Generator
) -> None:
    """Search for any feasible plan, with as many depots as may open and no cost for a route."""
    staged = {index for stage in horizon.switching.stages if len(stage) > 1 for index in stage}
    lacking = [index for index in horizon.busy if index in staged or not len(horizon.fronts[index])]
    routers = [Router(horizon.weighted(index, CO2_ALONE)) for index in lacking]
    depots = largest_depots(horizon.periods[0])
    jobs = [Job(closest[index].giant_tour, depots, WARM, rng) for index in lacking]
    solutions = run_jobs(routers, jobs, REPAIR_SHARE * budget.left / len(jobs), budget)
    closest = closest | dict(zip(lacking, solutions, strict=True))
    for index, router in zip(lacking, routers, strict=True):
        horizon.fronts[index].add(router.front.scored)
    horizon.graph.remember(dict.fromkeys(lacking, depots))
    if not horizon.has_plan():
        share = np.array([NEW_SEARCH_SHARE])
        (closest,) = _search(horizon, CO2_ALONE[None], [closest], share, budget, rng)
    if not horizon.has_plan():
        index = next(index for index in lacking if not closest[index].feasible)
        raise NoSolutionError(horizon.periods[index], closest[index])
