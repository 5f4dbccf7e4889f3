"""The random-weight search, which fills in the front and tries depot sets across periods.

Each *trial* draws one weighting and makes one short run for each period. It improves the best plan
for that weighting, or other members of the fronts, or tries other depots for a span of periods,
or another fleet for all.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.estimate import Estimate
from lrp_deap.search.depots.sets import allowed
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.horizon.pruning import drop_poor_designs
from lrp_deap.search.period.front import ScoredSolutions
from lrp_deap.search.period.jobs import EXPLORING, WARM, Job, hot_temperatures
from lrp_deap.search.period.runs import run_job
from lrp_deap.search.period.weighted import WeightedPeriod
from lrp_deap.search.threads import Threads


class TrialEffort(NamedTuple):
    wanted: int = 1200  # trials, if each run then has enough moves
    moves_per_customer: tuple[int, int] = (7, 80)  # of a run, at least and at most
    least_moves: float = 300.0
    # The fronts are updated between rounds. A round takes at most this share of what is left.
    round_share: float = 0.25
    runs_per_round: tuple[int, int] = (12, 120)
    trials_with_fleets: int = 10  # that a round may have all the same, as each fleet is valued


class TrialWeights(NamedTuple):
    # Most weight goes to one or two objectives, as most of a front lies near its edges.
    concentration: float = 0.5  # of the Dirichlet distribution
    least_share: float = 1e-4
    # How often the objectives are scaled by the cheapest plan's, as a planner's prices are, and not
    # by their ranges, most of which lie among plans at several times its cost.
    priced_chance: float = 0.4
    priced_bias: tuple[int, int, int] = (2, 1, 1)


class TrialChances(NamedTuple):
    any_member: float = 0.5  # that it starts from random members of the fronts, not the best
    new_depots: float = 0.3  # that it tries a neighbour of the leading period's depots
    # That other periods get the leading one's depots, if those are not new.
    copying_any: float = 0.5
    copying_best: float = 0.2
    all_periods: float = 0.6  # that all of them do, and not a span
    new_fleet: float = 0.3  # that it tries a neighbour of its fleet, if its depots are not new
    any_fleet: float = 0.3  # that a trial from random members takes a random fleet too
    restart: float = 0.3  # that a run is hot although its depots stay
    # Small periods have few solutions, and exploring meets those that no weighting picks. Its
    # chance is (`exploring_size` / customers) squared.
    exploring_size: int = 6
    most_exploring: float = 0.5


EFFORT, WEIGHTS, CHANCES = TrialEffort(), TrialWeights(), TrialChances()
NEIGHBOURS = 60  # that the estimate ranks for `other_depots`
TAKING_CHANCE = 0.4  # that the best of them is taken, else the next, and so on


class Task(NamedTuple):
    period: int
    weighted: WeightedPeriod
    job: Job


class _Trial(NamedTuple):
    from_any_member: bool
    explores: bool
    depots: np.ndarray
    span: range  # the periods that are to use those depots
    fleet: np.ndarray


def search_random_weights(
    horizon: Horizon, budget: Budget, rng: np.random.Generator, on_round: Callable[[], None]
) -> None:
    """Spend the budget on rounds of trials, and add all that they find to the fronts."""
    per_customer = np.clip(budget.left / horizon.size / EFFORT.wanted, *EFFORT.moves_per_customer)
    moves = max(EFFORT.least_moves, per_customer * (horizon.size / len(horizon.busy)))
    fewest, most = EFFORT.runs_per_round
    if horizon.ownership.is_choice:
        most = max(most, EFFORT.trials_with_fleets * len(horizon.busy))
    while (left := budget.left) > 0:
        runs = min(most, max(left / moves * EFFORT.round_share, fewest, 2 * budget.runs_at_once))
        tasks = _draw_round(horizon, max(1, int(runs / len(horizon.busy))), rng)
        tasks.sort(key=lambda task: -task.weighted.period.size)
        outcomes = budget.each(min(moves, left / len(tasks)), _run, tasks)
        for task, giant_tours in zip(tasks, outcomes, strict=True):
            horizon.fronts[task.period].add(giant_tours)
        budget.threads.map(lambda front: front.flush(), horizon.fronts)
        drop_poor_designs(horizon)
        on_round()


def _run(task: Task, budget: Budget) -> ScoredSolutions:
    return run_job(task.weighted, task.job, budget)[1]


def _draw_round(horizon: Horizon, trials: int, rng: np.random.Generator) -> list[Task]:
    all_weights = _draw_weights(horizon, trials, rng)
    best = horizon.graph.best_plans(horizon.fronts, all_weights).solutions
    tasks = []
    for weights, rows in zip(all_weights, best, strict=True):
        trial = _draw_trial(horizon, weights, rows, rng)
        own = [_draw_task(horizon, k, weights, rows[k], trial, rng) for k in horizon.busy]
        horizon.graph.remember({task.period: task.job.depots for task in own})
        horizon.graph.remember_fleets(trial.fleet)
        tasks += own
    return tasks


def _draw_weights(horizon: Horizon, count: int, rng: np.random.Generator) -> np.ndarray:
    shares = rng.dirichlet(np.full(3, WEIGHTS.concentration), count) + WEIGHTS.least_share
    priced = rng.random((count, 1)) < WEIGHTS.priced_chance
    weights = np.where(
        priced, horizon.weights_at_prices(shares * WEIGHTS.priced_bias), horizon.weights(shares)
    )
    return horizon.untied(weights)


def _draw_trial(
    horizon: Horizon, weights: np.ndarray, best_rows: np.ndarray, rng: np.random.Generator
) -> _Trial:
    """Take the depots of one leading period, perhaps change them, and choose who copies them."""
    lead, periods = int(rng.choice(horizon.busy)), len(best_rows)
    front = horizon.fronts[lead]
    from_any_member = rng.random() < CHANCES.any_member
    smallness = (CHANCES.exploring_size / front.period.size) ** 2
    explores = rng.random() < min(CHANCES.most_exploring, smallness)
    depots = front.depots[rng.integers(len(front)) if from_any_member else best_rows[lead]]
    if changes_depots := rng.random() < CHANCES.new_depots and not front.period.forced.all():
        depots = other_depots(horizon.estimate(lead, horizon.weighted(lead, weights)), depots, rng)
        copies = True
    else:
        copies = rng.random() < (CHANCES.copying_any if from_any_member else CHANCES.copying_best)
    stages = horizon.switching.stages
    if len(stages) == 1 or rng.random() < CHANCES.all_periods:
        span = range(periods)
    else:
        own = next(number for number, stage in enumerate(stages) if lead in stage)
        first, last = int(rng.integers(own + 1)), int(rng.integers(own, len(stages)))
        span = range(stages[first].start, stages[last].stop)
    fleet = horizon.ownership.largest
    if horizon.ownership.is_choice:
        fleet = _draw_fleet(horizon, best_rows, from_any_member, not changes_depots, rng)
    return _Trial(from_any_member, explores, depots, span if copies else range(0), fleet)


def _draw_fleet(
    horizon: Horizon,
    best_rows: np.ndarray,
    any_one: bool,
    may_change: bool,
    rng: np.random.Generator,
) -> np.ndarray:
    """Take the best plan's fleet or, at times, any candidate, and perhaps change it by a step."""
    ownership, graph = horizon.ownership, horizon.graph
    (fleet,) = graph.fleets_needed(horizon.fronts, best_rows[None])
    if any_one and rng.random() < CHANCES.any_fleet:
        fleet = rng.choice([fleet, *filter(ownership.may_do, graph.fleets)])
    if may_change and rng.random() < CHANCES.new_fleet:
        other = ownership.changed(fleet, rng.choice(ownership.changes(1)))
        return fleet if other is None else other
    return fleet


def _draw_task(
    horizon: Horizon,
    index: int,
    weights: np.ndarray,
    best_row: int,
    trial: _Trial,
    rng: np.random.Generator,
) -> Task:
    """A run for one period, from a member of its front whose depots are near the wanted ones."""
    front, weighted = horizon.fronts[index], horizon.weighted(index, weights, trial.fleet)
    if index in trial.span and allowed(front.period, trial.depots):
        depots = trial.depots
    else:
        depots = front.depots[rng.integers(len(front)) if trial.from_any_member else best_row]
    near = front.nearest_to(depots, trial.fleet if horizon.ownership.is_choice else None)
    row = rng.choice(near) if trial.explores else near[(front.points[near] @ weights).argmin()]
    restarts = (front.depots[row] != depots).any() or rng.random() < CHANCES.restart
    temperatures = EXPLORING if trial.explores else WARM
    if restarts and not trial.explores:
        temperatures = hot_temperatures(rng)
    start = horizon.solution(index, row, weighted)
    return Task(index, weighted, Job(start, depots, temperatures, rng))


def other_depots(estimate: Estimate, depots: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """One of the better neighbours by the estimate, among those of one size."""
    sets = estimate.neighbours(depots, NEIGHBOURS, rng)
    if len(sets) == 0:
        return depots
    sizes = sets.sum(axis=1)
    sets = sets[sizes == rng.choice(sizes)]
    totals = estimate(sets, Budget(Threads())) + sets @ estimate.weighted.depot_values
    return sets[np.argsort(totals, kind="stable")[(rng.geometric(TAKING_CHANCE) - 1) % len(sets)]]
