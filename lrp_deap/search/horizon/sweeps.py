"""Filling in the front, and trying depot sets across periods.

A *sweep* draws one weighting and makes one short run for each period. It improves the best plan
for that weighting, or other members of the fronts, or tries other depots for a span of periods.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget, Threads
from lrp_deap.search.depots.estimate import Estimate
from lrp_deap.search.depots.sets import allowed
from lrp_deap.search.horizon.horizon import TIE_BREAK, Horizon
from lrp_deap.search.period.front import ScoredTours
from lrp_deap.search.period.jobs import EXPLORING, WARM, Job, hot
from lrp_deap.search.period.runs import run_job
from lrp_deap.search.period.weighted import WeightedPeriod

RUNS_PER_ROUND = 120
SWEEPS_WANTED = 1200
# How often the objectives are scaled by the cheapest plan's, as a planner's prices are, and not by
# their ranges, most of which lie among plans at several times its cost.
PRICED_CHANCE, PRICED_BIAS = 0.4, (2, 1, 1)  # and cost then counts for more


class Task(NamedTuple):
    period: int
    weighted: WeightedPeriod
    job: Job


def sweep(
    horizon: Horizon, budget: Budget, rng: np.random.Generator, on_round: Callable[[], None]
) -> None:
    """Spend the budget on rounds of sweeps, and add all that they find to the fronts."""
    mean_size = horizon.size / len(horizon.busy)
    per_customer = np.clip(budget.left / horizon.size / SWEEPS_WANTED, 7, 80)
    moves = max(300.0, per_customer * mean_size)
    while (left := budget.left) > 0:
        runs = min(RUNS_PER_ROUND, max(left / moves / 4, 12, 2 * budget.runs_at_once))
        tasks = _draw_round(horizon, max(1, int(runs / len(horizon.busy))), rng)
        tasks.sort(key=lambda task: -task.weighted.period.size)
        finds = budget.each(min(moves, left / len(tasks)), _run, tasks)
        for task, found in zip(tasks, finds, strict=True):
            horizon.fronts[task.period].add(found)
        budget.threads.map(lambda front: front.flush(), horizon.fronts)
        horizon.drop_poor_sets()
        on_round()


def _run(task: Task, budget: Budget) -> ScoredTours:
    return run_job(task.weighted, task.job, budget)[1]


def _draw_round(horizon: Horizon, sweeps: int, rng: np.random.Generator) -> list[Task]:
    # Most weight on one or two objectives, as most of a front lies near its edges.
    shares = rng.dirichlet(np.full(3, 0.5), sweeps) + 1e-4
    priced = rng.random((sweeps, 1)) < PRICED_CHANCE
    all_weights = np.where(priced, horizon.prices(shares * PRICED_BIAS), horizon.weights(shares))
    all_weights += horizon.weights(np.full(3, TIE_BREAK))
    best = horizon.graph.best_plans(horizon.fronts, all_weights).routings
    return [
        task
        for weights, rows in zip(all_weights, best, strict=True)
        for task in _draw_sweep(horizon, weights, rows, rng)
    ]


def _draw_sweep(
    horizon: Horizon, weights: np.ndarray, rows: np.ndarray, rng: np.random.Generator
) -> list[Task]:
    by_period = {index: horizon.weighted(index, weights) for index in horizon.busy}
    lead = int(rng.choice(horizon.busy))
    front = horizon.fronts[lead]
    strays = rng.random() < 0.5
    # Small periods have few routings, and a wandering search meets those that no weighting picks.
    explores = rng.random() < min(0.5, (6 / front.period.size) ** 2)
    depots = front.depots[rng.integers(len(front)) if strays else rows[lead]]
    moves_depots = rng.random() < 0.3
    if moves_depots:
        depots = other_depots(horizon.estimate(lead, by_period[lead]), depots, rng)
    spreads = moves_depots or rng.random() < (0.5 if strays else 0.2)
    throughout = horizon.switching.keeps_depots or rng.random() < 0.6
    first, last = (0, len(rows)) if throughout else _span(lead, len(rows), rng)

    tasks = []
    for index, weighted in by_period.items():
        front = horizon.fronts[index]
        imposed = spreads and first <= index <= last and allowed(front.period, depots)
        wanted = (
            depots if imposed else front.depots[rng.integers(len(front)) if strays else rows[index]]
        )
        nearest = front.nearest_to(wanted)
        row = (
            rng.choice(nearest) if explores else nearest[(front.points[nearest] @ weights).argmin()]
        )
        afresh = (front.depots[row] != wanted).any() or rng.random() < 0.3
        temperatures = EXPLORING if explores else hot(rng) if afresh else WARM
        tasks.append(
            Task(
                index,
                weighted,
                Job(horizon.routing(index, row, weighted), wanted, temperatures, rng),
            )
        )
    horizon.graph.remember([task.job.depots for task in tasks])
    return tasks


def _span(lead: int, periods: int, rng: np.random.Generator) -> tuple[int, int]:
    return int(rng.integers(lead + 1)), int(rng.integers(lead, periods))


def other_depots(estimate: Estimate, depots: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """One of the better neighbours by the estimate, among those of one size."""
    sets = estimate.neighbours(depots, 60, rng)
    if len(sets) == 0:
        return depots
    sizes = sets.sum(axis=1)
    sets = sets[sizes == rng.choice(sizes)]
    totals = estimate(sets, Budget(Threads())) + sets @ estimate.weighted.depot_prices
    return sets[np.argsort(totals, kind="stable")[(rng.geometric(0.4) - 1) % len(sets)]]
