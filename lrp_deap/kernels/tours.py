"""The shortest order of one route's stops."""

from functools import cache
from itertools import permutations

import numpy as np

from lrp_deap.kernels.compiling import kernel

KICKS_PER_STOP, MOST_WORK = 30, 20_000_000  # the work of a kick is the stops squared
SLACK = 25.0
MOST_ENUMERATED = 7  # stops


def shortest_order(km: np.ndarray) -> list[int]:
    """Order the rows from 1 on, between leaving row 0 and coming back to it.

    A few stops are tried in every order, and more get an iterated local search. A leg may be
    longer one way than the other, or infinite.
    """
    size = len(km)
    km = np.minimum(km, size * (1.0 + km[np.isfinite(km)].max()))
    if size - 1 <= MOST_ENUMERATED:
        tours = _all_tours(size)
        return tours[km[tours[:, :-1], tours[:, 1:]].sum(axis=1).argmin(), 1:-1].tolist()
    kicks = min(KICKS_PER_STOP * size, MOST_WORK // size**2)
    cuts = np.sort(np.random.default_rng(0).integers(1, size + 1, (kicks, 3)), kind="stable")
    return _search(km, cuts)[1:-1].tolist()


@cache
def _all_tours(size: int) -> np.ndarray:
    return np.array([(0, *order, 0) for order in permutations(range(1, size))])


@kernel
def _search(km: np.ndarray, cuts: np.ndarray) -> np.ndarray:
    """Each kick swaps two stretches that follow each other. A short tour may get a bit worse."""
    best = np.arange(len(km) + 1) % len(km)
    least = _descend(km, best)
    current = best
    for kick in range(len(cuts)):
        first, middle, end = cuts[kick, 0], cuts[kick, 1], cuts[kick, 2]
        tour = current.copy()
        for offset in range(end - first):
            tour[first + offset] = current[first + (middle - first + offset) % (end - first)]
        length = _descend(km, tour)
        if length < least * (1 + SLACK / len(km) ** 2):
            current = tour
        if length < least:
            best, least = tour, length
    return best


@kernel
def _descend(km: np.ndarray, tour: np.ndarray) -> float:
    """Reverse stretches while that shortens the tour, and give its length."""
    gained, length = True, 0.0
    while gained:
        gained, length = False, 0.0
        for place in range(1, len(tour)):
            length += km[tour[place - 1], tour[place]]
        for first in range(1, len(tour) - 2):
            turning = 0.0  # what it adds to drive the stretch backwards
            for last in range(first + 1, len(tour) - 1):
                before, start, end, after = tour[first - 1], tour[first], tour[last], tour[last + 1]
                turning += km[end, tour[last - 1]] - km[tour[last - 1], end]
                ends = km[before, end] + km[start, after] - km[before, start] - km[end, after]
                if turning + ends < -1e-11 * length:
                    for k in range((last - first + 1) // 2):
                        tour[first + k], tour[last - k] = tour[last - k], tour[first + k]
                    gained = True
                    break
    return length
