"""Routing every period for some designs, and repairing those that a design does not serve."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from lrp_deap.model.plan import Plan
from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.sets import allowed, largest_depots
from lrp_deap.search.design.design import Choice, nearest_start
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.period.jobs import WARM, Job, PeriodSolution
from lrp_deap.search.period.refining import Population, refine_each
from lrp_deap.search.period.runs import run_job
from lrp_deap.search.period.weighted import WeightedPeriod

MOST_ADDED = 2  # depots that a failed period tries, before it takes the largest


class NoSolutionError(Exception):
    """No plan was found. `closest` is an attempt, and `failed` its first infeasible period."""

    def __init__(self, closest: Plan, failed: str | None) -> None:
        self.closest, self.failed = closest, failed


def no_solution(horizon: Horizon, attempt: Mapping[int, PeriodSolution]) -> NoSolutionError:
    solutions = {horizon.periods[index]: own for index, own in sorted(attempt.items())}
    parts = [p.plan(own.giant_tour, p.depot_ids(own.depots)) for p, own in solutions.items()]
    failed = (period.label for period, own in solutions.items() if not own.feasible)
    return NoSolutionError(Plan(parts), next(failed, None))


def complete(
    horizon: Horizon, choices: Sequence[Choice], rng: np.random.Generator, budget: Budget
) -> None:
    """Route every period for each choice, and add all that is found to the fronts.

    A design may come from a sample. A period that needs more depots or vehicles gets them.
    """
    populations = {
        (own.aim, k): _population(horizon, k, own) for own in choices for k in horizon.busy
    }
    outcomes = refine_each(populations, 1.0, budget, rng)
    for (_, index), (_, scored) in outcomes.items():
        horizon.fronts[index].add(scored)
    for choice in choices:
        solutions = {index: outcomes[choice.aim, index][0][0] for index in horizon.busy}
        repair(horizon, choice, solutions, budget, rng)
        horizon.remember(solutions)


def _population(horizon: Horizon, index: int, choice: Choice) -> Population:
    (by_stage, fleet, territories), effort = choice.design, choice.aim.effort
    weighted = horizon.weighted_with(index, choice.aim.weights, fleet).tied_to(territories)
    depots = by_stage[horizon.stage_of[index]]
    if fleet is None and index in choice.bred:
        return Population(weighted, depots, choice.bred[index], effort=effort)
    cost, time, _ = choice.aim.weights
    if horizon.goal is None and not cost and (time or horizon.has_long_stages):
        # A front's far ends have many more routes or depots than the plans that are known so far.
        return Population(weighted, depots, [], effort=effort)
    return Population(weighted, depots, [], nearest_start(horizon, index, depots, weighted), effort)


def repair(
    horizon: Horizon,
    choice: Choice,
    solutions: dict[int, PeriodSolution],
    budget: Budget,
    rng: np.random.Generator,
) -> np.ndarray:
    """Route the failed periods again, until one fails for good: the design is then lost.

    Returns the design's depots with those that were added.
    """
    depots = choice.design.depots.copy()
    for index in [index for index, solution in solutions.items() if not solution.feasible]:
        stage, moves = horizon.stage_of[index], horizon.params.repair_moves
        for weighted, flags in _widenings(horizon, index, choice, depots[stage], budget):
            task = (
                weighted.tied_to(choice.design.territories),
                Job(solutions[index], flags, WARM, rng),
            )
            ((solutions[index], scored),) = budget.each(
                moves * weighted.period.size, lambda own, part: run_job(*own, part), [task]
            )
            horizon.fronts[index].add(scored)
            if solutions[index].feasible:
                break
        else:
            break
        depots[stage] |= solutions[index].depots
    return depots


def _widenings(
    horizon: Horizon, index: int, choice: Choice, depots: np.ndarray, budget: Budget
) -> Iterator[tuple[WeightedPeriod, np.ndarray]]:
    """Give what to try: the design as it is, then with more vehicles, and with more depots too."""
    weights, fleet = choice.aim.weights, choice.design.fleet
    yield (free := horizon.weighted_with(index, weights, fleet)), depots
    if fleet is not None:
        yield (free := horizon.weighted(index, weights, ownership_share=1.0)), depots
    estimate, period = horizon.estimate(index, free), free.period
    for _ in range(MOST_ADDED):
        wider = (depots | np.eye(period.depots, dtype=bool))[~depots]
        if len(wider := wider[allowed(period, wider)]):
            depots = wider[(estimate(wider, budget) + wider @ free.depot_values).argmin()]
            yield free, depots
    # Alone in its stage, a period may drop its depots for the largest. Others can only add them.
    is_alone = len(horizon.switching.stages[horizon.stage_of[index]]) == 1
    largest = largest_depots(period)
    if (depots != largest).any() and (is_alone or (depots | largest).sum() <= period.most_open):
        yield free, largest
