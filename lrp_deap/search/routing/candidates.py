"""What an insertion looks at: the removed customers in some order, and some of the routes."""

import numpy as np

from lrp_deap.kernels.compiling import inner_kernel
from lrp_deap.kernels.draws import below, uniform
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.state import State, unsigned

NEAR_CUSTOMERS = 16  # whose routes a move looks at
FAR_ROUTES = 32  # how many others it looks at too, at times
SCAN_PARTS = 2
NEW_ROUTE_CHANCE = 0.02
MOST_SORTED = 100


@inner_kernel
def blinks(state: State) -> bool:
    """Draw whether an insertion overlooks a position, which keeps greed from repeating itself."""
    return uniform(state.rng) < state.mode.blink_chance


@inner_kernel
def scan_routes(network: Network, state: State, customer: int, part: int, far_chance: float) -> int:
    """List a part's routes in `state.scanned`, each once in a whole scan, and return their number.

    Part 0 has the routes that this move has changed and those of the nearest customers. Part 1 has
    some of the others, but only by `far_chance`.
    """
    counts, listed = state.counts, 0
    counts.scan += part == 0
    scan = counts.scan
    if part == 0:
        state.seen_at[len(state.routes)] = scan
        for index in range(counts.saved_routes if counts.saved_routes <= FAR_ROUTES else 0):
            listed = _list_once(state, scan, state.saved_slots[index], listed)
        for index in range(network.rules.near):
            slot = state.nodes[network.neighbours[customer, index]].route
            listed = _list_once(state, scan, min(slot, len(state.routes)), listed)
    elif counts.routes > 0 and uniform(state.rng) < far_chance:
        rank = below(state.rng, counts.routes)
        for _ in range(min(FAR_ROUTES, counts.routes)):
            rank = rank + 1 if rank + 1 < counts.routes else 0
            listed = _list_once(state, scan, state.slot_order[rank], listed)
    return listed


@inner_kernel
def _list_once(state: State, scan: int, slot: int, listed: int) -> int:
    """Append a slot to the `listed` ones unless this scan has had it, and give their new number.

    It has no branch, as the processor could not foresee which way that goes.
    """
    is_new = state.seen_at[slot] != scan
    state.scanned[unsigned(listed)], state.seen_at[slot] = slot, scan
    return listed + is_new


@inner_kernel
def order_removed(network: Network, state: State) -> None:
    """Order the removed customers: at random, largest first, or farthest from a depot first."""
    removed, count = state.removed, state.counts.removed
    for index in range(1, count):
        other = below(state.rng, index + 1)
        removed[index], removed[other] = removed[other], removed[index]
    rule = below(state.rng, 3)
    for index in range(count if rule > 0 and count <= MOST_SORTED else 0):
        customer = removed[index]
        key = -network.sites[customer].demand
        if rule == 2:
            key = -np.inf
            for depot in state.open_depots:
                key = max(key, -network.km_in[state.nodes[customer].location, depot])
        sort_in(state, index, key)


@inner_kernel
def sort_in(state: State, index: int, key: float) -> None:
    """Move a removed customer to its position among those before it, which have their keys."""
    removed, customer = state.removed, state.removed[index]
    state.nodes[customer].leg_km = key  # the field is free while the customer is unrouted
    while index > 0 and state.nodes[removed[index - 1]].leg_km > key:
        removed[index] = removed[index - 1]
        index -= 1
    removed[index] = customer
