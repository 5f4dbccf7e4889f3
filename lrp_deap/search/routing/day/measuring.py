"""Keeping a day's stretches up to date.

A node's flag `reloads_after` says that a reload lies on the way to the next customer. Neither its
head nor its tail includes that reload, so an insertion may keep it, move it or add another.
"""

from typing import Any

from lrp_deap.costs.days import (
    Stretch,
    as_limited,
    day_end,
    day_start,
    join,
    last_leg,
    may_reload,
    order_visit,
    reload_before,
    store_cargo,
    stored_cargo,
    then_reload,
)
from lrp_deap.costs.segments import Leg, Segment, store, stored
from lrp_deap.kernels.compiling import inner_kernel, shared_kernel
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.state import MEASURING_ROW, NEW_ROW, NOBODY, State, signed

RELOAD_BEFORE, RELOAD_AFTER = 1, 2  # the bits that say which reloads come with an insertion
OPEN_SHARE = 0.5  # of a route, that is left at least without its way home


@inner_kernel
def leg_of(network: Network, vehicle: Any, start: int, end: int) -> Leg:
    return Leg(network.km[start, end], vehicle.pace * network.travel[start, end])


@inner_kernel
def head_of(node: Any) -> Stretch:
    return Stretch(stored(node.head), stored_cargo(node.head_cargo))


@inner_kernel
def tail_of(node: Any) -> Stretch:
    return Stretch(stored(node.tail), stored_cargo(node.tail_cargo))


@inner_kernel
def mark_reloads(state: State, stops: int) -> None:
    """Set the flags of the customers in `NEW_ROW`, from the trips that they were last on.

    Two of one route get a reload between them if they were on different trips. So trips survive
    when customers are removed or reversed. Where two routes meet, the first keeps its flag.
    """
    for index in range(stops):
        node = state.nodes[state.stops[NEW_ROW, index]]
        following = state.nodes[state.stops[NEW_ROW, min(index + 1, stops - 1)]]
        if node.route == following.route:
            node.reloads_after = node.head_cargo.reloads != following.head_cargo.reloads


@inner_kernel
def put_on_trip(state: State, customer: int, trip: int) -> None:
    """Say which trip a customer is on, for when its route is next written."""
    state.nodes[customer].head_cargo.reloads = trip


@inner_kernel
def measure_route(
    network: Network, state: State, slot: int, kept_until: int, kept_from: int
) -> None:
    """Measure a route whose links have changed between two nodes."""
    start, vehicle = state.nodes[network.rules.sites + slot], network.fleet[state.routes[slot].type]
    segment, cargo = day_start(network.sites[start.site], vehicle)
    store(start.head, segment)
    store_cargo(start.head_cargo, cargo)
    _measure_between(network, state, slot, kept_until, kept_from)


@inner_kernel
def measure_inserted(network: Network, state: State, before: Any, node: Any) -> None:
    """Measure a route again, with `node` linked in and the reloads in `state.counts`."""
    before.reloads_after = state.counts.new_reloads & RELOAD_BEFORE != 0
    node.reloads_after = state.counts.new_reloads & RELOAD_AFTER != 0
    _measure_between(network, state, node.route, before.node, node.next)


@shared_kernel
def _measure_between(
    network: Network, state: State, slot: int, kept_until: int, kept_from: int
) -> None:
    """Measure the heads after `kept_until`, the route, and the tails before `kept_from`.

    Reloads beyond the vehicle's trips are dropped. It overwrites the `MEASURING_ROW`.
    """
    nodes, sites, route = state.nodes, network.sites, state.routes[slot]
    vehicle, depot, home = network.fleet[route.type], sites[route.depot], signed(route.depot)
    start, node = nodes[network.rules.sites + slot], nodes[kept_until]
    head = head_of(node)
    while node.next != start.node:
        following, here = nodes[node.next], signed(node.location)
        node.leg_km = node.leg_hours = 0.0
        if node.reloads_after and may_reload(head.cargo, vehicle):
            leg = leg_of(network, vehicle, here, home)
            head, here = then_reload(head, leg, depot, vehicle), home
            node.leg_km, node.leg_hours = leg.km, leg.hours + vehicle.reload_hours
        else:
            node.reloads_after = False
        leg = leg_of(network, vehicle, here, following.location)
        node.leg_km += leg.km
        node.leg_hours += leg.hours
        head, node = join(head, leg, order_visit(sites[following.site])), following
        store(node.head, head.segment)
        store_cargo(node.head_cargo, head.cargo)
    leg = last_leg(vehicle, leg_of(network, vehicle, node.location, home))
    node.leg_km, node.leg_hours, node.reloads_after = leg.km, leg.hours, False
    day = join(head, leg, day_end(depot, vehicle))
    store(route.segment, as_limited(day, vehicle))
    store_cargo(route.cargo, day.cargo)
    route.throughput = day.segment.load

    # Links lead only forwards, so the nodes up to `kept_from` are listed first.
    listed, node, count = state.stops[MEASURING_ROW], start, 0
    while node.next != start.node and (count == 0 or node.node != kept_from):
        listed[count], node = node.node, nodes[node.next]
        count += 1
    tail = day_end(depot, vehicle) if node.next == start.node else tail_of(node)
    for index in range(count - 1, -2, -1):
        store(node.tail, tail.segment)
        store_cargo(node.tail_cargo, tail.cargo)
        if index >= 0:
            leg = Leg(node.leg_km, node.leg_hours)
            if node.reloads_after:
                leg = leg_of(network, vehicle, home, nodes[node.next].location)
                tail = reload_before(tail, leg, depot, vehicle)
                leg = leg_of(network, vehicle, node.location, home)
            tail, node = join(order_visit(sites[node.site]), leg, tail), nodes[listed[index]]


@shared_kernel
def hypothetical_route(
    network: Network, state: State, slot: int, vehicle: Any, customer: int, previous: int
) -> Segment:
    """Measure a route as it would be for a vehicle, with `customer` after the node `previous`.

    That insertion has the reloads in `state.counts`. Nothing is changed.
    """
    nodes, sites, route = state.nodes, network.sites, state.routes[slot]
    node, depot, home = nodes[network.rules.sites + slot], sites[route.depot], signed(route.depot)
    head, here, reloads = day_start(depot, vehicle), home, False
    for _ in range(route.stops + (customer != NOBODY)):
        if node.node == previous:
            site, previous = sites[customer], NOBODY
            reloads = state.counts.new_reloads & RELOAD_BEFORE != 0
            reloads_next = state.counts.new_reloads & RELOAD_AFTER != 0
        else:
            node = nodes[node.next]
            site, reloads_next = sites[node.site], node.reloads_after != 0
        if reloads and may_reload(head.cargo, vehicle):
            head = then_reload(head, leg_of(network, vehicle, here, home), depot, vehicle)
            here = home
        head = join(head, leg_of(network, vehicle, here, site.location), order_visit(site))
        here, reloads = signed(site.location), reloads_next
    leg = last_leg(vehicle, leg_of(network, vehicle, here, home))
    return as_limited(join(head, leg, day_end(depot, vehicle)), vehicle)


@inner_kernel
def measures_alike(state: State, route: Any, one: Any, other: Any) -> bool:
    """Say whether a route has the same segment under two vehicle types."""
    same_shift = one.shift_start == other.shift_start and one.shift_end == other.shift_end
    same_ways = one.pace == other.pace and one.returns == other.returns
    return same_shift and same_ways and route.cargo.reloads == 0


@inner_kernel
def is_hopeless(route: Any, own: Any, other: Any, rates: Any, least: float) -> bool:
    """Say, without measuring it, whether another type cannot run a route for less than `least`."""
    whole = route.segment
    share = OPEN_SHARE if own.returns and not other.returns else 1.0
    hours = min(other.max_hours, other.shift_end - other.shift_start)
    too_long = own.pace <= other.pace and share * (whole.duration - whole.waiting) > hours
    if route.cargo.reloads >= other.max_trips:
        return route.throughput > 2 * other.capacity * other.max_trips
    return too_long or rates.route + rates.km * share * whole.km >= least
