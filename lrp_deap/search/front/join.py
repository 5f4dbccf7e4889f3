"""Joining the periods' fronts into the front of whole plans, by dynamic programming.

After each period there is one front of partial plans for each state. Without opening and closing
costs the state does not matter, and there is a single front.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from lrp_deap.kernels.pareto import nondominated, thin
from lrp_deap.search.horizon.states import (
    Branch,
    PeriodStates,
    PlanChoices,
    StateGraph,
    most_promising,
)
from lrp_deap.search.threads import Threads

LEAST_POINTS = 12  # for each state
SHARING = 0.7  # each state keeps the limit of points, divided by the states to this power
LEAST_SHARED_POINTS = 40  # for each state; with fewer, threads only wait for each other
SUMS_AT_ONCE = 100_000


class JoinLimits(NamedTuple):
    """About how many partial plans, and how many states, are kept for each period."""

    points: int
    states: int


class PartialPlans(NamedTuple):
    """Plans up to some period: each extends row `parents` of the period before."""

    points: np.ndarray
    parents: np.ndarray
    solutions: np.ndarray
    states: np.ndarray


def join(
    branch: Branch,
    graph: StateGraph,
    weights: np.ndarray,
    limits: JoinLimits,
    plans: int,
    threads: Threads,
) -> PlanChoices:
    """Give at most `plans` plans (0: all) that one fleet can run.

    If a period has too many states, those that do best under some row of `weights` are kept.
    """
    by_period = _promising_states(branch, graph, weights, limits.states)
    first = np.zeros(1, np.int64)
    steps = [PartialPlans(np.zeros((1, 3)), first, first, first)]
    for own_states, costs in zip(by_period, _steps_into(graph, by_period), strict=True):
        most = max(LEAST_POINTS, int(limits.points / len(own_states.states) ** SHARING))
        # The threads share out the states, or else the sums of the only one.
        helpers = threads if len(own_states.states) == 1 else threads.alone()
        extend = partial(_extend, steps[-1], own_states, costs, most, helpers)
        sharing = threads if most >= LEAST_SHARED_POINTS else Threads()
        parts = sharing.map(extend, range(len(own_states.states)))
        steps.append(PartialPlans(*map(np.concatenate, zip(*parts, strict=True))))

    rows = best_rows(steps[-1].points, plans, roughly=False)
    solutions: list[np.ndarray] = []
    states: list[np.ndarray] = []
    for step, own_states in zip(steps[:0:-1], by_period[::-1], strict=True):
        solutions.insert(0, step.solutions[rows])
        states.insert(0, own_states.states[step.states[rows]])
        rows = step.parents[rows]
    return PlanChoices(np.stack(solutions, axis=1), np.stack(states, axis=1))


def _promising_states(
    branch: Branch, graph: StateGraph, weights: np.ndarray, count: int
) -> list[PeriodStates]:
    if not graph.switching.links_periods:
        return branch.by_period
    trellis, by_period = graph.trellis(branch, weights), []
    for number, (stage, best) in enumerate(
        zip(graph.switching.stages, trellis.best_paths().T, strict=True)
    ):
        rows = np.union1d(most_promising(trellis.through(number), count), best)
        by_period += [branch.by_period[index].only(rows) for index in stage]
    return by_period


def _steps_into(graph: StateGraph, by_period: list[PeriodStates]) -> list[np.ndarray]:
    """Give the money to go from each state to each of the next period. A stage allows no change."""
    steps = []
    for stage, first in zip(graph.switching.stages, graph.steps(by_period), strict=True):
        staying = np.where(np.eye(first.shape[1], dtype=bool), 0.0, np.inf)
        steps += [first, *[staying] * (len(stage) - 1)]
    return steps


def _extend(
    so_far: PartialPlans,
    own_states: PeriodStates,
    costs: np.ndarray,
    most: int,
    threads: Threads,
    state: int,
) -> PartialPlans:
    """The non-dominated ways to reach `state` and run one of the solutions that fit it."""
    arriving = so_far.points + own_states.running[state]
    arriving[:, 0] += costs[so_far.states, state]
    parents = np.flatnonzero(np.isfinite(arriving[:, 0]))
    parents = parents[best_rows(arriving[parents], most)]
    solutions = np.flatnonzero(own_states.fits[state])
    solutions = solutions[
        best_rows(own_states.points[solutions], max(most // 2, most**2 // len(parents) // 2))
    ]
    parent, solution = _best_pairs(arriving[parents], own_states.points[solutions], threads)
    parents, solutions = parents[parent], solutions[solution]
    sums = arriving[parents] + own_states.points[solutions]  # thinned when they are next used
    return PartialPlans(sums, parents, solutions, np.full(len(sums), state))


def _best_pairs(
    one: np.ndarray, other: np.ndarray, threads: Threads
) -> tuple[np.ndarray, np.ndarray]:
    """The rows of `one` and of `other` whose sums are non-dominated."""
    height = max(1, SUMS_AT_ONCE // len(other))

    def best_from(first: int) -> np.ndarray:
        sums = (one[first : first + height, None] + other).reshape(-1, 3)
        return first * len(other) + nondominated(sums)

    blocks = threads.map(best_from, range(0, len(one), height))
    left, right = np.divmod(np.concatenate(blocks), len(other))
    rows = nondominated(one[left] + other[right]) if len(blocks) > 1 else slice(None)
    return left[rows], right[rows]


def best_rows(points: np.ndarray, count: int, roughly: bool = True) -> np.ndarray:
    rows = nondominated(points)
    return rows[thin(points[rows], count, roughly)]
