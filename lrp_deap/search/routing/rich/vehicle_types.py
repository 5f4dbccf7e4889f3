"""Which vehicle type suits a route best."""

from typing import Any

import numpy as np

from lrp_deap.costs.limits import count_refusals, is_away
from lrp_deap.costs.records import MASKED_TYPES
from lrp_deap.costs.segments import stored, with_order
from lrp_deap.kernels.compiling import inner_kernel, shared_kernel
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.pricing import (
    forbidden_penalty,
    is_base_full,
    penalised_now,
    penalised_route,
)
from lrp_deap.search.routing.rich.measuring import (
    hypothetical_route,
    is_hopeless,
    measure_route,
    measures_alike,
)
from lrp_deap.search.routing.state import ANY_TYPE, NOBODY, State, signed
from lrp_deap.search.routing.variants import is_day

LEAST_GAIN = 1e-12  # of another type, as a share of the route's value
ESTIMATE_MARGIN = 0.5  # how far above the cutoff, as a share of it, an estimate is followed up


@inner_kernel
def is_free(network: Network, state: State, vehicle_type: int) -> bool:
    """Say whether a vehicle of this type is left for one more route."""
    return state.routes_by_type[vehicle_type] < network.fleet[vehicle_type].count


@inner_kernel
def is_free_at(network: Network, state: State, depot: int, vehicle_type: int) -> bool:
    """Say whether one is left at this depot."""
    is_out = is_base_full(network, state, depot, vehicle_type)
    return is_free(network, state, vehicle_type) and not is_out


@inner_kernel
def has_bit(types: int, vehicle_type: int) -> bool:
    """Say whether a type is among some that are given as bits."""
    return (types >> min(vehicle_type, MASKED_TYPES)) & 1 == 1  # that last bit is never set


@inner_kernel
def has_other_type(network: Network, route: Any, site: Any) -> bool:
    """Say whether the route's customers and this one may allow any type but the route's own."""
    count, own = len(network.fleet), 1 << min(route.type, MASKED_TYPES - 1)
    ruled_out = route.forbidden_types | site.forbidden_types | own
    return (count >= MASKED_TYPES) | (ruled_out != (1 << count) - 1)


@inner_kernel
def customer_refusals(network: Network, customer: int, depot: int, vehicle_type: int) -> int:
    """Count which of this depot and this vehicle type may not serve the customer, if any."""
    if not network.rules.any_forbidden or customer == NOBODY:
        return 0
    return count_refusals(
        network.forbidden, network.sites[customer], depot, network.fleet[vehicle_type]
    )


@shared_kernel
def count_forbidden(network: Network, state: State, slot: int, vehicle_type: int) -> int:
    """Count the rules on depots and vehicle types that a route would break under this type."""
    rules, route = network.rules, state.routes[slot]
    count = int(is_away(network.fleet[vehicle_type], route.depot))
    if has_bit(route.forbidden_types, vehicle_type) or not rules.bits_suffice:
        node = state.nodes[rules.sites + slot]
        for _ in range(route.stops):
            node = state.nodes[node.next]
            count += customer_refusals(network, node.site, route.depot, vehicle_type)
    return count


@shared_kernel
def best_type(
    network: Network, state: State, slot: int, customer: int, holds_own: bool
) -> tuple[int, float]:
    """Find the free type that gives a route its least penalised value, and that value.

    The route carries the order of `customer` too, unless that is `NOBODY`. With `holds_own`, the
    route is already counted among those of its type. It may then keep that type, which wins ties,
    and it takes none that is forbidden.
    """
    route, fleet = state.routes[slot], network.fleet
    own = measured = signed(route.type)
    is_measured = holds_own or not is_day(state)
    segment, unwanted = stored(route.segment), route.forbidden_types
    if customer != NOBODY:
        segment = with_order(segment, network.sites[customer])
        unwanted |= network.sites[customer].forbidden_types
    best, least = own, np.inf
    if holds_own:
        forbidden = route.forbidden + customer_refusals(network, customer, route.depot, own)
        least = penalised_route(network, state, own, segment)
        least += forbidden_penalty(network, state, forbidden)
    for other in range(len(fleet)):
        if not is_free(network, state, other):
            continue
        is_out = is_base_full(network, state, route.depot, other)
        is_away_or_out = is_away(fleet[other], route.depot) or is_out
        if holds_own and (other == own or is_away_or_out or has_bit(unwanted, other)):
            continue
        if holds_own and is_hopeless(route, fleet[own], fleet[other], state.rates[other], least):
            continue
        if not (is_measured and measures_alike(state, route, fleet[other], fleet[measured])):
            measured = other
            segment = hypothetical_route(network, state, slot, fleet[other], NOBODY, NOBODY)
            if customer != NOBODY:
                segment = with_order(segment, network.sites[customer])
        value = penalised_route(network, state, other, segment)
        if value < least and not (holds_own and network.rules.bits_suffice):
            forbidden = count_forbidden(network, state, slot, other) + is_out
            forbidden += customer_refusals(network, customer, route.depot, other)
            value += forbidden_penalty(network, state, forbidden)
        if value < least * (1 - LEAST_GAIN):
            best, least = other, value
    return best, least


@inner_kernel
def measure_with_free_type(
    network: Network, state: State, slot: int, kept_until: int, kept_from: int
) -> None:
    """Measure a route that is not among the totals. If its type cannot run, it gets another."""
    route = state.routes[slot]
    if route.stops == 0:
        route.typed_at = 0
        return
    keeps_type = route.type != ANY_TYPE and _type_can_run(network, state, route)
    route.type, route.typed_at = max(route.type, 0), route.depot + 1
    # Measuring a day drops the reloads that its type cannot make, so there the type comes first.
    if keeps_type or not is_day(state):
        measure_route(network, state, slot, kept_until, kept_from)
    if not keeps_type:
        route.type, start = (
            best_type(network, state, slot, NOBODY, False)[0],
            network.rules.sites + slot,
        )
        measure_route(network, state, slot, start, start)
    route.forbidden = count_forbidden(network, state, slot, route.type)


@inner_kernel
def _type_can_run(network: Network, state: State, route: Any) -> bool:
    """Say whether the route has had its type at this depot, or may take it there."""
    if route.typed_at == route.depot + 1:
        return True
    away = is_away(network.fleet[route.type], route.depot)
    return is_free_at(network, state, route.depot, route.type) and not away


@shared_kernel
def exact_delta(
    network: Network, state: State, slot: int, customer: int, previous: int, vehicle_type: int
) -> float:
    """Give the delta cost of a customer after the node `previous`, but for its depot's part."""
    route = state.routes[slot]
    longer = hypothetical_route(
        network, state, slot, network.fleet[vehicle_type], customer, previous
    )
    forbidden = customer_refusals(network, customer, route.depot, vehicle_type)
    if vehicle_type == route.type:
        forbidden += route.forbidden
    else:
        forbidden += count_forbidden(network, state, slot, vehicle_type)
    value = penalised_route(network, state, vehicle_type, longer)
    return (
        value + forbidden_penalty(network, state, forbidden) - penalised_now(network, state, route)
    )
