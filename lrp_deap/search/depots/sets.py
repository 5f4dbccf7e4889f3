"""Sets of depots, as rows of flags: which are allowed, and which lie one step away."""

from collections.abc import Sequence

import numpy as np

from lrp_deap.search.period.period import Period
from lrp_deap.search.period.weighted import WeightedPeriod


def allowed(period: Period, sets: np.ndarray) -> np.ndarray:
    """Which sets hold the depots that must open, are few enough, and can ship what they must."""
    counts = sets.sum(axis=-1)
    room = sets @ np.minimum(period.depot_capacities, 2 * period.demand)
    within = (counts >= min(1, period.least_size)) & (counts <= period.most_open)
    return (
        within & (room >= period.least_demand * (1 - 1e-12)) & sets[..., period.forced].all(axis=-1)
    )


def distinct(sets: np.ndarray) -> np.ndarray:
    """The distinct rows in order of first appearance, far faster than `np.unique` finds them."""
    keys = np.ascontiguousarray(sets).view(f"V{sets.shape[1] * sets.itemsize}").ravel().tolist()
    return sets[list({key: row for row, key in enumerate(keys)}.values())]


def largest_depots(period: Period) -> np.ndarray:
    """The largest depots, as many as may open: allowed if any set is."""
    flags = np.zeros(period.depots, dtype=bool)
    flags[np.lexsort([-period.depot_rooms, ~period.forced])[: period.most_open]] = True
    return flags


def has_choice(weighted: WeightedPeriod, periods: Sequence[Period]) -> bool:
    """Say whether there are depots to choose for these periods, under the weights of one of them.

    There are none if all may as well open, if all must, or if no set can ship the demand.
    """
    depots = largest_depots(weighted.period)
    settled = weighted.uses_any_depot or weighted.period.forced.all()
    return not settled and all(allowed(period, depots) for period in periods)


def allowed_or_largest(period: Period, flags: np.ndarray) -> np.ndarray:
    return flags if allowed(period, flags) else largest_depots(period)


def neighbours(
    period: Period, flags: np.ndarray, nearness: np.ndarray, most: int, rng: np.random.Generator
) -> np.ndarray:
    """Draw up to `most` allowed sets that drop, add or swap a depot. Near swaps are likelier.

    Many change a second depot nearby, since one large depot often gives way only to two small ones.
    """
    nothing = period.depots
    opened, closed = np.flatnonzero(flags & ~period.forced), np.flatnonzero(~flags)
    drops, adds = (grid.ravel() for grid in np.meshgrid([*opened, nothing], [*closed, nothing]))
    apart = np.where(drops == nothing, nothing / 2, nearness[drops % nothing, adds % nothing])
    order = np.argsort(apart * (adds != nothing) * rng.random(len(drops)), kind="stable")[:most]
    turns, singles = np.append(order, rng.choice(order, 2 * most)), min(len(order), 2 * most // 3)
    sets, rows = np.tile(np.append(flags, False), (len(turns), 1)), np.arange(len(turns))
    sets[rows, drops[turns]], sets[rows, adds[turns]] = False, True
    rows, centres = rows[singles:], drops[turns[singles:]] % nothing
    for choices, value in ((opened, False), (closed, True)) if len(opened) * len(closed) else ():
        by_nearness = choices[np.argsort(nearness[:, choices], axis=1, kind="stable")]
        second = by_nearness[centres, (len(choices) * rng.random(len(rows)) ** 2).astype(np.int64)]
        sets[rows, np.where(rng.random(len(rows)) < 0.5, second, nothing)] = value
    sets = sets[:, :nothing]
    return distinct(sets[allowed(period, sets) & (sets != flags).any(axis=1)])[:most]
