"""Spreading a weighted period's runs over the threads, and gathering what they find."""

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
        return self._gather(budget.each(moves, partial(run_job, self.weighted), jobs))

    def run_sharing(self, jobs: list[Job], share: float, budget: Budget) -> list[PeriodSolution]:
        return self._gather(
            budget.divide(share, partial(run_job, self.weighted), jobs, [1] * len(jobs))
        )

    def _gather(self, runs: list[tuple[PeriodSolution, ScoredSolutions]]) -> list[PeriodSolution]:
        for _, scored in runs:
            self.front.add(scored)
        return [solution for solution, _ in runs]
