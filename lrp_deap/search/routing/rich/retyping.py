"""Giving routes other vehicle types.

A route keeps its type through a ruin, may take a larger one to make room for a customer, and ends
the move with the best that is free. As that never trades types or sheds load, a move does both.
"""

from typing import NamedTuple

from lrp_deap.kernels.compiling import inner_kernel, shared_kernel
from lrp_deap.kernels.draws import below, uniform
from lrp_deap.kernels.fleet import NO_HOME
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.editing import empty_route, read_route, set_aside, write_route
from lrp_deap.search.routing.rich.pricing import NOBODY, bars, best_type, current_price, load_excess
from lrp_deap.search.routing.state import UNROUTED, State, signed


class TypeChances(NamedTuple):
    retyping: float = 0.07  # that a move gives a route a random other type
    trading: float = 0.3  # that it trades with a near route of that type, although one is free
    merging: float = 0.5  # that a larger vehicle gets a near route's customers to choose from
    upgrading: float = 0.5  # that insertions in any other move may change a route's type


CHANCES = TypeChances()
NEAR_CUSTOMERS = 20
MOST_SHED = 30  # customers, that a route sets aside for its new type


@inner_kernel
def prefer_type(network: Network, state: State, slot: int, kind: int) -> None:
    """Empty a route, so that it has this type when it is next written, if that can run."""
    if state.routes[slot].stops:
        write_route(network, state, slot, signed(state.routes[slot].depot), signed(0))
    state.routes[slot].type = kind


@shared_kernel
def set_type(network: Network, state: State, slot: int, kind: int) -> None:
    stops = read_route(network, state, slot, 0)
    prefer_type(network, state, slot, kind)
    write_route(network, state, slot, signed(state.routes[slot].depot), stops)


@shared_kernel
def gain_from_types(network: Network, state: State, takes: bool) -> float:
    """What the routes of this move gain from their best types. With `takes`, they get them."""
    gain = 0.0
    for index in range(state.counts.saved_routes):
        slot = signed(state.saved_slots[index])
        route = state.routes[slot]
        if route.stops:
            kind, price = best_type(network, state, slot, NOBODY, True)
            if kind != route.type:
                gain += current_price(network.rules, state.prices, route) - price
                if takes:
                    set_type(network, state, slot, kind)
    return gain


@inner_kernel
def settle_types(network: Network, state: State) -> None:
    """Now and then it is skipped, to meet the types that are best for no weighting."""
    if network.rules.mixed:
        gain_from_types(network, state, uniform(state.stream) >= 2 * state.prices.blink)


@shared_kernel
def retype(network: Network, state: State, customer: int) -> bool:
    """At times give the customer's route another type, and say whether that was done."""
    stream, fleet = state.stream, network.fleet
    state.counts.upgrades = network.rules.mixed and uniform(stream) < CHANCES.upgrading
    if len(fleet) == 1 or uniform(stream) >= CHANCES.retyping:
        return False
    slot = signed(state.nodes[customer].route)
    own = signed(state.routes[slot].type)
    kind = (own + 1 + below(stream, len(fleet) - 1)) % len(fleet)
    if fleet[kind].home != NO_HOME and not state.depots[fleet[kind].home].is_open:
        return False
    state.counts.upgrades = False
    other = -1
    if state.fleet[kind] >= fleet[kind].count or uniform(stream) < CHANCES.trading:
        other = _route_of_type(network, state, customer, kind)
    stops, others = read_route(network, state, slot, 1), 0
    prefer_type(network, state, slot, kind)
    if other >= 0:
        others = read_route(network, state, other, 2)
        prefer_type(network, state, other, own)
        _write_what_fits(network, state, other, signed(2), others)
    _write_what_fits(network, state, slot, signed(1), stops)
    if fleet[kind].capacity > fleet[own].capacity and uniform(stream) < CHANCES.merging:
        _dissolve_neighbour(network, state, customer, slot)
    return True


@inner_kernel
def _route_of_type(network: Network, state: State, customer: int, kind: int) -> int:
    """A random route of the type, or -1. Half the time, a near one is preferred."""
    for index in range(network.neighbours.shape[1] if uniform(state.stream) < 0.5 else 0):
        slot = signed(state.nodes[network.neighbours[customer, index]].route)
        if state.routes[slot].type == kind:
            return slot
    left = below(state.stream, state.fleet[kind])
    for rank in range(state.counts.routes):
        slot = signed(state.slot_order[rank])
        left -= state.routes[slot].type == kind
        if left < 0:
            return slot
    return -1


@shared_kernel
def _write_what_fits(network: Network, state: State, slot: int, row: int, stops: int) -> None:
    """Write a row of customers as the route, less a stretch that its type cannot carry."""
    number = signed(state.routes[slot].type)
    kind = network.fleet[number]
    depot = signed(state.routes[slot].depot)
    if kind.home != NO_HOME and state.depots[kind.home].is_open:
        depot = kind.home
    first, load, shed = below(state.stream, stops), (0.0, 0.0, 0.0), 0
    for index in range(stops):
        customer = signed(state.stops[row, (first + index) % stops])
        site = network.sites[customer]
        more = (load[0] + site.demand, load[1] + site.volume, load[2] + 1)
        fits = load_excess(network.rules, kind, more) == 0 and not bars(
            network, customer, depot, number
        )
        if fits or shed == MOST_SHED:
            load = more
        else:
            set_aside(state, customer)
            shed += 1
    kept = 0
    for index in range(stops):
        if state.nodes[state.stops[row, index]].route != UNROUTED:
            state.stops[0, kept] = state.stops[row, index]
            kept += 1
    write_route(network, state, slot, depot, kept)


@inner_kernel
def _dissolve_neighbour(network: Network, state: State, customer: int, spared: int) -> None:
    near = below(state.stream, min(NEAR_CUSTOMERS, network.neighbours.shape[1]))
    slot = signed(state.nodes[network.neighbours[customer, near]].route)
    if slot not in (spared, UNROUTED) and state.routes[slot].stops <= MOST_SHED:
        empty_route(network, state, slot)
