"""Between a tour and a state: loading routes, and writing out the current or the best ones."""

import numpy as np

from lrp_deap.kernels.compiling import inner_kernel, lean_kernel
from lrp_deap.kernels.references import by_reference
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.editing import begin_move, free_slot, set_aside
from lrp_deap.search.routing.pricing import overtime, penalised_value, plain_value, type_bits
from lrp_deap.search.routing.reshape import nearest_cut, run_ring_from
from lrp_deap.search.routing.rich import retyping as rich
from lrp_deap.search.routing.state import SITE_BITS, SITE_MASK, UNROUTED, State, signed
from lrp_deap.search.routing.variants import unless_rich


@lean_kernel
def load_tour(network: Network, state: State, tour: np.ndarray, rehome: bool) -> None:
    """Fill a new state from a tour, and set aside the customers that it lacks.

    A repeated customer is skipped, and so are routes beyond the fleet. With `rehome`, each route
    goes to the open depot that suits it best; without, the tour's depots must be open, and a
    route is only turned round if that is better.
    """
    network, state = by_reference(network), by_reference(state)
    begin_move(state)
    stops, depot, kind = 0, -1, -1
    for index in range(len(tour) + 1):
        site = tour[index] if index < len(tour) else -1
        if site >= network.rules.depots:
            site, kind = site & SITE_MASK, (site >> SITE_BITS) - 1
            if state.nodes[site].route == UNROUTED:
                state.stops[1, stops] = site
                stops += 1
            continue
        slot = free_slot(state)
        if stops > 0 and slot >= 0:
            if rehome:
                _rehome(network, state, slot, stops, kind)
            else:
                _prefer_type(network, state, slot, kind)
                _face_best_way(network, state, slot, depot, stops)
        stops, depot = 0, signed(site)
    for customer in range(network.rules.depots, network.rules.sites):
        if state.nodes[customer].route == UNROUTED:
            set_aside(state, customer)


@unless_rich(rich.prefer_type)
@inner_kernel
def _prefer_type(network: Network, state: State, slot: int, kind: int) -> None:
    pass


@inner_kernel
def _face_best_way(network: Network, state: State, slot: int, depot: int, stops: int) -> None:
    """Run row 1 in its better direction. If the weights see no difference, less CO2 decides."""
    route = state.routes[slot]
    run_ring_from(network, state, slot, depot, stops, 0, False)
    if state.prices.tracks_arrivals:
        value, load_km, over = plain_value(state), route.load_km, overtime(network, route)
        run_ring_from(network, state, slot, depot, stops, 0, True)
        gain = value - plain_value(state)
        better = gain > 0 if abs(gain) > 1e-13 * value else route.load_km < load_km
        if not better or overtime(network, route) > over:
            run_ring_from(network, state, slot, depot, stops, 0, False)


@inner_kernel
def _rehome(network: Network, state: State, slot: int, stops: int, kind: int) -> None:
    """Try row 1 from each open depot: as it is, and cut nearest to it in both directions."""
    best, choice, trials = np.inf, 0, 3 * len(state.open_depots)
    for trial in range(trials + 1):
        option = trial if trial < trials else choice
        depot = signed(state.open_depots[option // 3])
        first = nearest_cut(network, state, stops, depot) if option % 3 else 0
        _prefer_type(network, state, slot, kind)
        run_ring_from(network, state, slot, depot, stops, first, option % 3 == 2)
        if penalised_value(state) < best:
            best, choice = penalised_value(state), option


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
    for index in range(state.counts.changed):
        slot = state.changed[index]
        state.slots[slot].changed = 0
        state.best_depot[slot] = state.routes[slot].depot + type_bits(state, slot)
        node = state.nodes[network.rules.sites + slot]
        for _ in range(state.routes[slot].stops + 1):
            state.best_next[node.node] = node.next
            node = state.nodes[node.next]
    state.counts.changed = 0


@inner_kernel
def write_current(network: Network, state: State, tour: np.ndarray) -> None:
    filled = 0
    for rank in range(state.counts.routes):
        slot = state.slot_order[rank]
        node = state.nodes[network.rules.sites + slot]
        for index in range(state.routes[slot].stops + 1):
            tour[filled] = node.site + (type_bits(state, slot) if index else 0)
            filled += 1
            node = state.nodes[node.next]
    for index in range(filled, len(tour)):
        tour[index] = -1


@lean_kernel
def write_tour(network: Network, state: State, tour: np.ndarray, best: bool) -> None:
    """Write the best routes so far, or the current ones, as a tour."""
    if not best:
        write_current(by_reference(network), by_reference(state), tour)
        return
    sites, filled = network.rules.sites, 0
    for slot in range(len(state.routes)):
        node = state.best_next[sites + slot]
        depot = state.best_depot[slot] & SITE_MASK
        if node < sites:
            tour[filled] = depot
            filled += 1
        while node < sites:
            tour[filled] = node + state.best_depot[slot] - depot
            filled += 1
            node = state.best_next[node]
    for index in range(filled, len(tour)):
        tour[index] = -1
