"""Between a tour and a state: loading routes, and writing out the current or the best ones."""

import numpy as np

from lrp_deap.search.compiling import inner_kernel, lean_kernel
from lrp_deap.search.routing.editing import begin_move, free_slot, set_aside, write_route
from lrp_deap.search.routing.network import Network
from lrp_deap.search.routing.pricing import penalised_value
from lrp_deap.search.routing.reshape import anchor, nearest_cut
from lrp_deap.search.routing.state import UNROUTED, State


@lean_kernel
def load_tour(network: Network, state: State, tour: np.ndarray, rehome: bool) -> None:
    """Fill a new state from a tour, and set aside the customers that it lacks.

    A repeated customer is skipped, and so are routes beyond the fleet. With `rehome`, each route
    goes to the open depot that suits it best; without, the tour's depots must be open.
    """
    begin_move(state)
    stops, depot = 0, -1
    for index in range(len(tour) + 1):
        site = tour[index] if index < len(tour) else -1
        if site >= network.rules.depots:
            if state.nodes[site].route == UNROUTED:
                state.stops[0, stops] = state.stops[1, stops] = site
                stops += 1
            continue
        slot = free_slot(state)
        if stops > 0 and slot >= 0:
            if rehome:
                _rehome(network, state, slot, stops)
            else:
                write_route(network, state, slot, depot, stops)
        stops, depot = 0, np.int64(site)
    for customer in range(network.rules.depots, network.rules.sites):
        if state.nodes[customer].route == UNROUTED:
            set_aside(state, np.uint32(customer))


@inner_kernel
def _rehome(network: Network, state: State, slot: int, stops: int) -> None:
    """Try row 1 from each open depot: as it is, and cut nearest to it in both directions."""
    best, choice, trials = np.inf, 0, 3 * len(state.open_depots)
    for trial in range(trials + 1):
        option = trial if trial < trials else choice
        depot = np.int64(state.open_depots[option // 3])
        first = nearest_cut(network, state, stops, depot) if option % 3 else 0
        anchor(network, state, slot, depot, stops, first, option % 3 == 2)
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
        state.best_depot[slot] = state.routes[slot].depot
        node = state.nodes[network.rules.sites + slot]
        for _ in range(state.routes[slot].stops + 1):
            state.best_next[node.node] = node.next
            node = state.nodes[node.next]
    state.counts.changed = 0


@lean_kernel
def write_tour(network: Network, state: State, tour: np.ndarray, best: bool) -> None:
    """Write the best routes so far, or the current ones, as a tour."""
    sites, filled = network.rules.sites, 0
    for slot in range(len(state.routes)):
        node = state.best_next[sites + slot] if best else state.nodes[sites + slot].next
        if node < sites:
            tour[filled] = state.best_depot[slot] if best else state.routes[slot].depot
            filled += 1
        while node < sites:
            tour[filled] = node
            filled += 1
            node = state.best_next[node] if best else state.nodes[node].next
    for index in range(filled, len(tour)):
        tour[index] = -1
