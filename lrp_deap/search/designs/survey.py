"""Finding the depots that are best for each of some weightings, by trials on a sample.

The estimate proposes designs, but it errs by more than the good ones differ. So a Gaussian process
learns its error from the trials so far, and the next trial goes to the design that could gain most.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lrp_deap import repeatable
from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.pool import Pool
from lrp_deap.search.depots.proposals import propose
from lrp_deap.search.depots.sets import distinct, has_choice, largest_depots
from lrp_deap.search.designs.trials import Trial, run_trial
from lrp_deap.search.horizon.horizon import Horizon


class Errors(NamedTuple):
    """How the estimate is expected to err, in shares of the routes' value."""

    slope: float = 0.3  # as a share of its own differences
    own: float = 0.012  # of one design. Designs that differ in few depots err alike
    alike_within: float = 5.0  # depots
    noise: float = 0.002  # of a trial
    failure: float = 0.04  # how much worse than the best a trial counts that has failed
    hope: float = 1.3  # the standard deviations by which a design is taken to be better


ERRORS = Errors()
PROPOSING_SHARE = 0.12
NEIGHBOURS = 120  # of a leading design, that join the candidates
CANDIDATES = 600  # for each weighting, by the estimate


class Survey:
    """Compares designs under each row of `all_weights`, with routes made for `routing_weights`.

    A trial gives `moves` to each customer.
    """

    def __init__(
        self, sample: Horizon, all_weights: np.ndarray, routing_weights: np.ndarray, moves: float
    ) -> None:
        self._sample, self._all_weights = sample, all_weights
        self._routing_weights, self._moves = routing_weights, moves
        self._expanded: set[bytes] = set()
        self.trials: list[Trial] = []

    def run(
        self,
        likelihoods: Sequence[float],
        known: Sequence[np.ndarray],
        budget: Budget,
        rng: np.random.Generator,
    ) -> None:
        """Try the `known` designs, and then others. A weighting counts by its likelihood."""
        sample = self._sample
        largest = np.tile(largest_depots(sample.periods[0]), (len(sample.periods), 1))
        weighted = [[sample.weighted(k, w) for k in range(len(largest))] for w in self._all_weights]
        if not any(map(has_choice, weighted)):
            self._try(largest, budget, rng)
            return
        pools = [
            Pool(
                [sample.estimate(*pair) for pair in enumerate(own)],
                sample.switching,
                sample.switching.stages,
            )
            for own in weighted
        ]
        tasks = list(zip(pools, rng.spawn(len(pools)), strict=True))
        budget.divide(
            PROPOSING_SHARE, lambda task, part: propose(task[0], part, task[1]), tasks, likelihoods
        )
        for depots in known:
            self._try(depots, budget, rng)
        while not self.trials or budget.left > self._moves * sample.size / 2:
            hopes = [
                self._most_hopeful(*own, budget, rng)
                for own in zip(pools, self._all_weights, strict=True)
            ]
            gains = np.multiply([gain for gain, _ in hopes], likelihoods)
            if gains.max() <= 0:
                break
            self._try(hopes[gains.argmax()][1], budget, rng)
        if all(trial.point is None for trial in self.trials):
            self._try(largest, budget, rng)

    def best(self, weights: np.ndarray) -> Trial:
        """Give the best trial under these weights or, if all have failed, the last."""
        served = [
            (own.point @ weights, k) for k, own in enumerate(self.trials) if own.point is not None
        ]
        return self.trials[min(served)[1] if served else -1]

    def _try(self, depots: np.ndarray, budget: Budget, rng: np.random.Generator) -> None:
        if not any(np.array_equal(depots, trial.depots) for trial in self.trials):
            trial = run_trial(self._sample, depots, self._routing_weights, self._moves, budget, rng)
            self.trials.append(trial)

    def _most_hopeful(
        self, pool: Pool, weights: np.ndarray, budget: Budget, rng: np.random.Generator
    ) -> tuple[float, np.ndarray]:
        """Find the untried design that may beat the best by the largest share, and that share."""
        if not self.trials:
            return 1.0, pool.sets[pool.designs(pool.estimates, budget).rows[0]]
        self._expand(pool, self.best(weights).depots, budget, rng)
        tried = np.array([pool.rows(trial.depots, budget) for trial in self.trials])
        rows = np.vstack([tried, pool.designs(pool.estimates, budget).rows[:CANDIDATES]])
        designs, count = pool.sets[rows], len(tried)
        routes = pool.estimates[np.arange(rows.shape[1]), rows].sum(axis=1)
        routes[:count] = np.where(np.isfinite(routes[:count]), routes[:count], routes[count])
        for_depots = self._sample.switching.objectives(designs) @ weights
        estimates = routes + for_depots
        values = np.array([np.inf if t.point is None else t.point @ weights for t in self.trials])
        # Until a trial succeeds, its estimate stands in for its value.
        seen = values if np.isfinite(values).any() else estimates[:count]
        best = int(seen.argmin())
        scale = abs(seen[best] - for_depots[best]) or 1.0
        errors = (seen - estimates[:count]) / scale
        errors = np.where(np.isfinite(values), errors - errors[best], ERRORS.failure)
        firsts = [stage.start for stage in pool.stages]
        hoped = _hoped_errors(designs[:, firsts], (routes - routes[best]) / scale, errors)
        gains = (estimates[best] - estimates) / scale - hoped
        gains[(rows[:, None] == tried).all(axis=2).any(axis=1)] = -np.inf
        gain = gains.max() if np.isfinite(values).any() else repeatable.exp(gains.max())
        return gain * scale / (abs(seen[best]) or 1.0), designs[gains.argmax()]

    def _expand(
        self, pool: Pool, depots: np.ndarray, budget: Budget, rng: np.random.Generator
    ) -> None:
        """Add the neighbours of a leading design's sets to a pool, once."""
        estimator = max(pool.estimators, key=lambda own: own.period.demand)
        for flags in (sets := distinct(depots)):
            if (
                key := flags.tobytes() + estimator.weighted.weights.tobytes()
            ) not in self._expanded:
                self._expanded.add(key)
                pool.add(estimator.neighbours(flags, 1 + NEIGHBOURS // len(sets), rng), budget)


def _hoped_errors(designs: np.ndarray, estimates: np.ndarray, errors: np.ndarray) -> np.ndarray:
    """Give a hopeful guess of each design's error. The first designs have the known `errors`."""
    count, flags = len(errors), designs.reshape(len(designs), -1).astype(float)
    apart = (flags @ (1 - flags[:count]).T + (1 - flags) @ flags[:count].T) / designs.shape[1]
    slopes = ERRORS.slope * np.clip(estimates, -1, 1)
    # The constant is an error that all designs share.
    shared = (
        1
        + np.outer(slopes, slopes[:count])
        + ERRORS.own**2 * repeatable.exp(-apart / ERRORS.alike_within)
    )
    solved = np.linalg.solve(shared[:count] + ERRORS.noise**2 * np.eye(count), shared.T)
    variances = 1 + slopes**2 + ERRORS.own**2 - (shared * solved.T).sum(axis=1)
    return errors.clip(-1, 1) @ solved - ERRORS.hope * np.sqrt(np.maximum(variances, 0))
