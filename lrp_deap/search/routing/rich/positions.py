"""The cheapest position for a customer in one rich route whose times matter.

Merging head, customer and tail prices a position in constant time, but takes some eighty steps. So
a quick lower bound is first taken for every position, and few are left to price.
"""

from typing import Any, NamedTuple

import numpy as np

from lrp_deap.costs.pricing import route_value
from lrp_deap.costs.segments import Leg, customer_visit, merge, soonest_end, stored, with_order
from lrp_deap.kernels.compiling import inner_kernel
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.candidates import blinks
from lrp_deap.search.routing.insertion import legs_via
from lrp_deap.search.routing.km_alone import detour_km
from lrp_deap.search.routing.pricing import excess_time
from lrp_deap.search.routing.state import MEASURING_ROW, State, signed, unsigned


class _Bounds(NamedTuple):
    """A summary of the lower bounds in `state.bounds`."""

    positions: int  # how many have one
    best_position: int  # the one with the least bound
    second_bound: float


@inner_kernel
def least_overtime(network: Network, route: Any, site: Any, vehicle_type: int) -> float:
    """Give the hours by which serving `site` takes a route past `max_hours`, even with no detour.

    Waiting may absorb a new stop, but the hours of driving and service can only grow. The result
    is negative if hours are to spare. Nothing is claimed for a type other than the route's own.
    """
    busy = route.segment.duration - route.segment.waiting + site.service_hours
    return busy - network.fleet[vehicle_type].max_hours if vehicle_type == route.type else -np.inf


@inner_kernel
def cheapest_timed_detour(
    network: Network, state: State, slot: int, site: Any, vehicle_type: int, cutoff: float
) -> tuple[float, int, bool]:
    """Find the detour to `site` with the least delta cost below `cutoff`, or give infinity.

    Also returns the node to follow, or -1, and whether the detour adds no excess of time.
    """
    route, prunes = state.routes[slot], state.mode.prunes
    bounds = _bound_positions(network, state, slot, site, vehicle_type, cutoff)
    previous, in_time = -1, False
    # The position with the least bound is priced first, and then any others that may still win.
    position, next_in_turn = bounds.best_position, 0
    if prunes and state.bounds[position] >= cutoff:
        return np.inf, previous, in_time
    while position < bounds.positions:
        node = state.nodes[state.stops[MEASURING_ROW, position]]
        delta, added_excess = _detour_delta(network, state, route, node, site, vehicle_type)
        if delta < cutoff and (cutoff == np.inf or not blinks(state)):
            cutoff, previous = delta, signed(node.node)
            in_time = added_excess < network.rules.hours_step / 2
        prune_at = cutoff if prunes else np.inf
        if bounds.second_bound >= prune_at:
            break
        state.bounds[position] = np.inf  # so that it gets no second turn
        while next_in_turn < bounds.positions and state.bounds[next_in_turn] >= prune_at:
            next_in_turn += 1
        position = next_in_turn
    return cutoff if previous >= 0 else np.inf, previous, in_time


@inner_kernel
def _bound_positions(
    network: Network, state: State, slot: int, site: Any, vehicle_type: int, cutoff: float
) -> _Bounds:
    """Write a lower bound on each position's delta cost to `state.bounds`, and list their nodes.

    A bound counts the detour's km, and the time warp or overtime that it is sure to cause. It
    stops where the vehicle would come so late that no further position can be below `cutoff`.
    """
    nodes, route = state.nodes, state.routes[slot]
    # The loop writes to memory, so the compiler would read all of these again in each turn.
    per_km, penalty = state.rates[vehicle_type].km, state.penalties.excess_time
    pace, location = network.fleet[unsigned(route.type)].pace, site.location
    travel_in, travel = network.travel_in[location], network.travel[location]
    earliest, latest, service = site.earliest, site.latest, site.service_hours
    overtime, excess_before = least_overtime(network, route, site, vehicle_type), route.excess_time
    # Leaving a stop after this, the penalty for the time warp alone would exceed the cutoff.
    too_late = latest + excess_before + cutoff / penalty if state.mode.prunes else np.inf

    least, second_bound, best_position, positions = np.inf, np.inf, 0, 0
    node = nodes[unsigned(network.rules.sites + slot)]
    for position in range(route.stops + 1):
        following = nodes[node.next]
        there, onward = pace * travel_in[node.location], pace * travel[following.location]
        arrives = soonest_end(node.head) + there
        late_onward = max(arrives, earliest) + (service + onward - node.tail.latest)
        # The vehicle may be late here, or late for the tail, or out for too long.
        excess = max(arrives - latest, late_onward, overtime + there + onward - node.leg_hours)
        bound = per_km * detour_km(network, node, location, following)
        bound += penalty * max(excess - excess_before, 0.0)
        state.bounds[unsigned(position)] = bound
        state.stops[MEASURING_ROW, unsigned(position)] = node.node
        best_position = position if bound < least else best_position
        least, second_bound = min(least, bound), min(second_bound, max(least, bound))
        node, positions = following, position + 1
        if soonest_end(node.head) > too_late:
            break
    return _Bounds(positions, best_position, second_bound)


@inner_kernel
def _detour_delta(
    network: Network, state: State, route: Any, node: Any, site: Any, vehicle_type: int
) -> tuple[float, float]:
    """Give the delta cost of the detour to `site` after `node`, and the excess of time it adds."""
    rates, vehicle = state.rates[vehicle_type], network.fleet[vehicle_type]
    # Heads and tails were timed at the pace of the route's own type, so the detour is too.
    own_vehicle, end = network.fleet[unsigned(route.type)], state.nodes[node.next].location
    there, onward = legs_via(network, own_vehicle, node.location, site.location, end)
    head, tail = stored(node.head), stored(node.tail)
    loaded = with_order(stored(route.segment), site)
    # Merging with windows is right without any too, and spares the compiler a second copy.
    after = merge(merge(head, there, customer_visit(site), True), onward, tail, True)
    added_excess = excess_time(network, state, vehicle, after)
    added_excess -= excess_time(network, state, vehicle, loaded)
    delta = route_value(rates, after) - route_value(rates, loaded)
    if rates.latency > 0 and network.rules.windows:
        # The merged latency errs alike with and without the customer, so that error is taken out.
        direct = merge(head, Leg(node.leg_km, node.leg_hours), tail, True)
        delta -= rates.latency * (direct.latency - loaded.latency)
    return delta + state.penalties.excess_time * added_excess, added_excess
