"""The delta cost of one more customer in a basic route, or in a route of its own.

A *delta cost* is what a change would add to the penalised value that the search minimises.
"""

from typing import Any

import numpy as np

from lrp_deap.costs.days import returns, route_for_one
from lrp_deap.costs.pricing import route_value
from lrp_deap.costs.segments import (
    Leg,
    Segment,
    customer_visit,
    merge,
    new_segment,
    stored,
    with_order,
)
from lrp_deap.kernels.compiling import inner_kernel
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.candidates import SCAN_PARTS, blinks, scan_routes
from lrp_deap.search.routing.km_alone import detour_km, shortest_detour
from lrp_deap.search.routing.pricing import (
    depot_delta,
    depot_penalty,
    excess_load,
    excess_time,
    forbidden_penalty,
    is_full,
    penalised_route,
)
from lrp_deap.search.routing.state import State, signed, unsigned
from lrp_deap.search.routing.variants import is_rich

FAR_CHANCE = 0.1  # that far routes are scanned, although a near one has room
LEAST_BOUNDED_STOPS = 6  # in a shorter route, testing a lower bound costs more than it saves


@inner_kernel
def cheapest_position(
    network: Network, state: State, customer: int, cutoff: float
) -> tuple[float, int]:
    """Find the customer's least delta cost below `cutoff` in an existing route.

    Also returns the node to follow. Without any such position, it returns `cutoff` and -1.
    """
    site = network.sites[customer]
    for_order = order_delta(state, site, 0)
    best, previous, has_room = cutoff - for_order, -1, False
    for part in range(SCAN_PARTS):
        far_chance = FAR_CHANCE if has_room else 1.0
        for index in range(scan_routes(network, state, customer, part, far_chance)):
            slot = state.scanned[index]
            route = state.routes[slot]
            penalty = load_penalty(network, state, route, site)
            base = penalty + depot_delta(network, state, route.depot, customer)
            if route.stops == 0 or (base >= best and state.mode.prunes):
                continue
            has_room |= penalty == 0
            if state.mode.km_alone:
                delta, node = shortest_detour(network, state, slot, site, 0, best - base)
            else:
                delta, node = _cheapest_detour(network, state, slot, site, best - base)
            if node >= 0:
                best, previous = base + delta, node
    return best + for_order, previous


@inner_kernel
def _cheapest_detour(
    network: Network, state: State, slot: int, site: Any, cutoff: float
) -> tuple[float, int]:
    """Find a route's cheapest detour to `site` that is not overlooked, and the node before it.

    That node is -1 if no delta cost is below `cutoff`.
    """
    nodes, route, previous = state.nodes, state.routes[slot], -1
    node, rates, location = (
        nodes[unsigned(network.rules.sites + slot)],
        state.rates[0],
        site.location,
    )
    # Whether the km of a detour are a lower bound, since its other terms cannot be negative.
    km_bound = state.mode.prunes or rates.latency == rates.duration == route.excess_time == 0
    km_bound &= route.stops >= LEAST_BOUNDED_STOPS
    for _ in range(route.stops + 1):
        following = nodes[node.next]
        for_km = rates.km * detour_km(network, node, location, following)
        if for_km < max(cutoff, 0.0) or not km_bound:
            delta = detour_delta(network, state, route, node, site, following)
            # The first position found is never overlooked, as there may be no other.
            if delta < cutoff and (cutoff == np.inf or not blinks(state)):
                cutoff, previous = delta, signed(node.node)
        node = following
    return cutoff, previous


@inner_kernel
def order_delta(state: State, site: Any, vehicle_type: int) -> float:
    """Give the part of a customer's delta cost that is the same in every route and position."""
    return route_value(state.rates[vehicle_type], with_order(new_segment(), site), 0.0)


@inner_kernel
def load_penalty(network: Network, state: State, route: Any, site: Any) -> float:
    """Give the penalties that a customer's order would add, on the vehicle and at the depot."""
    excess = excess_load(network, state, network.fleet[0], with_order(stored(route.segment), site))
    on_vehicle = state.penalties.excess_load * (excess - route.excess_load)
    return on_vehicle + depot_penalty(network, state, route.depot, site.demand)


@inner_kernel
def detour_delta(
    network: Network, state: State, route: Any, node: Any, site: Any, following: Any
) -> float:
    """Give the delta cost of the detour to `site`, between `node` and the one `following` it."""
    rates, vehicle = state.rates[0], network.fleet[0]
    # The fields that head and tail lack would add the same to both of the routes compared.
    head = new_segment(km=node.head_km, duration=node.head_duration)
    tail = new_segment(load=node.tail_load, stops=node.tail_stops)
    there, onward = legs_via(network, vehicle, node.location, site.location, following.location)
    after = merge(merge(head, there, customer_visit(site), False), onward, tail, False)
    before = merge(head, Leg(node.leg_km, node.leg_hours), tail, False)
    added = new_segment(
        km=after.km - before.km,
        load_km=after.load_km - before.load_km,
        duration=after.duration - before.duration,
        latency=after.latency - before.latency,
    )
    delta = route_value(rates, added, 0.0)
    if vehicle.max_hours < np.inf:
        longer = new_segment(duration=route.segment.duration + added.duration)
        excess = excess_time(network, state, vehicle, longer)
        delta += state.penalties.excess_time * (excess - route.excess_time)
    return delta


@inner_kernel
def legs_via(network: Network, vehicle: Any, start: int, via: int, end: int) -> tuple[Leg, Leg]:
    """Give the two legs from one location to another by way of a third."""
    return (
        Leg(network.km_in[via, start], vehicle.pace * network.travel_in[via, start]),
        Leg(network.km[via, end], vehicle.pace * network.travel[via, end]),
    )


@inner_kernel
def round_trip(network: Network, state: State, vehicle: Any, depot: int, site: Any) -> Segment:
    """Make the route from a depot to one customer and back."""
    there, back = legs_via(network, vehicle, depot, site.location, depot)
    windows = is_rich(state) and network.rules.windows
    return route_for_one(network.sites[depot], vehicle, there, site, back, windows)


@inner_kernel
def least_own_route(network: Network, rates: Any, location: int, depot: int, vehicle: Any) -> float:
    """Give a quick lower bound on `own_route_delta`, from its fixed cost and its km alone."""
    back = network.km[location, depot] if returns(vehicle) else 0.0
    return rates.route + rates.km * (network.km_in[location, depot] + back)


@inner_kernel
def own_route_delta(
    network: Network, state: State, customer: int, depot: int, vehicle_type: int
) -> float:
    """Give the delta cost of a new route for the customer alone, if nothing forbids that."""
    site = network.sites[customer]
    route = round_trip(network, state, network.fleet[vehicle_type], depot, site)
    at_depot = depot_penalty(network, state, depot, site.demand)
    at_depot += depot_delta(network, state, depot, customer)
    if is_full(network, state, depot):
        at_depot += forbidden_penalty(network, state, 1)
    return penalised_route(network, state, vehicle_type, route) + at_depot
