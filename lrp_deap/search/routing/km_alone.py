"""The fast path, for when only a route's km depend on the order of its stops.

A route's segment then holds just its km and its orders, and a node just the km of its leg.
"""

from typing import Any

import numpy as np

from lrp_deap.kernels.compiling import inner_kernel
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.candidates import blinks
from lrp_deap.search.routing.state import State, signed, unsigned


@inner_kernel
def measure_km(network: Network, state: State, slot: int) -> None:
    """Set the km of a route and of its legs, from its links."""
    nodes, route = state.nodes, state.routes[slot]
    node, km = nodes[network.rules.sites + slot], 0.0
    for _ in range(route.stops + 1):
        following = nodes[node.next]
        node.leg_km = network.km[node.location, following.location]
        km += node.leg_km
        node = following
    route.segment.km = km


@inner_kernel
def detour_km(network: Network, node: Any, location: int, following: Any) -> float:
    """Give the km that a visit to `location` adds between `node` and the one `following` it."""
    there = network.km_in[location, node.location]
    return there + network.km[location, following.location] - node.leg_km


@inner_kernel
def shortest_detour(
    network: Network, state: State, slot: int, site: Any, vehicle_type: int, cutoff: float
) -> tuple[float, int]:
    """Find a route's shortest detour to `site` that is not overlooked, and the node before it.

    The detour is given as a delta cost. The node is -1 if none is below `cutoff`.
    """
    nodes, per_km, location = state.nodes, state.rates[vehicle_type].km, site.location
    previous, node = -1, nodes[unsigned(network.rules.sites + slot)]
    for _ in range(state.routes[slot].stops + 1):
        following = nodes[node.next]
        delta = per_km * detour_km(network, node, location, following)
        if delta < cutoff and (cutoff == np.inf or not blinks(state)):
            cutoff, previous = delta, signed(node.node)
        node = following
    return cutoff, previous


@inner_kernel
def add_detour(network: Network, state: State, before: Any, node: Any) -> None:
    """Correct a route's km, now that `node` has been linked in after the node `before`."""
    following = state.nodes[node.next]
    state.routes[node.route].segment.km += detour_km(network, before, node.location, following)
    before.leg_km = network.km_in[node.location, before.location]
    node.leg_km = network.km[node.location, following.location]
