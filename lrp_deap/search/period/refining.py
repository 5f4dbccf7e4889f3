"""Improving the routes of one period, for one weighting and one set of depots."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.period.breeding import evolve, restart
from lrp_deap.search.period.jobs import Job, Routing, long
from lrp_deap.search.period.router import Router

MOST_MEMBERS = 12
FOUNDING_SHARE = 0.35
MOVES_PER_MEMBER = 3.5  # for each customer squared


class Population(NamedTuple):
    """Routings to improve on, best first. `other_sets` of depots get an occasional try."""

    router: Router
    known: list[Routing]
    other_sets: Sequence[np.ndarray] = ()


def refine_each(
    populations: Sequence[Population],
    share: float,
    budget: Budget,
    rng: np.random.Generator,
) -> list[list[Routing]]:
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


def refine(population: Population, budget: Budget, rng: np.random.Generator) -> list[Routing]:
    """A few improved routings, best first."""
    router, known = population.router, sorted(population.known, key=lambda run: run.rank)
    if budget.left == 0:
        return known
    customers = router.period.size
    size = min(
        MOST_MEMBERS, int(budget.left / (MOVES_PER_MEMBER * customers * max(customers, 100)))
    )
    if size < 3:
        # Too little for a population: one long run on each thread does better.
        temperatures = long(budget.left / budget.runs_at_once / customers)
        jobs = [
            Job(known[0], known[0].depots, temperatures, rng) for _ in range(budget.runs_at_once)
        ]
        return sorted(known + router.run_sharing(jobs, 1.0, budget), key=lambda run: run.rank)[:3]
    starts = (known * size)[: max(size // 2, size - len(known))]
    jobs = [restart(router, start, rng) for start in starts]
    members = known + router.run_sharing(jobs, FOUNDING_SHARE, budget)
    return evolve(router, members, population.other_sets, budget, rng)
