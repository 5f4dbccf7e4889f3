"""Joining the periods' fronts into the front of whole plans, by dynamic programming.

After each period there is one front of partial plans for each state. Without opening and closing
costs the state does not matter, and there is a single front.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from lrp_deap.kernels.pareto import nondominated, thin
from lrp_deap.search.budget import Team
from lrp_deap.search.horizon.states import Choices, Layer, Switching, most_promising
from lrp_deap.search.period.front import PeriodFront

LEAST_POINTS = 12
SUMS_AT_ONCE = 100_000


class Room(NamedTuple):
    """About how many partial plans, and how many states, are kept for each period."""

    points: int
    states: int


class Partial(NamedTuple):
    """Plans up to some period: each extends row `parents` of the period before."""

    points: np.ndarray
    parents: np.ndarray
    routings: np.ndarray
    states: np.ndarray


def join(
    fronts: Sequence[PeriodFront],
    switching: Switching,
    weights: np.ndarray,
    room: Room,
    plans: int,
    team: Team,
) -> Choices:
    """At most `plans` plans (0: all).

    If a period has too many states, those that do best under some row of `weights` are kept.
    """
    layers = _promising_layers(fronts, switching, weights, room.states)
    first = np.zeros(1, np.int64)
    steps = [Partial(np.zeros((1, 3)), first, first, first)]
    for layer, costs in zip(layers, switching.steps_into(layers), strict=True):
        most = max(LEAST_POINTS, int(room.points / len(layer.states) ** 0.7))
        # The threads share out the states, or else the sums of the only one.
        helpers = team if len(layer.states) == 1 else team.alone()
        extend = partial(_extend, steps[-1], layer, costs + layer.state_costs, most, helpers)
        parts = team.map(extend, range(len(layer.states)))
        steps.append(Partial(*map(np.concatenate, zip(*parts, strict=True))))

    rows = _best_rows(steps[-1].points, plans, roughly=False)
    routings: list[np.ndarray] = []
    states: list[np.ndarray] = []
    for step, layer in zip(steps[:0:-1], layers[::-1], strict=True):
        routings.insert(0, step.routings[rows])
        states.insert(0, layer.states[step.states[rows]])
        rows = step.parents[rows]
    return Choices(np.stack(routings, axis=1), np.stack(states, axis=1))


def _promising_layers(
    fronts: Sequence[PeriodFront], switching: Switching, weights: np.ndarray, count: int
) -> list[Layer]:
    if not switching.matters:
        anything, free = switching.at_start[None], np.zeros(1)
        return [
            Layer(anything, np.ones((1, len(front)), bool), free, front.points, front.signatures)
            for front in fronts
        ]
    layers = switching.layers(fronts)
    promise, best = switching.best_through(layers, weights), switching.best_states(layers, weights)
    kept = [
        np.union1d(most_promising(values, count), states)
        for values, states in zip(promise, best.T, strict=True)
    ]
    kept = kept[:1] * len(kept) if switching.keeps_depots else kept
    return [layer.only(rows) for layer, rows in zip(layers, kept, strict=True)]


def _extend(
    so_far: Partial, layer: Layer, costs: np.ndarray, most: int, team: Team, state: int
) -> Partial:
    """The non-dominated ways to reach `state` and run one of the routings that fit it."""
    arriving = so_far.points.copy()
    arriving[:, 0] += costs[so_far.states, state]
    parents = np.flatnonzero(np.isfinite(arriving[:, 0]))
    parents = parents[_best_rows(arriving[parents], most)]
    routings = np.flatnonzero(layer.fits[state])
    routings = routings[
        _best_rows(layer.points[routings], max(most // 2, most**2 // len(parents) // 2))
    ]
    parent, routing = _best_pairs(arriving[parents], layer.points[routings], team)
    parents, routings = parents[parent], routings[routing]
    sums = arriving[parents] + layer.points[routings]  # thinned when they are next used
    return Partial(sums, parents, routings, np.full(len(sums), state))


def _best_pairs(one: np.ndarray, other: np.ndarray, team: Team) -> tuple[np.ndarray, np.ndarray]:
    """The rows of `one` and of `other` whose sums are non-dominated."""
    height = max(1, SUMS_AT_ONCE // len(other))

    def best_from(first: int) -> np.ndarray:
        sums = (one[first : first + height, None] + other).reshape(-1, 3)
        return first * len(other) + nondominated(sums)

    blocks = team.map(best_from, range(0, len(one), height))
    left, right = np.divmod(np.concatenate(blocks), len(other))
    rows = nondominated(one[left] + other[right]) if len(blocks) > 1 else slice(None)
    return left[rows], right[rows]


def _best_rows(points: np.ndarray, count: int, roughly: bool = True) -> np.ndarray:
    rows = nondominated(points)
    return rows[thin(points[rows], count, roughly)]
