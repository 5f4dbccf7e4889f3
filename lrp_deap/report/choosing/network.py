"""A plan's depots over the whole horizon: whom each serves, with what, and how far away."""

from collections import Counter
from collections.abc import Mapping
from itertools import count
from typing import NamedTuple

import numpy as np

from lrp_deap.model.limits import exceeds
from lrp_deap.model.parts import Depot
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.shares import Allocation

USUAL_BANDS = (50.0, 100.0, 200.0)
COVERED = 0.9  # of the throughput, by the widest band


class DepotSummary(NamedTuple):
    """`customers` are those to whom it ships most, and `vehicles` its most of each type."""

    depot: Depot
    customers: int
    throughput: float
    vehicles: Counter[str]


def depot_summaries(scenario: Scenario, allocation: Allocation) -> list[DepotSummary]:
    customers, summaries = Counter(map(allocation.depot_of, allocation.shipped)), []
    for depot in scenario.depots:
        if uses := [use for use in allocation.depots if use.depot == depot.id]:
            vehicles: Counter[str] = Counter()
            for use in uses:
                vehicles |= Counter(use.vehicles)
            throughput = sum(use.throughput for use in uses)
            summaries.append(DepotSummary(depot, customers[depot.id], throughput, vehicles))
    return summaries


def distance_bands(allocation: Allocation) -> tuple[float, ...]:
    """Give three round numbers of km, the largest of which covers nearly all throughput."""
    pairs = sorted(pair for reach in allocation.reach.values() for pair in reach.items())
    km, sizes = np.reshape(pairs, (-1, 2)).T
    if not (sizes * km).any():
        return USUAL_BANDS
    far = km[np.searchsorted(sizes.cumsum(), COVERED * sizes.sum())] or km.max()
    if USUAL_BANDS[1] / 1.5 < far <= 1.5 * USUAL_BANDS[2]:
        return USUAL_BANDS
    steps = [(1, 2, 5)[k % 3] * 10.0 ** (k // 3) for k in range(-30, 60)]
    widest = next(k for k in count(2) if steps[k] >= far)
    return tuple(float(f"{step:g}") for step in steps[widest - 2 : widest + 1])


def share_within(reach: Mapping[float, float], km: float) -> float:
    """Give the share of a depot's throughput that goes at most so far."""
    near = sum(size for own, size in reach.items() if not exceeds(own, km))
    return near / (sum(reach.values()) or 1.0)
