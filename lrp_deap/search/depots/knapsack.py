"""The cheapest set of depots that can ship a demand, when each depot has a cost of its own."""

from typing import NamedTuple

import numpy as np

from lrp_deap.kernels.compiling import inner_kernel, shared_kernel

BUCKETS = 128
SURCHARGE_TRIES = 14


class Knapsack(NamedTuple):
    capacities: np.ndarray
    forced: np.ndarray
    most_open: int
    demand: float
    order: np.ndarray  # the depots by `rates`, kept between calls as it changes little
    rates: np.ndarray  # the cost of a unit of capacity
    buckets: np.ndarray  # the cost and the capacity of the best set for each range of capacities
    sources: np.ndarray  # by position in `order` and bucket: the bucket that adding the depot left


def new_knapsack(
    capacities: np.ndarray, forced: np.ndarray, most_open: int, demand: float
) -> Knapsack:
    count = len(capacities)
    tables = np.empty((BUCKETS, 2)), np.empty((count, BUCKETS), np.int16)
    return Knapsack(
        capacities, forced, most_open, demand, np.arange(count), np.empty(count), *tables
    )


@inner_kernel
def sort_again(order: np.ndarray, keys: np.ndarray) -> None:
    """Sort indices by rising key. Insertion sort is quickest for an order that is nearly right."""
    for index in range(1, len(order)):
        item, position = order[index], index
        while position > 0 and keys[order[position - 1]] > keys[item]:
            order[position] = order[position - 1]
            position -= 1
        order[position] = item


@inner_kernel
def choose_depots(knapsack: Knapsack, costs: np.ndarray, chosen: np.ndarray) -> int:
    """Set the flags of `chosen`, and return the number of tries.

    If too many would open, all get the least surcharge that leaves few enough.
    """
    if _cheapest_cover(knapsack, costs, 0.0, chosen) <= knapsack.most_open:
        return 1
    low, high, surcharge = 0.0, np.inf, 1e-300
    for cost in costs:
        surcharge += abs(cost) / len(costs)
    for tries in range(2, SURCHARGE_TRIES):
        count = _cheapest_cover(knapsack, costs, surcharge, chosen)
        if count == knapsack.most_open and high < np.inf:
            return tries
        low, high = (surcharge, high) if count > knapsack.most_open else (low, surcharge)
        surcharge = min(4 * surcharge, (low + high) / 2)
    _cheapest_cover(knapsack, costs, min(high, 4 * surcharge), chosen)
    return SURCHARGE_TRIES


@shared_kernel
def _cheapest_cover(
    knapsack: Knapsack, costs: np.ndarray, surcharge: float, chosen: np.ndarray
) -> int:
    """Take the depots that pay, and cover the rest of the demand. Returns their number."""
    rest, count = knapsack.demand, 0
    for depot in range(len(costs)):
        cost, capacity = costs[depot] + surcharge, knapsack.capacities[depot]
        chosen[depot] = knapsack.forced[depot] or cost < 0
        knapsack.rates[depot] = np.inf if chosen[depot] or capacity <= 0 else cost / capacity
        rest -= capacity * chosen[depot]
        count += chosen[depot]
    if rest > 0:
        sort_again(knapsack.order, knapsack.rates)
        last, bucket = _fill_buckets(knapsack, rest)
        for position in range(last, -1, -1):
            source = bucket if position == last else knapsack.sources[position, bucket]
            if source >= 0:
                chosen[knapsack.order[position]], bucket = True, source
                count += 1
    return count


@inner_kernel
def _fill_buckets(knapsack: Knapsack, rest: float) -> tuple[int, int]:
    """Dynamic programming: the position of the best cover's last depot, and the bucket before it.

    Capacities are added exactly, since the best sets are often the tightest. Within a bucket,
    capacity is worth the rate at which a greedy choice would complete the cover.
    """
    buckets, capacities, rates = knapsack.buckets, knapsack.capacities, knapsack.rates
    worth, filled = 0.0, 0.0
    for depot in knapsack.order:
        if filled < rest and rates[depot] < np.inf:
            worth, filled = rates[depot], filled + capacities[depot]
    for bucket in range(BUCKETS):
        buckets[bucket, 0], buckets[bucket, 1] = np.inf if bucket else 0.0, 0.0
    best, last, before = np.inf, -1, 0
    for position in range(len(rates)):
        depot = knapsack.order[position]
        if rates[depot] == np.inf:
            break
        for bucket in range(BUCKETS):
            knapsack.sources[position, bucket] = -1
        for bucket in range(BUCKETS - 1, -1, -1):
            cost = buckets[bucket, 0] + rates[depot] * capacities[depot]
            if cost >= best:
                continue
            filled = buckets[bucket, 1] + capacities[depot]
            if filled >= rest:
                best, last, before = cost, position, bucket
                continue
            reached = min(int(filled / rest * BUCKETS), BUCKETS - 1)
            if cost - buckets[reached, 0] <= worth * (filled - buckets[reached, 1]):
                buckets[reached, 0], buckets[reached, 1] = cost, filled
                knapsack.sources[position, reached] = bucket
    return last, before
