"""The recreate of a move between days: give each lifted order the option that adds least.

An option's delta cost is the sum of its visits' cheapest places, and the value of its waiting.
"""

from typing import Any, NamedTuple

import numpy as np

from lrp_deap.kernels.compiling import inner_kernel, shared_kernel
from lrp_deap.kernels.draws import below, coin, uniform
from lrp_deap.search.days.span import (
    Span,
    is_within,
    network_of,
    rise,
    state_of,
    touch,
    waiting_value,
)
from lrp_deap.search.days.table import chance_of, visits_of
from lrp_deap.search.period.period import UNTIED
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.candidates import MOST_SORTED, NEAR_CUSTOMERS
from lrp_deap.search.routing.day.carrier import is_carried
from lrp_deap.search.routing.recreate import cheapest_place, take_place
from lrp_deap.search.routing.rich.recreate import hand_over
from lrp_deap.search.routing.state import UNROUTED, State, signed
from lrp_deap.search.routing.variants import is_day


class Boldness(NamedTuple):
    """Neighbours gain only if they change their days together, so at times the first must lead."""

    any_option: float = 0.45  # the chance that it takes one at random
    own_route: float = 0.1  # and that it then starts a route


BOLDNESS = Boldness()
ANY_OPTION, NOWHERE = -1, -1


@shared_kernel
def place_lifted(span: Span, threshold: float, prunes: bool) -> bool:
    """Put all lifted orders back. Return False if the move's `rise` passes `threshold` first."""
    _order_lifted(span)
    is_bold = uniform(span.rng) < BOLDNESS.any_option
    for index in range(span.controls.lifted):
        entry, cutoff = span.lifted[index], threshold if prunes else np.inf
        if entry.is_free:
            wanted = below(span.rng, span.table.orders[entry.order].options) if is_bold else -1
            is_placed, is_bold = _place_freely(span, entry, wanted, cutoff), False
        else:
            is_placed = _put_back(span, entry, -1, False, cutoff)
        if not is_placed:
            return False
    return True


@inner_kernel
def _order_lifted(span: Span) -> None:
    """Order them at random, by their size or their visits, or farthest from a depot first."""
    lifted, count, rule = span.lifted, span.controls.lifted, below(span.rng, 4)
    for index in range(count):
        entry, key = lifted[index], uniform(span.rng)
        order = span.table.orders[entry.order]
        if rule == 1:
            key -= visits_of(span.table, entry.order, entry.option)
        elif rule > 1:
            key = -(order.size if rule == 2 else order.remoteness) * (1 + key / 1000)
        entry.key = key
        lifted[count] = entry  # the spare row
        while index > 0 and count <= MOST_SORTED and lifted[index - 1].key > key:
            lifted[index] = lifted[index - 1]
            index -= 1
        lifted[index] = lifted[count]


@inner_kernel
def _place_freely(span: Span, entry: Any, wanted: int, threshold: float) -> bool:
    order, side = entry.order, 0
    wanted = wanted if wanted >= 0 and _is_allowed(span, order, wanted) else ANY_OPTION
    delta, option = cheapest_option(span, order, wanted, threshold - rise(span), 0)
    other = UNTIED if entry.home == UNTIED else _other_home(span, order)
    if other != entry.home:
        set_home(span, order, other)
        leads = wanted != ANY_OPTION and coin(span.rng)
        cutoff = threshold - rise(span) if leads else delta
        _, elsewhere = cheapest_option(span, order, wanted, cutoff, 1)
        if elsewhere >= 0:
            option, side = elsewhere, 1
        else:
            set_home(span, order, entry.home)
    if option < 0:
        return False
    span.choice[order] = option
    span.controls.waiting += waiting_value(span, order, option)
    starts_route = wanted != ANY_OPTION and uniform(span.rng) < BOLDNESS.own_route
    is_known = span.table.orders[order].parts == 1 and not starts_route
    return _put_back(span, entry, side if is_known else -1, starts_route, threshold)


@inner_kernel
def _is_allowed(span: Span, order: int, option: int) -> bool:
    """Only an order that waits can reach beyond a span, and each of its options is one period."""
    table, controls = span.table, span.controls
    period = table.chances[chance_of(table, order, option, 0)].period
    wait = table.options[table.orders[order].first_option + option].wait
    return is_within(span, period) and wait <= controls.most_wait


@shared_kernel
def cheapest_option(
    span: Span, order: int, wanted: int, cutoff: float, side: int
) -> tuple[float, int]:
    """Find the least delta cost below `cutoff`, and its option or -1. It fills a row of `places`.

    The parts of a split order are priced as if each were alone.
    """
    table, own, best = span.table, span.table.orders[order], -1
    for index in range(own.chances):
        span.places[side, index].is_known = False
    first = below(span.rng, own.options) if wanted == ANY_OPTION else wanted
    for turn in range(own.options if wanted == ANY_OPTION else 1):
        option = (first + turn) % own.options
        delta = waiting_value(span, order, option) if _is_allowed(span, order, option) else np.inf
        for member in range(visits_of(table, order, option)):
            if delta >= cutoff:
                break
            row = chance_of(table, order, option, member)
            chance, place = table.chances[row], span.places[side, row - own.first_chance]
            if not place.is_known:
                network, state = network_of(span, chance.period), state_of(span, chance.period)
                total = 0.0
                for part in range(own.parts):
                    _find(
                        network, state, table.sites[chance.first_site + part], cutoff, False, place
                    )
                    total += place.delta
                place.delta, place.is_known = total, True
            delta += place.delta
        if delta < cutoff:
            cutoff, best = delta, option
    return cutoff, best


@shared_kernel
def _find(
    network: Network, state: State, site: int, cutoff: float, starts_route: bool, place: Any
) -> None:
    """Fill in a visit's cheapest place, which is `NOWHERE` for the carrier. It may be infinite."""
    price = state.carrier_values[site] if is_day(state) and not starts_route else np.inf
    found = cheapest_place(network, state, site, min(cutoff, price), starts_route)
    place.delta, place.previous, place.depot, place.type = found
    if place.previous == place.depot == NOWHERE:
        place.delta = price


@shared_kernel
def _put_back(span: Span, entry: Any, side: int, starts_route: bool, threshold: float) -> bool:
    """Give an order the visits that it lacks: at the places found on this `side`, or else anew."""
    table, order = span.table, entry.order
    own, option = table.orders[order], span.choice[order]
    for member in range(visits_of(table, order, option)):
        row = chance_of(table, order, option, member)
        chance, place = table.chances[row], span.places[max(side, 0), row - own.first_chance]
        network, state = network_of(span, chance.period), state_of(span, chance.period)
        for part in range(own.parts):
            site = table.sites[chance.first_site + part]
            if state.nodes[site].route != UNROUTED or is_carried(state, site):
                continue
            touch(span, chance.period)
            if side < 0:
                _find(network, state, site, threshold - rise(span), starts_route, place)
            if place.delta == np.inf:
                return False
            if not _has_chance(span, order, entry.option, row):  # or it was saved with its route
                state.saved_nodes[state.counts.saved_nodes] = state.nodes[site]
                state.counts.saved_nodes += 1
            if not take_place(network, state, site, place.previous, place.depot, place.type):
                hand_over(network, state, site, np.inf)
    return True


@inner_kernel
def _has_chance(span: Span, order: int, option: int, row: int) -> bool:
    found = False
    for member in range(visits_of(span.table, order, option)):
        found |= chance_of(span.table, order, option, member) == row
    return found


@inner_kernel
def _other_home(span: Span, order: int) -> int:
    """Draw the depot of a near route in one of the order's periods, or else any that is open."""
    table, own = span.table, span.table.orders[order]
    chance = table.chances[own.first_chance + below(span.rng, own.chances)]
    if not is_within(span, chance.period):
        return span.homes[order]
    network, state = network_of(span, chance.period), state_of(span, chance.period)
    site, width = table.sites[chance.first_site], network.neighbours.shape[1]
    for index in range(below(span.rng, NEAR_CUSTOMERS), width):
        slot = state.nodes[network.neighbours[site, index]].route
        if slot != UNROUTED:
            return signed(state.routes[slot].depot)
    return signed(state.open_depots[below(span.rng, len(state.open_depots))])


@shared_kernel
def set_home(span: Span, order: int, home: int) -> None:
    """Have an order that is on no route pay the toll at all depots but this."""
    table, own = span.table, span.table.orders[order]
    for row in range(own.first_chance, own.first_chance + own.chances):
        chance = table.chances[row]
        for part in range(own.parts * is_within(span, chance.period)):
            tolls, site = state_of(span, chance.period).tolls, table.sites[chance.first_site + part]
            tolls[site, span.homes[order]] = span.days[chance.period].toll
            tolls[site, home] = 0.0
    span.homes[order] = home
