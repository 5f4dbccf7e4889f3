"""Moves on long stretches of routes, which ruin and recreate would take many steps to make."""

import numpy as np

from lrp_deap.kernels.compiling import inner_kernel, shared_kernel
from lrp_deap.kernels.draws import below, coin, uniform
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.candidates import NEAR_CUSTOMERS
from lrp_deap.search.routing.editing import free_slot, read_route, write_route
from lrp_deap.search.routing.ruin import dissolve_route
from lrp_deap.search.routing.state import FIRST_ROW, NEW_ROW, SECOND_ROW, UNROUTED, State, signed

DISSOLVING_CHANCE = 0.1  # that a route is dissolved before another is split, if a vehicle is free
WHOLE_ROUTE_CHANCE = 0.3  # that the route is run anew, and not joined to a near customer's


@shared_kernel
def reshape(network: Network, state: State, customer: int) -> None:
    """Change the route of `customer` at random: its depot, its direction or its tail."""
    rng, slot = state.rng, signed(state.nodes[customer].route)
    depot = signed(state.open_depots[below(rng, len(state.open_depots))])
    if coin(rng):
        depot = signed(state.routes[slot].depot)
    if uniform(rng) < WHOLE_ROUTE_CHANCE:
        stops = read_route(network, state, slot, FIRST_ROW)
        first = nearest_cut(network, state, stops, depot) if coin(rng) else 0
        run_ring_from(network, state, slot, depot, stops, first, coin(rng))
        return
    choices = min(NEAR_CUSTOMERS, network.neighbours.shape[1])
    near = signed(network.neighbours[customer, below(rng, choices)])
    if state.nodes[near].route == UNROUTED:
        return
    # A vehicle may be of more use here than where it is; without a free one, there is no other way.
    dissolving = 0.5 if free_slot(state) < 0 else DISSOLVING_CHANCE
    if near == customer and uniform(rng) < dissolving:
        dissolve_route(network, state, slot)
    other = signed(state.nodes[near].route)
    if near == customer and free_slot(state) >= 0:
        other = free_slot(state)
    elif other != slot:
        depot = signed(state.routes[other].depot)
    if other == slot:
        _reverse_between(network, state, slot, customer, near)
    else:
        _swap_tails(network, state, slot, customer, other, near, depot)


@inner_kernel
def _copy(state: State, filled: int, row: int, start: int, end: int, backwards: bool) -> int:
    """Append `stops[row, start:end]` to the `filled` customers of `NEW_ROW`."""
    for index in range(end - start):
        source = end - 1 - index if backwards else start + index
        state.stops[NEW_ROW, filled + index] = state.stops[row, source]
    return filled + end - start


@inner_kernel
def _position(state: State, row: int, stops: int, customer: int) -> int:
    for index in range(stops):
        if state.stops[row, index] == customer:
            return index
    return -1


@inner_kernel
def nearest_cut(network: Network, state: State, stops: int, depot: int) -> int:
    """Find where the ring of customers in `FIRST_ROW` is joined to `depot` with the fewest km."""
    best, first = np.inf, 0
    before = state.nodes[state.stops[FIRST_ROW, stops - 1]].location
    for index in range(stops):
        after = state.nodes[state.stops[FIRST_ROW, index]].location
        km = network.km_in[depot, before] + network.km[depot, after] - network.km[before, after]
        if km < best:
            best, first = km, index
        before = after
    return first


@inner_kernel
def run_ring_from(
    network: Network, state: State, slot: int, depot: int, stops: int, first: int, backwards: bool
) -> None:
    """Run the ring of customers in `FIRST_ROW` from `depot`, cut before position `first`."""
    for index in range(stops):
        source = (first + (stops - 1 - index if backwards else index)) % stops
        state.stops[NEW_ROW, index] = state.stops[FIRST_ROW, source]
    write_route(network, state, slot, depot, stops)


@inner_kernel
def _reverse_between(network: Network, state: State, slot: int, one: int, other: int) -> None:
    """Make two customers of a route follow each other, by reversing the stretch between."""
    stops = read_route(network, state, slot, NEW_ROW)
    here, there = _position(state, NEW_ROW, stops, one), _position(state, NEW_ROW, stops, other)
    start, end = (here + 1, there) if here < there else (there, here - 1)
    while start < end:
        state.stops[NEW_ROW, start], state.stops[NEW_ROW, end] = (
            state.stops[NEW_ROW, end],
            state.stops[NEW_ROW, start],
        )
        start, end = start + 1, end - 1
    write_route(network, state, slot, state.routes[slot].depot, stops)


@inner_kernel
def _swap_tails(
    network: Network, state: State, slot: int, customer: int, other: int, near: int, depot: int
) -> None:
    """Lead on from `customer` to `near` along either end of its route; the rests are joined.

    If `other` is a free slot, this splits the route. The second route runs from `depot`.
    """
    stops = read_route(network, state, slot, FIRST_ROW)
    others = read_route(network, state, other, SECOND_ROW)
    cut = _position(state, FIRST_ROW, stops, customer) + 1
    joint = _position(state, SECOND_ROW, others, near)
    crossed = coin(state.rng)
    joint = joint + 1 if crossed else max(joint, 0)
    write_route(network, state, other, depot, 0)
    filled = _copy(state, 0, FIRST_ROW, 0, cut, False)
    if crossed:  # the two fronts make one route, and the two backs the other
        filled = _copy(state, filled, SECOND_ROW, 0, joint, True)
    else:
        filled = _copy(state, filled, SECOND_ROW, joint, others, False)
    write_route(network, state, slot, state.routes[slot].depot, filled)
    if crossed:
        filled = _copy(state, 0, FIRST_ROW, cut, stops, True)
        filled = _copy(state, filled, SECOND_ROW, joint, others, False)
    else:
        filled = _copy(state, 0, SECOND_ROW, 0, joint, False)
        filled = _copy(state, filled, FIRST_ROW, cut, stops, False)
    write_route(network, state, other, depot, filled)
