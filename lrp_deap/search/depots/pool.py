"""The sets of depots under consideration, with their estimates for each stage.

Here a design is a row of the pool for each stage. Dynamic programming finds the best ones.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.estimate import CALL_MOVES, STEPS_PER_MOVE, Estimate
from lrp_deap.search.depots.sets import distinct
from lrp_deap.search.depots.switching import Switching
from lrp_deap.search.depots.trellis import Trellis

MOST_SETS_ALONE = 20_000  # for one stage
MOST_TRANSITIONS, LEAST_SETS = 600_000, 40  # stages × sets², for several
VARIED_STAGES = 12  # in which a design may be made to differ from the best


class Designs(NamedTuple):
    """Distinct designs: the best, and then those that lose least for each stage changed."""

    rows: np.ndarray
    values: np.ndarray
    losses: np.ndarray  # against the best, if all stages lost as much as the changed ones


class Pool:
    """`estimates[t, s]` is for the routes of stage t from `sets[s]`.

    Each stage has one of the `estimators`, which stands for so many `times` a period.
    """

    def __init__(
        self, estimators: Sequence[Estimate], times: Sequence[float], switching: Switching
    ) -> None:
        self.estimators, self.times, self.switching = estimators, np.array(times), switching
        weights = estimators[0].weighted.weights
        self.cost_weight, firsts = float(weights[0]), [stage.start for stage in switching.stages]
        self.running = np.add.reduceat(switching.running @ weights, firsts)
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
        return np.array([self._rows[flags.tobytes()] for flags in sets], np.int64)

    def add(self, sets: np.ndarray, budget: Budget) -> None:
        """Add those that the pool has never had."""
        sets = distinct(sets)
        keys = (flags.tobytes() for flags in sets)
        sets = sets[[key not in self._rows and key not in self._dropped for key in keys]]
        if len(sets):
            self._rows |= {flags.tobytes(): row for row, flags in enumerate(sets, len(self.sets))}
            self.sets = np.vstack([self.sets, sets])
            fresh = [estimator(sets, budget) for estimator in self.estimators]
            self.estimates = np.hstack([self.estimates, self.times[:, None] * fresh])

    def allows(self, rows: np.ndarray) -> bool:
        """Whether the rules allow this design."""
        return bool(np.isfinite(self.estimates[np.arange(len(rows)), rows]).all())

    def depot_values(self, span: range, before: np.ndarray, after: np.ndarray | None) -> np.ndarray:
        """Give what each depot adds to a span's mean period, if it is open throughout.

        `before` and `after` are the open depots beside the span, as `Switching` takes them.
        """
        switching = self.cost_weight * self.switching.span_costs(before, after)
        return (self.running[span].sum(axis=0) + switching) / self.times[span].sum()

    def trim(self, budget: Budget) -> None:
        """If the pool is over half full, keep the sets of the best designs. Rows change."""
        if len(self.sets) > self.most_sets // 2:
            rows = self.designs(self.estimates, budget).rows
            count = max(self.most_sets // 3, len(np.unique(rows[:1])))
            kept = list(dict.fromkeys(rows.ravel().tolist()))[:count]
            self._dropped |= self._rows.keys()
            self.sets, self.estimates = self.sets[kept], self.estimates[:, kept]
            self._rows = {flags.tobytes(): row for row, flags in enumerate(self.sets)}

    def designs(self, values: np.ndarray, budget: Budget) -> Designs:
        """For each set in some of the stages, the best design that has it there.

        `values` are those of the routes, by stage and set, and infinite where there are none.
        """
        stages, switching = len(values), self.switching
        usable = np.flatnonzero(np.isfinite(values).any(axis=0))
        if not len(usable):
            return Designs(np.empty((0, stages), np.int64), np.empty(0), np.empty(0))
        sets = self.sets[usable]
        own = values[:, usable] + self.running @ sets.T
        own[0] += self.cost_weight * switching.between(switching.at_start[None], sets)[0]
        steps = [switching.between(sets, sets)] * (stages - 1) if stages > 1 else []
        trellis = Trellis(list(own[:, None]), steps, np.array([self.cost_weight]))
        varied = np.unique(np.linspace(0, stages - 1, VARIED_STAGES).round().astype(np.int64))
        through = np.vstack([trellis.through(stage) for stage in varied])
        when, which = np.nonzero(np.isfinite(through))
        order = np.argsort(through[when, which], kind="stable")
        when, which = when[order], which[order]
        paths, totals = trellis.paths_through(varied[when], which).T, through[when, which]
        changed = (paths != paths[:, :1]).sum(axis=0)
        losses = (totals - totals[:1]) * stages / np.maximum(changed, 1)
        # A sum with unrelated factors tells designs apart far faster than comparing them does.
        digests = np.cos(np.arange(stages) + 1.0).dot(paths).round(9)
        firsts = np.unique(digests, return_index=True)[1]
        order = firsts[np.lexsort([firsts, losses[firsts]])]
        work = stages * len(sets) * (len(sets) * (stages > 1) + 50)
        budget.spend(CALL_MOVES * (4 + stages // 3) + work // STEPS_PER_MOVE)
        return Designs(usable[paths.T[order]], totals[order], losses[order])
