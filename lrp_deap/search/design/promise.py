"""Which of a plan's decisions on depots are most in doubt, by the estimate alone."""

import numpy as np

from lrp_deap.model.plan import Plan
from lrp_deap.search.budget import Budget
from lrp_deap.search.design.design import design_like
from lrp_deap.search.design.sampling import Sampler, pool_for
from lrp_deap.search.horizon.horizon import Horizon


def by_promise(horizon: Horizon, plan: Plan, weights: np.ndarray) -> list[str]:
    """Rank the depots by the best design in which one is added or dropped, alone or in a swap."""
    pool = pool_for(horizon, Sampler(horizon).by_stage(horizon.params.sample[0]), weights)
    period, budget, rng = horizon.periods[0], Budget(horizon.threads), np.random.default_rng(0)
    planned = design_like(horizon, plan).depots.max(axis=0)
    pool.add(planned ^ np.eye(period.depots, dtype=bool), budget)
    busy = next(estimator for estimator in pool.estimators if estimator.period.size)
    pool.add(busy.neighbours(planned, horizon.params.neighbours, rng), budget)
    opening = pool.cost_weight * pool.switching.between(pool.switching.at_start[None], pool.sets)[0]
    values = (pool.estimates + pool.running @ pool.sets.T).sum(axis=0) + opening
    least = np.where(pool.sets != planned, values[:, None], np.inf).min(axis=0)
    return [period.ids[depot] for depot in np.argsort(least, kind="stable")]
