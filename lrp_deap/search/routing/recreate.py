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
        customer, slot = state.removed[index], free_slot(state)
        delta, previous, depot = give_up_above - penalised_total(state), -1, -1
        if not (starts_route and index == 0 and slot >= 0):
            delta, previous = cheapest_position(network, state, customer, delta)
        if slot >= 0 and delta > state.rates[0].route:
            depot = _cheapest_depot(network, state, customer, delta)
        if depot >= 0:
            start_route(network, state, slot, depot, customer)
        elif previous >= 0:
            insert_after(network, state, customer, previous)
        else:
            return False
    return True


@inner_kernel
def _cheapest_depot(network: Network, state: State, customer: int, cutoff: float) -> int:
    """Find the depot of the customer's cheapest new route, or -1 if none is below `cutoff`."""
    best, location = -1, network.sites[customer].location
    for depot in state.open_depots:
        if least_own_route(network, state.rates[0], location, depot, network.fleet[0]) < cutoff:
            delta = own_route_delta(network, state, customer, depot, 0)
            if delta < cutoff and (cutoff == np.inf or not blinks(state)):
                cutoff, best = delta, signed(depot)
    return best
