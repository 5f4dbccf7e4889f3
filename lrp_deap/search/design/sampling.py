"""A few periods that stand for many, when depots and fleets are compared.

Days differ in where their orders lie as well as in their size. So a sample is *balanced*: its
weighted estimate matches that of all periods, for many different sets of depots.
"""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np

from lrp_deap import repeatable
from lrp_deap.model.balancing import balanced_sample
from lrp_deap.search.depots.charges import group_charges
from lrp_deap.search.depots.estimate import mean_estimate
from lrp_deap.search.depots.pool import Pool
from lrp_deap.search.design.design import Sample
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.period.weighted import WeightedPeriod

SETS = 40  # of depots, on which the sample is balanced
LEAST_PER_STAGE = 3
HEAVY = (0.5, 0.7, 0.85)  # quantiles of the periods' demand, above which it may overflow


class Sampler:
    """Draws samples of one horizon.

    It `overflows` if a carrier can take what a depot has no room for. Small depots then do for any
    period, and a few heavy ones decide what they cost.
    """

    def __init__(self, horizon: Horizon) -> None:
        depots, rng = horizon.periods[0].depots, np.random.default_rng(0)
        sets = rng.random((SETS, depots)) < repeatable.geomspace(1 / depots, 1, SETS)[:, None]
        sets[np.arange(SETS), rng.integers(depots, size=SETS)] = True
        busy = [horizon.periods[index] for index in horizon.busy]
        self.overflows = any(
            period.optional.any() and period.depot_capacities.min() < period.demand
            for period in busy
        )
        heavy = np.quantile([own.demand for own in busy], HEAVY) if self.overflows else np.empty(0)
        self._horizon, self._features = horizon, cache(partial(_features, horizon, sets, heavy))

    def by_stage(self, count: int) -> Sample:
        """Choose about `count` periods in all, which stand for those of their stages."""
        horizon, sample = self._horizon, Sample()
        for stage in horizon.switching.stages:
            busy = [index for index in stage if horizon.periods[index].size]
            own = max(LEAST_PER_STAGE, round(count * len(busy) / len(horizon.busy)))
            sample |= self.of(busy, own) if busy else {stage.start: 1.0}
        return sample

    def of(self, indices: Sequence[int], count: int) -> Sample:
        """Choose about `count` of these busy periods.

        The peak may limit a design, so it is added, and stands only for itself.
        """
        horizon = self._horizon
        if len(indices) <= count + 1:
            return dict.fromkeys(indices, 1.0)
        peak = max(indices, key=lambda k: horizon.periods[k].demand)
        rest = [index for index in indices if index != peak]
        repeats = np.array([horizon.periods[index].repeats for index in rest])
        features = np.array(list(map(self._features, rest))) / repeats[:, None]
        shares = balanced_sample(features, repeats, count)
        sample = {rest[k]: share * repeats.sum() / repeats[k] for k, share in shares.items()}
        return dict(sorted((sample | {peak: 1.0}).items()))


def pool_for(horizon: Horizon, sample: Sample, weights: np.ndarray) -> Pool:
    """Make an empty pool, which estimates each stage by the mean of its sampled periods."""
    estimators, times = [], []
    for stage in horizon.switching.stages:
        own = {index: sample[index] for index in stage if index in sample}
        estimates = [horizon.estimate(k, horizon.weighted_with(k, weights, None)) for k in own]
        # The depots must reach the customers of all periods, also of those that are left out.
        reaches = np.vstack([horizon.groups[index].reaches for index in stage])
        estimators.append(mean_estimate(estimates, np.array([*own.values()]), reaches))
        times.append(sum(own.values()))
    return Pool(estimators, times, horizon.switching)


def _features(horizon: Horizon, sets: np.ndarray, heavy: np.ndarray, index: int) -> np.ndarray:
    """Give a period's sizes, and its estimated cost from each of these sets of depots.

    The sizes include its excess over each `heavy` demand, or a sample would have only usual days.
    """
    period, groups = horizon.periods[index], horizon.groups[index]
    groups = groups._replace(out_of_reach=np.zeros_like(groups.out_of_reach))
    charges = group_charges(WeightedPeriod(period, np.eye(3)[0]), groups)
    sizes = period.repeats * np.array(
        [1, period.size, period.demand, *(period.demand - heavy).clip(0)]
    )
    costs = [charges[flags].min(axis=0).sum() for flags in sets]
    return np.append(sizes, costs)
