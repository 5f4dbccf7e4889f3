"""Excess over a limit, and the depots' part of the totals."""

from typing import Any

from lrp_deap.kernels.compiling import inner_kernel
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.state import State


@inner_kernel
def excess(amount: float, limit: float, step: float) -> float:
    return amount - limit + step if amount > limit else 0.0


@inner_kernel
def price_at_depot(network: Network, state: State, depot: int, demand: float) -> float:
    """The penalty for shipping `demand` more from the depot."""
    shipped, room = state.depots[depot].load, network.sites[depot].capacity
    step = network.rules.load_step
    over = excess(shipped + demand, room, step) - excess(shipped, room, step)
    return state.prices.excess_depot * over


@inner_kernel
def add_to_depot(rules: Any, sites: Any, state: State, route: Any, sign: int) -> None:
    totals, depot, site = state.totals, state.depots[route.depot], sites[route.depot]
    before = excess(depot.load, site.capacity, rules.load_step)
    depot.routes += sign
    depot.load = depot.load + sign * route.load if depot.routes else 0.0
    totals.excess_depot += excess(depot.load, site.capacity, rules.load_step) - before
    if depot.routes == (1 if sign > 0 else 0):
        totals.depot_cost += sign * site.cost
        totals.set_hash += sign * site.set_hash


@inner_kernel
def broken_limits(rules: Any, totals: Any) -> tuple[bool, bool, bool]:
    """Whether any vehicle capacity, hours limit or depot capacity is broken."""
    return (
        totals.excess_load > rules.load_step / 2,
        totals.excess_hours > rules.hours_step / 2,
        totals.excess_depot > rules.load_step / 2,
    )
