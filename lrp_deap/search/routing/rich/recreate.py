"""Recreate for rich routes: each removed customer gets a place, and its route a vehicle type."""

import numpy as np

from lrp_deap.kernels.compiling import inner_kernel, shared_kernel
from lrp_deap.kernels.draws import below, uniform
from lrp_deap.kernels.fleet import NO_HOME
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.candidates import (
    MOST_SORTED,
    NEW_ROUTE_CHANCE,
    SCAN_PARTS,
    blinks,
    order_removed,
    scan_routes,
    sort_in,
)
from lrp_deap.search.routing.editing import free_slot, insert_after, write_route
from lrp_deap.search.routing.pricing import penalised_value
from lrp_deap.search.routing.rich.insertion import cheapest_in_route, price_own_route
from lrp_deap.search.routing.rich.retyping import gain_from_types, set_type, settle_types
from lrp_deap.search.routing.state import State, signed

ANY_TYPE = -1
SHRINKING_CHANCE = 0.2  # that ruined routes take their best types before they are filled again
BY_WINDOW_CHANCE = 0.3  # that customers are inserted by their windows' width, start or end


@shared_kernel
def recreate(network: Network, state: State, give_up_above: float) -> bool:
    stream = state.stream
    order_removed(network, state)
    if network.rules.windows and uniform(stream) < BY_WINDOW_CHANCE:
        _order_by_window(network, state)
    if network.rules.mixed:
        shrinks = state.counts.upgrades and uniform(stream) < SHRINKING_CHANCE
        gain = gain_from_types(network, state, shrinks != 0)
        give_up_above += 0.0 if shrinks else gain
    starts_route = uniform(stream) < NEW_ROUTE_CHANCE
    for index in range(state.counts.removed):
        customer, slot = signed(state.removed[index]), free_slot(state)
        most = give_up_above - penalised_value(state)
        price, previous, kind, depot = most, -1, ANY_TYPE, -1
        if starts_route and index == 0 and slot >= 0:
            kind = below(stream, len(network.fleet))
            kind = kind if state.fleet[kind] < network.fleet[kind].count else ANY_TYPE
        else:
            price, previous, kind = cheapest_place(network, state, customer, most)
        if slot >= 0:
            wanted = kind if previous < 0 else ANY_TYPE
            alone, depot, own = cheapest_own_route(network, state, customer, wanted, price)
            price, kind = (alone, own) if depot >= 0 else (price, kind)
        if previous < 0 and depot < 0:
            return False
        if depot >= 0:
            state.stops[0, 0], state.routes[slot].type = customer, kind
            write_route(network, state, slot, depot, signed(1))
        else:
            insert_as(network, state, customer, previous, kind)
    settle_types(network, state)
    return True


@inner_kernel
def insert_as(network: Network, state: State, customer: int, previous: int, kind: int) -> None:
    slot = signed(state.nodes[previous].route)
    if kind != state.routes[slot].type:
        set_type(network, state, slot, kind)
    insert_after(network, state, customer, previous)


@shared_kernel
def cheapest_place(
    network: Network, state: State, customer: int, most: float
) -> tuple[float, int, int]:
    """The least price below `most` in a route, the node to follow (else -1), and its type then."""
    best, has_room = (most, -1, ANY_TYPE), False
    for part in range(SCAN_PARTS):
        for index in range(scan_routes(network, state, customer, part, has_room)):
            slot = signed(state.scanned[index])
            if state.routes[slot].stops == 0:
                continue
            price, previous, kind, fits = cheapest_in_route(network, state, slot, customer, best[0])
            if price < best[0]:
                best, has_room = (price, previous, kind), has_room or fits
    return best


@shared_kernel
def cheapest_own_route(
    network: Network, state: State, customer: int, wanted: int, bound: float
) -> tuple[float, int, int]:
    """The least price below `bound` of a new route, its depot (else -1) and its type."""
    best = (bound, -1, wanted)
    for number in range(len(network.fleet)):
        kind = network.fleet[number]
        if state.fleet[number] >= kind.count or wanted not in (ANY_TYPE, number):
            continue
        at_home = kind.home != NO_HOME and state.depots[kind.home].is_open != 0
        if kind.home != NO_HOME and not at_home and best[0] < np.inf:
            continue
        for index in range(1 if at_home else len(state.open_depots)):
            depot = kind.home if at_home else signed(state.open_depots[index])
            price = price_own_route(network, state, customer, depot, number, best[0])
            if price < best[0] and (best[0] == np.inf or not blinks(state)):
                best = (price, depot, number)
    return best


@inner_kernel
def _order_by_window(network: Network, state: State) -> None:
    rule = below(state.stream, 3)
    for index in range(state.counts.removed if state.counts.removed <= MOST_SORTED else 0):
        site = network.sites[state.removed[index]]
        keys = (site.latest - site.earliest, site.earliest, -site.latest)
        sort_in(state, index, keys[rule])
