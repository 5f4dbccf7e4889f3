"""Moves on a day's reloads and whole trips, which insertions would take many steps to make."""

from lrp_deap.costs.segments import soonest_end
from lrp_deap.kernels.compiling import inner_kernel, shared_kernel
from lrp_deap.kernels.draws import below, coin, uniform
from lrp_deap.model.limits import MAX_CUSTOMERS_PER_PERIOD
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.day.measuring import put_on_trip
from lrp_deap.search.routing.editing import read_route, write_route
from lrp_deap.search.routing.state import FIRST_ROW, NEW_ROW, SECOND_ROW, State, signed

RELOAD_CHANCE = 0.25  # that a move adds, removes or shifts a reload, and does not move trips
MANY = MAX_CUSTOMERS_PER_PERIOD  # more trips than any route has


@shared_kernel
def change_trips(network: Network, state: State, customer: int) -> bool:
    """At times change the trips of this customer's route, and say whether that was done."""
    rng, slot = state.rng, signed(state.nodes[customer].route)
    if not network.rules.has_trips or coin(rng):
        return False
    # The other route may be its own, or the first that is not in use.
    other = signed(state.slot_order[below(rng, min(state.counts.routes + 1, len(state.routes)))])
    if uniform(rng) < RELOAD_CHANCE:
        _change_reload(network, state, slot, customer)
    elif other == slot:
        _reorder_trips(network, state, slot, _trip_of(state, customer))
    else:
        _exchange_trips(network, state, slot, other, customer)
    return True


@inner_kernel
def _trip_of(state: State, customer: int) -> int:
    return signed(state.nodes[customer].head_cargo.reloads)


@inner_kernel
def _change_reload(network: Network, state: State, slot: int, customer: int) -> None:
    """Reload after this customer. If the vehicle does that already, let it drive on."""
    route, own = state.routes[slot], _trip_of(state, customer)
    stops, depot = read_route(network, state, slot, NEW_ROW), signed(route.depot)
    removes, shifts = state.nodes[customer].reloads_after, coin(state.rng)
    backwards, passed = coin(state.rng), False
    write_route(network, state, slot, depot, 0)
    for index in range(stops):
        stop = state.stops[NEW_ROW, index]
        trip = 2 * _trip_of(state, stop)  # which leaves room for one more between any two
        if trip == 2 * own:
            if removes or (passed and shifts and not backwards):
                trip += 2
            elif shifts and backwards:
                trip -= 0 if passed else 2
            else:
                trip += passed
        put_on_trip(state, stop, trip)
        passed = passed or stop == customer
    write_route(network, state, slot, depot, stops)


@inner_kernel
def _append_trips(state: State, filled: int, row: int, stops: int, first: int, end: int) -> int:
    """Append a row's customers from the trips `first` up to `end` to `NEW_ROW`."""
    for index in range(stops):
        if first <= _trip_of(state, state.stops[row, index]) < end:
            state.stops[NEW_ROW, filled] = state.stops[row, index]
            filled += 1
    return filled


@inner_kernel
def _reorder_trips(network: Network, state: State, slot: int, trip: int) -> None:
    """Swap this trip, or it and all before it, with the rest of the day or with the next trip."""
    stops = signed(read_route(network, state, slot, FIRST_ROW))
    first = 0 if coin(state.rng) else trip
    end = stops if coin(state.rng) else trip + 2
    filled = signed(0)
    for start, stop in ((filled, first), (trip + 1, end), (first, trip + 1), (end, stops)):
        filled = _append_trips(state, filled, FIRST_ROW, stops, start, stop)
    write_route(network, state, slot, state.routes[slot].depot, filled)


@inner_kernel
def _exchange_trips(network: Network, state: State, slot: int, other: int, customer: int) -> None:
    """Give the customer's trip to another route, at about the same time of day."""
    rng, nodes = state.rng, state.nodes
    counts = (
        read_route(network, state, slot, FIRST_ROW),
        read_route(network, state, other, SECOND_ROW),
    )
    depots = state.routes[slot].depot, state.routes[other if counts[1] else slot].depot
    own, theirs = _trip_of(state, customer), 0
    if network.rules.customer_windows:
        for index in range(counts[1]):
            node = nodes[state.stops[SECOND_ROW, index]]
            if soonest_end(node.head) <= soonest_end(nodes[customer].head):
                theirs = _trip_of(state, node.node) + below(rng, 2)
    elif counts[1]:
        theirs = below(rng, signed(state.routes[other].cargo.reloads) + 2)
    length = MANY if coin(rng) else 1
    given_back = length if coin(rng) else 0
    write_route(network, state, slot, depots[0], 0)
    write_route(network, state, other, depots[1], 0)
    # The other route's trips get numbers of their own, so that no two run into one.
    for index in range(counts[1]):
        stop = state.stops[SECOND_ROW, index]
        put_on_trip(state, stop, _trip_of(state, stop) + 2 * MANY)
        nodes[stop].route = slot
    firsts, ends = (own, theirs + 2 * MANY), (own + length, theirs + 2 * MANY + given_back)
    filled = border = 0
    for side in range(2):
        rows, border = (FIRST_ROW + side, SECOND_ROW - side), filled
        filled = _append_trips(state, filled, rows[0], counts[side], 0, firsts[side])
        filled = _append_trips(
            state, filled, rows[1], counts[1 - side], firsts[1 - side], ends[1 - side]
        )
        filled = _append_trips(state, filled, rows[0], counts[side], ends[side], 4 * MANY)
    # `NEW_ROW` has both routes now. Writing the first renumbers its trips, but not the second's.
    write_route(network, state, slot, depots[0], border)
    for index in range(border, filled):
        state.stops[NEW_ROW, index - border] = state.stops[NEW_ROW, index]
    write_route(network, state, other, depots[1], filled - border)
