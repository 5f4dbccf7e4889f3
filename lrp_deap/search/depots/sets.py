"""Sets of depots, as rows of flags: which are allowed, and which lie one step away."""

from collections.abc import Sequence

import numpy as np

from lrp_deap.search.period.period import Period
from lrp_deap.search.period.weighted import WeightedPeriod

# Neighbours are drawn by how far apart a swap's depots are, from 0 to 1. Adding one counts as this.
ADDING_DISTANCE = 0.3
SECOND_CHANCE = 0.6  # that a double change drops a second depot, and likewise that it adds one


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
    keys = np.ascontiguousarray(sets).view(f"V{sets.shape[1]}").ravel().tolist()
    return sets[list({key: row for row, key in enumerate(keys)}.values())]


def largest_depots(period: Period) -> np.ndarray:
    """The largest depots, as many as may open: allowed if any set is."""
    flags = np.zeros(period.depots, dtype=bool)
    flags[np.lexsort([-period.depot_rooms, ~period.forced])[: period.most_open]] = True
    return flags


def has_choice(periods: Sequence[WeightedPeriod]) -> bool:
    """Not if all depots may as well open, if all must, or if no set can ship the demand."""
    depots = largest_depots(periods[0].period)
    settled = periods[0].uses_any_depot or periods[0].period.forced.all()
    return not settled and all(allowed(weighted.period, depots) for weighted in periods)


def allowed_or_largest(period: Period, flags: np.ndarray) -> np.ndarray:
    return flags if allowed(period, flags) else largest_depots(period)


def neighbours(
    period: Period, flags: np.ndarray, nearness: np.ndarray, most: int, rng: np.random.Generator
) -> np.ndarray:
    """Up to `most` allowed sets near `flags`.

    Dropping, adding and swapping one depot come first, near swaps before far ones. Changes of up
    to two depots each way fill up, since one large depot can often give way only to two small ones.
    """
    nothing = period.depots
    opened, closed = np.flatnonzero(flags & ~period.forced), np.flatnonzero(~flags)
    drops, adds = (grid.ravel() for grid in np.meshgrid([*opened, nothing], [*closed, nothing]))
    swaps = (drops != nothing) & (adds != nothing)
    apart = nearness[drops % nothing, adds % nothing] / nothing
    turns = np.where(swaps, apart, ADDING_DISTANCE * (drops == nothing)) * rng.random(len(drops))
    single = np.argsort(turns, kind="stable")[: 2 * most]
    doubles = min(2 * most, len(drops) ** 2 // 2) if swaps.any() else 0
    widened = single[swaps[single]] if swaps[single].any() else single
    first = np.append(single, rng.choice(widened, doubles))
    sets = np.tile(np.append(flags, False), (len(first), 1))
    rows = np.arange(len(sets))
    sets[rows, drops[first]], sets[rows, adds[first]] = False, True
    centres = drops[first[len(single) :]] % nothing
    for choices, value in ((opened, False), (closed, True)) if doubles else ():
        by_nearness = choices[np.argsort(nearness[:, choices], axis=1, kind="stable")]
        second = by_nearness[centres, (len(choices) * rng.random(doubles) ** 2).astype(np.int64)]
        sets[
            rows[len(single) :], np.where(rng.random(doubles) < SECOND_CHANCE, second, nothing)
        ] = value
    sets = sets[:, :nothing]
    usable = allowed(period, sets) & (sets != flags).any(axis=1)
    # A third of the rows are kept for the double changes.
    usable[: len(single)] &= np.cumsum(usable[: len(single)]) <= most - min(most // 3, doubles)
    return distinct(sets[usable])[:most]
