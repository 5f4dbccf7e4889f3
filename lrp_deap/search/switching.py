"""Opening and closing costs: the only link between periods.

A period's *state* is its set of open depots. It holds the depots in use, and may hold idle ones
that are cheaper to keep than to close and open again.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lrp_deap.model.scenario import Scenario
from lrp_deap.search.compiling import lean_kernel
from lrp_deap.search.depot_sets import distinct
from lrp_deap.search.period_front import PeriodFront

MOST_CANDIDATES = 256


class Layer(NamedTuple):
    """A period's states. `fits[s, r]` says whether routing r of its front can run in state s."""

    states: np.ndarray
    fits: np.ndarray
    state_costs: np.ndarray
    points: np.ndarray  # the routings' objectives, without depot costs
    signatures: np.ndarray  # of the routings' sets of depots

    def only(self, rows: np.ndarray) -> "Layer":
        return Layer(self.states[rows], self.fits[rows], self.state_costs[rows], *self[3:])


class Switching:
    def __init__(self, scenario: Scenario) -> None:
        depots = scenario.depots
        self.running = np.array([depot.cost for depot in depots])
        self.opening = np.array([depot.opening_cost for depot in depots])
        self.closing = np.array([depot.closing_cost for depot in depots])
        self.at_start = np.array([depot.open_at_start for depot in depots])
        self.most_open = scenario.max_open_depots or len(depots)
        self.costs_anything = bool(self.opening.any() or self.closing.any())
        self.links_periods = self.costs_anything and len(scenario.periods) > 1
        # What being open adds to each period, if a depot is open throughout or never.
        once = np.where(self.at_start, -self.closing, self.opening)
        self.spread_costs = np.maximum(0, self.running + once / len(scenario.periods))

    def between(self, before: np.ndarray, after: np.ndarray) -> np.ndarray:
        """The cost of going from each state in `before` to each in `after`."""
        return (~before * self.opening) @ after.T + (before * self.closing) @ ~after.T

    def layers(self, fronts: Sequence[PeriodFront]) -> list[Layer]:
        used = [distinct(front.depots) for front in fronts]
        met, times = np.unique(np.vstack([*used, self.at_start]), axis=0, return_counts=True)
        common = met[np.argsort(-times, kind="stable")[: MOST_CANDIDATES // 2]]
        may_idle = met.any(axis=0) & (self.running < self.opening + self.closing)
        layers = []
        for front, own in zip(fronts, used, strict=True):
            states = _with_idle_depots(own, may_idle)
            if states is None:
                states = distinct(np.vstack([own, common]))
            fits = (~states).astype(np.float32) @ front.depots.T == 0
            rows = fits.any(axis=1) & (states.sum(axis=1) <= self.most_open)
            points = front.points.copy()
            points[:, 0] -= front.depots @ self.running
            layer = Layer(states, fits, states @ self.running, points, front.signatures)
            layers.append(layer.only(rows))
        return layers

    def best_through(self, layers: Sequence[Layer], weights: np.ndarray) -> list[np.ndarray]:
        """For each period, weighting and state: the value of the best plan with that state."""
        own, steps = self._values(layers, weights)
        ahead = self._forward(own, steps, weights)
        behind = [np.zeros_like(own[-1])]
        for values, step in zip(own[:0:-1], steps[:0:-1], strict=True):
            behind.append(_after_step(values + behind[-1], step.T, weights))
        return [before + after for before, after in zip(ahead, behind[::-1], strict=True)]

    def best_states(self, layers: Sequence[Layer], weights: np.ndarray) -> np.ndarray:
        """For each weighting and period: the state of the best plan."""
        own, steps = self._values(layers, weights)
        chosen = np.empty((len(weights), len(layers)), np.int64)
        onward: np.ndarray | float = 0.0
        for period, values in reversed(list(enumerate(self._forward(own, steps, weights)))):
            chosen[:, period] = (values + onward).argmin(axis=1)
            onward = weights[:, :1] * steps[period][:, chosen[:, period]].T
        return chosen

    def best_routings(self, fronts: Sequence[PeriodFront], weights: np.ndarray) -> np.ndarray:
        """For each weighting and period: the row, in that period's front, of the best plan."""
        if not self.costs_anything:
            return np.array([(front.points @ weights.T).argmin(axis=0) for front in fronts]).T
        layers = self.layers(fronts)
        rows = [
            np.where(layer.fits[states], weights @ layer.points.T, np.inf).argmin(axis=1)
            for layer, states in zip(layers, self.best_states(layers, weights).T, strict=True)
        ]
        return np.array(rows).T

    def cheapest_states(self, used: np.ndarray, states: np.ndarray) -> np.ndarray:
        """For each plan and period, the cheapest open depots that include those `used`.

        Each depot is decided alone. A plan that would then have too many open keeps `states`.
        """
        plans, periods, _ = used.shape
        shut = np.tile(np.where(self.at_start, np.inf, 0.0), (plans, 1))
        is_open = np.tile(np.where(self.at_start, 0.0, np.inf), (plans, 1))
        stays_open, closes = np.empty((2, *used.shape), dtype=bool)
        for period in range(periods):
            stays_open[:, period] = is_open < shut + self.opening
            closes[:, period] = is_open + self.closing < shut
            shut, is_open = (
                np.where(used[:, period], np.inf, np.minimum(shut, is_open + self.closing)),
                np.minimum(is_open, shut + self.opening) + self.running,
            )
        best, now = np.empty_like(used), is_open < shut
        for period in reversed(range(periods)):
            best[:, period] = now
            now = np.where(now, stays_open[:, period], closes[:, period])
        within = (best.sum(axis=2) <= self.most_open).all(axis=1)
        return np.where(within[:, None, None], best, states)

    def _values(
        self, layers: Sequence[Layer], weights: np.ndarray
    ) -> tuple[list[np.ndarray], list[np.ndarray]]:
        """Each period's best value by weighting and state, and the costs of the steps into it."""
        own = []
        for layer in layers:
            values = weights @ layer.points.T
            order = np.argsort(layer.signatures, kind="stable")
            firsts = np.flatnonzero(np.diff(layer.signatures[order], prepend=-1))
            by_set = np.minimum.reduceat(values[:, order], firsts, axis=1)
            fits = layer.fits[:, order[firsts]]
            least = np.where(fits, by_set[:, None, :], np.inf).min(axis=2)
            own.append(least + weights[:, :1] * layer.state_costs)
        states = [self.at_start[None], *(layer.states for layer in layers)]
        return own, [self.between(before, after) for before, after in pairwise(states)]

    @staticmethod
    def _forward(
        own: list[np.ndarray], steps: list[np.ndarray], weights: np.ndarray
    ) -> list[np.ndarray]:
        totals = [np.zeros((len(weights), 1))]
        for values, step in zip(own, steps, strict=True):
            totals.append(_after_step(totals[-1], step, weights) + values)
        return totals[1:]


def _after_step(values: np.ndarray, costs: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """For each weighting and state b: the least, over a, of a's value plus the step from a to b."""
    least = np.full((len(weights), costs.shape[1]), np.inf)
    _relax(np.ascontiguousarray(values), np.ascontiguousarray(costs), weights[:, 0].copy(), least)
    return least


@lean_kernel
def _relax(values: np.ndarray, costs: np.ndarray, prices: np.ndarray, least: np.ndarray) -> None:
    for row in range(len(prices)):
        for before in range(len(costs)):
            value, price = values[row, before], prices[row]
            for after in range(costs.shape[1]):
                least[row, after] = min(least[row, after], value + price * costs[before, after])


def _with_idle_depots(sets: np.ndarray, may_idle: np.ndarray) -> np.ndarray | None:
    """The sets with every choice of idle depots added, or None if those are too many."""
    for depot in np.flatnonzero(may_idle):
        wider = sets.copy()
        wider[:, depot] = True
        sets = distinct(np.vstack([sets, wider]))
        if len(sets) > MOST_CANDIDATES:
            return None
    return sets


def most_promising(values: np.ndarray, count: int) -> np.ndarray:
    """The `count` columns of `values` that come nearest to first place in some row."""
    places = values.argsort(axis=1, kind="stable").argsort(axis=1)
    return np.sort(np.argsort(places.min(axis=0), kind="stable")[:count])
