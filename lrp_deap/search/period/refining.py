"""Improving the routes of one period, for one weighting and one set of depots."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.period.breeding import evolve, restart
from lrp_deap.search.period.jobs import Job, PeriodSolution, long_run_temperatures
from lrp_deap.search.period.router import Router


class PopulationSize(NamedTuple):
    least: int = 3  # if the budget allows fewer, one long run on each thread does better
    most: int = 12
    moves_per_member: float = 3.5  # for each customer squared
    least_customers: int = 100  # a smaller period's members cost as much for each customer
    founding_share: float = 0.35  # of the budget, for the first members


SIZE = PopulationSize()


class Population(NamedTuple):
    """Solutions to improve on, best first. `other_sets` of depots get an occasional try."""

    router: Router
    known: list[PeriodSolution]
    other_sets: Sequence[np.ndarray] = ()


def refine_each(
    populations: Sequence[Population],
    share: float,
    budget: Budget,
    rng: np.random.Generator,
) -> list[list[PeriodSolution]]:
    """Spend `share` of what is left, in proportion to the periods' customers."""
    apart = [
        population._replace(router=Router(population.router.weighted)) for population in populations
    ]
    tasks = list(zip(apart, rng.spawn(len(apart)), strict=True))
    sizes = [population.router.period.size for population in populations]
    outcomes = budget.divide(share, lambda task, part: refine(task[0], part, task[1]), tasks, sizes)
    for population, own in zip(populations, apart, strict=True):
        population.router.front.add(own.router.front.scored)
    return outcomes


def refine(
    population: Population, budget: Budget, rng: np.random.Generator
) -> list[PeriodSolution]:
    """A few improved solutions, best first."""
    router, known = population.router, sorted(population.known, key=lambda run: run.rank)
    if budget.left == 0:
        return known
    customers = router.period.size
    member_moves = SIZE.moves_per_member * customers * max(customers, SIZE.least_customers)
    size = min(SIZE.most, int(budget.left / member_moves))
    if size < SIZE.least:
        temperatures = long_run_temperatures(budget.left / budget.runs_at_once / customers)
        jobs = [
            Job(known[0], known[0].depots, temperatures, rng) for _ in range(budget.runs_at_once)
        ]
        members = known + router.run_sharing(jobs, 1.0, budget)
        return sorted(members, key=lambda run: run.rank)[: SIZE.least]
    starts = (known * size)[: max(size // 2, size - len(known))]
    jobs = [restart(router, start, rng) for start in starts]
    members = known + router.run_sharing(jobs, SIZE.founding_share, budget)
    return evolve(router, members, population.other_sets, budget, rng)
