"""Why a scenario can have no plan: what can be proved before a search, and what to say after."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any

from lrp_deap.model.errors import MOST_PROBLEMS_SHOWN, InfeasibleError
from lrp_deap.model.limits import TOLERANCE, exceeds
from lrp_deap.model.names import listed
from lrp_deap.model.parts import Customer
from lrp_deap.model.rules import routing_rules
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.unservable import depot_room, unservable
from lrp_deap.model.untieable import design_obstacles
from lrp_deap.model.vehicle import Vehicle
from lrp_deap.progress import counted

MOST_SUBFLEETS = 20


def require_possible(scenario: Scenario) -> None:
    """Raise if a simple bound shows that no plan exists. Passing does not prove that one does."""
    if cause := _depot_count(scenario) or _nobody_drives(scenario):
        raise InfeasibleError(cause)
    reached: dict[object, Any] = {}
    finders = [_fleet, _loads]
    finders += [_routes] * all(depot.max_routes is not None for depot in scenario.usable_depots)

    def causes_in(period: str) -> Iterator[str]:
        yield from unservable(
            scenario, period, _to_drive(scenario, scenario.dated_in(period)), reached
        )
        for find in finders:
            yield from find(scenario, period, _to_drive(scenario, scenario.fixed_in(period)))

    causes = chain.from_iterable(map(causes_in, counted(scenario.periods, "Checking the scenario")))
    found = list(islice(causes, MOST_PROBLEMS_SHOWN))
    if found := found or list(islice(design_obstacles(scenario), MOST_PROBLEMS_SHOWN)):
        if len(scenario.usable_depots) < len(scenario.depots):
            found.insert(0, _only_usable(scenario))
        raise InfeasibleError(*found)


def _to_drive(scenario: Scenario, orders: list[Customer]) -> list[Customer]:
    return [order for order in orders if not scenario.may_go_by_carrier(order)]


def none_found(scenario: Scenario, violations: Sequence[str]) -> InfeasibleError:
    """The error for a search whose best attempt has these violations."""
    owner = "the vehicles' " if scenario.vehicles else "vehicle."
    limits = {
        f"{owner}count": any(vehicle.count is not None for vehicle in scenario.fleet),
        f"{owner}max_hours": any(vehicle.max_hours for vehicle in scenario.fleet),
        **routing_rules(scenario),
        "cost_per_hour": False,
        f"{owner}max_trips": any(vehicle.max_trips > 1 for vehicle in scenario.fleet),
        "the shifts": any(vehicle.has_shift for vehicle in scenario.fleet),
        "max_open_depots": scenario.max_open_depots,
        "the depots' capacity": any(depot.capacity is not None for depot in scenario.depots),
        "the depots' max_routes": any(depot.max_routes is not None for depot in scenario.depots),
        "territories": scenario.territories,
        f"{owner}stays_at_depot": any(k.stays_at_depot and k.count for k in scenario.fleet),
        "must_close": any(depot.must_close for depot in scenario.depots),
        "must_open": scenario.max_open_depots and any(d.must_open for d in scenario.depots),
        "keep_depots": scenario.max_open_depots and scenario.keep_depots,
        "the stages": scenario.max_open_depots and scenario.stages,
    }
    loosen = " or ".join(name for name, limit in limits.items() if limit) or "the road matrix"
    return InfeasibleError(
        f"The search found none. Loosen {loosen}, or search longer. In its best attempt:",
        *violations,
    )


def _depot_count(scenario: Scenario) -> str:
    if exceeds(forced := sum(d.must_open for d in scenario.depots), scenario.max_open_depots):
        return f"{forced} depots must open, more than max_open_depots ({scenario.max_open_depots})."
    return ""


def _nobody_drives(scenario: Scenario) -> str:
    if all(map(scenario.may_go_by_carrier, scenario.customers)):
        return ""
    if not scenario.usable_depots:
        return "Every depot has must_close. Let one open."
    return "" if scenario.running_fleet else "A count of 0 switches off every vehicle type."


def _only_usable(scenario: Scenario) -> str:
    usable = scenario.usable_depots
    full = sum(depot.must_open for depot in usable) == scenario.max_open_depots
    rule = "must_open and max_open_depots leave" if full else "must_close leaves"
    return f"{rule} {len(usable)} of the {len(scenario.depots)} depots. With those alone:"


def _loads(scenario: Scenario, period: str, customers: list[Customer]) -> Iterator[str]:
    depots = sorted(scenario.usable_depots, key=lambda d: (not d.must_open, -depot_room(d)))
    rooms = [depot_room(depot) for depot in depots]
    demand = math.fsum(customer.throughput for customer in customers)
    what = "throughput" if any(customer.pickup for customer in customers) else "demand"
    start = f'Period "{period}": the {what} of {demand:.10g} is'
    if exceeds(demand, room := sum(rooms)):
        yield f"{start} {demand - room:.10g} more than all depots' capacity ({room:.10g})."
    elif exceeds(demand, room := sum(rooms[: scenario.max_open_depots])):
        which = " that include those with must_open" * depots[0].must_open
        yield (
            f"{start} {demand - room:.10g} more than the capacity of the "
            f"{scenario.max_open_depots} largest depots{which} ({room:.10g}). "
            "Raise max_open_depots."
        )


def _routes(scenario: Scenario, period: str, customers: list[Customer]) -> Iterator[str]:
    """Hold the routes that the depots allow against the orders. Each depot has a limit."""
    limits = sorted((depot.max_routes or 0 for depot in scenario.usable_depots), reverse=True)
    routes, fleet = sum(limits[: scenario.max_open_depots]), scenario.running_fleet
    room = routes * max((vehicle.capacity * vehicle.max_trips for vehicle in fleet), default=0)
    for column in ("demand", "pickup"):
        if exceeds(size := math.fsum(getattr(order, column) for order in customers), room):
            yield (
                f'Period "{period}": the {column} of {size:.10g} is more than the {routes} routes '
                f"that the depots allow can carry ({room:.10g}). Raise their max_routes."
            )


def _fleet(scenario: Scenario, period: str, customers: list[Customer]) -> Iterator[str]:
    """Hold the whole fleet against all orders, and some types against those that only they get."""
    usable = {None, *(depot.id for depot in scenario.usable_depots)}
    fleet = [vehicle for vehicle in scenario.running_fleet if vehicle.depot in usable]
    if not any(vehicle.count for vehicle in fleet):
        return
    permitted = [frozenset(k.id for k in fleet if customer.may_get(k)) for customer in customers]
    whole = frozenset(vehicle.id for vehicle in fleet)
    for ids in [whole, *(ids for ids, _ in Counter(permitted).most_common(MOST_SUBFLEETS))]:
        types = [vehicle for vehicle in fleet if vehicle.id in ids]
        if types and all(vehicle.count for vehicle in types):
            own = [c for c, theirs in zip(customers, permitted, strict=True) if theirs <= ids]
            only = f", of the orders that only {listed([str(k.id) for k in types])} may serve"
            start = f'Period "{period}"{only * (ids != whole)}:'
            yield from (f"{start} {cause}" for cause in islice(_shortages(scenario, types, own), 1))


def _shortages(
    scenario: Scenario, types: list[Vehicle], customers: list[Customer]
) -> Iterator[str]:
    def total(key: str) -> float:
        return sum((vehicle.count or 0) * (getattr(vehicle, key) or math.inf) for vehicle in types)

    def for_all_trips(key: str) -> float:
        return sum((k.count or 0) * k.max_trips * (getattr(k, key) or math.inf) for k in types)

    count, largest = (
        sum(vehicle.count or 0 for vehicle in types),
        max(vehicle.capacity for vehicle in types),
    )
    trips = sum((vehicle.count or 0) * vehicle.max_trips for vehicle in types)
    counts = types[0].key("count") if len(types) == 1 else "the vehicles' count"
    for column in ("demand", "pickup"):
        sizes = [getattr(customer, column) for customer in customers]
        if exceeds(size := math.fsum(sizes), room := for_all_trips("capacity")):
            needed = math.ceil(size / largest / types[0].max_trips * (1 - TOLERANCE))
            fleet = " + ".join(
                f"{k.count} × {f'{k.max_trips} trips × ' * (k.max_trips > 1)}{k.capacity:.10g}"
                for k in types
            )
            yield (
                f"the {column} of {size:.10g} is {size - room:.10g} more than the fleet carries "
                f"({fleet}). Raise {counts}{f' to at least {needed}' * (len(types) == 1)}."
            )
        if exceeds(large := sum(exceeds(2 * own, largest) for own in sizes), trips):
            remedy = f"{counts} from {count} to at least {large}"
            yield (
                f"{large} customers each fill more than half a vehicle, so no two can share one. "
                f"Raise {remedy if trips == count else f'{counts} or max_trips'}."
            )
    if exceeds(volume := math.fsum(c.volume for c in customers), room := for_all_trips("volume")):
        yield f"the volume of {volume:.10g} is above the fleet's ({room:.10g}). Raise {counts}."
    if len(customers) > (stops := total("max_stops")):
        yield f"{len(customers)} stops are above the fleet's max_stops ({stops}). Raise {counts}."
    service = math.fsum(map(scenario.service_minutes_of, customers)) / 60
    if exceeds(service, hours := total("max_hours")):
        limits = types[0].key("max_hours") if len(types) == 1 else "max_hours"
        yield (
            f"service takes {service:.4g} h, {service - hours:.4g} h more than {count} shifts. "
            f"Raise {counts} or {limits}."
        )
