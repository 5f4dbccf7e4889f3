"""The delta cost of one more customer in a rich route.

It has two parts. The customer's order adds the same at every position, and may call for another
vehicle type. The detour is priced position by position. That is only an estimate if latency counts
and there are windows, or if the new type has another speed. The route's best position is then
measured in full.
"""

from typing import Any

import numpy as np

from lrp_deap.costs.days import unless_day
from lrp_deap.costs.segments import (
    new_segment,
    stored,
    with_order,
)
from lrp_deap.kernels.compiling import inner_kernel
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.day import insertion as day
from lrp_deap.search.routing.insertion import order_delta
from lrp_deap.search.routing.km_alone import detour_km, shortest_detour
from lrp_deap.search.routing.pricing import (
    depot_delta,
    depot_penalty,
    excess_load,
    excess_time,
    forbidden_penalty,
    penalised_now,
)
from lrp_deap.search.routing.rich.positions import cheapest_timed_detour, least_overtime
from lrp_deap.search.routing.rich.vehicle_types import (
    ESTIMATE_MARGIN,
    best_type,
    customer_refusals,
    exact_delta,
    has_other_type,
)
from lrp_deap.search.routing.state import State, signed, unsigned


@unless_day(day.cheapest_in_route)
@inner_kernel
def cheapest_in_route(
    network: Network, state: State, slot: int, customer: int, cutoff: float
) -> tuple[float, int, int, bool]:
    """Find the customer's cheapest position in one route.

    Returns the delta cost, the node to follow, the route's vehicle type then, and whether the
    insertion adds no penalty. The delta cost may be infinite if it is not below `cutoff`.
    """
    route, site = state.routes[slot], network.sites[customer]
    vehicle_type, for_order, fits = _order_part(network, state, slot, customer)
    overload = depot_penalty(network, state, route.depot, site.demand)
    at_depot = overload + depot_delta(network, state, route.depot, customer)
    base = for_order + at_depot
    overtime = least_overtime(network, route, site, vehicle_type) - route.excess_time
    if base + state.penalties.excess_time * max(overtime, 0.0) >= cutoff and state.mode.prunes:
        return np.inf, -1, signed(vehicle_type), False

    if state.mode.km_alone:
        for_detour, previous, in_time = _cheapest_by_km(
            network, state, slot, site, vehicle_type, cutoff - base
        )
        delta = base + for_detour
    else:
        is_estimate = state.rates[vehicle_type].latency > 0 and network.rules.windows
        is_estimate |= network.fleet[vehicle_type].pace != network.fleet[unsigned(route.type)].pace
        widened = cutoff + ESTIMATE_MARGIN * abs(cutoff) if is_estimate else cutoff
        for_detour, previous, in_time = cheapest_timed_detour(
            network, state, slot, site, vehicle_type, widened - base
        )
        delta = base + for_detour
        if is_estimate and previous >= 0:
            delta = at_depot + exact_delta(network, state, slot, customer, previous, vehicle_type)
    return delta, previous, signed(vehicle_type), fits and in_time and overload == 0


@inner_kernel
def _order_part(
    network: Network, state: State, slot: int, customer: int
) -> tuple[Any, float, bool]:
    """Find the type under which a route takes on the customer's order, and that delta cost.

    Also says whether the order fits the route's own type, and is allowed on it. Only if it does
    not are other types tried; a limit on km or hours never leads to one here.
    """
    route, site = state.routes[slot], network.sites[customer]
    own, loaded = unsigned(route.type), with_order(stored(route.segment), site)
    added_excess = excess_load(network, state, network.fleet[own], loaded) - route.excess_load
    forbidden = customer_refusals(network, customer, route.depot, own)
    penalty = state.penalties.excess_load * added_excess + forbidden_penalty(
        network, state, forbidden
    )
    if penalty != 0 and state.mode.upgrades and has_other_type(network, route, site):
        vehicle_type, value = best_type(network, state, slot, customer, True)
        return unsigned(vehicle_type), value - penalised_now(network, state, route), False
    return own, penalty + order_delta(state, site, own), penalty == 0


@inner_kernel
def _cheapest_by_km(
    network: Network, state: State, slot: int, site: Any, vehicle_type: int, cutoff: float
) -> tuple[float, int, bool]:
    """Do what `cheapest_timed_detour` does, on the fast path, where the shortest is cheapest."""
    route, vehicle = state.routes[slot], network.fleet[vehicle_type]
    delta, previous = shortest_detour(network, state, slot, site, vehicle_type, cutoff)
    if previous < 0:
        return np.inf, -1, False
    node = state.nodes[previous]
    km = route.segment.km + detour_km(network, node, site.location, state.nodes[node.next])
    added = excess_time(network, state, vehicle, new_segment(km=km))
    added -= excess_time(network, state, vehicle, new_segment(km=route.segment.km))
    return delta + state.penalties.excess_time * added, previous, added <= 0
