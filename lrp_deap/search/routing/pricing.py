"""What the search minimises: the routes' weighted value, and penalties for broken limits."""

from typing import Any

import numpy as np

from lrp_deap.costs.days import unless_day
from lrp_deap.costs.limits import route_excess
from lrp_deap.costs.pricing import OBJECTIVE_COUNT, route_value
from lrp_deap.costs.segments import Segment, stored
from lrp_deap.kernels.compiling import inner_kernel
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.day import carrier
from lrp_deap.search.routing.state import State
from lrp_deap.search.routing.variants import is_rich


@inner_kernel
def _stepped(excess: float, step: float) -> float:
    """Add a step to any excess, however small."""
    return excess + step if excess > 0 else 0.0


@inner_kernel
def excess_load(network: Network, state: State, vehicle: Any, route: Segment) -> float:
    """Give a route's excess of load, volume and stops as one amount of load."""
    rules, excess = network.rules, route_excess(vehicle, route)
    load = excess.load
    if is_rich(state):
        load += rules.load_per_volume * excess.volume + rules.load_per_stop * excess.stops
    return _stepped(load, rules.load_step)


@inner_kernel
def excess_time(network: Network, state: State, vehicle: Any, route: Segment) -> float:
    """Give a route's excess of duration and km, and its time warp, as one number of hours."""
    rules, excess = network.rules, route_excess(vehicle, route)
    hours = excess.duration
    if is_rich(state):
        hours += excess.time_warp + rules.hours_per_km * excess.km
    return _stepped(hours, rules.hours_step)


@inner_kernel
def _excess_at_depot(network: Network, depot: int, load: float) -> float:
    return _stepped(load - network.depots[depot].capacity, network.rules.load_step)


@inner_kernel
def depot_penalty(network: Network, state: State, depot: int, demand: float) -> float:
    """Give the penalty that shipping `demand` more from the depot would add."""
    load = state.depots[depot].load
    added = _excess_at_depot(network, depot, load + demand) - _excess_at_depot(network, depot, load)
    return state.penalties.excess_depot * added


@inner_kernel
def is_full(network: Network, state: State, depot: int) -> bool:
    """Say whether one more route would be above the depot's `max_routes`, and so forbidden."""
    return state.depots[depot].routes >= network.depots[depot].max_routes


@inner_kernel
def is_base_full(network: Network, state: State, depot: int, vehicle_type: int) -> bool:
    """Say whether all vehicles of a type that are at this depot are out."""
    if not network.rules.has_bases:
        return False
    return state.routes_by_base[depot, vehicle_type] >= network.bases[depot, vehicle_type]


@inner_kernel
def toll_at(state: State, depot: int, customer: int) -> float:
    return np.float64(state.tolls[customer, depot]) if state.mode.has_tolls else 0.0


@inner_kernel
def depot_delta(network: Network, state: State, depot: int, customer: int) -> float:
    """Give the value that a customer would add at the depot: handling, supply and any toll."""
    for_throughput = state.depots[depot].per_unit * network.sites[customer].demand
    return for_throughput + toll_at(state, depot, customer)


@inner_kernel
def forbidden_penalty(network: Network, state: State, count: int) -> float:
    """Give the penalty for breaking `count` rules on depots and vehicle types."""
    return state.penalties.excess_depot * network.rules.load_per_forbidden * count


@inner_kernel
def penalised_route(network: Network, state: State, vehicle_type: int, route: Segment) -> float:
    """Give the value that a route would have under a type, with the penalties for its limits."""
    vehicle, penalties = network.fleet[vehicle_type], state.penalties
    return (
        route_value(state.rates[vehicle_type], route)
        + penalties.excess_load * excess_load(network, state, vehicle, route)
        + penalties.excess_time * excess_time(network, state, vehicle, route)
    )


@inner_kernel
def penalised_now(network: Network, state: State, route: Any) -> float:
    """Give a `ROUTE`'s value with its penalties, but without anything that its depot adds."""
    return (
        route.value
        + state.penalties.excess_load * route.excess_load
        + state.penalties.excess_time * route.excess_time
        + forbidden_penalty(network, state, route.forbidden)
    )


@inner_kernel
def _days_throughput(route: Any) -> float:
    return route.throughput


@unless_day(_days_throughput)
@inner_kernel
def _throughput(route: Any) -> float:
    return route.segment.load


@inner_kernel
def price_route(network: Network, state: State, route: Any) -> None:
    """Set a `ROUTE`'s value and excesses from its segment."""
    vehicle_type = route.type if is_rich(state) else 0
    vehicle, segment = network.fleet[vehicle_type], stored(route.segment)
    route.value = route_value(state.rates[vehicle_type], segment)
    route.excess_load = excess_load(network, state, vehicle, segment)
    route.excess_time = excess_time(network, state, vehicle, segment)
    if state.mode.archives:
        for objective in range(OBJECTIVE_COUNT):
            rates = network.rates[vehicle_type, objective]
            at_depot = network.per_unit[route.depot, objective] * _throughput(route)
            route.objectives[objective] = route_value(rates, segment) + at_depot


@inner_kernel
def add_to_totals(network: Network, state: State, route: Any, sign: int) -> None:
    """Add a `ROUTE` to the totals and to its depot (sign 1), or take it out (sign -1).

    Take a route out before changing it, and add it again after `price_route`. In a rich scenario
    this also counts the routes of each vehicle type.
    """
    if route.stops == 0:
        return
    totals, depot = state.totals, state.depots[route.depot]
    totals.value += sign * (route.value + depot.per_unit * _throughput(route) + route.tolls)
    totals.excess_load += sign * route.excess_load
    totals.excess_time += sign * route.excess_time
    if is_rich(state):
        totals.excess_depot += sign * route.forbidden * network.rules.load_per_forbidden
        state.routes_by_type[route.type] += sign
        if network.rules.has_bases:
            _add_to_base(network, state, route, sign)
    excess_before = _excess_at_depot(network, route.depot, depot.load)
    depot.routes += sign
    if depot.routes + (sign < 0) > network.depots[route.depot].max_routes:
        totals.excess_depot += sign * network.rules.load_per_forbidden
    # A depot without routes starts again from 0, which drops any rounding error.
    depot.load = depot.load + sign * _throughput(route) if depot.routes else 0.0
    totals.excess_depot += _excess_at_depot(network, route.depot, depot.load) - excess_before
    if state.mode.archives:
        # A depot counts from its first route until its last one goes.
        starts_or_ends_use = depot.routes == (1 if sign > 0 else 0)
        totals.tolls += sign * route.tolls
        totals.set_hash += sign * starts_or_ends_use * network.set_hashes[route.depot]
        totals.set_hash += sign * network.type_hashes[route.type if is_rich(state) else 0]
        for objective in range(OBJECTIVE_COUNT):
            running = starts_or_ends_use * network.running[route.depot, objective]
            totals.objectives[objective] += sign * (route.objectives[objective] + running)


@inner_kernel
def _add_to_base(network: Network, state: State, route: Any, sign: int) -> None:
    """A route for which its depot has no vehicle left counts as forbidden."""
    state.routes_by_base[route.depot, route.type] += sign
    routes = state.routes_by_base[route.depot, route.type] + (sign < 0)
    if routes > network.bases[route.depot, route.type]:
        state.totals.excess_depot += sign * network.rules.load_per_forbidden


@inner_kernel
def add_up_afresh(network: Network, state: State) -> None:
    """Add up all routes again, which drops the rounding errors that the totals have gathered."""
    totals = state.totals
    totals.value = totals.set_hash = totals.tolls = 0.0
    totals.excess_load = totals.excess_time = totals.excess_depot = 0.0
    for objective in range(OBJECTIVE_COUNT):
        totals.objectives[objective] = 0.0
    for depot in range(len(state.depots)):
        state.depots[depot].load, state.depots[depot].routes = 0.0, 0
    for vehicle_type in range(len(state.routes_by_type)):
        state.routes_by_type[vehicle_type] = 0
        for depot in range(len(state.routes_by_base)):
            state.routes_by_base[depot, vehicle_type] = 0
    for rank in range(state.counts.routes):
        add_to_totals(network, state, state.routes[state.slot_order[rank]], 1)
    _book_carrier(network, state)


@unless_day(carrier.book_all)
@inner_kernel
def _book_carrier(network: Network, state: State) -> None:
    pass


@inner_kernel
def penalised_total(state: State) -> float:
    """Give what annealing minimises. What depots add by being open is no part of it."""
    totals, penalties = state.totals, state.penalties
    return (
        totals.value
        + penalties.excess_load * totals.excess_load
        + penalties.excess_time * totals.excess_time
        + penalties.excess_depot * totals.excess_depot
    )


@inner_kernel
def broken_limits(rules: Any, totals: Any) -> tuple[bool, bool, bool]:
    """Say for each of the `EXCESSES` whether there is any. Less than half a step is rounding."""
    return (
        totals.excess_load > rules.load_step / 2,
        totals.excess_time > rules.hours_step / 2,
        totals.excess_depot > rules.load_step / 2,
    )
