"""Recreate: put each removed customer where it adds least, now and then overlooking a place."""

import numpy as np

from lrp_deap.kernels.compiling import inner_kernel, shared_kernel
from lrp_deap.kernels.draws import uniform
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.candidates import (
    NEW_ROUTE_CHANCE,
    SCAN_PARTS,
    blinks,
    order_removed,
    scan_routes,
)
from lrp_deap.search.routing.editing import free_slot, insert_after, write_route
from lrp_deap.search.routing.pricing import (
    penalised_value,
    price_load,
    price_own_route,
    price_stop,
)
from lrp_deap.search.routing.rich import recreate as rich
from lrp_deap.search.routing.state import State, signed
from lrp_deap.search.routing.variants import unless_rich


@unless_rich(rich.recreate)
@shared_kernel
def recreate(network: Network, state: State, give_up_above: float) -> bool:
    """Insert all removed customers. False if the value passed `give_up_above` on the way."""
    order_removed(network, state)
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
                if alone < price and (price == np.inf or not blinks(state)):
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
def cheapest_place(network: Network, state: State, customer: int) -> tuple[float, int]:
    """The least price of inserting `customer` in an existing route, and the node to follow."""
    nodes, prices, demand = state.nodes, state.prices, network.sites[customer].demand
    best, previous, has_room, place = np.inf, -1, False, nodes[customer].place
    for part in range(SCAN_PARTS):
        for index in range(scan_routes(network, state, customer, part, has_room)):
            slot = state.scanned[index]
            route = state.routes[slot]
            penalty = price_load(network, state, route.depot, route.load, demand)
            if route.stops == 0 or (penalty >= best and prices.prunes):
                continue
            has_room |= penalty == 0
            node, hours = nodes[network.rules.sites + slot], route.hours
            for _ in range(route.stops + 1):
                following = nodes[node.next]
                price = price_stop(network, prices, customer, place, node, following.place, hours)
                if penalty + price < best and (previous < 0 or not blinks(state)):
                    best, previous = penalty + price, signed(node.node)
                node = following
    return best, previous
