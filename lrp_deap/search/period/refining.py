"""Improving the routes of one period, for one weighting and one set of depots."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.period.breeding import LEAST_MEMBERS, evolve, restart
from lrp_deap.search.period.front import ScoredSolutions
from lrp_deap.search.period.jobs import WARM, Job, PeriodSolution, run_temperatures
from lrp_deap.search.period.period import NO_ROUTES
from lrp_deap.search.period.router import Router
from lrp_deap.search.period.runs import Key
from lrp_deap.search.period.weighted import WeightedPeriod


class PopulationSize(NamedTuple):
    """If the budget allows too few members, one long run on each thread does better."""

    most: int = 12
    moves_per_member: float = 3.5  # for each customer squared
    least_customers: int = 100  # a smaller period's members cost as much for each customer
    founding_share: float = 0.35  # of the budget, for the first members


SIZE = PopulationSize()


class Population(NamedTuple):
    """A period to route from some `depots`: on from `known` solutions, or else from a `start`."""

    weighted: WeightedPeriod
    depots: np.ndarray
    known: list[PeriodSolution]
    start: PeriodSolution | np.ndarray = NO_ROUTES
    effort: float = 1.0


Outcome = tuple[list[PeriodSolution], ScoredSolutions]  # a few solutions, best first, and all kept


def refine_each(
    populations: Mapping[Key, Population], share: float, budget: Budget, rng: np.random.Generator
) -> dict[Key, Outcome]:
    """Spend `share` of what is left, in proportion to the periods' customers and efforts."""
    tasks = list(zip(populations.values(), rng.spawn(len(populations)), strict=True))
    sizes = [own.effort * own.weighted.period.size for own in populations.values()]
    outcomes = budget.divide(share, lambda task, part: _refine(*task, part), tasks, sizes)
    return dict(zip(populations, outcomes, strict=True))


def _refine(population: Population, rng: np.random.Generator, budget: Budget) -> Outcome:
    weighted, depots, known, start, _ = population
    router, customers = Router(weighted), weighted.period.size
    member_moves = SIZE.moves_per_member * customers * max(customers, SIZE.least_customers)
    size = min(SIZE.most, int(budget.left / member_moves))
    if size < LEAST_MEMBERS:
        moves = budget.left / budget.runs_at_once / customers
        temperatures, start = run_temperatures(weighted.route_legs, moves), [*known, start][0]
        jobs = [Job(start, depots, temperatures, rng) for _ in range(budget.runs_at_once)]
        members = sorted(known + router.run_sharing(jobs, 1.0, budget), key=lambda run: run.rank)
        return members[:LEAST_MEMBERS], router.front.scored
    known = known or router.run_each([Job(start, depots, WARM, rng)], 0, budget)
    parents = (known * size)[: max(size // 2, size - len(known))]
    jobs = [restart(router, replace(parent, depots=depots), rng) for parent in parents]
    members = known + router.run_sharing(jobs, SIZE.founding_share, budget)
    return evolve(router, members, budget, rng), router.front.scored
