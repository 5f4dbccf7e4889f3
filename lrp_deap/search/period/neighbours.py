"""Which customers lie near each other, and which share an address.

A *stack* is many orders at one address. They would fill each other's lists of neighbours, and
moving only some of them gains nothing. So a list has few of each stack, and moves may take all.
"""

import numpy as np

from lrp_deap.kernels.matrices import ROWS_AT_ONCE

NEIGHBOURS = 64
LEAST_STACK = 4  # orders
SAME_ADDRESS = 0.002  # as a share of the usual way between two customers
SAMPLE = 100  # about as many customers give that usual way
STACK_NEIGHBOURS = 2
# A move on whole stacks takes as much longer as they are large, so it is made that much less often.
STACK_MOVES, MOST_STACK_CHANCE = 4.0, 0.5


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


def nearest(km: np.ndarray, km_in: np.ndarray, depots: int, addresses: np.ndarray) -> np.ndarray:
    """For each customer's site: itself, then the nearest other customers."""
    count, homes = min(NEIGHBOURS, len(km) - depots), addresses[depots:]
    sizes, order = np.bincount(homes)[homes], np.argsort(homes, kind="stable")
    places = order.argsort() - np.searchsorted(homes[order], homes)  # each order's, in its stack
    stacked = np.flatnonzero(sizes > 1)
    lists = np.zeros((len(km), count), dtype=np.uint32)
    for first in range(depots, len(km), ROWS_AT_ONCE):
        block = slice(first, first + ROWS_AT_ONCE)
        apart = km[block, depots:] + km_in[block, depots:]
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
