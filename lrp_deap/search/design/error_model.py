"""How the estimate errs: a Bayesian linear regression on the trials so far."""

import numpy as np

from lrp_deap.search.depots.pool import Pool
from lrp_deap.search.params import Params


class ErrorModel:
    """Learns from `values`, which are by stage and set, and finite where there was a trial.

    An error is a share of the routes' value in the design `best`. It is explained by the set's
    depots, and by how far its estimate is from that of `best`.
    """

    def __init__(self, pool: Pool, values: np.ndarray, best: np.ndarray, params: Params) -> None:
        self._pool, self._params, stages = pool, params, np.arange(len(best))
        estimates = np.where(np.isfinite(pool.estimates), pool.estimates, 0)
        at_best = np.where(np.isfinite(values), values, estimates)[stages, best, None]
        self.scales = np.abs(at_best)
        scales = np.where(self.scales > 0, self.scales, 1.0)
        when, rows = np.nonzero(np.isfinite(values) & (self.scales > 0))
        errors = (values[when, rows] - estimates[when, rows]) / scales[when, 0]
        self._typical = np.zeros_like(scales)
        for stage in np.unique(when):
            self._typical[stage] = np.median(errors[when == stage])
        errors = np.clip(errors - self._typical[when, 0], -params.worst_error, params.worst_error)

        varying = pool.sets.any(axis=0) & ~pool.sets.all(axis=0)
        usual_count = max(1.0, pool.sets[best].sum(axis=1).mean())
        self._by_depot = pool.sets[:, varying] * params.depot_error / usual_count**0.5
        differences = np.clip((estimates - estimates[stages, best, None]) / scales, -1, 1)
        self._by_slope = params.slope_error * differences
        shared = np.full(len(errors), params.worst_error)
        self._fit(
            np.column_stack([shared, self._by_slope[when, rows], self._by_depot[rows]]), errors
        )

    def _fit(self, seen: np.ndarray, errors: np.ndarray) -> None:
        """Each coefficient has a standard normal prior."""
        self._axes, strengths, by_trial = np.linalg.svd(seen.T, full_matrices=False)
        total = self._params.noise**2 + strengths**2
        self._mean = self._axes @ (strengths * (by_trial @ errors) / total)
        self._settled = 1 - self._params.noise / total**0.5  # the prior's spread that is gone

    def draw(self, rng: np.random.Generator) -> np.ndarray:
        """Give the routes' value by stage and set, under one draw of the errors."""
        prior = rng.standard_normal(len(self._mean))
        return self._foreseen(
            self._mean + prior - self._axes @ (self._settled * (prior @ self._axes))
        )

    def expected(self, values: np.ndarray) -> np.ndarray:
        """Give the trials' values, moved towards the regression's as far as luck explains them.

        Depots that can only just ship the demand may make a short trial go wildly wrong.
        """
        trust = self._params.trust
        foreseen = np.nan_to_num(self._foreseen(self._mean))
        worst = foreseen + self._params.worst_error * self.scales
        values = np.where(np.isfinite(values), np.minimum(values, worst), values)
        return trust * values + (1 - trust) * foreseen

    def _foreseen(self, coefficients: np.ndarray) -> np.ndarray:
        errors = self._by_slope * coefficients[1] + self._by_depot @ coefficients[2:]
        errors += self._params.worst_error * coefficients[0]
        return self._pool.estimates + self.scales * (self._typical + errors)
