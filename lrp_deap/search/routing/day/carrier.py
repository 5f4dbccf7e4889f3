"""Handing orders to the carrier, and taking them back.

An order with the carrier is on no route, and its node has the flag `by_carrier`. A move takes some
of those near its centre back, and each insertion then competes with the carrier's price.
"""

from typing import NamedTuple

import numpy as np

from lrp_deap.costs.days import unless_day
from lrp_deap.costs.pricing import OBJECTIVE_COUNT
from lrp_deap.kernels.compiling import inner_kernel, shared_kernel
from lrp_deap.kernels.draws import below, coin, uniform
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.state import State, signed


class CarrierChances(NamedTuple):
    """The first customer of a route, or of a far cluster, seldom pays alone. So an insertion may
    be *bold*, and go on a route even if the carrier is cheaper."""

    routed_centre: float = 0.75  # that a move around the carrier's order goes to a route instead
    bold: float = 0.25  # that any other move begins with bold insertions
    most_bold: int = 3
    taken: int = 14  # orders that a move takes back at most, unless it starts a route


CHANCES = CarrierChances()


@inner_kernel
def book(network: Network, state: State, customer: int, sign: int) -> None:
    """Add the carrier's bill for an order to the totals (sign 1), or take it out (sign -1)."""
    state.totals.value += sign * state.carrier_values[customer]
    for objective in range(OBJECTIVE_COUNT if state.mode.archives else 0):
        bill = network.sites[customer].carrier[objective]
        state.totals.objectives[objective] += sign * network.rules.repeats * bill


@inner_kernel
def book_all(network: Network, state: State) -> None:
    for customer in range(network.rules.sites if network.rules.has_carrier else 0):
        if state.nodes[customer].by_carrier:
            book(network, state, customer, 1)


@inner_kernel
def unbook_move(network: Network, state: State) -> None:
    """Give the totals the carrier's orders as they were before this move."""
    for index in range(state.counts.saved_nodes if network.rules.has_carrier else 0):
        saved = state.saved_nodes[index]
        sign = saved.by_carrier - state.nodes[saved.node].by_carrier
        if sign:
            book(network, state, saved.node, sign)


@inner_kernel
def hand_over(network: Network, state: State, customer: int, cutoff: float) -> bool:
    """Give a removed order to the carrier, if that is allowed and below `cutoff`."""
    if state.carrier_values[customer] >= cutoff:
        return False
    state.nodes[customer].by_carrier = True
    book(network, state, customer, 1)
    return True


@inner_kernel
def most_on_route(
    network: Network, state: State, customer: int, index: int, cutoff: float
) -> float:
    """Give the delta cost below which a route takes the order that is inserted in this turn."""
    price = state.carrier_values[customer]
    if price == np.inf:
        return cutoff
    # Only a run that roams overlooks so much that this matters.
    draw, chance = uniform(state.rng), state.mode.blink_chance**2
    if draw < chance:
        return -np.inf
    is_bold = index < state.counts.bold or draw > 1 - chance
    return min(cutoff, price + _allowance(network, state, customer) if is_bold else price)


@shared_kernel
def _allowance(network: Network, state: State, customer: int) -> float:
    """Give about what the dearest type's route to this customer alone is worth."""
    site, km, travel, most = network.sites[customer], np.inf, np.inf, 0.0
    for depot in state.open_depots:
        km = min(km, network.km_in[site.location, depot] + network.km[site.location, depot])
        travel = min(travel, 2 * network.travel_in[site.location, depot])
    for vehicle_type in range(len(network.fleet) if km < np.inf else 0):
        rates, hours = state.rates[vehicle_type], network.fleet[vehicle_type].pace * travel
        most = max(
            most, rates.route + rates.km * km + rates.duration * (hours + site.service_hours)
        )
    return most


@inner_kernel
def choose_centre(network: Network, state: State, customer: int) -> int:
    """Give the customer around whom a move is made, and draw how bold it is."""
    rng, counts = state.rng, state.counts
    counts.bold = counts.wants_route = 0
    if not network.rules.has_carrier:
        return customer
    if state.nodes[customer].by_carrier and counts.routes and uniform(rng) < CHANCES.routed_centre:
        slot = state.slot_order[below(rng, counts.routes)]
        customer = signed(state.nodes[network.rules.sites + slot].next)
        for _ in range(below(rng, state.routes[slot].stops)):
            customer = signed(state.nodes[customer].next)
    if state.nodes[customer].by_carrier and coin(rng):
        counts.bold = counts.wants_route = counts.routes < len(state.routes)
    if not counts.bold and uniform(rng) < CHANCES.bold:
        counts.bold = 1 + below(rng, CHANCES.most_bold)
    return customer


@shared_kernel
def take_back(network: Network, state: State, centre: int) -> None:
    """Set aside some of the carrier's orders near this customer."""
    counts, width = state.counts, network.neighbours.shape[1]
    if not network.rules.has_carrier:
        return
    left = 1 + below(state.rng, width if counts.wants_route else CHANCES.taken)
    for index in range(width):
        if left > 0:
            left -= take(network, state, network.neighbours[centre, index])


@inner_kernel
def take(network: Network, state: State, customer: int) -> bool:
    """Set an order aside if the carrier has it, and say whether that was so."""
    counts, node = state.counts, state.nodes[customer]
    if not node.by_carrier:
        return False
    state.saved_nodes[counts.saved_nodes], state.removed[counts.removed] = node, customer
    counts.saved_nodes += 1
    counts.removed += 1
    node.by_carrier = False
    book(network, state, customer, -1)
    return True


@inner_kernel
def _has(state: State, customer: int) -> bool:
    return state.nodes[customer].by_carrier != 0


@unless_day(_has)
@inner_kernel
def is_carried(state: State, customer: int) -> bool:
    return False
