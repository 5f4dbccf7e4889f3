"""Recreate: put each removed customer where it adds least, now and then overlooking a place."""

import numpy as np

from lrp_deap.kernels.compiling import inner_kernel, shared_kernel
from lrp_deap.kernels.draws import below, uniform
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.editing import free_slot, insert_after, write_route
from lrp_deap.search.routing.pricing import (
    penalised_value,
    price_load,
    price_own_route,
    price_stop,
)
from lrp_deap.search.routing.state import UNROUTED, State, signed

NEAR_CUSTOMERS = 16  # whose routes an insertion looks at
FAR_ROUTES, FAR_CHANCE = 32, 0.1  # how many others it looks at too, and how often
NEW_ROUTE_CHANCE = 0.02
# The removed customers' order is drawn from `ORDERS` lots. These are the first lot of each kind.
AT_RANDOM, LARGEST_FIRST, FARTHEST_FIRST, NEAREST_FIRST, ORDERS = 0, 4, 8, 10, 11
MOST_SORTED = 100


@shared_kernel
def recreate(network: Network, state: State, give_up_above: float) -> bool:
    """Insert all removed customers. False if the value passed `give_up_above` on the way."""
    _order_removed(network, state)
    # A route's first customer pays for all of it, so greed alone would seldom start one.
    starts_route = uniform(state.stream) < NEW_ROUTE_CHANCE
    for index in range(state.counts.removed):
        customer = state.removed[index]
        slot = free_slot(state)
        price, previous = np.inf, -1
        if not (starts_route and index == 0 and slot >= 0):
            price, previous = cheapest_place(network, state, customer)
        depot = -1
        if slot >= 0 and price > state.prices.route:
            for candidate in state.open_depots:
                alone = price_own_route(network, state, customer, candidate)
                if alone < price and (price == np.inf or not _blinks(state)):
                    price, depot = alone, signed(candidate)
        if penalised_value(state) + price > give_up_above:
            return False
        if depot >= 0:
            state.stops[0, 0] = customer
            write_route(network, state, slot, depot, signed(1))
        else:
            insert_after(network, state, customer, previous)
    return True


@inner_kernel
def _blinks(state: State) -> bool:
    return uniform(state.stream) < state.prices.blink


@inner_kernel
def cheapest_place(network: Network, state: State, customer: int) -> tuple[float, int]:
    """The least price of inserting `customer` in an existing route, and the node to follow.

    It looks at the routes that this move has changed and at those of the nearest customers. At
    times, and always if none of these has room, it looks at some of the others.
    """
    counts, nodes, prices = state.counts, state.nodes, state.prices
    counts.scan += 1
    demand = network.sites[customer].demand
    changed = counts.saved_routes if counts.saved_routes <= FAR_ROUTES else 0
    near = changed + min(NEAR_CUSTOMERS, network.neighbours.shape[1])
    best, previous, has_room, far = np.inf, -1, False, 0
    for index in range(near + min(FAR_ROUTES, counts.routes)):
        if index < changed:
            slot = state.saved_slots[index]
        elif index < near:
            slot = nodes[network.neighbours[customer, index - changed]].route
        else:
            if index == near:
                if has_room and uniform(state.stream) > FAR_CHANCE:
                    break
                far = below(state.stream, counts.routes)
            far = far + 1 if far + 1 < counts.routes else 0
            slot = state.slot_order[far]
        if slot == UNROUTED or state.slots[slot].seen_at == counts.scan:
            continue
        state.slots[slot].seen_at = counts.scan
        route = state.routes[slot]
        penalty = price_load(network, state, route.depot, route.load, demand)
        if route.stops == 0 or (penalty >= best and prices.prunes):
            continue
        has_room |= penalty == 0
        node = nodes[network.rules.sites + slot]
        for _ in range(route.stops + 1):
            following = nodes[node.next]
            price = price_stop(network, prices, customer, node, following.site, route.hours)
            if penalty + price < best and (previous < 0 or not _blinks(state)):
                best, previous = penalty + price, signed(node.node)
            node = following
    return best, previous


@inner_kernel
def _order_removed(network: Network, state: State) -> None:
    """At random, largest first, farthest from a depot first or nearest first."""
    removed, count = state.removed, state.counts.removed
    for index in range(1, count):
        other = below(state.stream, index + 1)
        removed[index], removed[other] = removed[other], removed[index]
    rule = below(state.stream, ORDERS)
    if rule < LARGEST_FIRST or count > MOST_SORTED:
        return
    for index in range(count):
        customer = removed[index]
        key = -network.sites[customer].demand
        if rule >= FARTHEST_FIRST:
            key = np.inf
            for depot in state.open_depots:
                key = min(key, network.km_in[customer, depot])
            key = key if rule >= NEAREST_FIRST else -key
        state.nodes[customer].leg_km = key  # the field is free while the customer is unrouted
        place = index
        while place > 0 and state.nodes[removed[place - 1]].leg_km > key:
            removed[place] = removed[place - 1]
            place -= 1
        removed[place] = customer
