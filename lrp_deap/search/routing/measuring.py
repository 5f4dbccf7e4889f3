"""Keeping a basic route's segment, and its nodes' heads and tails, up to date."""

from typing import Any

from lrp_deap.costs.segments import Leg, customer_visit, merge, new_segment, store
from lrp_deap.kernels.compiling import inner_kernel
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.km_alone import add_detour, measure_km
from lrp_deap.search.routing.rich import measuring as rich
from lrp_deap.search.routing.rich import vehicle_types as rich_types
from lrp_deap.search.routing.state import State
from lrp_deap.search.routing.variants import unless_rich


@unless_rich(rich_types.measure_with_free_type)
@inner_kernel
def measure_route(
    network: Network, state: State, slot: int, kept_until: int, kept_from: int
) -> None:
    """Measure a route from its links. Only a rich one makes use of what `rewrite_route` kept."""
    if state.mode.km_alone:
        measure_km(network, state, slot)
    else:
        _measure_in_full(network, state, slot)


@unless_rich(rich.measure_insertion)
@inner_kernel
def measure_insertion(network: Network, state: State, before: Any, node: Any) -> None:
    """Measure a route again, now that `node` has been linked in after the node `before`."""
    if state.mode.km_alone:
        add_detour(network, state, before, node)
    else:
        _measure_in_full(network, state, node.route)


@inner_kernel
def _measure_in_full(network: Network, state: State, slot: int) -> None:
    """Measure a route in one pass. It must already know its load, as its tails follow from that."""
    nodes, route, pace = state.nodes, state.routes[slot], network.fleet[0].pace
    node, head, load = nodes[network.rules.sites + slot], new_segment(), route.segment.load
    for position in range(route.stops + 1):
        following = nodes[node.next]
        road = node.location, following.location
        leg = Leg(network.km[road], pace * network.travel[road])
        node.leg_km, node.leg_hours = leg
        node.head_km, node.head_duration = head.km, head.duration
        node.tail_load, node.tail_stops = load - head.load, route.stops - head.stops
        if position < route.stops:
            head = merge(head, leg, customer_visit(network.sites[following.site]), False)
        node = following
    store(route.segment, merge(head, leg, new_segment(), False))
