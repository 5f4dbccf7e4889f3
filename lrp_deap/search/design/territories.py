"""Drawing the territories for each aim's depots."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.design.completion import repair
from lrp_deap.search.design.consensus import Consensus
from lrp_deap.search.design.design import Aim, Choice, Design, best_designs, nearest_start
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.period.jobs import WARM, Job
from lrp_deap.search.period.runs import run_jobs_by_size


def fit_territories(
    horizon: Horizon, choices: Sequence[Choice], rng: np.random.Generator, budget: Budget
) -> list[Choice]:
    """Give each design territories. If none can be found, it gives way to the best so far.

    In long stages the aims with the same depots share them, as each could afford too few rounds.
    """
    groups: dict[object, list[Choice]] = {}
    for choice in choices:
        key = choice.design.depots.tobytes() if horizon.has_long_stages else choice.aim
        groups.setdefault(key, []).append(choice)
    efforts = [sum(choice.aim.effort for choice in group) for group in groups.values()]
    designs: dict[Aim, Design] = {}
    for number, group in enumerate(groups.values()):
        found = None
        if budget.has_time or not horizon.has_plan():
            share = efforts[number] / sum(efforts[number:])
            found = budget.within(share, partial(_negotiated, horizon, group[0], rng))
        if found is None and not horizon.has_plan():
            return []
        fallbacks = [] if found else best_designs(horizon, np.array([c.aim.weights for c in group]))
        for turn, choice in enumerate(group):
            designs[choice.aim] = found or fallbacks[turn]._replace(fleet=None)
    return [Choice(choice.aim, designs[choice.aim], {}) for choice in choices]


def _negotiated(
    horizon: Horizon, choice: Choice, rng: np.random.Generator, budget: Budget
) -> Design | None:
    """Begin from the nearest depots. A period that the depots cannot serve gets more."""
    ties, weights, params = horizon.ties, choice.aim.weights, horizon.params
    weighted = {index: horizon.weighted_with(index, weights, None) for index in horizon.busy}
    charges, jobs = horizon.charges(weights), {}
    territories = ties.nearest(charges, by_stage := choice.design.depots)
    for index, own in weighted.items():
        depots = by_stage[horizon.stage_of[index]]
        start = (
            choice.bred[index][0]
            if index in choice.bred
            else nearest_start(horizon, index, depots, own)
        )
        leaning = own.leaning_to(territories, params.tolls[0] * own.scales.stop_value)
        jobs[index] = leaning, Job(start, depots, WARM, rng)
    runs = run_jobs_by_size(jobs, params.toll_moves, budget)
    solutions = {index: solution for index, (solution, _) in runs.items()}
    for index in weighted.keys() - ties.periods.keys():
        horizon.fronts[index].add(runs[index][1])
    by_stage = repair(horizon, choice, solutions, budget, rng)
    found = None
    if all(solution.feasible for solution in solutions.values()):
        consensus = Consensus(
            ties,
            {index: weighted[index] for index in ties.periods},
            {index: by_stage[horizon.stage_of[index]] for index in ties.periods},
            {index: solutions[index] for index in ties.periods},
            ties.nearest(charges, by_stage),
            params,
        )
        budget.within(0.85, lambda part: consensus.negotiate(part, rng))
        for index, scored in (enforced := consensus.enforce(budget, rng) or {}).items():
            horizon.fronts[index].add(scored)
        solutions |= consensus.solutions
        found = Design(by_stage, None, consensus.territories) if enforced else None
    horizon.remember(solutions)
    return found
