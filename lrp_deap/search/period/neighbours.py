"""Which customers lie near each other, and which share an address.

A *stack* is many orders at one address. They would fill each other's lists of neighbours, and
moving only some of them gains nothing. So a list has few of each stack, and moves may take all.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lrp_deap.kernels.matrices import ROWS_AT_ONCE
from lrp_deap.search.routing.arrays import Network

NEIGHBOURS = 64
LEAST_STACK = 4  # orders
SAME_ADDRESS = 0.002  # as a share of the usual way between two customers
SAMPLE = 100  # about as many customers give that usual way
STACK_NEIGHBOURS = 2
# A move on whole stacks takes as much longer as they are large, so it is made that much less often.
STACK_MOVES, MOST_STACK_CHANCE = 4.0, 0.5


class Mismatch(NamedTuple):
    """What counts against two customers as neighbours, in a rich scenario."""

    idle: float = 0.2  # for an hour of idling between them, as hours of driving
    late: float = 1.0  # likewise for an hour of lateness
    apart: float = 4.0  # times their distance, if they share no depot or no type


MISMATCH = Mismatch()


def find_addresses(km: np.ndarray, km_in: np.ndarray, depots: int) -> np.ndarray:
    """For each site, the first site of its stack, or itself."""
    addresses, step = np.arange(len(km)), 1 + (len(km) - depots) // SAMPLE
    if len(km) == depots:
        return addresses
    same = SAME_ADDRESS * km[depots::step, depots::step].mean()
    for site in range(depots, len(km)):
        if addresses[site] == site:
            close = site + np.flatnonzero(km[site, site:] <= same)
            close = close[(addresses[close] == close) & (km_in[site, close] <= same)]
            if len(close) >= LEAST_STACK:
                addresses[close] = site
    return addresses


def stack_chance(addresses: np.ndarray) -> float:
    """How often a move takes whole stacks."""
    sizes = np.bincount(addresses)[addresses]
    stacked = sizes[sizes > 1]
    return min(MOST_STACK_CHANCE, STACK_MOVES / stacked.mean()) if len(stacked) else 0.0


def mismatch_km(network: Network, block: slice) -> np.ndarray:
    """From some sites to all customers: how ill they suit one route, as km there and back."""
    rules, depots = network.rules, network.rules["depots"]
    own, others = network.sites[block, None], network.sites[depots:]

    def hours(first: np.ndarray, second: np.ndarray, travel: np.ndarray) -> np.ndarray:
        between = first["service_hours"] + rules["hours_per_travel"] * travel[block, depots:]
        idle = np.maximum(second["earliest"] - between - first["latest"], 0)
        late = np.maximum(first["earliest"] + between - second["latest"], 0)
        return MISMATCH.idle * idle + MISMATCH.late * late

    least = np.minimum(hours(own, others, network.travel), hours(others, own, network.travel_in))
    km = 2 * least / rules["hours_per_km"]
    for allowed in np.hsplit(~network.barred, [depots]) if rules["bars"] else ():
        rows = allowed.astype(np.float32)
        shared = (rows[own["barred_row"][:, 0]] @ rows.T)[:, others["barred_row"]] > 0
        km += ~shared * MISMATCH.apart * network.km[block, depots:]
    return km


def nearest(
    km: np.ndarray,
    km_in: np.ndarray,
    depots: int,
    addresses: np.ndarray,
    mismatch: Callable[[slice], np.ndarray] | None = None,
) -> np.ndarray:
    """For each customer's site: itself, then the nearest others. `mismatch` adds to their km."""
    count, homes = min(NEIGHBOURS, len(km) - depots), addresses[depots:]
    sizes, order = np.bincount(homes)[homes], np.argsort(homes, kind="stable")
    places = order.argsort() - np.searchsorted(homes[order], homes)  # each order's, in its stack
    stacked = np.flatnonzero(sizes > 1)
    lists = np.zeros((len(km), count), dtype=np.uint32)
    for first in range(depots, len(km), ROWS_AT_ONCE):
        block = slice(first, first + ROWS_AT_ONCE)
        apart = km[block, depots:] + km_in[block, depots:]
        apart += mismatch(block) if mismatch else 0
        rows = np.arange(len(apart))
        own = rows + first - depots
        # Each customer sees other orders of a stack, and the rest only after all other customers.
        turns = (places[stacked] - (places + homes)[own, None] + homes[stacked]) % sizes[stacked]
        apart[:, stacked] += (turns >= STACK_NEIGHBOURS) * (apart.max() + 1)
        apart[rows, own] = -1
        close = np.sort(np.argpartition(apart, count - 1, axis=1)[:, :count], axis=1)
        ranks = np.argsort(apart[rows[:, None], close], axis=1, kind="stable")
        lists[block] = close[rows[:, None], ranks] + depots
    return lists
