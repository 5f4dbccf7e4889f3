"""Opening and closing costs, and `keep_depots`: the only links between periods.

A period's *state* is its set of open depots. It holds the depots in use, and may hold idle ones
that are cheaper to keep than to close and open again.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lrp_deap.kernels.compiling import lean_kernel
from lrp_deap.model.scenario import Scenario
from lrp_deap.search.depots.sets import distinct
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
    signatures: np.ndarray  # of the routings' sets of depots

    def only(self, rows: np.ndarray) -> "PeriodStates":
        return PeriodStates(self.states[rows], self.fits[rows], self.state_costs[rows], *self[3:])


class Switching:
    def __init__(self, scenario: Scenario) -> None:
        depots = scenario.depots
        self.running = np.array([depot.cost for depot in depots])
        self.opening = np.array([depot.opening_cost for depot in depots])
        self.closing = np.array([depot.closing_cost for depot in depots])
        self.at_start = np.array([depot.open_at_start for depot in depots])
        self.most_open = scenario.max_open_depots or len(depots)
        self.keeps_depots = scenario.keep_depots
        # Whether the value of a period's routing depends on the depots that are open before it.
        self.links_periods = bool(self.opening.any() or self.closing.any() or self.keeps_depots)
        self.depot_costs_per_period = np.maximum(
            0, self.prices(self.at_start, None, len(scenario.periods))
        )
        self._kept = np.empty((0, len(depots)), dtype=bool)

    def prices(self, before: np.ndarray, after: np.ndarray | None, periods: int) -> np.ndarray:
        """What each depot adds to each period of a span, if it is open throughout or never.

        `before` and `after` are the states beside the span; after the last period there is none.
        """
        once = np.where(before, -self.closing, self.opening)
        once += 0 if after is None else np.where(after, -self.opening, self.closing)
        return self.running + once / periods

    def remember(self, sets: Sequence[np.ndarray]) -> None:
        """Note the depots of routings that were made to run in one plan, for `keep_depots`."""
        if self.keeps_depots and len(sets):
            self._kept = distinct(np.vstack([self._kept, np.any(sets, axis=0)]))

    def between(self, before: np.ndarray, after: np.ndarray) -> np.ndarray:
        """The cost of going from each state in `before` to each in `after`."""
        return (~before * self.opening) @ after.T + (before * self.closing) @ ~after.T

    def steps(self, before: np.ndarray, after: np.ndarray, price: float = 1.0) -> np.ndarray:
        """`price` × `between` from one period to the next; infinite where that is forbidden."""
        if not self.keeps_depots:
            return price * self.between(before, after)
        changes = before.astype(np.float32) @ ~after.T + (~before).astype(np.float32) @ after.T
        return np.where(changes > 0, np.inf, 0.0)

    def steps_into(self, by_period: Sequence[PeriodStates]) -> list[np.ndarray]:
        first = self.between(self.at_start[None], by_period[0].states)
        return [first, *(self.steps(a.states, b.states) for a, b in pairwise(by_period))]

    def period_states(self, fronts: Sequence[PeriodFront]) -> list[PeriodStates]:
        used = [distinct(front.depots) for front in fronts]
        met, times = np.unique(np.vstack([*used, self.at_start]), axis=0, return_counts=True)
        common = met[np.argsort(-times, kind="stable")[: MOST_CANDIDATES // 2]]
        may_idle = met.any(axis=0) & (self.running < self.opening + self.closing)
        if self.keeps_depots:  # every period has the same states, and any depot may idle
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
            rows = fits.any(axis=1) & (states.sum(axis=1) <= self.most_open)
            points = front.points.copy()
            points[:, 0] -= front.depots @ self.running
            own_states = PeriodStates(states, fits, states @ self.running, points, front.signatures)
            by_period.append(own_states)
            usable.append(rows)
        if self.keeps_depots:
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
        if not self.links_periods:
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

    def cheapest_states(self, used: np.ndarray, states: np.ndarray) -> np.ndarray:
        """For each plan and period, the cheapest open depots that include those `used`.

        Each depot is decided alone. A plan that would then have too many open keeps `states`.
        """
        plans, periods, _ = used.shape
        if self.keeps_depots:
            used = np.repeat(used.any(axis=1, keepdims=True), periods, axis=1)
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

    def cost_of(self, states: np.ndarray) -> np.ndarray:
        """For each plan, what its depots cost with these states in the periods."""
        before = np.roll(states, 1, axis=1)
        before[:, 0] = self.at_start
        costs = states @ self.running + (states & ~before) @ self.opening
        return (costs + (before & ~states) @ self.closing).sum(axis=1)

    def _values(
        self, by_period: Sequence[PeriodStates], weights: np.ndarray
    ) -> tuple[list[np.ndarray], list[np.ndarray]]:
        """Each period's best value by weighting and state, and the costs of the steps into it."""
        own = []
        for own_states in by_period:
            values = weights @ own_states.points.T
            order = np.argsort(own_states.signatures, kind="stable")
            firsts = np.flatnonzero(np.diff(own_states.signatures[order], prepend=-1))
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
