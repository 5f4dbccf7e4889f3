"""The sets of depots under consideration, with their estimates in each of some linked periods.

A *schedule* is a row of the pool for each period. Dynamic programming finds the best ones.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lrp_deap.kernels.compiling import lean_kernel
from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.estimate import CALL_MOVES, STEPS_PER_MOVE, Estimate
from lrp_deap.search.depots.sets import distinct
from lrp_deap.search.depots.switching import Switching

PeriodSet = tuple[int, int]  # one of the periods, and a row of the pool

MOST_SETS_ALONE = 20_000  # for one period
MOST_TRANSITIONS, LEAST_SETS = 600_000, 40  # periods × sets², for several
VARIED_PERIODS = 12  # in which a schedule may be made to differ from the best


class Schedules(NamedTuple):
    """Distinct schedules: the best, and then those that lose least for each period changed."""

    rows: np.ndarray
    values: np.ndarray
    losses: np.ndarray  # against the best, if all periods lost as much as the changed ones


class Pool:
    """`estimates[t, s]` is for the routes of period t from `sets[s]`."""

    def __init__(self, estimators: Sequence[Estimate], switching: Switching) -> None:
        self.estimators, self.switching = estimators, switching
        self.cost_weight = float(estimators[0].weighted.weights[0])
        self.sets = np.empty((0, estimators[0].period.depots), dtype=bool)
        self.estimates = np.empty((len(estimators), 0))
        self._rows: dict[bytes, int] = {}
        self._dropped: set[bytes] = set()
        linked = max(LEAST_SETS, int((MOST_TRANSITIONS / len(estimators)) ** 0.5))
        self.most_sets = linked if len(estimators) > 1 else MOST_SETS_ALONE

    def rows(self, sets: np.ndarray, budget: Budget) -> np.ndarray:
        """The rows of these sets, which are added if need be."""
        self._dropped.difference_update(flags.tobytes() for flags in sets)
        self.add(sets, budget)
        return np.array([self._rows[flags.tobytes()] for flags in sets])

    def add(self, sets: np.ndarray, budget: Budget) -> None:
        """Add those that the pool has never had."""
        sets = distinct(sets)
        keys = (flags.tobytes() for flags in sets)
        sets = sets[[key not in self._rows and key not in self._dropped for key in keys]]
        if len(sets):
            self._rows |= {flags.tobytes(): row for row, flags in enumerate(sets, len(self.sets))}
            self.sets = np.vstack([self.sets, sets])
            fresh = [estimator(sets, budget) for estimator in self.estimators]
            self.estimates = np.hstack([self.estimates, fresh])

    def allows(self, rows: np.ndarray) -> bool:
        """Whether the rules allow this schedule."""
        allowed = np.isfinite(self.estimates[np.arange(len(rows)), rows]).all()
        return bool(allowed and not (self.switching.keeps_depots and np.ptp(rows)))

    def trim(self, budget: Budget) -> None:
        """If the pool is over half full, keep the sets of the best schedules. Rows change."""
        if len(self.sets) > self.most_sets // 2:
            rows = self.schedules(self.estimates, budget).rows
            count = max(self.most_sets // 3, len(np.unique(rows[:1])))
            kept = list(dict.fromkeys(rows.ravel().tolist()))[:count]
            self._dropped |= self._rows.keys()
            self.sets, self.estimates = self.sets[kept], self.estimates[:, kept]
            self._rows = {flags.tobytes(): row for row, flags in enumerate(self.sets)}

    def schedules(self, values: np.ndarray, budget: Budget) -> Schedules:
        """For each set in some of the periods, the best schedule that has it there.

        `values` are those of the routes, by period and set, and infinite where there are none.
        """
        periods, switching = len(values), self.switching
        usable = np.flatnonzero(np.isfinite(values).any(axis=0))
        sets = self.sets[usable]
        own = np.ascontiguousarray(values[:, usable] + self.cost_weight * sets @ switching.running)
        own[0] += self.cost_weight * switching.between(switching.at_start[None], sets)[0]
        steps = switching.steps(sets, sets, self.cost_weight) if periods > 1 else np.empty((0, 0))
        paths, totals = _best_paths(own, steps)
        changed = (paths != paths[:, :1]).sum(axis=0)
        losses = (totals - totals[:1]) * periods / np.maximum(changed, 1)
        # A sum with unrelated factors tells schedules apart far faster than comparing them does.
        digests = np.cos(np.arange(periods) + 1.0).dot(paths).round(9)
        firsts = np.unique(digests, return_index=True)[1]
        order = firsts[np.lexsort([firsts, losses[firsts]])]
        work = periods * len(sets) * (len(sets) * (periods > 1) + 50)
        budget.spend(CALL_MOVES * (4 + periods // 3) + work // STEPS_PER_MOVE)
        return Schedules(usable[paths.T[order]], totals[order], losses[order])


def _best_paths(own: np.ndarray, steps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The best path through each set in each varied period, as columns by rising value."""
    periods, through = len(own), own.copy()
    before, after = np.zeros((2, *own.shape), np.int64)
    _best_through(own, steps, through, before, after, np.zeros_like(own))
    varied = np.unique(np.linspace(0, periods - 1, VARIED_PERIODS).round().astype(np.int64))
    when, which = np.nonzero(np.isfinite(through[varied]))
    order = np.argsort(through[varied[when], which], kind="stable")
    when, which = varied[when[order]], which[order]
    paths = np.tile(which, (periods, 1))
    for period in range(1, periods):
        later, back = when < period, periods - 1 - period
        paths[period, later] = after[period - 1, paths[period - 1, later]]
        paths[back, when > back] = before[back + 1, paths[back + 1, when > back]]
    return paths, through[when, which]


@lean_kernel
def _best_through(
    own: np.ndarray,
    steps: np.ndarray,
    through: np.ndarray,
    before: np.ndarray,
    after: np.ndarray,
    onward: np.ndarray,
) -> None:
    """For each period and set: the best schedule's value, and its sets `before` and `after`."""
    periods, sets = own.shape
    for period in range(1, periods):
        back = periods - 1 - period
        for here in range(sets):
            arriving = leaving = np.inf
            for other in range(sets if own[period, here] < np.inf else 0):
                value = through[period - 1, other] + steps[other, here]
                if value < arriving:
                    arriving, before[period, here] = value, other
            for other in range(sets if own[back, here] < np.inf else 0):
                value = steps[here, other] + own[back + 1, other] + onward[back + 1, other]
                if value < leaving:
                    leaving, after[back, here] = value, other
            through[period, here], onward[back, here] = own[period, here] + arriving, leaving
    for period in range(periods):
        for here in range(sets):
            through[period, here] += onward[period, here]
