"""How the estimate errs: a Bayesian linear regression on the short runs so far."""

from collections.abc import Sequence

import numpy as np

from lrp_deap import repeatable
from lrp_deap.search.depots.pool import PeriodSet, Pool

# How far the estimate is expected to be off, as shares of the routes' value: through a set's
# depots, through its tightness, and for no reason that other sets share.
DEPOT_ERROR, TIGHTNESS_ERROR, OWN_ERROR = 0.015, 0.04, 0.005
SLOPE_ERROR = 0.25  # as a share of the estimate's own differences
FIRST_RUN_ERROR = 0.03  # later runs start from better routes
WORST_ERROR = 0.1  # a run that is further off says no more
# How much short runs of one set differ. That varies widely, so the likeliest of these is taken.
NOISES = repeatable.geomspace(0.006, 0.04, 7)
USUAL_NOISE = 0.01


class ErrorModel:
    """`values` has what the `entries` gave, which are in the order that they were run.

    ErrorModel are measured against the routes' value in the design `best`.
    """

    def __init__(
        self, pool: Pool, entries: Sequence[PeriodSet], values: np.ndarray, best: np.ndarray
    ) -> None:
        self._pool, periods = pool, np.arange(len(best))
        self.scales = np.abs(values[periods, best])[:, None]
        scales = np.where(self.scales > 0, self.scales, 1.0)
        when, rows = np.array(entries).T
        errors = (values[when, rows] - pool.estimates[when, rows]) / scales[when, 0]
        self._typical, earliness = np.zeros_like(scales), np.empty(len(when))
        for period in np.unique(when):
            own = when == period
            self._typical[period] = np.median(errors[own])
            earliness[own] = FIRST_RUN_ERROR / np.arange(1, own.sum() + 1)
        errors = np.clip(errors - self._typical[when, 0], -WORST_ERROR, WORST_ERROR)

        estimates = np.where(np.isfinite(pool.estimates), pool.estimates, 0)
        varying = pool.sets.any(axis=0) & ~pool.sets.all(axis=0)
        usual_count = max(1.0, pool.sets[rows].sum(axis=1).mean())
        self._by_depot = pool.sets[:, varying] * DEPOT_ERROR / usual_count**0.5
        self._by_period = np.stack(
            [
                SLOPE_ERROR * np.clip((estimates - estimates[periods, best, None]) / scales, -1, 1),
                [TIGHTNESS_ERROR * estimator.tightness(pool.sets) for estimator in pool.estimators],
                np.full(estimates.shape, WORST_ERROR),
            ],
            axis=2,
        )
        seen = np.column_stack([earliness, self._by_period[when, rows], self._by_depot[rows]])
        self._fit(seen, errors)

    def _fit(self, seen: np.ndarray, errors: np.ndarray) -> None:
        """Each coefficient has a standard normal prior."""
        self._axes, strengths, by_run = np.linalg.svd(seen.T, full_matrices=False)
        along = by_run @ errors
        variances = NOISES[:, None] ** 2
        surprise = (
            (
                along**2 / (variances + strengths**2) + repeatable.log(1 + strengths**2 / variances)
            ).sum(axis=1)
            + (errors @ errors - along @ along) / NOISES**2
            + len(errors) * repeatable.log(NOISES**2)
            + 2 * repeatable.log(NOISES / USUAL_NOISE) ** 2
        )
        self._noise = NOISES[surprise.argmin()]
        total = self._noise**2 + strengths**2
        self._mean = self._axes @ (strengths * along / total)
        self._settled = 1 - self._noise / total**0.5  # how much of the prior's spread is gone

    def draw(self, rng: np.random.Generator) -> np.ndarray:
        """The routes' value by period and set, under one draw of the errors."""
        prior = rng.standard_normal(len(self._mean))
        return self._foreseen(
            self._mean + prior - self._axes @ (self._settled * (prior @ self._axes))
        )

    def expected(self, measured: np.ndarray) -> np.ndarray:
        """What the regression expects, moved towards what was measured."""
        trust = (OWN_ERROR / self._noise) ** 2
        return (1 - trust) * self._foreseen(self._mean) + trust * measured

    def _foreseen(self, coefficients: np.ndarray) -> np.ndarray:
        errors = self._by_period @ coefficients[1:4] + self._by_depot @ coefficients[4:]
        return self._pool.estimates + self.scales * (self._typical + errors)
