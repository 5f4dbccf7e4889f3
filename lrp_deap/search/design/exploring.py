"""Exploring: small changes to the best designs, each judged by one short run of every period.

A *variation* takes the best plan for a weighting, or other members of the fronts. It may give a
span of stages other depots, some customers another depot, or the plan another fleet. For one plan
the weighting is the goal. For a front it is drawn anew each time, which fills in the front between
the aims.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.estimate import Estimate
from lrp_deap.search.depots.sets import allowed
from lrp_deap.search.design.design import territories_of
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.period.jobs import (
    WARM,
    Job,
    PeriodSolution,
    hot_temperatures,
    roaming_temperatures,
)
from lrp_deap.search.period.period import UNTIED
from lrp_deap.search.period.runs import run_job
from lrp_deap.search.period.weighted import WeightedPeriod
from lrp_deap.search.threads import Threads

NEIGHBOURS = 60  # that the estimate ranks for `other_depots`

Task = tuple[int, WeightedPeriod, Job]


class Variation(NamedTuple):
    tasks: list[Task]
    kept: dict[int, PeriodSolution]  # in the periods that it does not change


def explore(
    horizon: Horizon, budget: Budget, rng: np.random.Generator, on_round: Callable[[], None]
) -> None:
    """Spend the budget on rounds of variations, and add all that they find to the fronts."""
    params, periods = horizon.params, len(horizon.busy)
    each = np.clip(budget.left / horizon.size / params.variations, *params.trial_moves)
    moves = max(params.least_run, each * horizon.size / periods)
    while (left := budget.left) > 0:
        runs = np.clip(left / moves / 4, *params.runs_per_round)
        all_weights = _draw_weights(horizon, max(1, int(runs / periods)), rng)
        best = horizon.graph.best_plans(horizon.fronts, all_weights).solutions
        pairs = zip(all_weights, best, strict=True)
        variations = [_vary(horizon, weights, rows, rng) for weights, rows in pairs]
        tasks = [task for variation in variations for task in variation.tasks]
        tasks.sort(key=lambda task: -task[1].period.size)
        found = budget.each(
            min(moves, left / len(tasks)), lambda task, part: run_job(*task[1:], part), tasks
        )
        for (index, _, _), (_, scored) in zip(tasks, found, strict=True):
            horizon.fronts[index].add(scored)
        solutions = {job: own for (_, _, job), (own, _) in zip(tasks, found, strict=True)}
        for own, kept in variations if horizon.ties.count or len(horizon.ownership.based) else ():
            horizon.remember(kept | {index: solutions[job] for index, _, job in own})
        budget.threads.map(lambda front: front.flush(), horizon.fronts)
        on_round()


def _draw_weights(horizon: Horizon, count: int, rng: np.random.Generator) -> np.ndarray:
    """Most weight goes to one or two objectives, as most of a front lies near its edges.

    The objectives are scaled by their ranges, or by the cheapest plan's as a planner's prices are.
    """
    if horizon.goal is not None:
        return np.tile(horizon.goal, (count, 1))
    shares = rng.dirichlet(np.full(3, 0.5), count)
    priced = rng.random((count, 1)) < horizon.params.priced_chance
    prices = horizon.weights_at_prices(shares)
    return horizon.untied(np.where(priced, prices, horizon.weights(shares)))


def _vary(
    horizon: Horizon, weights: np.ndarray, best_rows: np.ndarray, rng: np.random.Generator
) -> Variation:
    """Give a run for each period, from a member of its front whose design is near the wanted."""
    params, fronts, lead = horizon.params, horizon.fronts, int(rng.choice(horizon.busy))
    is_tied = horizon.ties.count > 0 or len(horizon.ownership.based) > 0
    any_members = rng.random() < 0.5 and not is_tied
    rows = rng.integers(list(map(len, fronts))) if any_members else best_rows
    before = {index: fronts[index].depots[rows[index]] for index in horizon.busy}
    if is_tied:  # a period may then need a depot that it did not use
        by_stage = _by_stage(horizon, before)
        before = {index: by_stage[horizon.stage_of[index]] for index in before}
    wanted, new_depots, depots = before[lead], rng.random() < params.change_chance, dict(before)
    if new_depots := new_depots and not fronts[lead].period.forced.all():
        wanted = other_depots(horizon.estimate(lead, horizon.weighted(lead, weights)), wanted, rng)
    if new_depots or rng.random() < params.change_chance:
        span = (k for k in span_around(horizon, lead, rng) if k in depots)
        depots |= {k: wanted for k in span if allowed(horizon.periods[k], wanted)}
    territories = kept = territories_of(horizon, rows)
    if horizon.ties.count:
        territories = _draw_territories(horizon, weights, kept, _by_stage(horizon, depots), rng)
    is_same = all((depots[k] == before[k]).all() for k in depots)
    moves_customers = is_same and ((territories != kept) & (kept != UNTIED)).any()
    fleet, only_moves = _draw_fleet(horizon, rows, depots, rng)
    # Bases suit one division of the work, so at times another one gets what it needs.
    if len(horizon.ownership.based) and (moves_customers or not is_same) and rng.random() < 0.5:
        fleet = None
    if not is_tied:
        horizon.graph.remember(depots, territories)
    # A tiny period has few solutions, and roaming meets those that no weighting picks.
    roams, variation = rng.random() < tininess(horizon, fronts[lead].period.size), Variation([], {})
    for index, flags in depots.items():
        front = fronts[index]
        weighted = horizon.weighted_with(index, weights, fleet).tied_to(territories)
        if moves_customers and only_moves and not weighted.strays(front.homes[rows[index]]).any():
            variation.kept[index] = horizon.solution(index, rows[index], weighted)
            continue
        near = front.nearest_to(flags, weighted)
        row = rng.choice(near) if roams else near[(front.points[near] @ weights).argmin()]
        hot = (front.depots[row] != flags).any() or rng.random() < params.change_chance
        temperatures = (
            roaming_temperatures(rng) if roams else hot_temperatures(rng) if hot else WARM
        )
        job = Job(horizon.solution(index, row, weighted), flags, temperatures, rng)
        variation.tasks.append((index, weighted, job))
    return variation


def _by_stage(horizon: Horizon, depots: Mapping[int, np.ndarray]) -> np.ndarray:
    by_stage = np.zeros((len(horizon.switching.stages), horizon.periods[0].depots), bool)
    for index, flags in depots.items():
        by_stage[horizon.stage_of[index]] |= flags
    return by_stage


def _draw_territories(
    horizon: Horizon,
    weights: np.ndarray,
    territories: np.ndarray,
    depots: np.ndarray,
    rng: np.random.Generator,
) -> np.ndarray:
    """Fit them to the depots of each stage, and mostly move some customers."""
    territories = horizon.ties.adapted(territories, charges := horizon.charges(weights), depots)
    for _ in range(rng.poisson(1)):
        territories = horizon.ties.moved(territories, charges, depots, rng)
    return territories


def tininess(horizon: Horizon, customers: float) -> float:
    """Give 0.75 for a tiny period, and less with the square of its size."""
    return min(0.75, (horizon.params.tiny_period / customers) ** 2)


def span_around(horizon: Horizon, lead: int, rng: np.random.Generator) -> range:
    """Draw the periods of some stages that hold this one: half the time, all of them."""
    stages, own = horizon.switching.stages, horizon.stage_of[lead]
    if rng.random() < 0.5:
        return range(len(horizon.periods))
    first, last = int(rng.integers(own + 1)), int(rng.integers(own, len(stages)))
    return range(stages[first].start, stages[last].stop)


def _draw_fleet(
    horizon: Horizon, rows: np.ndarray, depots: Mapping[int, np.ndarray], rng: np.random.Generator
) -> tuple[np.ndarray | None, bool]:
    """Take the fleet of these solutions, and perhaps change it by a step. Say if it is the same."""
    ownership, graph, chance = horizon.ownership, horizon.graph, horizon.params.change_chance
    if not ownership.is_choice:
        return None, True
    (fleet,), by_period = (
        graph.fleets_needed(horizon.fronts, rows[None]),
        _by_stage(horizon, depots)[horizon.stage_of],
    )
    other = ownership.drawn_near(fleet, by_period, rng) if rng.random() < chance else None
    if other is None:
        fleet = ownership.stationed(fleet, ownership.any_usefulness(by_period, rng))
    graph.remember_fleets(fleet := fleet if other is None else other)
    return fleet, other is None


def other_depots(estimate: Estimate, depots: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Draw one of the better neighbours by the estimate, among those of one size."""
    sets = estimate.neighbours(depots, NEIGHBOURS, rng)
    if len(sets) == 0:
        return depots
    sizes = sets.sum(axis=1)
    sets = sets[sizes == rng.choice(sizes)]
    totals = estimate(sets, Budget(Threads())) + sets @ estimate.weighted.depot_values
    return sets[np.argsort(totals, kind="stable")[(rng.geometric(0.5) - 1) % len(sets)]]
