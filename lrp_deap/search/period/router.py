"""Spreading a weighted period's runs over the threads, and gathering what they find."""

from collections.abc import Sequence
from functools import partial

from lrp_deap.search.budget import Budget
from lrp_deap.search.period.front import PeriodFront, ScoredSolutions
from lrp_deap.search.period.jobs import Job, PeriodSolution
from lrp_deap.search.period.runs import run_job
from lrp_deap.search.period.weighted import WeightedPeriod

FRONT_CAPACITY = 300


class Router:
    """`front` has the feasible solutions that its runs kept. Only one thread may use a router."""

    def __init__(self, weighted: WeightedPeriod) -> None:
        self.weighted, self.period = weighted, weighted.period
        self.front = PeriodFront(self.period, FRONT_CAPACITY)

    def run_each(self, jobs: list[Job], moves: float, budget: Budget) -> list[PeriodSolution]:
        return run_jobs([self] * len(jobs), jobs, moves, budget)

    def run_sharing(self, jobs: list[Job], share: float, budget: Budget) -> list[PeriodSolution]:
        outcomes = budget.share_out(share, partial(run_job, self.weighted), jobs)
        return _gather([self] * len(jobs), outcomes)


def run_jobs(
    routers: Sequence[Router], jobs: Sequence[Job], moves: float, budget: Budget
) -> list[PeriodSolution]:
    """Give `moves` to each job, on its own router."""
    pairs = [(router.weighted, job) for router, job in zip(routers, jobs, strict=True)]
    return _gather(routers, budget.each(moves, lambda pair, part: run_job(*pair, part), pairs))


def _gather(
    routers: Sequence[Router], outcomes: list[tuple[PeriodSolution, ScoredSolutions]]
) -> list[PeriodSolution]:
    for router, (_, giant_tours) in zip(routers, outcomes, strict=True):
        router.front.add(giant_tours)
    return [solution for solution, _ in outcomes]
