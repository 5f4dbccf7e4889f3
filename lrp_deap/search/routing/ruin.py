"""Ruin: take strings of customers out of neighbouring routes.

This is the string removal of Christiaens and Vanden Berghe's SISR (2020).
"""

from lrp_deap.kernels.compiling import inner_kernel, shared_kernel
from lrp_deap.kernels.draws import below, uniform
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.editing import empty_route, read_route, set_aside, write_route
from lrp_deap.search.routing.state import UNROUTED, State, signed

LONGEST_STRING = 10
WHOLE_ROUTE_CHANCE = 0.01
LONGEST_WHOLE_ROUTE = 30
# That a string spares some customers in its middle, and that it then spans the whole route.
SPLIT_CHANCE, WIDEST_SPLIT_CHANCE = 0.5, 0.5
MOST_STACKS = 3  # that one move takes from a route


@shared_kernel
def ruin(network: Network, state: State, centre: int, mean_removed: float) -> None:
    """Remove about `mean_removed` customers around `centre`, one string from each route."""
    customers = network.rules.sites - network.rules.depots
    longest = min(float(LONGEST_STRING), customers / state.counts.routes)
    strings = int(uniform(state.stream) * (4 * mean_removed / (1 + longest) - 1)) + 1
    whole = uniform(state.stream) < WHOLE_ROUTE_CHANCE
    stacks = network.rules.stack_chance > 0 and uniform(state.stream) < network.rules.stack_chance
    strings += stacks
    for index in range(network.neighbours.shape[1]):
        customer = network.neighbours[centre, index]
        slot = state.nodes[customer].route
        if slot == UNROUTED or state.slots[slot].ruined_at == state.counts.move:
            continue
        state.slots[slot].ruined_at = state.counts.move
        stops = state.routes[slot].stops
        length = min(stops, int(uniform(state.stream) * min(float(stops), longest) + 1.5))
        if whole and index == 0 and stops <= LONGEST_WHOLE_ROUTE:
            length = stops
        if stacks:
            _remove_stacks(network, state, signed(slot), customer)
        else:
            _remove_string(network, state, signed(slot), customer, length)
        strings -= 1
        if strings <= 0:
            break


@inner_kernel
def dissolve_route(network: Network, state: State, spared: int) -> None:
    """Remove all of the shorter of two random routes, unless that is the slot `spared`."""
    slot = signed(state.slot_order[below(state.stream, state.counts.routes)])
    other = signed(state.slot_order[below(state.stream, state.counts.routes)])
    slot = other if state.routes[other].stops < state.routes[slot].stops else slot
    if slot != spared and state.routes[slot].stops <= LONGEST_WHOLE_ROUTE:
        empty_route(network, state, slot)


@inner_kernel
def _remove_stacks(network: Network, state: State, slot: int, customer: int) -> None:
    """Remove all of the route's orders at the customer's address, and at times at the next ones."""
    stops, sites = read_route(network, state, slot, 1), network.sites
    address, further = sites[customer].address, below(state.stream, MOST_STACKS)
    last, kept, removed = -1, 0, 0
    for index in range(stops):
        stop = state.stops[1, index]
        here = sites[stop].address
        if last >= 0 and here not in (address, last):
            last, further = here if further > 0 else -1, further - 1
        if here in (address, last):
            state.stops[2, removed], last = stop, here
            removed += 1
        else:
            state.stops[0, kept] = stop
            kept += 1
    _take_out(network, state, slot, kept, removed)


@inner_kernel
def _remove_string(network: Network, state: State, slot: int, customer: int, length: int) -> None:
    """Remove `length` customers near `customer`; at times, some in their middle stay."""
    stream, stops = state.stream, read_route(network, state, slot, 1)
    position = 0
    while state.stops[1, position] != customer:
        position += 1
    spared = 0
    if 1 < length < stops and uniform(stream) < SPLIT_CHANCE:
        widest = uniform(stream) < WIDEST_SPLIT_CHANCE
        spared = stops - length if widest else 1 + below(stream, stops - length)
    span = length + spared
    earliest = max(0, position - span + 1)
    first = earliest + below(stream, min(position, stops - span) - earliest + 1)
    gap = first + 1 + below(stream, length - 1)
    kept = 0
    for index in range(stops):
        stop = state.stops[1, index]
        if first <= index < first + span and not gap <= index < gap + spared:
            state.stops[2, index - kept] = stop
        else:
            state.stops[0, kept] = stop
            kept += 1
    _take_out(network, state, slot, kept, length)


@inner_kernel
def _take_out(network: Network, state: State, slot: int, kept: int, removed: int) -> None:
    """Leave the route with the customers of row 0, and set aside those of row 2."""
    write_route(network, state, slot, signed(state.routes[slot].depot), kept)
    for index in range(removed):
        set_aside(state, state.stops[2, index])
