"""Routing every period for a design. Given the design, periods are independent of each other."""

from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.sets import allowed, largest_depots
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.period.jobs import SHAKING, WARM, Job, PeriodSolution, brief_hot_temperatures
from lrp_deap.search.period.period import NO_ROUTES
from lrp_deap.search.period.runs import run_job, run_jobs_by_size
from lrp_deap.search.period.weighted import WeightedPeriod

HOT_RUN_MOVES = 15  # for each customer; with fewer, a run keeps the shape of known routes
REPAIR_MOVES = 40  # for each customer, of a period that the design does not serve
MOST_ADDED = 3  # depots that are tried in such a period, before the largest are


class Design(NamedTuple):
    """What a firm commits to, with the weights under which it is to be routed."""

    depots: np.ndarray  # flags, by stage
    fleet: np.ndarray
    weights: np.ndarray


def complete(horizon: Horizon, design: Design, rng: np.random.Generator, budget: Budget) -> None:
    """Spend the budget on all periods, and add their solutions to the fronts.

    The design was judged on a sample. A period that needs more depots or vehicles gets them.
    """
    stages = zip(horizon.switching.stages, design.depots, strict=True)
    depots = {index: flags for stage, flags in stages for index in stage}
    moves = budget.left / horizon.size
    tasks = {
        index: _task(horizon, index, design, depots[index], moves, rng) for index in horizon.busy
    }
    solutions = {}
    for index, (solution, scored) in run_jobs_by_size(tasks, moves, budget).items():
        solutions[index] = solution
        horizon.fronts[index].add(scored)
    for index in [index for index, solution in solutions.items() if not solution.feasible]:
        solutions[index] = _repaired(
            horizon, index, design, depots[index], solutions[index], budget, rng
        )
        if not solutions[index].feasible:
            break  # the design is lost, whatever becomes of its other periods
        stage = next(stage for stage in horizon.switching.stages if index in stage)
        depots |= dict.fromkeys(stage, depots[index] | solutions[index].depots)
    horizon.remember(solutions)


def _task(
    horizon: Horizon,
    index: int,
    design: Design,
    depots: np.ndarray,
    moves: float,
    rng: np.random.Generator,
) -> tuple[WeightedPeriod, Job]:
    """Make a period's run, from the known solution that suits the design best."""
    weighted = horizon.weighted(index, design.weights, design.fleet, archives=False)
    front = horizon.fronts[index]
    hot = brief_hot_temperatures(weighted.route_legs, moves)
    if not len(front):
        return weighted, Job(NO_ROUTES, depots, hot, rng)
    foreign = (front.depots & ~depots).sum(axis=1)
    rows = np.flatnonzero(foreign == foreign.min())
    row = rows[(front.route_points[rows] @ design.weights).argmin()]
    start = horizon.solution(index, row, weighted)
    return weighted, Job(start, depots, hot if moves >= HOT_RUN_MOVES else SHAKING, rng)


def _repaired(
    horizon: Horizon,
    index: int,
    design: Design,
    depots: np.ndarray,
    failed: PeriodSolution,
    budget: Budget,
    rng: np.random.Generator,
) -> PeriodSolution:
    """Route a period again: as it is, then with more vehicles, and then with more depots too."""
    held = horizon.weighted(index, design.weights, design.fleet, archives=False)
    attempts, free = [(held, depots)], held
    if horizon.ownership.is_choice:
        free = horizon.weighted(index, design.weights, archives=False, ownership_share=1.0)
        attempts.append((free, depots))
    estimate, period = horizon.estimate(index, free), free.period
    for _ in range(MOST_ADDED):
        wider = (depots | np.eye(period.depots, dtype=bool))[~depots]
        if len(wider := wider[allowed(period, wider)]):
            values = estimate(wider, budget) + wider @ free.depot_values
            attempts.append((free, depots := wider[values.argmin()]))
    for weighted, flags in [*attempts, (free, largest_depots(period))]:
        job = Job(failed, flags, WARM, rng)
        moves = REPAIR_MOVES * period.size
        ((failed, scored),) = budget.each(
            moves, lambda task, part: run_job(*task, part), [(weighted, job)]
        )
        horizon.fronts[index].add(scored)
        if failed.feasible:
            break
    return failed
