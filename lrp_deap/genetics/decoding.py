"""The compiled decoder: from genes to routes, objectives and how far a plan is from feasible.

Vehicles that have a depot go in their order, then idle ones if customers are left. Each takes the
next customers while they fit its capacity, its depot's capacity, its hours and its stop limit.
With `keep_depots`, a depot that any period opens is open in all of them.
"""

from typing import Any, NamedTuple

import numpy as np

from lrp_deap.genetics.individual import (
    CUSTOMERS,
    DEPOTS,
    END,
    KEPT_OPEN,
    STOP_LIMITS,
    VEHICLES,
)
from lrp_deap.genetics.validity import find_fault
from lrp_deap.kernels.compiling import inner_kernel, kernel, shared_kernel

# The columns of `depots` and of `orders`, which has a row for each gene that is a customer.
COST, CAPACITY, OPENING, CLOSING, AT_START, MUST_OPEN, MUST_CLOSE = range(7)
DEMAND, SERVICE = range(2)

RULES = np.dtype(
    [
        (name, "f8")
        for name in (
            *("capacity", "max_hours", "most_open", "keep_depots", "hours_per_travel"),
            *("fixed_cost", "cost_per_km", "co2_per_km", "co2_per_load_km"),
        )
    ]
)


class _Period(NamedTuple):
    order: np.ndarray  # the customers' genes
    orders: np.ndarray
    km: np.ndarray  # flat, `sites` to a row
    travel: np.ndarray
    sites: int
    depots: np.ndarray
    shipped: np.ndarray  # by each depot; negative while it is closed
    rules: Any


@kernel
def decode_genes(
    genes: np.ndarray,
    decoded: np.ndarray,
    layout: np.ndarray,
    offsets: np.ndarray,
    km: np.ndarray,
    travel: np.ndarray,
    orders: np.ndarray,
    depots: np.ndarray,
    rules: np.ndarray,
) -> tuple[float, float, float, float]:
    """Cost, time, CO2 and the violation; or minus a `validity` fault as the violation.

    `decoded`, unless empty, is laid out like the genes and receives each vehicle's depot (from 1)
    and stops, the vehicles in the order that they left, and the open depots.
    """
    fault = find_fault(genes, layout)
    if fault:
        return 0.0, 0.0, 0.0, -float(fault)
    if len(decoded) == 0:
        decoded = np.empty(len(genes), np.int32)
    count = len(depots)
    shipped, was_open = np.full(count, -1.0), depots[:, AT_START].copy()
    cost = time = co2 = violation = 0.0
    route_costs = np.empty(len(layout))
    for index in range(len(layout)):
        starts = layout[index]
        first, end = starts[CUSTOMERS], starts[STOP_LIMITS]
        period = _Period(
            genes[first:end],
            orders[first:end],
            km[offsets[index] :],
            travel[offsets[index] :],
            count + end - first,
            depots,
            shipped,
            rules[0],
        )
        sums = _decode_period(period, genes, starts, decoded)
        route_costs[index] = sums[0]
        time, co2, violation = time + sums[1], co2 + sums[2], violation + sums[3]
    # Costs are added period by period: another order rounds otherwise, and changes seeded runs.
    for index in range(len(layout)):
        starts = layout[index]
        cost += route_costs[index]
        for depot in range(count):
            if rules[0].keep_depots:
                decoded[starts[KEPT_OPEN] + depot] = shipped[depot] >= 0
            if decoded[starts[KEPT_OPEN] + depot]:
                cost += depots[depot, COST] + (0.0 if was_open[depot] else depots[depot, OPENING])
            elif was_open[depot]:
                cost += depots[depot, CLOSING]
            was_open[depot] = decoded[starts[KEPT_OPEN] + depot]
    return cost, time, co2, violation


@kernel
def decode_rows(
    genes: np.ndarray,
    decoded: np.ndarray,
    layout: np.ndarray,
    offsets: np.ndarray,
    km: np.ndarray,
    travel: np.ndarray,
    orders: np.ndarray,
    depots: np.ndarray,
    rules: np.ndarray,
) -> int:
    """`decode_genes` for each row. Returns the first `validity` fault, or 0."""
    for row in range(len(genes)):
        sums = decode_genes(
            genes[row], decoded[row], layout, offsets, km, travel, orders, depots, rules
        )
        if sums[3] < 0:
            return int(-sums[3])
    return 0


@shared_kernel
def _decode_period(
    period: _Period, genes: np.ndarray, starts: np.ndarray, decoded: np.ndarray
) -> tuple[float, float, float, float]:
    fleet, customers = starts[DEPOTS] - starts[VEHICLES], len(period.order)
    for vehicle in range(fleet):
        decoded[starts[VEHICLES] + vehicle] = -1
    cost = time = co2 = violation = 0.0
    served = routes = opened = 0
    for depot in range(len(period.shipped)):
        stays = period.rules.keep_depots != 0 and period.shipped[depot] >= 0
        is_open = stays or period.depots[depot, MUST_OPEN] != 0
        period.shipped[depot] = 0.0 if is_open else -1.0
        opened += is_open
    for turn in range(2 * fleet):
        if served == customers:
            break
        vehicle = genes[starts[VEHICLES] + (turn if turn < fleet else turn - fleet)]
        depot = genes[starts[DEPOTS] + vehicle] - 1
        if (depot >= 0) != (turn < fleet):
            continue
        limit = min(genes[starts[STOP_LIMITS] + vehicle], customers - served)
        allowed = depot >= 0 and _may_use(period, depot, opened)
        stops = _stops_that_fit(period, depot, served, limit) if allowed else 0
        if stops == 0:
            depot = _other_depot(period, served, opened)
            stops = max(1, _stops_that_fit(period, depot, served, limit))
        routes += 1
        if routes == fleet:  # the last vehicle takes all that is left, fitting or not
            stops = customers - served
        opened += period.shipped[depot] < 0
        sums = _drive(period, depot, served, stops)
        cost, time, co2, violation = (
            cost + sums[0],
            time + sums[1],
            co2 + sums[2],
            violation + sums[3],
        )
        decoded[starts[VEHICLES] + routes - 1] = vehicle
        decoded[starts[DEPOTS] + vehicle], decoded[starts[STOP_LIMITS] + vehicle] = depot + 1, stops
        served += stops
    for depot in range(starts[END] - starts[KEPT_OPEN]):
        kept = period.shipped[depot] < 0 and genes[starts[KEPT_OPEN] + depot] != 0
        if kept and _may_use(period, depot, opened):
            period.shipped[depot] = 0.0
            opened += 1
        decoded[starts[KEPT_OPEN] + depot] = period.shipped[depot] >= 0
    return cost, time, co2, violation


@inner_kernel
def _may_use(period: _Period, depot: int, opened: int) -> bool:
    """Whether the depot is open, or may open beside the `opened` others."""
    may_open = opened < period.rules.most_open and period.depots[depot, MUST_CLOSE] == 0
    return may_open or period.shipped[depot] >= 0


@inner_kernel
def _stops_that_fit(period: _Period, depot: int, served: int, limit: int) -> int:
    """How many of the next customers a vehicle takes.

    A route that reaches its stop limit need not be able to turn home earlier: on real roads the
    way home may be shorter from a later stop.
    """
    rules, sites, homes = period.rules, period.sites, len(period.depots)
    room = min(rules.capacity, period.depots[depot, CAPACITY] - max(0.0, period.shipped[depot]))
    hours, here, fitting = 0.0, depot, 0
    for stops in range(1, (limit or len(period.order) - served) + 1):
        customer = period.order[served + stops - 1]
        room -= period.orders[customer, DEMAND]
        hours += period.travel[here * sites + homes + customer] * rules.hours_per_travel
        hours += period.orders[customer, SERVICE]
        here = homes + customer
        if room < 0 or hours >= rules.max_hours:
            break
        if hours + period.travel[here * sites + depot] * rules.hours_per_travel < rules.max_hours:
            fitting = stops
    return fitting


@inner_kernel
def _other_depot(period: _Period, served: int, opened: int) -> int:
    """The depot for the next customer: one where it fits, else any; open first; then nearest."""
    site = len(period.depots) + period.order[served]
    best, best_class, best_km = 0, 4, np.inf
    for depot in range(len(period.depots)):
        if _may_use(period, depot, opened):
            closed = period.shipped[depot] < 0
            rank = 2 * (_stops_that_fit(period, depot, served, 1) == 0) + closed
            km = period.km[depot * period.sites + site]
            if rank < best_class or (rank == best_class and km < best_km):
                best, best_class, best_km = depot, rank, km
    return best


@inner_kernel
def _drive(
    period: _Period, depot: int, served: int, stops: int
) -> tuple[float, float, float, float]:
    """A route's cost, time, CO2 and violation. Its load is added to the depot's."""
    rules, sites, homes = period.rules, period.sites, len(period.depots)
    km = hours = waiting = load = load_km = missing_roads = 0.0
    here = depot
    for stop in range(stops + 1):
        site = homes + period.order[served + stop] if stop < stops else depot
        if period.km[here * sites + site] == np.inf:
            missing_roads += 1
        else:
            km += period.km[here * sites + site]
            hours += period.travel[here * sites + site] * rules.hours_per_travel
        if stop < stops:
            waiting += hours
            hours += period.orders[site - homes, SERVICE]
            load += period.orders[site - homes, DEMAND]
            load_km += period.orders[site - homes, DEMAND] * km
        here = site
    period.shipped[depot] = max(0.0, period.shipped[depot]) + load
    overload = max(0.0, load - rules.capacity)
    overload += min(load, max(0.0, period.shipped[depot] - period.depots[depot, CAPACITY]))
    violation = missing_roads + overload / rules.capacity + max(0.0, hours / rules.max_hours - 1)
    co2 = rules.co2_per_km * km + rules.co2_per_load_km * load_km
    return rules.fixed_cost + rules.cost_per_km * km, waiting, co2, violation
