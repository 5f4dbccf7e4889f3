"""The non-dominated solutions that one run passes through, whatever its weights."""

from typing import NamedTuple

import numpy as np

from lrp_deap.kernels.compiling import inner_kernel
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.giant_tours import write_current
from lrp_deap.search.routing.state import State, giant_tour_length

_NOISE = 1e-10
SET_HASH, VALUE = 3, 4


class Archive(NamedTuple):
    """A row of `points` is cost, time, CO2, the depots' `set_hash` and the weighted value."""

    points: np.ndarray
    giant_tours: np.ndarray
    rows: np.ndarray  # all rows; the first `size[0]` are in use
    size: np.ndarray


def new_archive(network: Network, capacity: int) -> Archive:
    giant_tours = np.empty((capacity, giant_tour_length(network)), np.int32)
    return Archive(np.empty((capacity, 5)), giant_tours, np.arange(capacity), np.zeros(1, np.int64))


@inner_kernel
def offer(network: Network, state: State, archive: Archive) -> bool:
    """Store the current routes, unless a member with their `set_hash` is as good in everything.

    A full archive gives up the member with the worst weighted value.
    """
    points, rows, size = archive.points, archive.rows, archive.size[0]
    cost, time, co2 = state.totals.objectives
    set_hash, value = state.totals.set_hash, state.totals.value
    index = worst = 0
    while index < size:
        point = points[rows[index]]
        if point[SET_HASH] == set_hash:
            slack = 1 + _NOISE
            if point[0] <= cost * slack and point[1] <= time * slack and point[2] <= co2 * slack:
                # So that it is met sooner next time.
                rows[index // 2], rows[index] = rows[index], rows[index // 2]
                archive.size[0] = size
                return False
            if cost <= point[0] * slack and time <= point[1] * slack and co2 <= point[2] * slack:
                size -= 1
                rows[index], rows[size] = rows[size], rows[index]
                continue
        if point[VALUE] > points[rows[worst], VALUE]:
            worst = index
        index += 1
    if size == len(rows) and value >= points[rows[worst], VALUE]:
        return False
    row = rows[worst] if size == len(rows) else rows[size]
    archive.size[0] = min(size + 1, len(rows))
    points[row, 0], points[row, 1], points[row, 2] = cost, time, co2
    points[row, SET_HASH], points[row, VALUE] = set_hash, value
    write_current(network, state, archive.giant_tours[row])
    return True
