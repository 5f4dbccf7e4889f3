"""The best plans that the periods' fronts make up, by dynamic programming over their states."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lrp_deap.kernels.compiling import lean_kernel
from lrp_deap.search.depots.sets import distinct
from lrp_deap.search.depots.switching import Switching
from lrp_deap.search.period.front import PeriodFront

MOST_CANDIDATES = 256
_LEAST_PRICE = 1e-200  # keeps a forbidden step infinite where cost does not count


class PlanChoices(NamedTuple):
    """For each plan and period, the row in that period's front and the flags of open depots."""

    routings: np.ndarray
    open_depots: np.ndarray


class PeriodStates(NamedTuple):
    """A period's states. `fits[s, r]` says whether routing r of its front can run in state s."""

    states: np.ndarray
    fits: np.ndarray
    state_costs: np.ndarray
    points: np.ndarray  # the routings' objectives, without depot costs
    set_hashes: np.ndarray  # of the routings' sets of depots

    def only(self, rows: np.ndarray) -> "PeriodStates":
        return PeriodStates(self.states[rows], self.fits[rows], self.state_costs[rows], *self[3:])


class StateGraph:
    """A state is a set of open depots. `switching` prices the steps between states."""

    def __init__(self, switching: Switching) -> None:
        self.switching = switching
        self._kept = np.empty((0, len(switching.running)), dtype=bool)

    def remember(self, sets: Sequence[np.ndarray]) -> None:
        """Note the depots of routings that were made to run in one plan, for `keep_depots`."""
        if self.switching.keeps_depots and len(sets):
            self._kept = distinct(np.vstack([self._kept, np.any(sets, axis=0)]))

    def steps_into(self, by_period: Sequence[PeriodStates]) -> list[np.ndarray]:
        first = self.switching.between(self.switching.at_start[None], by_period[0].states)
        return [first, *(self.switching.steps(a.states, b.states) for a, b in pairwise(by_period))]

    def period_states(self, fronts: Sequence[PeriodFront]) -> list[PeriodStates]:
        used = [distinct(front.depots) for front in fronts]
        met, times = np.unique(
            np.vstack([*used, self.switching.at_start]), axis=0, return_counts=True
        )
        common = met[np.argsort(-times, kind="stable")[: MOST_CANDIDATES // 2]]
        may_idle = met.any(axis=0) & (
            self.switching.running < self.switching.opening + self.switching.closing
        )
        if self.switching.keeps_depots:  # every period has the same states, and any depot may idle
            used, may_idle = (
                [distinct(np.vstack([self._kept, common]))] * len(used),
                met.any(axis=0),
            )
        by_period, usable = [], []
        for front, own in zip(fronts, used, strict=True):
            states = _with_idle_depots(own, may_idle)
            if states is None:
                states = distinct(np.vstack([own, common]))
            fits = (~states).astype(np.float32) @ front.depots.T == 0
            rows = fits.any(axis=1) & (states.sum(axis=1) <= self.switching.most_open)
            points = front.points.copy()
            points[:, 0] -= front.depots @ self.switching.running
            own_states = PeriodStates(
                states, fits, states @ self.switching.running, points, front.set_hashes
            )
            by_period.append(own_states)
            usable.append(rows)
        if self.switching.keeps_depots:
            usable = [np.all(usable, axis=0)] * len(usable)
        return [own_states.only(rows) for own_states, rows in zip(by_period, usable, strict=True)]

    def best_through(
        self, by_period: Sequence[PeriodStates], weights: np.ndarray
    ) -> list[np.ndarray]:
        """For each period, weighting and state: the value of the best plan with that state."""
        own, steps = self._values(by_period, weights)
        ahead = self._forward(own, steps, weights)
        behind = [np.zeros_like(own[-1])]
        for values, step in zip(own[:0:-1], steps[:0:-1], strict=True):
            behind.append(_after_step(values + behind[-1], step.T, weights))
        return [before + after for before, after in zip(ahead, behind[::-1], strict=True)]

    def best_states(self, by_period: Sequence[PeriodStates], weights: np.ndarray) -> np.ndarray:
        """For each weighting and period: the state of the best plan."""
        own, steps = self._values(by_period, weights)
        chosen = np.empty((len(weights), len(by_period)), np.int64)
        onward: np.ndarray | float = 0.0
        for period, values in reversed(list(enumerate(self._forward(own, steps, weights)))):
            chosen[:, period] = (values + onward).argmin(axis=1)
            onward = (
                np.maximum(weights[:, :1], _LEAST_PRICE) * steps[period][:, chosen[:, period]].T
            )
        return chosen

    def best_plans(self, fronts: Sequence[PeriodFront], weights: np.ndarray) -> PlanChoices:
        """The best plan for each weighting."""
        if not self.switching.links_periods:
            rows = [(front.points @ weights.T).argmin(axis=0) for front in fronts]
            states = [front.depots[own] for front, own in zip(fronts, rows, strict=True)]
        else:
            by_period = self.period_states(fronts)
            pairs = list(zip(by_period, self.best_states(by_period, weights).T, strict=True))
            states = [own_states.states[own] for own_states, own in pairs]
            rows = [
                np.where(own_states.fits[own], weights @ own_states.points.T, np.inf).argmin(axis=1)
                for own_states, own in pairs
            ]
        return PlanChoices(np.stack(rows, axis=1), np.stack(states, axis=1))

    def _values(
        self, by_period: Sequence[PeriodStates], weights: np.ndarray
    ) -> tuple[list[np.ndarray], list[np.ndarray]]:
        """Each period's best value by weighting and state, and the costs of the steps into it."""
        own = []
        for own_states in by_period:
            values = weights @ own_states.points.T
            order = np.argsort(own_states.set_hashes, kind="stable")
            firsts = np.flatnonzero(np.diff(own_states.set_hashes[order], prepend=-1))
            by_set = np.minimum.reduceat(values[:, order], firsts, axis=1)
            fits = own_states.fits[:, order[firsts]]
            least = np.where(fits, by_set[:, None, :], np.inf).min(axis=2)
            own.append(least + weights[:, :1] * own_states.state_costs)
        return own, self.steps_into(by_period)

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
    prices = np.maximum(weights[:, 0], _LEAST_PRICE)
    _relax(np.ascontiguousarray(values), np.ascontiguousarray(costs), prices, least)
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
