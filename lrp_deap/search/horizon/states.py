"""The best plans that the periods' fronts make up, by dynamic programming over their states."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lrp_deap.search.depots.sets import distinct
from lrp_deap.search.depots.switching import Switching
from lrp_deap.search.depots.trellis import Trellis
from lrp_deap.search.period.front import PeriodFront

MOST_CANDIDATES = 256


class PlanChoices(NamedTuple):
    """For each plan and period, the row in that period's front and the flags of open depots."""

    solutions: np.ndarray
    open_depots: np.ndarray


class PeriodStates(NamedTuple):
    """A period's states. `fits[s, r]` says whether solution r of its front can run in state s."""

    states: np.ndarray
    fits: np.ndarray
    running: np.ndarray  # what each state's depots add to the objectives
    points: np.ndarray  # the solutions' objectives, without their depots
    set_hashes: np.ndarray  # of the solutions' sets of depots

    def only(self, rows: np.ndarray) -> "PeriodStates":
        return PeriodStates(self.states[rows], self.fits[rows], self.running[rows], *self[3:])


class StateGraph:
    """A state is a set of open depots. `switching` prices the steps between states."""

    def __init__(self, switching: Switching) -> None:
        self.switching = switching
        self._kept = np.empty((0, len(switching.at_start)), dtype=bool)

    def remember(self, sets: Sequence[np.ndarray]) -> None:
        """Note the depots of solutions that were made to run in one plan, for `keep_depots`."""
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
            self.switching.running[..., 0].min(axis=0)
            < self.switching.opening + self.switching.closing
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
            running = states @ front.period.network.running
            own_states = PeriodStates(states, fits, running, front.route_points, front.set_hashes)
            by_period.append(own_states)
            usable.append(rows)
        if self.switching.keeps_depots:
            usable = [np.all(usable, axis=0)] * len(usable)
        return [own_states.only(rows) for own_states, rows in zip(by_period, usable, strict=True)]

    def best_through(
        self, by_period: Sequence[PeriodStates], weights: np.ndarray
    ) -> list[np.ndarray]:
        """For each period, weighting and state: the value of the best plan with that state."""
        return list(map(self._trellis(by_period, weights).through, range(len(by_period))))

    def best_states(self, by_period: Sequence[PeriodStates], weights: np.ndarray) -> np.ndarray:
        """For each weighting and period: the state of the best plan."""
        return self._trellis(by_period, weights).best_paths()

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

    def _trellis(self, by_period: Sequence[PeriodStates], weights: np.ndarray) -> Trellis:
        """Value each state by its depots and the best solution that can run in it."""
        own = []
        for own_states in by_period:
            values = weights @ own_states.points.T
            order = np.argsort(own_states.set_hashes, kind="stable")
            firsts = np.flatnonzero(np.diff(own_states.set_hashes[order], prepend=-1))
            by_set = np.minimum.reduceat(values[:, order], firsts, axis=1)
            fits = own_states.fits[:, order[firsts]]
            least = np.where(fits, by_set[:, None, :], np.inf).min(axis=2)
            own.append(least + weights @ own_states.running.T)
        first, *steps = self.steps_into(by_period)
        own[0] += weights[:, :1] * first
        return Trellis(own, steps, weights[:, 0])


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
    ranks = values.argsort(axis=1, kind="stable").argsort(axis=1)
    return np.sort(np.argsort(ranks.min(axis=0), kind="stable")[:count])
