"""Changing routes, and undoing the changes of a move in time proportional to its size.

A move changes routes with `write_route`, `insert_after` and `set_aside`, and need not price them:
`anneal` inserts what was set aside, and then keeps or undoes it all. A route is saved when it is
first written, so write it, if need be empty, before giving any of its customers to another.
"""

from lrp_deap.costs.days import unless_day
from lrp_deap.costs.segments import new_segment, store, stored, with_order
from lrp_deap.kernels.compiling import inner_kernel, shared_kernel
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.day import carrier
from lrp_deap.search.routing.day import measuring as day
from lrp_deap.search.routing.measuring import measure_insertion, measure_route
from lrp_deap.search.routing.pricing import add_to_totals, price_route, toll_at
from lrp_deap.search.routing.state import FIRST_ROW, NEW_ROW, UNROUTED, State, signed, unsigned
from lrp_deap.search.routing.variants import is_rich


@inner_kernel
def begin_move(state: State) -> None:
    """Forget the last move, which can then not be undone."""
    counts = state.counts
    counts.move += 1
    counts.saved_routes = counts.saved_nodes = counts.removed = 0


@inner_kernel
def _save_route(state: State, start: int, slot: int) -> None:
    """Remember a route before its first change in this move."""
    counts = state.counts
    if state.slots[slot].saved_at == counts.move:
        return
    state.slots[slot].saved_at = counts.move
    state.saved_slots[counts.saved_routes] = slot
    state.saved_routes[counts.saved_routes] = state.routes[slot]
    counts.saved_routes += 1
    node, first = unsigned(start), counts.saved_nodes
    counts.saved_nodes += state.routes[slot].stops + 1
    for index in range(first, counts.saved_nodes):
        state.saved_nodes[unsigned(index)] = state.nodes[node]
        node = state.nodes[node].next


@inner_kernel
def _rank_slot(state: State, slot: int) -> None:
    """Keep the slots in use ahead of the free ones in `state.slot_order`."""
    rank, in_use = state.slots[slot].rank, state.routes[slot].stops > 0
    if in_use == (rank < state.counts.routes):
        return
    border = state.counts.routes if in_use else state.counts.routes - 1
    other = state.slot_order[border]
    state.slot_order[border], state.slot_order[rank] = slot, other
    state.slots[other].rank = rank
    state.slots[slot].rank = border
    state.counts.routes += 1 if in_use else -1


@unless_day(carrier.unbook_move)
@inner_kernel
def _unbook_carrier(network: Network, state: State) -> None:
    pass


@unless_day(day.mark_reloads)
@inner_kernel
def _mark_reloads(state: State, stops: int) -> None:
    pass


@inner_kernel
def undo_move(network: Network, state: State) -> None:
    """Restore the routes that this move has changed."""
    _unbook_carrier(network, state)
    for index in range(state.counts.saved_nodes):
        state.nodes[state.saved_nodes[index].node] = state.saved_nodes[index]
    for index in range(state.counts.saved_routes):
        slot = state.saved_slots[index]
        add_to_totals(network, state, state.routes[slot], -1)
        state.routes[slot] = state.saved_routes[index]
        add_to_totals(network, state, state.routes[slot], 1)
        _rank_slot(state, slot)


@inner_kernel
def read_route(network: Network, state: State, slot: int, row: int) -> int:
    """Copy a route's customers to a row of `state.stops`, and return their number."""
    node = state.nodes[network.rules.sites + slot].next
    for index in range(state.routes[slot].stops):
        state.stops[row, index] = node
        node = state.nodes[node].next
    return state.routes[slot].stops


@inner_kernel
def write_route(network: Network, state: State, slot: int, depot: int, stops: int) -> None:
    """Make a route of the first `stops` customers in the `NEW_ROW` of `state.stops`.

    Customers that it drops must then be set aside, or written to another route. A rich route gets
    another vehicle type if its own cannot run.
    """
    start = network.rules.sites + slot
    rewrite_route(network, state, slot, depot, stops, start, start)


@shared_kernel
def rewrite_route(
    network: Network,
    state: State,
    slot: int,
    depot: int,
    stops: int,
    kept_until: int,
    kept_from: int,
) -> None:
    """Do what `write_route` does, with less measuring where the route's two ends are as they were.

    `NEW_ROW` still holds the whole route. It is unchanged up to the node `kept_until`, and from the
    node `kept_from` on. For either, the route's start node means that nothing is kept at that end.
    To keep anything, the depot and the vehicle type must stay the same.
    """
    start, route = network.rules.sites + slot, state.routes[slot]
    _save_route(state, start, slot)
    add_to_totals(network, state, route, -1)
    _mark_reloads(state, stops)
    node = state.nodes[start]
    node.site = node.location = depot  # a depot's location is its site
    orders, forbidden_types, tolls = new_segment(), 0, 0.0
    for index in range(stops):
        customer = state.stops[NEW_ROW, index]
        node.next = customer
        node = state.nodes[customer]
        node.route = slot
        orders = with_order(orders, network.sites[customer])
        tolls += toll_at(state, depot, customer)
        forbidden_types |= network.sites[customer].forbidden_types if is_rich(state) else 0
    node.next = start
    route.depot, route.stops, route.forbidden_types = depot, stops, forbidden_types
    route.tolls = tolls
    store(route.segment, orders)
    measure_route(network, state, slot, kept_until, kept_from)
    price_route(network, state, route)
    add_to_totals(network, state, route, 1)
    _rank_slot(state, slot)


@inner_kernel
def start_route(network: Network, state: State, slot: int, depot: int, customer: int) -> None:
    """Make a route for one customer in a free slot."""
    state.stops[NEW_ROW, 0] = customer
    write_route(network, state, slot, depot, 1)


@inner_kernel
def insert_after(network: Network, state: State, customer: int, previous: int) -> None:
    """Put a removed customer into a route, behind the node `previous`."""
    before, node = state.nodes[previous], state.nodes[customer]
    slot = before.route
    route = state.routes[slot]
    _save_route(state, network.rules.sites + slot, slot)
    add_to_totals(network, state, route, -1)
    node.next, node.route, before.next = before.next, slot, customer
    route.stops += 1
    route.tolls += toll_at(state, route.depot, customer)
    store(route.segment, with_order(stored(route.segment), network.sites[customer]))
    measure_insertion(network, state, before, node)
    price_route(network, state, route)
    add_to_totals(network, state, route, 1)


@inner_kernel
def set_aside(state: State, customer: int) -> None:
    """Queue a customer for insertion, once its route has been written without it."""
    state.nodes[customer].route = UNROUTED
    state.removed[state.counts.removed] = customer
    state.counts.removed += 1


@inner_kernel
def empty_route(network: Network, state: State, slot: int) -> None:
    """Set all of a route's customers aside."""
    stops = read_route(network, state, slot, FIRST_ROW)
    write_route(network, state, slot, state.routes[slot].depot, 0)
    for index in range(stops):
        set_aside(state, state.stops[FIRST_ROW, index])


@inner_kernel
def free_slot(state: State) -> int:
    """Give a slot without a route, or -1 if the whole fleet is out."""
    if state.counts.routes == len(state.routes):
        return -1
    return signed(state.slot_order[state.counts.routes])
