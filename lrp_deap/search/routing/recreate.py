"""Recreate: insert each removed customer where it adds least, at times overlooking a position."""

import numpy as np

from lrp_deap.kernels.compiling import inner_kernel, shared_kernel
from lrp_deap.kernels.draws import uniform
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.candidates import NEW_ROUTE_CHANCE, blinks, order_removed
from lrp_deap.search.routing.editing import free_slot, insert_after, start_route
from lrp_deap.search.routing.insertion import cheapest_position, least_own_route, own_route_delta
from lrp_deap.search.routing.pricing import penalised_total
from lrp_deap.search.routing.rich import recreate as rich
from lrp_deap.search.routing.state import State, signed
from lrp_deap.search.routing.variants import unless_rich


@unless_rich(rich.recreate)
@shared_kernel
def recreate(network: Network, state: State, give_up_above: float) -> bool:
    """Insert all removed customers. Return False if the value passes `give_up_above` first."""
    order_removed(network, state)
    # A route's first customer pays for all of it, so greed alone would seldom start one.
    starts_route = uniform(state.rng) < NEW_ROUTE_CHANCE
    for index in range(state.counts.removed):
        customer, room = state.removed[index], give_up_above - penalised_total(state)
        _, previous, depot, _ = cheapest_place(
            network, state, customer, room, starts_route and index == 0
        )
        if not take_place(network, state, customer, previous, depot, 0):
            return False
    return True


@unless_rich(rich.cheapest_place)
@inner_kernel
def cheapest_place(
    network: Network, state: State, customer: int, cutoff: float, starts_route: bool
) -> tuple[float, int, int, int]:
    """Find the least delta cost below `cutoff`, in any route or in one of the customer's own.

    Also returns the node to follow or -1, the depot of a new route or -1, and the vehicle type.
    """
    is_free, previous, depot = free_slot(state) >= 0, -1, -1
    if not (starts_route and is_free):
        cutoff, previous = cheapest_position(network, state, customer, cutoff)
    if is_free and cutoff > state.rates[0].route:
        cutoff, depot = _cheapest_depot(network, state, customer, cutoff)
    return cutoff, previous, depot, 0


@unless_rich(rich.take_place)
@inner_kernel
def take_place(
    network: Network, state: State, customer: int, previous: int, depot: int, vehicle_type: int
) -> bool:
    """Put a customer in its `cheapest_place`, and say whether it has one."""
    if depot >= 0:
        start_route(network, state, free_slot(state), depot, customer)
    elif previous >= 0:
        insert_after(network, state, customer, previous)
    return depot >= 0 or previous >= 0


@inner_kernel
def _cheapest_depot(
    network: Network, state: State, customer: int, cutoff: float
) -> tuple[float, int]:
    """Find the delta cost and the depot of the cheapest new route, or give `cutoff` and -1."""
    best, location = -1, network.sites[customer].location
    for depot in state.open_depots:
        if least_own_route(network, state.rates[0], location, depot, network.fleet[0]) < cutoff:
            delta = own_route_delta(network, state, customer, depot, 0)
            if delta < cutoff and (cutoff == np.inf or not blinks(state)):
                cutoff, best = delta, signed(depot)
    return cutoff, best
