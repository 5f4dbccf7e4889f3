"""Short runs of the most promising designs.

A regression on the runs so far learns how the estimate errs, and picks the next design to run.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.error_model import ErrorModel
from lrp_deap.search.depots.pool import PeriodSet, Pool
from lrp_deap.search.period.jobs import SHAKING, Job, PeriodSolution
from lrp_deap.search.period.period import NO_ROUTES
from lrp_deap.search.period.router import Router, run_jobs


class ScreeningEffort(NamedTuple):
    designs: int = 60  # that it aims to run
    least_moves: int = 20  # of one run, for each customer
    most_moves: int = 80
    starts: int = 8  # a run starts from the nearest of so many best solutions
    leaders: int = 5  # the designs whose sets' neighbours join the pool
    neighbours: int = 250  # in each step, over all periods
    failure_risk: float = 0.3  # added as a share of the routes' value, for a set likely to fail
    # How far behind the best a design is not worth a run; twice as far after so few runs.
    hopeless: float = 0.05
    few_runs: int = 8


SCREENING = ScreeningEffort()


class Screening:
    """`runs` has the outcome for each period and set that was tried. `starts` are by period."""

    def __init__(
        self, pool: Pool, routers: Sequence[Router], starts: Sequence[Sequence[PeriodSolution]]
    ) -> None:
        self._pool, self._routers, self._starts = pool, routers, starts
        self.size = sum(estimator.period.size for estimator in pool.estimators)
        self._expanded: set[int] = set()
        self.runs: dict[PeriodSet, PeriodSolution] = {}

    def spend(self, designs: list[np.ndarray], budget: Budget, rng: np.random.Generator) -> None:
        """Run `designs`, and then others while the budget lasts."""
        moves = np.clip(
            budget.left / self.size / SCREENING.designs,
            SCREENING.least_moves,
            SCREENING.most_moves,
        )
        while self._run(designs, moves, budget, rng) and budget.left > moves * self.size / 2:
            designs = self._next_designs(budget, rng)

    def seek_feasible(self, budget: Budget, rng: np.random.Generator) -> None:
        """Run further designs, until one is feasible or the budget is spent."""
        while budget.left > 0 and not len(feasible_designs(self._pool, self.runs, budget)):
            if not self._run(self._next_designs(budget, rng), SCREENING.least_moves, budget, rng):
                return

    def _run(
        self, designs: list[np.ndarray], moves: float, budget: Budget, rng: np.random.Generator
    ) -> bool:
        """Give `moves` for each customer to what is new in the designs, if anything is."""
        if entries := list(dict.fromkeys(e for rows in designs for e in self._new(rows))):
            routers = [self._routers[period] for period, _ in entries]
            jobs = [Job(self.start(e), self._pool.sets[e[1]], SHAKING, rng) for e in entries]
            size = sum(router.period.size for router in routers)
            each = min(moves, budget.left / size) * size / len(jobs)
            outcomes = run_jobs(routers, jobs, each, budget)
            self.runs.update(zip(entries, outcomes, strict=True))
            # A run that leaves a depot unused is also a run of the set without it.
            rows = self._pool.rows(np.array([run.depots for run in outcomes]), budget)
            for (period, _), row, run in zip(entries, rows.tolist(), outcomes, strict=True):
                if np.isfinite(self._pool.estimates[period, row]):
                    self.runs.setdefault((period, row), run)
        return bool(entries)

    def expected_values(self, budget: Budget) -> np.ndarray:
        """As `measured_values`, but with the runs' luck taken out as far as it can be told."""
        measured = measured_values(self._pool, self.runs)
        errors = self._errors(self._pool.designs(measured, budget).rows[0])
        expected = np.where(np.isfinite(measured), errors.expected(measured), np.inf)
        for entry, run in self.runs.items():
            expected[entry] = (
                expected[entry] if run.feasible else max(expected[entry], measured[entry])
            )
        return expected

    def _errors(self, best: np.ndarray) -> ErrorModel:
        return ErrorModel(self._pool, list(self.runs), measured_values(self._pool, self.runs), best)

    def start(self, entry: PeriodSet) -> PeriodSolution | np.ndarray:
        """The known solution of the period whose depots are most like the entry's."""
        period, flags = entry[0], self._pool.sets[entry[1]]
        own = sorted((r for (t, _), r in self.runs.items() if t == period), key=lambda r: r.value)
        known = [*self._starts[period], *own[: SCREENING.starts]]
        return min(known, key=lambda run: (run.depots != flags).sum()) if known else NO_ROUTES

    def _new(self, rows: np.ndarray) -> list[PeriodSet]:
        entries = ((period, int(row)) for period, row in enumerate(rows))
        return [
            e for e in entries if e not in self.runs and self._pool.estimators[e[0]].period.size
        ]

    def _next_designs(self, budget: Budget, rng: np.random.Generator) -> list[np.ndarray]:
        """Each is the best that has something new, under one draw from the posterior."""
        pool = self._pool
        measured = pool.designs(measured_values(pool, self.runs), budget)
        self._expand(measured.rows[: SCREENING.leaders], budget, rng)
        errors = self._errors(measured.rows[0])
        leniency = 1 + SCREENING.few_runs / len(measured.rows)
        limit = measured.values[0] + errors.scales.sum() * SCREENING.hopeless * leniency
        risks = self._failure_risks() * errors.scales
        limit = limit if len(feasible_designs(pool, self.runs, budget)) else np.inf
        chosen: list[np.ndarray] = []
        while len({entry for rows in chosen for entry in self._new(rows)}) < budget.runs_at_once:
            taken = {entry for rows in chosen for entry in self._new(rows)}
            foreseen = pool.designs(errors.draw(rng) + risks, budget)
            hopeful = foreseen.rows[foreseen.values < limit]
            rows = next((rows for rows in hopeful if not taken.issuperset(self._new(rows))), None)
            if rows is None:
                break
            chosen.append(rows)
        return chosen

    def _failure_risks(self) -> np.ndarray:
        """By period and set: the risk, if all runs failed, also one with as much capacity."""
        pool, risks = self._pool, np.zeros(self._pool.estimates.shape)
        settled = {period for (period, _), run in self.runs.items() if run.feasible}
        for period, row in self.runs:
            if period not in settled:
                own = pool.estimators[period].period
                room = pool.sets @ np.minimum(own.depot_capacities, own.demand)
                risks[period, room <= room[row]] = SCREENING.failure_risk
        return risks

    def _expand(self, designs: np.ndarray, budget: Budget, rng: np.random.Generator) -> None:
        """Add the neighbours of the first set of these designs that has not had its turn."""
        pool = self._pool
        for rows in designs:
            for estimator, row in zip(pool.estimators, rows.tolist(), strict=True):
                if row not in self._expanded and estimator.period.size:
                    self._expanded.add(row)
                    most = min(
                        SCREENING.neighbours // len(pool.estimators),
                        pool.most_sets - len(pool.sets),
                    )
                    if most > 0:
                        pool.add(estimator.neighbours(pool.sets[row], most, rng), budget)
                    return


def measured_values(pool: Pool, runs: dict[PeriodSet, PeriodSolution]) -> np.ndarray:
    """The routes' value by period and set: infinite without a run, unless there is no customer."""
    values = pool.estimates.copy()
    values[[estimator.period.size > 0 for estimator in pool.estimators]] = np.inf
    for (period, row), run in runs.items():
        values[period, row] = run.value - pool.estimators[period].weighted.depot_values @ run.depots
    return values


def feasible_designs(
    pool: Pool, runs: dict[PeriodSet, PeriodSolution], budget: Budget
) -> np.ndarray:
    """The designs of feasible runs alone, best first."""
    feasible = {entry: run for entry, run in runs.items() if run.feasible}
    return pool.designs(measured_values(pool, feasible), budget).rows
