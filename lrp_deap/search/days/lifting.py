"""The ruin of a move between days: take strings out of several periods' routes around one place.

An order that loses a visit is *lifted*. If it is also *free* to take another option, it loses all.
"""

from typing import NamedTuple

from lrp_deap.costs.days import unless_day
from lrp_deap.kernels.compiling import inner_kernel, shared_kernel
from lrp_deap.kernels.draws import below, uniform
from lrp_deap.search.days.span import Span, is_within, network_of, state_of, touch, waiting_value
from lrp_deap.search.days.table import chance_of, visits_of
from lrp_deap.search.period.period import UNTIED
from lrp_deap.search.routing.annealing import take_back
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.day import carrier
from lrp_deap.search.routing.editing import empty_route
from lrp_deap.search.routing.ruin import LONGEST_WHOLE_ROUTE, remove_string, ruin
from lrp_deap.search.routing.state import UNROUTED, State, signed


class Lifting(NamedTuple):
    near_orders: float = 0.25  # the chance of freeing the nearest orders, in place of strings
    most_near: int = 17
    whole_route: float = 0.03  # the chance of emptying the centre's route
    further_days: float = 0.6  # and of ruining each next period too
    most_days: int = 7
    mean_removed: float = 5.0  # in each
    freed: float = 0.9  # the chance that a move frees all that it lifts, and not only a share


LIFTING = Lifting()


@shared_kernel
def ruin_days(span: Span, centre: int, period: int, site: int) -> None:
    """Ruin around a visit of the order `centre`, and around its place in some other periods."""
    rng, table = span.rng, span.table
    network, state = network_of(span, period), state_of(span, period)
    if uniform(rng) < LIFTING.near_orders:
        _lift_near(span, period, site)
        return
    touch(span, period)
    slot = signed(state.nodes[site].route)
    is_short = slot != UNROUTED and state.routes[slot].stops <= LONGEST_WHOLE_ROUTE
    if is_short and uniform(rng) < LIFTING.whole_route:
        empty_route(network, state, slot)
    else:
        _ruin_at(span, period, site)
    order = table.orders[centre]
    first = below(rng, order.chances)
    for turn in range(min(order.chances, LIFTING.most_days)):
        chance = table.chances[order.first_chance + (first + turn) % order.chances]
        if chance.period != period and is_within(span, chance.period):
            if uniform(rng) >= LIFTING.further_days:
                break
            _ruin_at(span, chance.period, table.sites[chance.first_site])
    _lift_removed(span, centre, 1.0 if uniform(rng) < LIFTING.freed else uniform(rng))


@inner_kernel
def _lift_near(span: Span, period: int, site: int) -> None:
    """Free the orders nearest to a site, on whichever days they are visited."""
    table, neighbours = span.table, network_of(span, period).neighbours
    count = 2 + below(span.rng, LIFTING.most_near - 1)
    for index in range(min(count, neighbours.shape[1])):
        order = table.order_at[table.starts[period] + neighbours[site, index]]
        first = table.chances[chance_of(table, order, span.choice[order], 0)].period
        if span.lifted_at[order] != span.controls.move and is_within(span, first):
            lift(span, order, True)


@inner_kernel
def _ruin_at(span: Span, period: int, site: int) -> None:
    network, state = network_of(span, period), state_of(span, period)
    touch(span, period)
    ruin(network, state, site, LIFTING.mean_removed)
    take_back(network, state, site)


@inner_kernel
def _lift_removed(span: Span, centre: int, freed: float) -> None:
    """Lift the orders of all removed visits. Freeing one with several visits takes long."""
    table, controls = span.table, span.controls
    for index in range(controls.touched):
        period = span.touched[index]
        state = state_of(span, period)
        for turn in range(state.counts.removed):
            order = table.order_at[table.starts[period] + state.removed[turn]]
            if span.lifted_at[order] != controls.move:
                is_quick = order == centre or visits_of(table, order, span.choice[order]) == 1
                can_move = table.orders[order].options > 1 or span.homes[order] != UNTIED
                lift(span, order, can_move and (is_quick or uniform(span.rng) < freed))


@shared_kernel
def lift(span: Span, order: int, is_free: bool) -> None:
    table, controls, option = span.table, span.controls, span.choice[order]
    entry = span.lifted[controls.lifted]
    entry.order, entry.option, entry.home, entry.is_free = order, option, span.homes[order], is_free
    span.lifted_at[order] = controls.move
    controls.lifted += 1
    if not is_free:
        return
    controls.waiting -= waiting_value(span, order, option)
    for member in range(visits_of(table, order, option)):
        chance = table.chances[chance_of(table, order, option, member)]
        network, state = network_of(span, chance.period), state_of(span, chance.period)
        touch(span, chance.period)
        for part in range(table.orders[order].parts):
            site = table.sites[chance.first_site + part]
            if state.nodes[site].route != UNROUTED:
                remove_string(network, state, state.nodes[site].route, site, 1)
            else:
                _take_from_carrier(network, state, site)


@unless_day(carrier.take)
@inner_kernel
def _take_from_carrier(network: Network, state: State, site: int) -> bool:
    return False
