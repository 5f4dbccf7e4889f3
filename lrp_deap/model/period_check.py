"""One period of a plan: its routes' sums, and the constraints that it breaks."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from difflib import get_close_matches
from itertools import chain
from typing import NamedTuple

from lrp_deap.model.day_check import Moved, moved_into
from lrp_deap.model.design import Departures, Served, based, departures_of, served_from
from lrp_deap.model.driven import DrivenRoute
from lrp_deap.model.limits import exceeds
from lrp_deap.model.names import hint, listed
from lrp_deap.model.objectives import Bill, depot_bill
from lrp_deap.model.plan import PeriodPlan, Route
from lrp_deap.model.route_rules import reloads_violation
from lrp_deap.model.scenario import Scenario

VEHICLE_SUMS = ("routes", "km", "cost", "co2")


class PeriodCheck(NamedTuple):
    """The figures are for each time that the period happens."""

    bill: Bill
    by_vehicle: dict[str, dict[str, float]]
    time: float
    violations: list[str]
    complete: bool
    departures: Departures
    served: Served  # only with territories
    moved: Moved


def check_period(
    scenario: Scenario, part: PeriodPlan, driven: Callable[[str, Route], DrivenRoute]
) -> PeriodCheck:
    known = scenario.customers_in(part.period)
    visits = Counter(part.visited)
    moved = moved_into(scenario, part.period, visits)
    violations = [*_visit_violations(scenario, part, visits), *moved.violations]
    all_visited = not violations
    departures = departures_of(scenario, part)
    violations += _count_violations(scenario, part, departures)
    journeys = []
    depot_loads: dict[str, float] = defaultdict(float)
    for number, route in enumerate(part.routes, 1):
        if route.depot not in scenario.depots_by_id:
            violations.append(f'route {number} starts at "{route.depot}", which is not a depot.')
            continue
        if route.depot not in part.depots:
            violations.append(f'route {number} starts at "{route.depot}", which is not open.')
        if not scenario.vehicle_of(route):
            violations.append(f"route {number} {_unknown_type(scenario, route)}")
        elif not route.customers:
            violations.append(f"route {number} has no customers.")
        elif route.reloads and (cause := reloads_violation(route)):
            violations.append(f"route {number} {cause}")
        elif all_visited or all(customer_id in known for customer_id in route.customers):
            journey = driven(part.period, route)
            journeys.append(journey)
            depot_loads[route.depot] += journey.throughput
            violations += [f"route {number} {cause}" for cause in journey.violations]
    for depot_id, load in depot_loads.items():
        if exceeds(load, capacity := scenario.depots_by_id[depot_id].capacity):
            violations.append(
                f'depot "{depot_id}" ships {load:.10g}, above its capacity ({capacity:.10g}).'
            )
    opened = [depot for depot in scenario.depots if depot.id in part.depots]
    bills = [depot_bill(scenario, depot, depot_loads.get(depot.id, 0.0)) for depot in opened]
    bills += [Bill(journey.costs, {"routes": journey.co2}) for journey in journeys]
    handed_over = [known[name] for name in part.by_carrier if name in known]
    carried = [scenario.carrier.objectives(order) for order in handed_over if scenario.carrier]
    bills += [Bill({"carrier": cost}, {"carrier": co2}) for cost, _, co2 in carried]
    latencies = [*(journey.latencies for journey in journeys), [own[1] for own in carried]]
    return PeriodCheck(
        bill=Bill(sums(bill.cost for bill in bills), sums(bill.co2 for bill in bills)),
        by_vehicle=_sums_by_vehicle(journeys),
        time=math.fsum(chain(*latencies, [moved.waited * scenario.period_hours])),
        violations=violations,
        complete=all_visited
        and sum(journey.hours < math.inf for journey in journeys) == len(part.routes),
        departures=departures,
        served=served_from(scenario, part) if scenario.territories else {},
        moved=moved,
    )


def sums(rows: Iterable[dict[str, float]]) -> dict[str, float]:
    columns = defaultdict(list)
    for row in rows:
        for key, value in row.items():
            columns[key].append(value)
    return {key: math.fsum(values) for key, values in columns.items()}


def _sums_by_vehicle(journeys: list[DrivenRoute]) -> dict[str, dict[str, float]]:
    rows = defaultdict(list)
    for journey in journeys:
        values = (1, journey.km, journey.cost, journey.co2)
        rows[journey.vehicle.name].append(dict(zip(VEHICLE_SUMS, values, strict=True)))
    return {name: sums(own) for name, own in rows.items()}


def _visit_violations(scenario: Scenario, part: PeriodPlan, visits: Counter[str]) -> Iterator[str]:
    """Whether each movable order has its visits is for the whole horizon to say."""
    known, movable = scenario.customers_in(part.period), scenario.days.numbers[part.period]
    for name in part.by_carrier:
        if name in known and not scenario.may_go_by_carrier(known[name]):
            yield f'customer "{name}" goes by carrier, but no carrier has a price for it.'
    if visits.total() == len(known) and visits.keys() == known.keys():
        return
    unvisited = [customer_id for customer_id in known if customer_id not in visits]
    for customer_id, count in visits.items():
        if customer_id not in known:
            near = get_close_matches(customer_id, unvisited if len(unvisited) <= 20 else [], n=1)
            advice = f' Did you mean "{near[0]}"?' if near else ""
            yield f'"{customer_id}" is not a customer of this period.{advice}'
        elif count > 1:
            yield f'customer "{customer_id}" is visited {count} times.'
    for customer_id in unvisited:
        if customer_id not in movable:
            yield f'customer "{customer_id}" is not visited.'


def _count_violations(
    scenario: Scenario, part: PeriodPlan, departures: Departures
) -> Iterator[str]:
    for depot_id in part.depots:
        if depot_id not in scenario.depots_by_id:
            yield f'"{depot_id}" is open, but is not a depot.'
    if exceeds(count := len(set(part.depots)), scenario.max_open_depots):
        yield f"{count} depots are open, more than max_open_depots ({scenario.max_open_depots})."
    for vehicle in scenario.fleet:
        if exceeds(count := based(vehicle, departures), vehicle.count):
            yield f"{count} routes are more than {vehicle.key('count')} ({vehicle.count})."
    for name, count in Counter(route.depot for route in part.routes).items():
        if (depot := scenario.depots_by_id.get(name)) and exceeds(count, depot.max_routes):
            yield f'{count} routes leave depot "{name}", above its max_routes ({depot.max_routes}).'


def _unknown_type(scenario: Scenario, route: Route) -> str:
    known = [vehicle.id for vehicle in scenario.vehicles if vehicle.id]
    if route.vehicle is None:
        return f"names no vehicle. Give each route one of {listed(known)}."
    return f'has the vehicle "{route.vehicle}", which is not a type. {hint(route.vehicle, known)}'
