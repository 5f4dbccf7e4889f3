"""Short runs of the most promising schedules.

A regression on the runs so far learns how the estimate errs, and picks the next schedule to run.
"""

from collections.abc import Sequence

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.pool import Pool
from lrp_deap.search.jobs import SHAKING, Job, Routing
from lrp_deap.search.period import NO_TOUR
from lrp_deap.search.router import run_jobs

Entry = tuple[int, int]  # a period of the pool, and a row

SCHEDULES_WANTED = 60
LEAST_MOVES, MOST_MOVES = 15, 80  # of one run, for each customer
NEIGHBOURS = 250
# As shares of the routes' value: how far the estimate is expected to be off through a set's depots
# and through its tightness, and how much short runs of one set differ.
DEPOT_ERROR, TIGHTNESS_ERROR, RUN_NOISE = 0.02, 0.04, 0.007
SLOPE_ERROR = 0.3  # how far the estimate's differences are expected to be off, as a share
WORST_ERROR = 0.1  # a run that is further off says no more
HOPELESS = 0.05  # how far behind the best a schedule is not worth a run


class Screening:
    """`runs` has the outcome for each period and set that was tried. `starts` are by period."""

    def __init__(self, pool: Pool, starts: Sequence[Sequence[Routing]]) -> None:
        self._pool, self._starts = pool, starts
        self._size = sum(model.period.size for model in pool.models)
        self._expanded: set[int] = set()
        self.runs: dict[Entry, Routing] = {}

    def spend(self, schedules: list[np.ndarray], budget: Budget, rng: np.random.Generator) -> None:
        """Run `schedules`, and then others while the budget lasts."""
        moves = np.clip(budget.left / self._size / SCHEDULES_WANTED, LEAST_MOVES, MOST_MOVES)
        while entries := list(dict.fromkeys(e for rows in schedules for e in self._new(rows))):
            models = [self._pool.models[period] for period, _ in entries]
            jobs = [Job(self.start(e), self._pool.sets[e[1]], SHAKING, rng) for e in entries]
            size = sum(model.period.size for model in models)
            each = min(moves, budget.left / size) * size / len(jobs)
            outcomes = run_jobs([model.router for model in models], jobs, each, budget)
            self.runs.update(zip(entries, outcomes, strict=True))
            affordable = budget.left > moves * self._size / 2
            schedules = self._next_schedules(budget, rng) if affordable else []

    def start(self, entry: Entry) -> Routing | np.ndarray:
        """The known routing of the period whose depots are most like the entry's."""
        period, flags = entry[0], self._pool.sets[entry[1]]
        own = sorted((r for (t, _), r in self.runs.items() if t == period), key=lambda r: r.value)
        known = [*self._starts[period], *own[:8]]
        return min(known, key=lambda run: (run.depots != flags).sum()) if known else NO_TOUR

    def _new(self, rows: np.ndarray) -> list[Entry]:
        entries = ((period, int(row)) for period, row in enumerate(rows))
        return [e for e in entries if e not in self.runs and self._pool.models[e[0]].period.size]

    def _next_schedules(self, budget: Budget, rng: np.random.Generator) -> list[np.ndarray]:
        """Each is the best that has something new, under one draw from the posterior."""
        pool = self._pool
        measured = pool.schedules(measured_values(pool, self.runs), budget)
        self._expand(measured.rows[:5], budget, rng)
        errors = _Errors(pool, self.runs, measured.rows[0])
        limit = measured.values[0] + errors.scales.sum() * HOPELESS * (1 + 8 / len(measured.rows))
        limit = limit if any(run.feasible for run in self.runs.values()) else np.inf
        chosen: list[np.ndarray] = []
        while len({entry for rows in chosen for entry in self._new(rows)}) < budget.width:
            taken = {entry for rows in chosen for entry in self._new(rows)}
            foreseen = pool.schedules(errors.draw(rng), budget)
            hopeful = foreseen.rows[foreseen.values < limit]
            rows = next((rows for rows in hopeful if not taken.issuperset(self._new(rows))), None)
            if rows is None:
                break
            chosen.append(rows)
        return chosen

    def _expand(self, schedules: np.ndarray, budget: Budget, rng: np.random.Generator) -> None:
        """Add the neighbours of the first set of these schedules that has not had its turn."""
        pool = self._pool
        for rows in schedules:
            for model, row in zip(pool.models, rows.tolist(), strict=True):
                if row not in self._expanded and model.period.size:
                    self._expanded.add(row)
                    most = min(NEIGHBOURS // len(pool.models), pool.most_sets - len(pool.sets))
                    if most > 0:
                        pool.add(model.neighbours(pool.sets[row], most, rng), budget)
                    return


def measured_values(pool: Pool, runs: dict[Entry, Routing]) -> np.ndarray:
    """The routes' value by period and set: infinite without a run, unless there is no customer."""
    values = pool.estimates.copy()
    values[[model.period.size > 0 for model in pool.models]] = np.inf
    for (period, row), run in runs.items():
        values[period, row] = run.value - pool.models[period].router.depot_prices @ run.depots
    return values


class _Errors:
    """A Bayesian linear regression of the estimate's errors, around the schedule `best`."""

    def __init__(self, pool: Pool, runs: dict[Entry, Routing], best: np.ndarray) -> None:
        self._pool, values, periods = pool, measured_values(pool, runs), np.arange(len(best))
        self.scales = np.abs(values[periods, best])[:, None]
        scales = np.where(self.scales > 0, self.scales, 1.0)
        when, rows = np.array(list(runs)).T
        errors = (values[when, rows] - pool.estimates[when, rows]) / scales[when, 0]
        self._typical = np.zeros_like(scales)
        for period in np.unique(when):
            self._typical[period] = np.median(errors[when == period])
        errors = np.clip(errors - self._typical[when, 0], -WORST_ERROR, WORST_ERROR)
        estimates = np.where(np.isfinite(pool.estimates), pool.estimates, 0)
        varying = pool.sets.any(axis=0) & ~pool.sets.all(axis=0)
        self._by_depot = (
            pool.sets[:, varying] * DEPOT_ERROR / pool.sets[rows].sum(axis=1).mean() ** 0.5
        )
        self._others = np.stack(
            [
                SLOPE_ERROR * np.clip((estimates - estimates[periods, best, None]) / scales, -1, 1),
                [TIGHTNESS_ERROR * model.tightness(pool.sets) for model in pool.models],
                np.full(estimates.shape, WORST_ERROR),
            ],
            axis=2,
        )
        seen = np.hstack([self._others[when, rows], self._by_depot[rows]]) / RUN_NOISE
        precision = seen.T @ seen + np.eye(seen.shape[1])
        self._mean = np.linalg.solve(precision, seen.T @ errors / RUN_NOISE)
        self._root = np.linalg.cholesky(precision).T

    def draw(self, rng: np.random.Generator) -> np.ndarray:
        """The routes' value by period and set, under one draw of the errors."""
        draw = self._mean + np.linalg.solve(self._root, rng.standard_normal(len(self._mean)))
        errors = self._typical + self._others @ draw[:3] + self._by_depot @ draw[3:]
        return self._pool.estimates + self.scales * errors
