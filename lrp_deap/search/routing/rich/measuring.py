"""Keeping a rich route's segment, and its nodes' heads and tails, up to date."""

from typing import Any

from lrp_deap.costs.days import unless_day
from lrp_deap.costs.limits import count_refusals
from lrp_deap.costs.segments import Leg, Segment, customer_visit, depot_visit, merge, store, stored
from lrp_deap.kernels.compiling import inner_kernel, shared_kernel
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.day import measuring as day
from lrp_deap.search.routing.km_alone import add_detour, measure_km
from lrp_deap.search.routing.state import MEASURING_ROW, NOBODY, State


@unless_day(day.measure_route)
@inner_kernel
def measure_route(
    network: Network, state: State, slot: int, kept_until: int, kept_from: int
) -> None:
    """Measure a route whose links have changed between two nodes.

    The rules that it breaks depend on its type, so `measure_with_free_type` counts those.
    """
    if state.mode.km_alone:
        measure_km(network, state, slot)
        return
    start = state.nodes[network.rules.sites + slot]
    store(start.head, depot_visit(network.sites[start.site]))
    _measure_between(network, state, slot, kept_until, kept_from)


@inner_kernel
def measure_insertion(network: Network, state: State, before: Any, node: Any) -> None:
    """Measure a route again, now that `node` has been linked in after the node `before`."""
    route, site = state.routes[node.route], network.sites[node.site]
    if network.rules.any_forbidden:
        route.forbidden_types |= site.forbidden_types
        route.forbidden += count_refusals(
            network.forbidden, site, route.depot, network.fleet[route.type]
        )
    _measure_inserted(network, state, before, node)


@unless_day(day.measure_inserted)
@inner_kernel
def _measure_inserted(network: Network, state: State, before: Any, node: Any) -> None:
    if state.mode.km_alone:
        add_detour(network, state, before, node)
    else:
        _measure_between(network, state, node.route, before.node, node.next)


@shared_kernel
def _measure_between(
    network: Network, state: State, slot: int, kept_until: int, kept_from: int
) -> None:
    """Measure what has changed, if only the nodes between these two are new.

    That is the legs between the two, the heads after `kept_until`, the route's own segment, and the
    tails before `kept_from`. It overwrites the `MEASURING_ROW`.
    """
    nodes, sites, route = state.nodes, network.sites, state.routes[slot]
    pace, windows = network.fleet[route.type].pace, network.rules.windows
    start, home = nodes[network.rules.sites + slot], depot_visit(sites[route.depot])
    node = nodes[kept_until]
    while True:
        following = nodes[node.next]
        road = node.location, following.location
        node.leg_km, node.leg_hours = network.km[road], pace * network.travel[road]
        if following.node == kept_from:
            break
        node = following

    node = nodes[kept_until]
    head = stored(node.head)
    while node.next != start.node:
        leg, node = Leg(node.leg_km, node.leg_hours), nodes[node.next]
        head = merge(head, leg, customer_visit(sites[node.site]), windows)
        store(node.head, head)
    store(route.segment, merge(head, Leg(node.leg_km, node.leg_hours), home, windows))

    # Links lead only forwards, so the nodes before `kept_from` are listed first.
    listed, node, count = state.stops[MEASURING_ROW], start, 0
    while node.next != kept_from:
        listed[count], node = node.node, nodes[node.next]
        count += 1
    tail = home
    if kept_from != start.node:
        end = nodes[kept_from]
        leg = Leg(end.leg_km, end.leg_hours)
        tail = merge(customer_visit(sites[end.site]), leg, stored(end.tail), windows)
    for index in range(count - 1, -1, -1):
        store(node.tail, tail)
        leg = Leg(node.leg_km, node.leg_hours)
        tail, node = (
            merge(customer_visit(sites[node.site]), leg, tail, windows),
            nodes[listed[index]],
        )
    store(start.tail, tail)


@unless_day(day.hypothetical_route)
@shared_kernel
def hypothetical_route(
    network: Network, state: State, slot: int, vehicle: Any, customer: int, previous: int
) -> Segment:
    """Measure a route as it would be for a vehicle, with `customer` after the node `previous`.

    Nothing is changed. To add no customer, pass `NOBODY` for both.
    """
    nodes, sites, windows = state.nodes, network.sites, network.rules.windows
    node, route = nodes[network.rules.sites + slot], state.routes[slot]
    here, home = node.location, depot_visit(sites[route.depot])
    head, pace = home, vehicle.pace
    for _ in range(route.stops + (customer != NOBODY)):
        if node.node == previous:
            site, previous = sites[customer], NOBODY
        else:
            node = nodes[node.next]
            site = sites[node.site]
        leg = Leg(network.km[here, site.location], pace * network.travel[here, site.location])
        head, here = merge(head, leg, customer_visit(site), windows), site.location
    leg = Leg(network.km[here, route.depot], pace * network.travel[here, route.depot])
    return merge(head, leg, home, windows)


@unless_day(day.measures_alike)
@inner_kernel
def measures_alike(state: State, route: Any, one: Any, other: Any) -> bool:
    """Say whether a route has the same segment under two vehicle types."""
    return one.pace == other.pace or state.mode.km_alone


@unless_day(day.is_hopeless)
@inner_kernel
def is_hopeless(route: Any, own: Any, other: Any, rates: Any, least: float) -> bool:
    return False
