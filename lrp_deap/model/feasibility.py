"""Why a scenario can have no plan: what can be proved before a search, and what to say after."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from lrp_deap.model.errors import MOST_PROBLEMS_SHOWN, InfeasibleError
from lrp_deap.model.limits import TOLERANCE, exceeds
from lrp_deap.model.parts import Customer, Depot, Site
from lrp_deap.model.scenario import Scenario


def require_possible(scenario: Scenario) -> None:
    """Raise if a simple bound shows that no plan exists. Passing does not prove that one does."""
    if cause := _depot_count(scenario):
        raise InfeasibleError(cause)
    causes = (
        cause
        for period in scenario.periods
        for find in (_loads, _hours)
        for cause in find(scenario, period, list(scenario.customers_in(period).values()))
    )
    if found := list(islice(causes, MOST_PROBLEMS_SHOWN)):
        if len(scenario.usable_depots) < len(scenario.depots):
            found.insert(0, _only_usable(scenario))
        raise InfeasibleError(*found)


def none_found(scenario: Scenario, violations: Sequence[str]) -> InfeasibleError:
    """The error for a search whose best attempt has these violations."""
    limits = {
        "vehicle.count": scenario.vehicle.count,
        "vehicle.max_hours": scenario.vehicle.max_hours,
        "max_open_depots": scenario.max_open_depots,
        "the depots' capacity": any(depot.capacity is not None for depot in scenario.depots),
        "must_close": any(depot.must_close for depot in scenario.depots),
        "must_open": scenario.max_open_depots and any(d.must_open for d in scenario.depots),
        "keep_depots": scenario.max_open_depots and scenario.keep_depots,
    }
    loosen = " or ".join(name for name, limit in limits.items() if limit) or "the road matrix"
    return InfeasibleError(
        f"The search found none. Loosen {loosen}, or search longer. In its best attempt:",
        *violations,
    )


def _depot_count(scenario: Scenario) -> str:
    if exceeds(forced := sum(d.must_open for d in scenario.depots), scenario.max_open_depots):
        return f"{forced} depots must open, more than max_open_depots ({scenario.max_open_depots})."
    return "" if scenario.usable_depots else "Every depot has must_close. Let one open."


def _only_usable(scenario: Scenario) -> str:
    usable = scenario.usable_depots
    full = sum(depot.must_open for depot in usable) == scenario.max_open_depots
    rule = "must_open and max_open_depots leave" if full else "must_close leaves"
    return f"{rule} {len(usable)} of the {len(scenario.depots)} depots. With those alone:"


def _loads(scenario: Scenario, period: str, customers: list[Customer]) -> Iterator[str]:
    vehicle = scenario.vehicle
    depots = sorted(scenario.usable_depots, key=lambda d: (not d.must_open, -_room(d)))
    rooms = [_room(depot) for depot in depots]
    largest = max(rooms)
    for customer in customers:
        when = f' in period "{period}"' if len(scenario.periods) > 1 else ""
        start = f'{customer.place}, column "demand": {customer.demand:.10g}{when} is more than'
        if exceeds(customer.demand, vehicle.capacity):
            yield (
                f"{start} one vehicle carries ({vehicle.capacity:.10g}). "
                "Split the order or raise vehicle.capacity."
            )
        elif exceeds(customer.demand, largest):
            yield f"{start} any depot's capacity ({largest:.10g}). Raise a depot's capacity."

    demand = math.fsum(customer.demand for customer in customers)
    start = f'Period "{period}": the demand of {demand:.10g} is'
    if vehicle.count and exceeds(demand, fleet := vehicle.count * vehicle.capacity):
        needed = math.ceil(demand / vehicle.capacity * (1 - TOLERANCE))
        yield (
            f"{start} {demand - fleet:.10g} more than the fleet carries ({vehicle.count} × "
            f"{vehicle.capacity:.10g}). Raise vehicle.count to at least {needed}."
        )
    elif exceeds(
        large := sum(exceeds(2 * c.demand, vehicle.capacity) for c in customers), vehicle.count
    ):
        yield (
            f'Period "{period}": {large} customers each fill more than half a vehicle, so no two '
            f"can share one. Raise vehicle.count from {vehicle.count} to at least {large}."
        )
    if exceeds(demand, room := sum(rooms)):
        yield f"{start} {demand - room:.10g} more than all depots' capacity ({room:.10g})."
    elif exceeds(demand, room := sum(rooms[: scenario.max_open_depots])):
        which = " that include those with must_open" * depots[0].must_open
        yield (
            f"{start} {demand - room:.10g} more than the capacity of the "
            f"{scenario.max_open_depots} largest depots{which} ({room:.10g}). "
            "Raise max_open_depots."
        )


def _room(depot: Depot) -> float:
    return math.inf if depot.capacity is None else depot.capacity


def _hours(scenario: Scenario, period: str, customers: list[Customer]) -> Iterator[str]:
    limit, count = scenario.vehicle.max_hours, scenario.vehicle.count
    service = math.fsum(customer.service_minutes for customer in customers) / 60
    if limit and count and exceeds(service, limit * count):
        yield (
            f'Period "{period}": service takes {service:.4g} h, {service - limit * count:.4g} '
            f"h more than {count} shifts. Raise vehicle.count or vehicle.max_hours."
        )
    if limit is None and scenario.distances is None and scenario.durations is None:
        return

    def too_long(hours: float) -> bool:
        return math.isinf(hours) or exceeds(hours, limit)

    def served_directly(stop: Customer) -> bool:
        trips = (_leg(scenario, d, stop) + _leg(scenario, stop, d) for d in scenario.usable_depots)
        return not all(too_long(hours + stop.service_minutes / 60) for hours in trips)

    if all(map(served_directly, customers)):
        return
    for customer, driving in zip(customers, _quickest_visits(scenario, customers), strict=True):
        hours = driving + customer.service_minutes / 60
        if math.isinf(hours):
            yield (
                f'{customer.place}, period "{period}": is unreachable from every depot, or has no '
                "way back. Add its roads to distances and durations."
            )
        elif limit and too_long(hours):
            yield (
                f'{customer.place}, period "{period}": the shortest visit takes {hours:.4g} h, '
                f"{hours - limit:.4g} h more than vehicle.max_hours ({limit:g})."
            )


def _leg(scenario: Scenario, start: Site, end: Site) -> float:
    km, hours = scenario.leg(start, end)
    return math.inf if math.isinf(km) else hours


def _quickest_visits(scenario: Scenario, customers: list[Customer]) -> list[float]:
    """For each customer, a lower bound on the hours of driving there and back.

    On roads, a way past other customers may be the quicker one, or the only one.
    """
    depots = scenario.usable_depots
    if scenario.distances is None and scenario.durations is None and scenario.rounding == "none":
        return [min(2 * _leg(scenario, d, customer) for d in depots) for customer in customers]
    there = _shortest_ways(depots, customers, lambda a, b: _leg(scenario, a, b))
    back = _shortest_ways(depots, customers, lambda a, b: _leg(scenario, b, a))
    return [there[customer.id] + back[customer.id] for customer in customers]


def _shortest_ways(
    depots: Sequence[Site], customers: list[Customer], hours: Callable[[Site, Site], float]
) -> dict[str, float]:
    """Dijkstra's algorithm from all depots at once. Passing a customer means serving it."""
    ways = {stop.id: min(hours(depot, stop) for depot in depots) for stop in customers}
    waiting = sorted(customers, key=lambda stop: -ways[stop.id])
    while waiting:
        nearest = waiting.pop()
        leaves = ways[nearest.id] + nearest.service_minutes / 60
        for stop in waiting:
            if leaves < ways[stop.id]:
                ways[stop.id] = min(ways[stop.id], leaves + hours(nearest, stop))
        waiting.sort(key=lambda stop: -ways[stop.id])
    return ways
