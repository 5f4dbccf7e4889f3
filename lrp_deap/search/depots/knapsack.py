"""The cheapest set of depots that can ship a demand, when each depot has a price of its own."""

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
    rates: np.ndarray  # the price of a unit of capacity
    buckets: np.ndarray  # the price and the capacity of the best set for each range of capacities
    sources: np.ndarray  # by place in `order` and bucket: the bucket that adding the depot left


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
        item, place = order[index], index
        while place > 0 and keys[order[place - 1]] > keys[item]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = item


@inner_kernel
def choose_depots(knapsack: Knapsack, prices: np.ndarray, chosen: np.ndarray) -> int:
    """Set the flags of `chosen`, and return the number of tries.

    If too many would open, all get the least surcharge that leaves few enough.
    """
    if _cheapest_cover(knapsack, prices, 0.0, chosen) <= knapsack.most_open:
        return 1
    low, high, surcharge = 0.0, np.inf, 1e-300
    for price in prices:
        surcharge += abs(price) / len(prices)
    for tries in range(2, SURCHARGE_TRIES):
        count = _cheapest_cover(knapsack, prices, surcharge, chosen)
        if count == knapsack.most_open and high < np.inf:
            return tries
        low, high = (surcharge, high) if count > knapsack.most_open else (low, surcharge)
        surcharge = min(4 * surcharge, (low + high) / 2)
    _cheapest_cover(knapsack, prices, min(high, 4 * surcharge), chosen)
    return SURCHARGE_TRIES


@shared_kernel
def _cheapest_cover(
    knapsack: Knapsack, prices: np.ndarray, surcharge: float, chosen: np.ndarray
) -> int:
    """Take the depots that pay, and cover the rest of the demand. Returns their number."""
    rest, count = knapsack.demand, 0
    for depot in range(len(prices)):
        price, capacity = prices[depot] + surcharge, knapsack.capacities[depot]
        chosen[depot] = knapsack.forced[depot] or price < 0
        knapsack.rates[depot] = np.inf if chosen[depot] or capacity <= 0 else price / capacity
        rest -= capacity * chosen[depot]
        count += chosen[depot]
    if rest > 0:
        sort_again(knapsack.order, knapsack.rates)
        last, bucket = _fill_buckets(knapsack, rest)
        for place in range(last, -1, -1):
            source = bucket if place == last else knapsack.sources[place, bucket]
            if source >= 0:
                chosen[knapsack.order[place]], bucket = True, source
                count += 1
    return count


@inner_kernel
def _fill_buckets(knapsack: Knapsack, rest: float) -> tuple[int, int]:
    """Dynamic programming: the place of the best cover's last depot, and the bucket before it.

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
    for place in range(len(rates)):
        depot = knapsack.order[place]
        if rates[depot] == np.inf:
            break
        for bucket in range(BUCKETS):
            knapsack.sources[place, bucket] = -1
        for bucket in range(BUCKETS - 1, -1, -1):
            price = buckets[bucket, 0] + rates[depot] * capacities[depot]
            if price >= best:
                continue
            filled = buckets[bucket, 1] + capacities[depot]
            if filled >= rest:
                best, last, before = price, place, bucket
                continue
            reached = min(int(filled / rest * BUCKETS), BUCKETS - 1)
            if price - buckets[reached, 0] <= worth * (filled - buckets[reached, 1]):
                buckets[reached, 0], buckets[reached, 1] = price, filled
                knapsack.sources[place, reached] = bucket
    return last, before
