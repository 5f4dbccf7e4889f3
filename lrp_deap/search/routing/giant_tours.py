"""Loading a giant tour into a state, and writing out the current or the best routes as one."""

from typing import Any

import numpy as np

from lrp_deap.costs.days import unless_day
from lrp_deap.kernels.compiling import inner_kernel, lean_kernel
from lrp_deap.kernels.references import by_reference
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.day.carrier import hand_over
from lrp_deap.search.routing.day.measuring import put_on_trip
from lrp_deap.search.routing.editing import begin_move, free_slot, set_aside
from lrp_deap.search.routing.pricing import penalised_total
from lrp_deap.search.routing.reshape import nearest_cut, run_ring_from
from lrp_deap.search.routing.rich import retyping as rich
from lrp_deap.search.routing.state import (
    CARRIED,
    FIRST_ROW,
    MEASURING_ROW,
    RELOAD_BIT,
    SITE_BITS,
    SITE_MASK,
    UNROUTED,
    State,
    signed,
)
from lrp_deap.search.routing.variants import is_day, is_rich, unless_rich


@lean_kernel
def load_giant_tour(network: Network, state: State, giant_tour: np.ndarray, rehome: bool) -> None:
    """Fill a new state from a giant tour, and set aside the customers that it lacks.

    A repeated customer is skipped, and so are routes beyond the fleet. With `rehome`, each route
    goes to the open depot that suits it best; without, the giant tour's depots must be open, and a
    route is only turned round if that is better.
    """
    network, state = by_reference(network), by_reference(state)
    begin_move(state)
    stops, depot, vehicle_type, trip = 0, -1, -1, 0
    for index in range(len(giant_tour) + 1):
        site = giant_tour[index] if index < len(giant_tour) else -1
        if site >= network.rules.depots:
            trip += site & RELOAD_BIT != 0
            site, vehicle_type = site & SITE_MASK, (site >> SITE_BITS) - 1
            if state.nodes[site].route == UNROUTED:
                _put_on_trip(state, site, trip)
                state.stops[FIRST_ROW, stops] = site
                stops += 1
            continue
        slot = free_slot(state)
        if stops > 0 and slot >= 0 and len(state.open_depots):
            if rehome:
                _rehome(network, state, slot, stops, vehicle_type)
            else:
                _prefer_type(network, state, slot, vehicle_type)
                _face_better_direction(network, state, slot, depot, stops)
        stops, depot = 0, signed(site)
    _set_rest_aside(network, state, giant_tour)


@inner_kernel
def _hand_over_or_set_aside(network: Network, state: State, giant_tour: np.ndarray) -> None:
    """Orders that are neither routed nor listed for the carrier are then inserted boldly."""
    for entry in giant_tour:
        customer = max(CARRIED - entry, 0)
        if state.nodes[customer].route == UNROUTED and not state.nodes[customer].by_carrier:
            hand_over(network, state, customer, np.inf)
    for customer in range(network.rules.depots, network.rules.sites):
        if state.nodes[customer].route == UNROUTED and not state.nodes[customer].by_carrier:
            set_aside(state, customer)
    state.counts.bold = state.counts.removed


@unless_day(_hand_over_or_set_aside)
@inner_kernel
def _set_rest_aside(network: Network, state: State, giant_tour: np.ndarray) -> None:
    for customer in range(network.rules.depots, network.rules.sites):
        if state.nodes[customer].route == UNROUTED:
            set_aside(state, customer)


@unless_day(put_on_trip)
@inner_kernel
def _put_on_trip(state: State, customer: int, trip: int) -> None:
    pass


@inner_kernel
def _reload_bit_of_day(node: Any) -> int:
    return RELOAD_BIT * node.reloads_after


@unless_day(_reload_bit_of_day)
@inner_kernel
def _reload_bit(node: Any) -> int:
    """Give the bit that the customer after this node has in a giant tour."""
    return 0


@unless_rich(rich.prefer_type)
@inner_kernel
def _prefer_type(network: Network, state: State, slot: int, vehicle_type: int) -> None:
    pass


@inner_kernel
def _face_better_direction(
    network: Network, state: State, slot: int, depot: int, stops: int
) -> None:
    """Run `FIRST_ROW` in its better direction. If the weights see none, less load × km decides.

    Turning must add to no excess. With pickups, even the load depends on the direction.
    """
    route = state.routes[slot]
    run_ring_from(network, state, slot, depot, stops, 0, False)
    if not state.mode.km_alone:
        value, load_km = route.value, route.segment.load_km
        overload, overtime = route.excess_load, route.excess_time
        run_ring_from(network, state, slot, depot, stops, 0, True)
        gain = value - route.value
        better = gain > 0 if abs(gain) > 1e-13 * value else route.segment.load_km < load_km
        if not better or route.excess_load > overload or route.excess_time > overtime:
            run_ring_from(network, state, slot, depot, stops, 0, False)


@inner_kernel
def _rehome(network: Network, state: State, slot: int, stops: int, vehicle_type: int) -> None:
    """Run `FIRST_ROW` from the open depot that suits it best.

    Each depot is tried three times: with the customers as they are, and with their ring cut nearest
    to the depot, in both directions. A last turn runs the winner again.
    """
    best, choice, trials = np.inf, 0, 3 * len(state.open_depots)
    for trial in range(trials + 1):
        option = trial if trial < trials else choice
        depot = signed(state.open_depots[option // 3])
        # Cutting the ring elsewhere would add a reload.
        recuts = option % 3 and not network.rules.has_trips
        first = nearest_cut(network, state, stops, depot) if recuts else 0
        _prefer_type(network, state, slot, vehicle_type)
        run_ring_from(network, state, slot, depot, stops, first, option % 3 == 2)
        if penalised_total(state) < best:
            best, choice = penalised_total(state), option


@inner_kernel
def _type_bits(state: State, slot: int) -> int:
    """Give a route's vehicle type as a giant tour has it."""
    return (state.routes[slot].type + 1) << SITE_BITS if is_rich(state) else 0


@inner_kernel
def note_changes(state: State) -> None:
    """List the routes of an accepted move, so that `keep_as_best` copies no others."""
    for index in range(state.counts.saved_routes):
        slot = state.saved_slots[index]
        if not state.slots[slot].changed:
            state.slots[slot].changed = 1
            state.changed[state.counts.changed] = slot
            state.counts.changed += 1


@inner_kernel
def keep_as_best(network: Network, state: State) -> None:
    """Remember the current routes as the best so far."""
    for index in range(state.counts.changed):
        slot = state.changed[index]
        state.slots[slot].changed = 0
        state.best_depot[slot] = state.routes[slot].depot + _type_bits(state, slot)
        node = state.nodes[network.rules.sites + slot]
        for _ in range(state.routes[slot].stops + 1):
            state.best_next[node.node] = node.next + _reload_bit(node)
            node = state.nodes[node.next]
    state.counts.changed = 0


@inner_kernel
def write_current(network: Network, state: State, giant_tour: np.ndarray) -> None:
    """Write the current routes as a giant tour."""
    filled = 0
    for rank in range(state.counts.routes):
        slot = state.slot_order[rank]
        node, bits = state.nodes[network.rules.sites + slot], 0
        for _ in range(state.routes[slot].stops + 1):
            giant_tour[filled] = node.site + bits
            filled += 1
            node, bits = state.nodes[node.next], _type_bits(state, slot) + _reload_bit(node)
    _finish(network, state, giant_tour, filled)


@inner_kernel
def _finish(network: Network, state: State, giant_tour: np.ndarray, filled: int) -> None:
    """List the customers that the routes lack as the carrier's, and pad the giant tour."""
    if is_day(state) and network.rules.has_carrier:
        is_routed = state.stops[MEASURING_ROW]
        for site in range(network.rules.sites):
            is_routed[site] = site < network.rules.depots
        for index in range(filled):
            is_routed[giant_tour[index] & SITE_MASK] = True
        for site in range(network.rules.sites):
            if not is_routed[site] and state.carrier_values[site] < np.inf:
                giant_tour[filled] = CARRIED - site
                filled += 1
    for index in range(filled, len(giant_tour)):
        giant_tour[index] = -1


@lean_kernel
def write_giant_tour(network: Network, state: State, giant_tour: np.ndarray, best: bool) -> None:
    """Write the best routes so far, or the current ones, as a giant tour."""
    if not best:
        write_current(by_reference(network), by_reference(state), giant_tour)
        return
    sites, filled = network.rules.sites, 0
    for slot in range(len(state.routes)):
        node = state.best_next[sites + slot]
        depot = state.best_depot[slot] & SITE_MASK
        if node < sites:
            giant_tour[filled] = depot
            filled += 1
        while node & SITE_MASK < sites:
            giant_tour[filled] = node + state.best_depot[slot] - depot
            filled += 1
            node = state.best_next[node & SITE_MASK]
    _finish(network, state, giant_tour, filled)
