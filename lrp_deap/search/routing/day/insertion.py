"""The delta cost of one more customer in a vehicle's day.

At each position, the customer may come with a reload before it, after it, or both. So an insertion
can start a trip, split one, or choose which side of a reload to stand on. What these kernels call
a *place* is the node to follow, with those reloads in the bits above `SITE_BITS`.
"""

from typing import Any

import numpy as np

from lrp_deap.costs.days import (
    as_limited,
    join,
    last_leg,
    may_reload,
    order_visit,
    reload_before,
    then_reload,
)
from lrp_deap.costs.limits import is_away
from lrp_deap.costs.pricing import route_value
from lrp_deap.costs.segments import Leg, merge, soonest_end
from lrp_deap.kernels.compiling import inner_kernel, shared_kernel
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.candidates import blinks
from lrp_deap.search.routing.day.measuring import (
    RELOAD_AFTER,
    RELOAD_BEFORE,
    head_of,
    leg_of,
    tail_of,
)
from lrp_deap.search.routing.insertion import LEAST_BOUNDED_STOPS
from lrp_deap.search.routing.km_alone import detour_km
from lrp_deap.search.routing.pricing import (
    depot_delta,
    depot_penalty,
    excess_load,
    excess_time,
    forbidden_penalty,
    penalised_now,
)
from lrp_deap.search.routing.rich.vehicle_types import (
    ESTIMATE_MARGIN,
    customer_refusals,
    exact_delta,
    has_bit,
    has_other_type,
    is_free_at,
)
from lrp_deap.search.routing.state import SITE_BITS, SITE_MASK, State, signed, unsigned


@inner_kernel
def cheapest_in_route(
    network: Network, state: State, slot: int, customer: int, cutoff: float
) -> tuple[float, int, int, bool]:
    """Do what the rich kernel of this name does, but return a place for the node."""
    route, site = state.routes[slot], network.sites[customer]
    own, delta, place, fits = signed(route.type), np.inf, -1, False
    overload = depot_penalty(network, state, route.depot, site.demand)
    at_depot = overload + depot_delta(network, state, route.depot, customer)
    refusals = customer_refusals(network, customer, route.depot, own)
    base = at_depot + forbidden_penalty(network, state, refusals)
    if base < cutoff or not state.mode.prunes:
        # The merged latency is an estimate, so the best place by it is then measured in full.
        is_estimate = state.rates[own].latency > 0
        widened = cutoff + ESTIMATE_MARGIN * abs(cutoff) if is_estimate else cutoff
        for_place, place, fits = _cheapest_place(network, state, slot, site, widened - base)
        delta = base + for_place
        if is_estimate and place >= 0:
            delta = at_depot + _delta_at(network, state, slot, customer, place, own)
    fits = fits and refusals == 0
    vehicle_type = own
    if not fits and state.mode.upgrades and has_other_type(network, route, site):
        bar = min(delta, cutoff) - at_depot
        upgraded, other_place, other = _upgrade(network, state, slot, customer, refusals > 0, bar)
        if other_place >= 0:
            delta, place, vehicle_type = at_depot + upgraded, other_place, other
    return delta, place, vehicle_type, fits and overload == 0


@inner_kernel
def take_place(state: State, place: int) -> int:
    """Note a place's reloads for the next insertion, and give its node."""
    state.counts.new_reloads = place >> SITE_BITS
    return place & SITE_MASK


@inner_kernel
def _delta_at(
    network: Network, state: State, slot: int, customer: int, place: int, vehicle_type: int
) -> float:
    return exact_delta(network, state, slot, customer, take_place(state, place), vehicle_type)


@inner_kernel
def _cheapest_place(
    network: Network, state: State, slot: int, site: Any, cutoff: float
) -> tuple[float, int, bool]:
    """Find the least delta cost below `cutoff`, its place or -1, and whether it adds no excess."""
    nodes, route = state.nodes, state.routes[slot]
    vehicle, for_time = network.fleet[unsigned(route.type)], state.penalties.excess_time
    spare = may_reload(route.cargo, vehicle)
    # Where roads have shortcuts, a bound may be too high. Long routes are too slow without them.
    prunes = state.mode.prunes or route.stops >= LEAST_BOUNDED_STOPS
    if prunes and not spare and _least_penalty(network, state, route, site) >= cutoff:
        return np.inf, -1, False
    # A further reload may end an overload, and carry goods less far.
    relief = state.penalties.excess_load * route.excess_load
    relief += state.rates[unsigned(route.type)].load_km * route.segment.load_km
    place, fits, node = -1, False, nodes[unsigned(network.rules.sites + slot)]
    for position in range(route.stops + 1):
        too_late = soonest_end(node.head) - site.latest - route.excess_time
        if prunes and for_time * too_late > cutoff + relief:
            break
        had = signed(node.reloads_after)
        for reloads in range(had, had + (3 if spare else 1 + had)):
            before, after = reloads & RELOAD_BEFORE != 0, reloads & RELOAD_AFTER != 0
            if (before and position == 0) or (after and position == route.stops):
                continue
            bar = cutoff + relief if before + after > had else cutoff
            if prunes and _is_above(network, state, route, node, site, before, after, bar):
                continue
            delta, no_excess = _place_delta(network, state, route, node, site, reloads)
            if delta < cutoff and (cutoff == np.inf or not blinks(state)):
                cutoff, place, fits = delta, signed(node.node) + (reloads << SITE_BITS), no_excess
        node = nodes[node.next]
    return cutoff if place >= 0 else np.inf, place, fits


@inner_kernel
def _least_penalty(network: Network, state: State, route: Any, site: Any) -> float:
    """Give a lower bound for any place in a route that can make no further trip."""
    vehicle, cargo = network.fleet[unsigned(route.type)], route.cargo
    peak = max(cargo.delivered + site.delivery, cargo.collected + site.pickup)
    overload = peak - vehicle.capacity - route.excess_load if cargo.reloads == 0 else 0.0
    if overload <= 0:
        return -np.inf
    return state.penalties.excess_load * overload - _shortcut(state, route)


@inner_kernel
def _shortcut(state: State, route: Any) -> float:
    """Give what a stop may save if roads have shortcuts, as it may end the excess of time."""
    return 0.0 if state.mode.prunes else state.penalties.excess_time * route.excess_time


@inner_kernel
def _is_above(
    network: Network,
    state: State,
    route: Any,
    node: Any,
    site: Any,
    before: bool,
    after: bool,
    bar: float,
) -> bool:
    """Say whether a quick lower bound on a place's delta cost is at least `bar`."""
    vehicle, rates = network.fleet[unsigned(route.type)], state.rates[unsigned(route.type)]
    location, home, onto = site.location, route.depot, state.nodes[node.next].location
    start, end = home if before else node.location, home if after else onto
    drives_on = vehicle.returns or node.tail.stops > 0
    km = network.km_in[location, start] + (network.km[location, end] if drives_on else 0.0)
    km += network.km_in[home, node.location] if before else 0.0
    km += network.km[home, onto] if after else 0.0
    bound = rates.km * (km - node.leg_km) - _shortcut(state, route)
    if bound >= bar:
        return True
    there = vehicle.pace * network.travel_in[location, start]
    onward = site.service_hours + (vehicle.pace * network.travel[location, end] if drives_on else 0)
    if before:
        there += vehicle.pace * network.travel_in[home, node.location] + vehicle.reload_hours
    if after:
        onward += vehicle.pace * network.travel[home, onto] + vehicle.reload_hours
    arrives, longer = soonest_end(node.head) + there, there + onward - node.leg_hours
    if route.segment.time_warp == 0 and not network.rules.customer_windows:  # so nobody waits
        waited = arrives - site.earliest + node.tail.stops * longer
        bound += rates.duration * longer + rates.latency * waited
    if before + after == node.reloads_after:
        bound += state.penalties.excess_load * _least_overload(
            node, site, vehicle, before, after, route
        )
    overtime = route.segment.duration - route.segment.waiting + longer - vehicle.max_hours
    late = max(arrives - site.latest, max(arrives, site.earliest) + onward - node.tail.latest)
    return (
        bound + state.penalties.excess_time * max(max(late, overtime) - route.excess_time, 0.0)
        >= bar
    )


@inner_kernel
def _least_overload(
    node: Any, site: Any, vehicle: Any, before: bool, after: bool, route: Any
) -> float:
    """Give a lower bound on the excess of load that an order adds to the trip that it joins."""
    head, tail = node.head_cargo, node.tail_cargo
    head_peak, collected = (0.0, 0.0) if before else (head.peak, head.collected)
    tail_peak, delivered = (0.0, 0.0) if after else (tail.peak, tail.delivered)
    peak = max(head_peak + delivered + site.delivery, collected + tail_peak + site.pickup)
    return max(peak - vehicle.capacity - route.excess_load, 0.0)


@shared_kernel
def _place_delta(
    network: Network, state: State, route: Any, node: Any, site: Any, reloads: int
) -> tuple[float, bool]:
    """Give the delta cost of a customer after `node`, and whether it adds no excess."""
    vehicle, depot, home = (
        network.fleet[route.type],
        network.sites[route.depot],
        signed(route.depot),
    )
    head, start = head_of(node), signed(node.location)
    tail, end = tail_of(node), signed(state.nodes[node.next].location)
    reloaded_head, reloaded_tail = head, tail
    if reloads & RELOAD_BEFORE or node.reloads_after:
        reloaded_head = then_reload(head, leg_of(network, vehicle, start, home), depot, vehicle)
    if reloads & RELOAD_AFTER:
        reloaded_tail = reload_before(tail, leg_of(network, vehicle, home, end), depot, vehicle)
    there = leg_of(network, vehicle, home if reloads & RELOAD_BEFORE else start, site.location)
    onward = leg_of(network, vehicle, site.location, home if reloads & RELOAD_AFTER else end)
    onward = onward if node.tail.stops > 0 else last_leg(vehicle, onward)
    served = join(reloaded_head if reloads & RELOAD_BEFORE else head, there, order_visit(site))
    day, rates = as_limited(join(served, onward, reloaded_tail), vehicle), state.rates[route.type]
    load = excess_load(network, state, vehicle, day) - route.excess_load
    time = excess_time(network, state, vehicle, day) - route.excess_time
    delta = route_value(rates, day) - route.value
    if rates.latency > 0:
        # The merged latency errs alike with and without the customer, so that error is taken out.
        leg = (
            leg_of(network, vehicle, home, end)
            if node.reloads_after
            else Leg(node.leg_km, node.leg_hours)
        )
        direct = merge(
            (reloaded_head if node.reloads_after else head).segment, leg, tail.segment, True
        )
        delta -= rates.latency * (direct.latency - route.segment.latency)
    delta += state.penalties.excess_load * load + state.penalties.excess_time * time
    return delta, load < network.rules.load_step / 2 and time < network.rules.hours_step / 2


@shared_kernel
def _upgrade(
    network: Network, state: State, slot: int, customer: int, is_refused: bool, cutoff: float
) -> tuple[float, int, int]:
    """Try the shortest detour under other types. Give a delta cost, a place or -1, and a type."""
    route, site, fleet = state.routes[slot], network.sites[customer], network.fleet
    own, shortest, place, best = fleet[route.type], np.inf, -1, -1
    if not is_refused and route.throughput + site.demand <= own.capacity and own.volume == np.inf:
        return cutoff, -1, best
    node = state.nodes[network.rules.sites + slot]
    for _ in range(route.stops + 1):
        following = state.nodes[node.next]
        km = detour_km(network, node, site.location, following)
        if km < shortest and not node.reloads_after:
            shortest, place = km, signed(node.node)
        node = following
    for other in range(len(fleet)):
        vehicle, rates = fleet[other], state.rates[other]
        is_larger = vehicle.capacity > own.capacity or vehicle.volume > own.volume
        is_out = is_away(vehicle, route.depot) or has_bit(
            route.forbidden_types | site.forbidden_types, other
        )
        if other == route.type or is_out or not (is_refused or is_larger):
            continue
        least = rates.route - penalised_now(network, state, route)
        if (
            is_free_at(network, state, route.depot, other)
            and least < cutoff
            and route.cargo.reloads < vehicle.max_trips
        ):
            delta = _delta_at(network, state, slot, customer, place, other)
            if delta < cutoff:
                cutoff, best = delta, other
    return cutoff, place if best >= 0 else -1, best
