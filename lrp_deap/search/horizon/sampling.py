"""A few periods that stand for many, when depots and fleets are compared.

Days differ in where their orders lie as well as in their size. So a sample is *balanced*: its
weighted estimate matches that of all periods, for many different sets of depots.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lrp_deap import repeatable
from lrp_deap.search.depots.charges import group_charges
from lrp_deap.search.depots.groups import binding_reaches
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.period.weighted import WeightedPeriod


class Balancing(NamedTuple):
    sets: int = 40  # of depots, on which the sample is balanced
    passes: int = 3  # in which each member may give way to a better one
    ridge: float = 1e-3  # keeps the weights near each other
    least_weight: float = 0.3  # as a share of the mean
    least_per_stage: int = 3
    most_far_periods: int = 3  # that are taken for their hard-to-reach customers


BALANCING = Balancing()


def sample_of(horizon: Horizon, count: int) -> Horizon:
    """Make a horizon of about `count` periods, which stand for those of their stages."""
    times: dict[int, float] = {}
    for stage in horizon.switching.stages:
        if busy := [index for index in stage if horizon.periods[index].size]:
            own = max(BALANCING.least_per_stage, round(count * len(busy) / len(horizon.busy)))
            times |= balanced_sample(horizon, busy, own)
        else:
            times[stage.start] = 1.0
    return horizon.sampled(times)


def balanced_sample(
    horizon: Horizon, indices: Sequence[int], count: int, limiting: Sequence[int] = ()
) -> dict[int, float]:
    """Choose about `count` of these busy periods, and give how many times each is to count.

    Those that may limit a design are added, and stand only for themselves: the `limiting` ones,
    the peak, and some with customers whom few depots reach.
    """
    certain = {*limiting, max(indices, key=lambda k: horizon.periods[k].demand)}
    certain.update(_with_far_customers(horizon, indices, certain))
    rest = [index for index in indices if index not in certain]
    if len(rest) <= count:
        return dict.fromkeys(indices, 1.0)
    repeats = np.array([horizon.periods[index].repeats for index in rest])
    features = np.array([_features(horizon, index) for index in rest]) / repeats[:, None]
    if horizon.ownership.is_choice:
        # A fleet pays by how often the work is above some level, and not by its mean.
        work = features[:, -1:]
        levels = np.quantile(work, np.linspace(0.1, 0.9, 9))
        features = np.hstack([features, np.repeat(1.0 + (work > levels), 4, axis=1)])
    mean = repeats @ features / repeats.sum()
    features = features[:, mean > 0] / mean[mean > 0]
    rows = _balanced_rows(features - 1, count)
    times = _weights(features[rows]) * repeats.sum() / repeats[rows]
    sample = dict.fromkeys(certain, 1.0) | {rest[k]: t for k, t in zip(rows, times, strict=True)}
    return dict(sorted(sample.items()))


def _with_far_customers(horizon: Horizon, indices: Sequence[int], had: set[int]) -> list[int]:
    """Choose periods whose customers rule out the sets of depots that those of all periods do."""
    reaches = binding_reaches(np.vstack([horizon.groups[index].reaches for index in indices]))
    has = np.array(
        [(reaches[:, None] == horizon.groups[k].reaches).all(axis=2).any(axis=1) for k in indices]
    )
    worth = ~has[np.isin(indices, list(had))].any(axis=0) / reaches.sum(axis=1)
    chosen: list[int] = []
    while worth.any() and len(chosen) < BALANCING.most_far_periods:
        chosen.append(row := int((has @ worth).argmax()))
        worth[has[row]] = 0
    return [indices[row] for row in chosen]


def _features(horizon: Horizon, index: int) -> np.ndarray:
    """Give a period's size, and its estimated cost and CO2 from some sets of depots."""
    period, rng = horizon.periods[index], np.random.default_rng(0)
    chances = repeatable.geomspace(1 / period.depots, 1, BALANCING.sets)[:, None]
    sets = rng.random((BALANCING.sets, period.depots)) < chances
    sets[np.arange(len(sets)), rng.integers(period.depots, size=len(sets))] = True
    sizes = period.repeats * np.array([1, period.size, period.demand])
    features = [np.repeat(sizes, BALANCING.sets // 8)]
    for weights in np.eye(3)[::2]:
        groups = horizon.groups[index]
        groups = groups._replace(out_of_reach=np.zeros_like(groups.out_of_reach))
        charges = group_charges(WeightedPeriod(period, weights), groups)
        features.append(np.array([charges[flags].min(axis=0).sum() for flags in sets]))
    return np.concatenate(features)


def _balanced_rows(deviations: np.ndarray, count: int) -> list[int]:
    """Choose rows whose deviations from the mean nearly cancel out."""
    rows: list[int] = []
    for turn in range(count * (1 + BALANCING.passes)):
        rows = rows[1:] if turn >= count else rows
        misfits = ((deviations[rows].sum(axis=0) + deviations) ** 2).sum(axis=1)
        misfits[rows] = np.inf
        rows.append(int(misfits.argmin()))
    return rows


def _weights(features: np.ndarray) -> np.ndarray:
    """Give the rows nearly equal weights, under which each feature's sum is nearer still to 1."""
    count, width = features.shape
    even = np.full(count, 1 / count)
    gram = features @ features.T / width + BALANCING.ridge * np.eye(count)
    shifts = np.linalg.solve(gram, features @ (1 - even @ features) / width)
    return np.maximum(even + shifts, BALANCING.least_weight * even)
