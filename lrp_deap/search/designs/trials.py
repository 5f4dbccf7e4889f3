"""Judging the depots of designs on a sample of the periods.

In a *trial*, each sampled period is routed from scratch. All trials of a survey get the same moves
and weights, so that none gains by having been polished, and one trial serves many prices.
"""

from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.period.front import ScoredSolutions
from lrp_deap.search.period.jobs import WARM, Job, PeriodSolution, brief_hot_temperatures
from lrp_deap.search.period.period import NO_ROUTES
from lrp_deap.search.period.runs import run_jobs_by_size

MOST_RETRIED = 0.25  # the share of the periods that may fail, and then get another run
RETRY_EFFORT = 3  # times the moves of the first


class Trial(NamedTuple):
    depots: np.ndarray  # flags, by period
    point: np.ndarray | None  # the objectives, or None if a period has no feasible solution
    solutions: dict[int, PeriodSolution]


def run_trial(
    sample: Horizon,
    depots: np.ndarray,
    weights: np.ndarray,
    moves: float,
    budget: Budget,
    rng: np.random.Generator,
) -> Trial:
    """Give `moves` to each customer. Ownership is spread over the routes, as the fleet is open."""
    weighted = {
        index: sample.weighted(
            index, weights, archives=False, ownership_share=sample.share_of(index)
        )
        for index in sample.busy
    }
    jobs = {
        index: (
            own,
            Job(NO_ROUTES, depots[index], brief_hot_temperatures(own.route_legs, moves), rng),
        )
        for index, own in weighted.items()
    }
    outcomes = run_jobs_by_size(jobs, moves, budget)
    failed = [index for index, (solution, _) in outcomes.items() if not solution.feasible]
    if len(failed) <= MOST_RETRIED * len(jobs):
        jobs = {k: (weighted[k], Job(outcomes[k][0], depots[k], WARM, rng)) for k in failed}
        outcomes |= run_jobs_by_size(jobs, RETRY_EFFORT * moves, budget)
    solutions = {index: solution for index, (solution, _) in outcomes.items()}
    if not all(len(scored.points) for _, scored in outcomes.values()):
        return Trial(depots, None, solutions)
    routes = sum(_routes_point(sample, index, *outcome) for index, outcome in outcomes.items())
    return Trial(depots, routes + sample.switching.objectives(depots[None])[0], solutions)


def _routes_point(
    sample: Horizon, index: int, solution: PeriodSolution, scored: ScoredSolutions
) -> np.ndarray:
    period = sample.periods[index]
    point = scored.points[0, :3] - solution.depots @ period.network.running
    charges = sample.ownership.spread_over(sample.share_of(index))
    point[0] += charges @ period.vehicles_used(solution.giant_tour)
    return point
