"""Ruin: take strings of customers out of neighbouring routes.

This is the string removal of Christiaens and Vanden Berghe's SISR (2020), with a simpler rule for
how many customers a split string spares.
"""

from lrp_deap.kernels.compiling import inner_kernel, shared_kernel
from lrp_deap.kernels.draws import below, coin, uniform
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.editing import empty_route, read_route, rewrite_route, set_aside
from lrp_deap.search.routing.state import FIRST_ROW, NEW_ROW, SECOND_ROW, UNROUTED, State, signed

LONGEST_STRING = 10
LONGEST_WHOLE_ROUTE = 30  # customers, that a move takes out of a route beside any strings
MOST_STACKS = 3  # that one move takes from a route


@shared_kernel
def ruin(network: Network, state: State, centre: int, mean_removed: float) -> None:
    """Remove about `mean_removed` customers around `centre`, one string from each route."""
    customers = network.rules.sites - network.rules.depots
    longest = min(float(LONGEST_STRING), customers / state.counts.routes)
    strings = int(uniform(state.rng) * (4 * mean_removed / (1 + longest) - 1)) + 1
    stacks = network.rules.stack_chance > 0 and uniform(state.rng) < network.rules.stack_chance
    strings += stacks
    for index in range(network.neighbours.shape[1]):
        customer = network.neighbours[centre, index]
        slot = state.nodes[customer].route
        if slot == UNROUTED or state.slots[slot].ruined_at == state.counts.move:
            continue
        state.slots[slot].ruined_at = state.counts.move
        stops = state.routes[slot].stops
        length = min(stops, int(uniform(state.rng) * min(float(stops), longest) + 1.5))
        if stacks:
            _remove_stacks(network, state, slot, customer)
        else:
            remove_string(network, state, slot, customer, length)
        strings -= 1
        if strings <= 0:
            break


@inner_kernel
def dissolve_route(network: Network, state: State, kept_slot: int) -> None:
    """Remove all of the shorter of two random routes, unless that is in `kept_slot`."""
    slot = signed(state.slot_order[below(state.rng, state.counts.routes)])
    other = signed(state.slot_order[below(state.rng, state.counts.routes)])
    slot = other if state.routes[other].stops < state.routes[slot].stops else slot
    if slot != kept_slot and state.routes[slot].stops <= LONGEST_WHOLE_ROUTE:
        empty_route(network, state, slot)


@inner_kernel
def _remove_stacks(network: Network, state: State, slot: int, customer: int) -> None:
    """Remove all of the route's orders at the customer's address, and at times at the next ones."""
    stops, sites = read_route(network, state, slot, FIRST_ROW), network.sites
    stack, further = signed(sites[customer].stack), below(state.rng, MOST_STACKS)
    last, kept, removed = -1, 0, 0
    for index in range(stops):
        stop = state.stops[FIRST_ROW, index]
        here = signed(sites[stop].stack)
        if last >= 0 and here not in (stack, last):
            last, further = here if further > 0 else -1, further - 1
        if here in (stack, last):
            state.stops[SECOND_ROW, removed], last = stop, here
            removed += 1
        else:
            state.stops[NEW_ROW, kept] = stop
            kept += 1
    _take_out(network, state, slot, kept, removed, 0, 0)


@inner_kernel
def remove_string(network: Network, state: State, slot: int, customer: int, length: int) -> None:
    """Remove `length` customers, from 1 to all, from a stretch of the route that has `customer`.

    At times the stretch is longer than that, and the extra customers in its middle are spared.
    """
    # `FIRST_ROW` has the route as it was. Those who stay go to `NEW_ROW`, the rest to `SECOND_ROW`.
    rng, stops = state.rng, read_route(network, state, slot, FIRST_ROW)
    position = 0
    while state.stops[FIRST_ROW, position] != customer:
        position += 1
    spared = 0
    if 1 < length < stops and coin(rng):
        spared = stops - length if coin(rng) else 1 + below(rng, stops - length)
    stretch = length + spared
    least_start, most_start = max(0, position - stretch + 1), min(position, stops - stretch)
    start = least_start + below(rng, most_start - least_start + 1)
    first_spared = start + 1 + below(rng, length - 1)
    kept = removed = 0
    for index in range(stops):
        stop = state.stops[FIRST_ROW, index]
        if start <= index < start + stretch and not first_spared <= index < first_spared + spared:
            state.stops[SECOND_ROW, removed] = stop
            removed += 1
        else:
            state.stops[NEW_ROW, kept] = stop
            kept += 1
    _take_out(network, state, slot, kept, removed, start, stops - start - stretch)


@inner_kernel
def _take_out(
    network: Network, state: State, slot: int, kept: int, removed: int, front: int, back: int
) -> None:
    """Leave a route with the customers `kept` in `NEW_ROW`, and set aside those of `SECOND_ROW`.

    So many customers at its `front` and its `back` are known to be as they were.
    """
    start = network.rules.sites + slot
    kept_until = state.stops[NEW_ROW, front - 1] if front else start
    kept_from = state.stops[NEW_ROW, kept - back] if back else start
    rewrite_route(network, state, slot, state.routes[slot].depot, kept, kept_until, kept_from)
    for index in range(removed):
        set_aside(state, state.stops[SECOND_ROW, index])
