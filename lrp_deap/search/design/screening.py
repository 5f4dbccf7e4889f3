"""Comparing designs for one aim. The estimate proposes them, and short trials judge them.

The estimate errs by more than the good designs differ. So a regression learns its error from the
trials so far, and picks the next design to try.
"""

from collections.abc import Sequence

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.pool import Pool
from lrp_deap.search.depots.proposals import propose
from lrp_deap.search.design.design import Design
from lrp_deap.search.design.error_model import ErrorModel
from lrp_deap.search.design.sampling import pool_for
from lrp_deap.search.design.trials import Entry, Trials

LEAST_TRIALS = 3  # if the budget allows fewer, the estimate alone decides


class Screening:
    """Judges designs under `weights`. Other screenings may add to the same `trials`.

    Here a design is a row of the pool for each stage, and values are arrays by stage and row.
    """

    def __init__(self, trials: Trials, weights: np.ndarray) -> None:
        self.trials, self._weights, self.params = trials, weights, trials.horizon.params
        self.pool: Pool = pool_for(trials.horizon, trials.sample, weights)
        self.has_own_routes = weights is trials.weights
        self._expanded: set[int] = set()

    def run(self, known: Sequence[Design], rng: np.random.Generator, budget: Budget) -> None:
        """Try the estimate's best design and the `known` ones, and then others while it can."""
        pool, params, size = self.pool, self.params, sum(self.trials.sizes)
        for design in known:
            pool.add(design.depots, budget)
        budget.within(1 / 2, lambda part: propose(pool, params, part, rng))
        moves = self.trials.moves
        if not self.trials.made and budget.left < LEAST_TRIALS * moves * size:
            return
        designs = [*pool.designs(pool.estimates, budget).rows[:1]]
        designs += filter(pool.allows, (pool.rows(design.depots, budget) for design in known))
        while designs and budget.left > moves * size / 2:
            self.trials.run(self.untried(designs), moves, budget, rng)
            designs = self._next_designs(budget, rng)

    def entries(self, designs: Sequence[np.ndarray]) -> list[Entry]:
        """List the trials that these designs consist of."""
        pairs = (pair for rows in designs for pair in enumerate(rows.tolist()))
        busy = (pair for pair in dict.fromkeys(pairs) if self.trials.sizes[pair[0]])
        return [(stage, self.pool.sets[row].tobytes()) for stage, row in busy]

    def untried(self, designs: Sequence[np.ndarray]) -> list[Entry]:
        return [entry for entry in self.entries(designs) if entry not in self.trials.made]

    def measured(self, budget: Budget) -> tuple[np.ndarray, np.ndarray]:
        """Give the trials' values, which are infinite without one, and which trials have failed."""
        pool, made = self.pool, self.trials.made
        sets = np.frombuffer(b"".join(flags for _, flags in made), bool)
        rows = pool.rows(sets.reshape(len(made), pool.sets.shape[1]), budget)
        values = np.where(np.array(self.trials.sizes)[:, None], np.inf, pool.estimates)
        failed, own_routes = np.zeros(values.shape, bool), self.has_own_routes
        for ((stage, _), trial), row in zip(made.items(), rows, strict=True):
            failed[stage, row] = trial.point is None
            if own_routes or trial.point is not None:
                values[stage, row] = trial.value if own_routes else trial.point @ self._weights
        return np.where(np.isfinite(pool.estimates), values, np.inf), failed

    def expected(self, budget: Budget) -> tuple[np.ndarray, np.ndarray]:
        """Give the same, with the trials' luck taken out as far as it can be told."""
        values, failed = self.measured(budget)
        if self.trials.made and len(best := self.pool.designs(values, budget).rows):
            expected = ErrorModel(self.pool, values, best[0], self.params).expected(values)
            values = np.where(failed, np.maximum(expected, values), expected)
        return values, failed

    def best(self, values: np.ndarray, failed: np.ndarray, budget: Budget) -> np.ndarray:
        """Give the best design that is feasible, or else was tried, or else is the estimate's."""
        ranked = (
            self.pool.designs(own, budget).rows
            for own in (np.where(failed, np.inf, values), values, self.pool.estimates)
        )
        return next(rows[0] for rows in ranked if len(rows))

    def _next_designs(self, budget: Budget, rng: np.random.Generator) -> list[np.ndarray]:
        """Choose for each thread the best design with something new, under a draw of the errors."""
        pool, (values, failed) = self.pool, self.measured(budget)
        tried = pool.designs(values, budget)
        leaders = tried if len(tried.rows) else pool.designs(pool.estimates, budget)
        self._expand(leaders.rows, budget, rng)
        values, failed = self.measured(budget)
        errors = ErrorModel(pool, values, leaders.rows[0], self.params)
        # A stage that no trial has served needs more capacity, whatever that costs.
        served = (np.isfinite(values) & ~failed).any(axis=1)
        risks = errors.scales * self._no_larger(failed & ~served[:, None])
        hope = errors.scales.sum() * self.params.hopeless
        # How far the estimate is off here cannot be told from a few trials.
        is_known = served.all() and self.trials.count >= self.params.field / 2
        limit = leaders.values[0] + hope if is_known else np.inf
        chosen: list[np.ndarray] = []
        while len(taken := set(self.untried(chosen))) < budget.runs_at_once:
            foreseen = pool.designs(errors.draw(rng) + risks, budget)
            hopeful = foreseen.rows[foreseen.values < limit]
            rows = next((own for own in hopeful if not taken.issuperset(self.untried([own]))), None)
            if rows is None:
                break
            chosen.append(rows)
        return chosen

    def _no_larger(self, failed: np.ndarray) -> np.ndarray:
        """Flag, by stage, the sets with no more capacity than one that has failed there."""
        periods = (estimator.period for estimator in self.pool.estimators)
        rooms = np.array([np.minimum(own.depot_capacities, own.demand) for own in periods])
        rooms = rooms @ self.pool.sets.T
        return rooms <= np.where(failed, rooms, -1).max(axis=1, keepdims=True)

    def _expand(self, designs: np.ndarray, budget: Budget, rng: np.random.Generator) -> None:
        """Add the neighbours of the first set of these designs that has not had its turn."""
        pool = self.pool
        most = min(self.params.neighbours // len(pool.estimators), pool.most_sets - len(pool.sets))
        for rows in designs if most > 0 else ():
            for estimator, row in zip(pool.estimators, rows.tolist(), strict=True):
                if row not in self._expanded and estimator.period.size:
                    self._expanded.add(row)
                    pool.add(estimator.neighbours(pool.sets[row], most, rng), budget)
                    return
