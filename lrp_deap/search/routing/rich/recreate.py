"""Recreate for rich routes: each removed customer gets a position, and its route a vehicle type."""

import numpy as np

from lrp_deap.costs.days import unless_day
from lrp_deap.costs.limits import is_away
from lrp_deap.costs.records import NO_HOME
from lrp_deap.kernels.compiling import inner_kernel, shared_kernel
from lrp_deap.kernels.draws import below, uniform
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.candidates import (
    NEW_ROUTE_CHANCE,
    SCAN_PARTS,
    blinks,
    order_removed,
    scan_routes,
)
from lrp_deap.search.routing.day import carrier
from lrp_deap.search.routing.day import insertion as day
from lrp_deap.search.routing.editing import free_slot, insert_after, start_route
from lrp_deap.search.routing.insertion import least_own_route, own_route_delta
from lrp_deap.search.routing.pricing import forbidden_penalty, is_base_full, penalised_total
from lrp_deap.search.routing.rich.insertion import cheapest_in_route
from lrp_deap.search.routing.rich.retyping import gain_from_types, set_type, settle_types
from lrp_deap.search.routing.rich.vehicle_types import (
    customer_refusals,
    has_bit,
    has_other_type,
    is_free,
)
from lrp_deap.search.routing.state import ANY_TYPE, State, signed, unsigned
from lrp_deap.search.routing.variants import is_day

SHRINKING_CHANCE = 0.2  # that ruined routes take their best types before they are filled again
# That far routes are scanned if a near one has room, and if none has. The second is mostly the case
# in a move that is about to fail, and a far route seldom saves it.
FAR_CHANCE, FAR_CHANCE_WITHOUT_ROOM = 0.03, 0.2


@shared_kernel
def recreate(network: Network, state: State, give_up_above: float) -> bool:
    """Insert all removed customers. Return False if the value passes `give_up_above` first."""
    rng = state.rng
    order_removed(network, state)
    if network.rules.mixed_fleet:
        shrinks = state.mode.upgrades and uniform(rng) < SHRINKING_CHANCE
        gain = gain_from_types(network, state, shrinks)
        # What smaller types would save may still be had at the end, so it is no reason to give up.
        give_up_above += 0.0 if shrinks else gain
    starts_route = uniform(rng) < NEW_ROUTE_CHANCE or (
        is_day(state) and state.counts.wants_route > 0
    )
    for index in range(state.counts.removed):
        customer, room = state.removed[index], give_up_above - penalised_total(state)
        cutoff = _most_on_route(network, state, customer, index, room)
        _, previous, depot, vehicle_type = cheapest_place(
            network, state, customer, cutoff, starts_route and index == 0
        )
        is_driven = take_place(network, state, customer, previous, depot, vehicle_type)
        if not (is_driven or hand_over(network, state, customer, room)):
            return False
    settle_types(network, state)
    return True


@inner_kernel
def cheapest_place(
    network: Network, state: State, customer: int, cutoff: float, starts_route: bool
) -> tuple[float, int, int, int]:
    """Do what the basic kernel of this name does. A route that it `starts` has a random type."""
    is_left, previous = free_slot(state) >= 0, -1
    if starts_route and is_left:
        vehicle_type = below(state.rng, len(network.fleet))
        vehicle_type = vehicle_type if is_free(network, state, vehicle_type) else ANY_TYPE
    else:
        cutoff, previous, vehicle_type = cheapest_position(network, state, customer, cutoff)
    if is_left:
        wanted = vehicle_type if previous < 0 else ANY_TYPE
        delta, depot, own_type = cheapest_own_route(network, state, customer, wanted, cutoff)
        if depot >= 0:
            return delta, -1, depot, own_type
    return cutoff, previous, -1, vehicle_type


@inner_kernel
def take_place(
    network: Network, state: State, customer: int, previous: int, depot: int, vehicle_type: int
) -> bool:
    if depot >= 0:
        slot = free_slot(state)
        state.routes[slot].type = vehicle_type
        start_route(network, state, slot, depot, customer)
    elif previous >= 0:
        insert_as(network, state, customer, previous, vehicle_type)
    return depot >= 0 or previous >= 0


@unless_day(carrier.most_on_route)
@inner_kernel
def _most_on_route(network: Network, state: State, customer: int, index: int, room: float) -> float:
    return room


@unless_day(carrier.hand_over)
@inner_kernel
def hand_over(network: Network, state: State, customer: int, room: float) -> bool:
    return False


@unless_day(day.take_place)
@inner_kernel
def _with_reloads(state: State, previous: int) -> int:
    return previous


@inner_kernel
def insert_as(
    network: Network, state: State, customer: int, previous: int, vehicle_type: int
) -> None:
    """Insert a customer after the node `previous`, and give that route this vehicle type."""
    previous = _with_reloads(state, previous)
    slot = state.nodes[previous].route
    if vehicle_type != state.routes[slot].type:
        set_type(network, state, slot, vehicle_type)
    insert_after(network, state, customer, previous)


@shared_kernel
def cheapest_position(
    network: Network, state: State, customer: int, cutoff: float
) -> tuple[float, int, int]:
    """Find the least delta cost below `cutoff` in an existing route.

    Also returns the node to follow, or -1 if there is none, and that route's vehicle type then.
    """
    best, has_room = (cutoff, -1, ANY_TYPE), False
    for part in range(SCAN_PARTS):
        far_chance = FAR_CHANCE if has_room else FAR_CHANCE_WITHOUT_ROOM
        far_chance = 1.0 if best[0] == np.inf else far_chance  # some position must be found
        listed = scan_routes(network, state, customer, part, far_chance)
        if network.rules.any_forbidden and forbidden_penalty(network, state, 1) >= best[0]:
            listed = _drop_forbidden(network, state, customer, listed)
        for index in range(listed):
            slot = state.scanned[index]
            if state.routes[slot].stops == 0:
                continue
            delta, previous, vehicle_type, fits = cheapest_in_route(
                network, state, slot, customer, best[0]
            )
            if delta < best[0]:
                best, has_room = (delta, previous, vehicle_type), has_room or fits
    return best


@inner_kernel
def _drop_forbidden(network: Network, state: State, customer: int, listed: int) -> int:
    """Drop the scanned routes whose type the customer forbids, unless they may get another.

    Returns how many are left. A pass without branches is quicker than to skip them one by one.
    """
    site, kept = network.sites[customer], 0
    for index in range(listed):
        slot = state.scanned[index]
        route = state.routes[slot]
        may_change = state.mode.upgrades & has_other_type(network, route, site)
        state.scanned[unsigned(kept)] = slot
        kept += may_change | (not has_bit(site.forbidden_types, unsigned(route.type)))
    return kept


@shared_kernel
def cheapest_own_route(
    network: Network, state: State, customer: int, wanted: int, cutoff: float
) -> tuple[float, int, int]:
    """Find the delta cost, the depot and the type of the cheapest new route for the customer alone.

    The depot is -1 if no delta cost is below `cutoff`. `wanted` is a type, or `ANY_TYPE`.
    """
    best, location = (-1, wanted), network.sites[customer].location
    for vehicle_type in range(len(network.fleet)):
        if not is_free(network, state, vehicle_type) or wanted not in (ANY_TYPE, vehicle_type):
            continue
        home, rates = network.fleet[vehicle_type].home, state.rates[vehicle_type]
        at_home = home != NO_HOME and state.depots[home].is_open != 0
        if home != NO_HOME and not at_home and cutoff < np.inf:
            continue  # a type whose home is closed is only the last resort
        for index in range(1 if at_home else len(state.open_depots)):
            depot = home if at_home else signed(state.open_depots[index])
            if (
                least_own_route(network, rates, location, depot, network.fleet[vehicle_type])
                >= cutoff
            ):
                continue
            delta = new_route_delta(network, state, customer, depot, vehicle_type)
            if delta < cutoff and (cutoff == np.inf or not blinks(state)):
                cutoff, best = delta, (depot, vehicle_type)
    return cutoff, best[0], best[1]


@inner_kernel
def new_route_delta(
    network: Network, state: State, customer: int, depot: int, vehicle_type: int
) -> float:
    """Give the delta cost of a new route for the customer alone, with all its penalties."""
    forbidden = customer_refusals(network, customer, depot, vehicle_type)
    forbidden += is_away(network.fleet[vehicle_type], depot)
    forbidden += is_base_full(network, state, depot, vehicle_type)
    delta = own_route_delta(network, state, customer, depot, vehicle_type)
    return delta + forbidden_penalty(network, state, forbidden)
