"""Choosing one period's depots for one weighting.

Thousands of sets get a cheap estimate, and the promising ones a short run. A regression on the
runs so far learns each depot's error in the estimate, and picks the next sets to run.
"""

import numpy as np

from lrp_deap.search import depot_sets
from lrp_deap.search.budget import Budget
from lrp_deap.search.depot_estimate import DepotEstimate
from lrp_deap.search.jobs import SHAKING, Job, Routing
from lrp_deap.search.period import NO_TOUR
from lrp_deap.search.router import Router

RUNS_WANTED = 60
NEIGHBOURS = 250
MOST_CANDIDATES = 20_000
# As shares of the routes' value: how far the estimate is expected to be off through a set's depots,
# how much short runs of one set differ, and how far behind the best a set is not worth a run.
DEPOT_ERROR, RUN_NOISE, HOPELESS = 0.02, 0.007, 0.05


class Candidates:
    """The sets that have an estimate. `totals` adds the depots' own prices to it."""

    def __init__(self, router: Router, rng: np.random.Generator) -> None:
        self._router, self._rng = router, rng
        self.estimate = DepotEstimate(router)
        self._rows: dict[bytes, int] = {}
        self._expanded: set[int] = set()
        self.sets = np.empty((0, router.period.depots), dtype=bool)
        self.estimates = self.totals = np.empty(0)

    def row(self, flags: np.ndarray) -> int:
        self._add(flags[None])
        return self._rows[flags.tobytes()]

    def expand(self, row: int, budget: Budget) -> bool:
        """Add a set's neighbours, unless that was done before."""
        if row in self._expanded or len(self.sets) > MOST_CANDIDATES:
            return False
        self._expanded.add(row)
        known, period = len(self.sets), self._router.period
        self._add(depot_sets.neighbours(period, self.sets[row], NEIGHBOURS, self._rng))
        budget.spend(50 + (len(self.sets) - known) * self.estimate.moves_each)
        return True

    def _add(self, sets: np.ndarray) -> None:
        fresh = []
        for index, flags in enumerate(sets):
            if flags.tobytes() not in self._rows:
                self._rows[flags.tobytes()] = len(self._rows)
                fresh.append(index)
        if fresh:
            estimates = self.estimate(sets[fresh])
            self.sets = np.concatenate([self.sets, sets[fresh]])
            self.estimates = np.append(self.estimates, estimates)
            self.totals = np.append(
                self.totals, estimates + sets[fresh] @ self._router.depot_prices
            )


def screen_depots(
    router: Router, starts: list[Routing], budget: Budget, rng: np.random.Generator
) -> list[Routing]:
    """Spend the budget on short runs of many sets; their outcomes, best first."""
    period = router.period
    if router.uses_any_depot:
        job = Job(
            _nearest(starts, everywhere := np.ones(period.depots, bool)), everywhere, SHAKING, rng
        )
        return router.run_each([job], min(20 * period.size, budget.left), budget)
    candidates = Candidates(router, rng)
    for flags in (candidates.estimate.greedy_set(), *(start.depots for start in starts)):
        candidates.row(flags)
    _descend(candidates, budget)
    moves = np.clip(budget.left / RUNS_WANTED, 4 * period.size, 80 * period.size)
    runs: dict[int, Routing] = {}
    rows = list(dict.fromkeys(candidates.row(start.depots) for start in starts))
    rows = rows or [int(candidates.totals.argmin())]
    while rows:
        known = starts + sorted(runs.values(), key=lambda run: run.value)[:8]
        jobs = [
            Job(_nearest(known, candidates.sets[row]), candidates.sets[row], SHAKING, rng)
            for row in rows
        ]
        outcomes = router.run_each(jobs, min(moves, budget.left), budget)
        runs.update(zip(rows, outcomes, strict=True))
        rows = _next_rows(candidates, runs, budget, rng) if budget.left > moves else []
    distinct = {run.depots.tobytes(): run for run in sorted(runs.values(), key=lambda r: -r.value)}
    return sorted(distinct.values(), key=lambda run: run.value)


def _descend(candidates: Candidates, budget: Budget) -> None:
    """Search on the estimate alone, until its best few sets have no better neighbours."""
    floor = 0.7 * budget.left
    while any(
        candidates.expand(int(row), budget)
        for row in np.argsort(candidates.totals, kind="stable")[:6]
    ):
        if budget.left <= floor:
            break


def _nearest(known: list[Routing], flags: np.ndarray) -> Routing | np.ndarray:
    return min(known, key=lambda run: (run.depots != flags).sum()) if known else NO_TOUR


def _next_rows(
    candidates: Candidates, runs: dict[int, Routing], budget: Budget, rng: np.random.Generator
) -> list[int]:
    """The sets to run next: each the best under one draw from the regression's posterior."""
    ranked = sorted(runs, key=lambda row: runs[row].value)
    any(candidates.expand(row, budget) for row in ranked[:5])
    done = np.array(ranked)
    values = np.array([runs[row].value for row in ranked])
    best = ranked[0]
    # The part of the value that routes make up sets the scale of the estimate's errors.
    scale = abs(values[0] - candidates.totals[best] + candidates.estimates[best]) or 1.0
    errors = (values - candidates.totals[done]) / scale
    typical = np.median(errors)
    errors = np.minimum(errors - typical, 0.1)
    per_depot = DEPOT_ERROR / candidates.sets[best].sum() ** 0.5
    slope = 0.3 * (candidates.estimates - candidates.estimates[best]) / scale
    features = np.column_stack([candidates.sets * per_depot, slope, np.full(len(slope), 0.1)])
    seen = features[done] / RUN_NOISE
    precision = seen.T @ seen + np.eye(seen.shape[1])
    mean = np.linalg.solve(precision, seen.T @ errors / RUN_NOISE)
    root = np.linalg.cholesky(precision).T
    limit = values[0] + scale * HOPELESS * (1 + 8 / len(runs))
    limit = limit if any(run.feasible for run in runs.values()) else np.inf
    rows: list[int] = []
    for _ in range(budget.width):
        draw = mean + np.linalg.solve(root, rng.standard_normal(len(mean)))
        foreseen = candidates.totals + scale * (typical + features @ draw)
        foreseen[ranked + rows] = np.inf
        if foreseen.min() < limit:
            rows.append(int(foreseen.argmin()))
    return rows
