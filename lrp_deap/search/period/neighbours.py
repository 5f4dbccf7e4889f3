"""Which customers lie near each other, and which share an address.

A *stack* is many orders at one address. They would fill each other's lists of neighbours, and
moving only some of them gains nothing. So a list has few of each stack, and moves may take all.
"""

from typing import NamedTuple

import numpy as np

from lrp_deap.kernels.compiling import inner_kernel, lean_kernel
from lrp_deap.search.routing.arrays import Network

NEIGHBOURS = 40
LEAST_STACK = 4  # orders
SAME_ADDRESS = 0.002  # as a share of the usual distance between two customers
SAMPLE = 100  # about as many customers give that usual distance
STACK_NEIGHBOURS = 2
FAR = 1000  # times the longest distance from a depot: what puts an order behind all other customers
# A move on whole stacks takes as much longer as they are large, so it is made that much less often.
STACK_MOVES, MOST_STACK_CHANCE = 4.0, 0.5


class _Lists(NamedTuple):
    """What the lists are made from. The arrays from `locations` to `turns` are by customer."""

    km: np.ndarray
    km_in: np.ndarray
    locations: np.ndarray
    stack_sizes: np.ndarray
    addresses: np.ndarray
    turns: np.ndarray  # each order's position in its stack
    far: float


def find_addresses(km: np.ndarray, km_in: np.ndarray, depots: int) -> np.ndarray:
    """For each location, the first at the same address. A depot is always its own."""
    addresses, step = np.arange(len(km)), 1 + (len(km) - depots) // SAMPLE
    if len(km) > depots:
        same = SAME_ADDRESS * km[depots::step, depots::step].mean()
        _join_addresses(km, km_in, depots, same, addresses)
    return addresses


@lean_kernel
def _join_addresses(
    km: np.ndarray, km_in: np.ndarray, depots: int, same: float, addresses: np.ndarray
) -> None:
    for location in range(depots, len(km)):
        for other in range(location + 1, len(km) if addresses[location] == location else 0):
            if (
                max(km[location, other], km_in[location, other]) <= same
                and addresses[other] == other
            ):
                addresses[other] = location


def find_stacks(addresses: np.ndarray) -> np.ndarray:
    """From each site's address: the first site of its stack, or itself."""
    _, firsts, own, sizes = np.unique(addresses, True, True, True)
    return np.where(sizes[own] >= LEAST_STACK, firsts[own], np.arange(len(addresses)))


def stack_chance(addresses: np.ndarray) -> float:
    """How often a move takes whole stacks."""
    sizes = np.bincount(addresses)[addresses]
    stacked = sizes[sizes > 1]
    return min(MOST_STACK_CHANCE, STACK_MOVES / stacked.mean()) if len(stacked) else 0.0


def nearest(network: Network, count: int = NEIGHBOURS) -> np.ndarray:
    """List, for each customer's site, itself and then the nearest others."""
    depots = int(network.rules["depots"])
    sites = network.sites[depots:]
    stacks, order = sites["stack"].astype(np.int64), np.argsort(sites["stack"], kind="stable")
    source = _Lists(
        km=network.km,
        km_in=network.km_in,
        locations=sites["location"].astype(np.uint64),
        stack_sizes=np.bincount(stacks)[stacks],
        addresses=stacks,
        turns=order.argsort(kind="stable") - np.searchsorted(stacks[order], stacks),
        far=FAR * (1 + network.km[0].max()),
    )
    lists = np.zeros((len(network.sites), min(count, len(sites))), np.uint32)
    _fill_lists(source, lists[depots:], np.empty(lists.shape[1]))
    lists[depots:] += depots
    return lists


@lean_kernel
def _fill_lists(source: _Lists, lists: np.ndarray, aparts: np.ndarray) -> None:
    """Customers near in number are mostly near on the map, so the search goes outwards."""
    count, width = lists.shape
    for own in range(count):
        km, km_in = source.km[source.locations[own]], source.km_in[source.locations[own]]
        lists[own, 0], aparts[0], filled, bound = own, -1.0, 1, np.inf
        for step in range(1, count):
            other = own + (step + 1) // 2 if step % 2 else own - step // 2
            other += count if other < 0 else -count if other >= count else 0
            apart = km[source.locations[other]] + km_in[source.locations[other]]
            if apart > bound or (apart := apart + _hidden(source, own, other)) > bound:
                continue
            # Insert it in order; of equal ones, the lower number comes first.
            index = filled
            while (aparts[index - 1], np.int64(lists[own, index - 1])) > (apart, other):
                if index < width:
                    lists[own, index], aparts[index] = lists[own, index - 1], aparts[index - 1]
                index -= 1
            if index < width:
                lists[own, index], aparts[index] = other, apart
            filled = min(filled + 1, width)
            bound = aparts[width - 1] if filled == width else np.inf


@inner_kernel
def _hidden(source: _Lists, own: int, other: int) -> float:
    """Give km to add, so that each customer sees only a few orders of a stack, and other ones."""
    if source.stack_sizes[other] == 1:
        return 0.0
    turn = source.turns[other] + source.addresses[other] - source.turns[own] - source.addresses[own]
    return source.far * (turn % source.stack_sizes[other] >= STACK_NEIGHBOURS)
