"""Sets of depots, as rows of flags: which are allowed, and which lie one step away."""

import numpy as np

from lrp_deap.search.period import Period


def allowed(period: Period, sets: np.ndarray) -> np.ndarray:
    """Which sets are within `max_open_depots` and can ship the period's demand."""
    counts = sets.sum(axis=-1)
    room = sets @ np.minimum(period.depot_capacities, 2 * period.demand)
    return (counts >= 1) & (counts <= period.most_open) & (room >= period.demand * (1 - 1e-12))


def distinct(sets: np.ndarray) -> np.ndarray:
    """The distinct rows in order of first appearance, far faster than `np.unique` finds them."""
    keys = np.ascontiguousarray(sets).view(f"V{sets.shape[1]}").ravel().tolist()
    return sets[list({key: row for row, key in enumerate(keys)}.values())]


def roomiest(period: Period) -> np.ndarray:
    """The largest depots, as many as may open: allowed if any set is."""
    flags = np.zeros(period.depots, dtype=bool)
    flags[np.argsort(-period.depot_capacities, kind="stable")[: period.most_open]] = True
    return flags


def or_roomiest(period: Period, flags: np.ndarray) -> np.ndarray:
    return flags if allowed(period, flags) else roomiest(period)


def neighbours(
    period: Period, flags: np.ndarray, most: int, rng: np.random.Generator
) -> np.ndarray:
    """Up to `most` allowed sets near `flags`.

    Adding, dropping and swapping one depot come first. Random changes of two depots fill up, since
    with tight capacities one large depot can often give way only to two small ones.
    """
    nothing = period.depots
    opened = np.append(np.flatnonzero(flags), nothing)
    closed = np.append(np.flatnonzero(~flags), nothing)
    drops, adds = (grid.ravel() for grid in np.meshgrid(opened, closed))
    swaps = (drops != nothing) & (adds != nothing)
    single = np.argsort(rng.random(len(drops)) + 0.5 * swaps)[: 4 * most]
    doubles = min(2 * most, len(drops) ** 2 // 2)
    sets = np.tile(np.append(flags, False), (len(single) + doubles, 1))
    rows = np.arange(len(sets))
    for choices, first, value in ((opened, drops, False), (closed, adds, True)):
        sets[rows, np.append(first[single], rng.choice(choices, doubles))] = value
        second = np.where(rng.random(doubles) < 0.6, rng.choice(choices, doubles), nothing)
        sets[rows[len(single) :], second] = value
    sets = sets[:, :nothing]
    return np.ascontiguousarray(sets[allowed(period, sets) & (sets != flags).any(axis=1)][:most])
