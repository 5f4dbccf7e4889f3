"""Giving routes other vehicle types.

A route keeps its type through a ruin, may take a larger one to make room for a customer, and ends
the move with the best that is free. None of that trades types between routes or sheds load to fit
a smaller type, so the move `retype` does both.
"""

from lrp_deap.costs.records import NO_HOME
from lrp_deap.costs.segments import new_segment, with_order
from lrp_deap.kernels.compiling import inner_kernel, shared_kernel
from lrp_deap.kernels.draws import below, coin, uniform
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.candidates import NEAR_CUSTOMERS
from lrp_deap.search.routing.editing import empty_route, read_route, set_aside, write_route
from lrp_deap.search.routing.pricing import excess_load, is_base_full, penalised_now
from lrp_deap.search.routing.rich.vehicle_types import best_type, customer_refusals, is_free
from lrp_deap.search.routing.ruin import LONGEST_WHOLE_ROUTE
from lrp_deap.search.routing.state import (
    FIRST_ROW,
    NEW_ROW,
    NOBODY,
    SECOND_ROW,
    UNROUTED,
    State,
    signed,
)

RETYPING_CHANCE = 0.07  # that a move gives a route a random other type


@inner_kernel
def prefer_type(network: Network, state: State, slot: int, vehicle_type: int) -> None:
    """Empty a route, so that it has this type when it is next written, if that can run."""
    if state.routes[slot].stops:
        write_route(network, state, slot, state.routes[slot].depot, 0)
    state.routes[slot].type = vehicle_type


@shared_kernel
def set_type(network: Network, state: State, slot: int, vehicle_type: int) -> None:
    """Give a route another type, which must be free."""
    stops = read_route(network, state, slot, NEW_ROW)
    prefer_type(network, state, slot, vehicle_type)
    write_route(network, state, slot, state.routes[slot].depot, stops)


@shared_kernel
def gain_from_types(network: Network, state: State, takes: bool) -> float:
    """Add up what the routes of this move gain from their best types. With `takes`, they do."""
    gain = 0.0
    for index in range(state.counts.saved_routes):
        slot = state.saved_slots[index]
        route = state.routes[slot]
        if route.stops:
            vehicle_type, value = best_type(network, state, slot, NOBODY, True)
            if vehicle_type != route.type:
                gain += penalised_now(network, state, route) - value
                if takes:
                    set_type(network, state, slot, vehicle_type)
    return gain


@inner_kernel
def settle_types(network: Network, state: State) -> None:
    """Give the routes of this move their best types.

    Now and then that is skipped, so that the search meets types that are best for no weighting.
    """
    if network.rules.mixed_fleet:
        gain_from_types(network, state, uniform(state.rng) >= 2 * state.mode.blink_chance)


@shared_kernel
def retype(network: Network, state: State, customer: int) -> bool:
    """At times give the customer's route a random other type, and say whether that was done.

    This also draws whether the move's insertions may upgrade a route's type.
    """
    rng, fleet = state.rng, network.fleet
    state.mode.upgrades = network.rules.mixed_fleet and coin(rng)
    if len(fleet) == 1 or uniform(rng) >= RETYPING_CHANCE:
        return False
    slot = signed(state.nodes[customer].route)
    old_type = signed(state.routes[slot].type)
    new_type = (old_type + 1 + below(rng, len(fleet) - 1)) % len(fleet)
    home = fleet[new_type].home
    if fleet[new_type].count == 0 or (home != NO_HOME and not state.depots[home].is_open):
        return False
    state.mode.upgrades = False  # or the insertions would often just change the type back
    partner = -1
    if is_base_full(network, state, state.routes[slot].depot, new_type):
        partner = _route_from_base(state, state.routes[slot].depot, new_type)
    elif not is_free(network, state, new_type) or coin(rng):
        partner = _route_of_type(network, state, customer, new_type)
    stops = read_route(network, state, slot, FIRST_ROW)
    prefer_type(network, state, slot, new_type)
    if partner >= 0:
        partner_stops = read_route(network, state, partner, SECOND_ROW)
        prefer_type(network, state, partner, old_type)
        _write_what_fits(network, state, partner, SECOND_ROW, partner_stops)
    _write_what_fits(network, state, slot, FIRST_ROW, stops)
    if fleet[new_type].capacity > fleet[old_type].capacity and coin(rng):
        _dissolve_neighbour(network, state, customer, slot)
    return True


@inner_kernel
def _route_of_type(network: Network, state: State, customer: int, vehicle_type: int) -> int:
    """Draw a route of this type, at times the nearest to the customer. Give -1 if there is none."""
    if coin(state.rng):
        for index in range(network.neighbours.shape[1]):
            slot = signed(state.nodes[network.neighbours[customer, index]].route)
            if slot != UNROUTED and state.routes[slot].type == vehicle_type:
                return slot
    to_pass = below(state.rng, state.routes_by_type[vehicle_type])
    for rank in range(state.counts.routes):
        slot = signed(state.slot_order[rank])
        to_pass -= state.routes[slot].type == vehicle_type
        if to_pass < 0:
            return slot
    return -1


@inner_kernel
def _route_from_base(state: State, depot: int, vehicle_type: int) -> int:
    """Draw a route of this type from this depot. Give -1 if there is none."""
    to_pass = below(state.rng, state.routes_by_base[depot, vehicle_type])
    for rank in range(state.counts.routes):
        slot = signed(state.slot_order[rank])
        to_pass -= state.routes[slot].type == vehicle_type and state.routes[slot].depot == depot
        if to_pass < 0:
            return slot
    return -1


@shared_kernel
def _write_what_fits(network: Network, state: State, slot: int, row: int, stops: int) -> None:
    """Write a row of customers as the route, and set aside those that its type cannot take.

    The vehicle is filled from a random position on, so that any stretch may be the one left over.
    """
    vehicle_type, depot = state.routes[slot].type, signed(state.routes[slot].depot)
    vehicle = network.fleet[vehicle_type]
    if vehicle.home != NO_HOME and state.depots[vehicle.home].is_open:
        depot = vehicle.home
    first, orders, shed = below(state.rng, stops), new_segment(), 0
    for index in range(stops):
        customer = state.stops[row, (first + index) % stops]
        more = with_order(orders, network.sites[customer])
        fits = excess_load(network, state, vehicle, more) == 0
        allowed = customer_refusals(network, customer, depot, vehicle_type) == 0
        if (fits and allowed) or shed == LONGEST_WHOLE_ROUTE:
            orders = more
        else:
            set_aside(state, customer)
            shed += 1
    kept = 0
    for index in range(stops):
        if state.nodes[state.stops[row, index]].route != UNROUTED:
            state.stops[NEW_ROW, kept] = state.stops[row, index]
            kept += 1
    write_route(network, state, slot, depot, kept)


@inner_kernel
def _dissolve_neighbour(network: Network, state: State, customer: int, kept_slot: int) -> None:
    """Set aside all customers of a route near this customer, unless that is in `kept_slot`."""
    near = below(state.rng, min(NEAR_CUSTOMERS, network.neighbours.shape[1]))
    slot = signed(state.nodes[network.neighbours[customer, near]].route)
    if slot not in (kept_slot, UNROUTED) and state.routes[slot].stops <= LONGEST_WHOLE_ROUTE:
        empty_route(network, state, slot)
