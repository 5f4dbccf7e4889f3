"""The checker: recomputes a plan and lists the constraints that it breaks."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import NamedTuple

from lrp_deap.model.depot_rules import depot_rule_violations
from lrp_deap.model.limits import exceeds
from lrp_deap.model.names import hint, listed
from lrp_deap.model.objectives import Trip, depot_costs, drive
from lrp_deap.model.plan import PeriodPlan, Plan, Route
from lrp_deap.model.route_rules import route_violations
from lrp_deap.model.scenario import Scenario

COST_KINDS = ("depots", "opening", "closing", "vehicles", "distance")
VEHICLE_SUMS = ("routes", "km", "cost", "co2")


@dataclass(frozen=True)
class Check:
    """A plan's recomputed objectives, its cost by kind, and a sentence for each violation.

    `complete` says that the plan serves each customer once on known roads, so that its objectives
    mean something even if it breaks a limit. `by_vehicle` has each named type's `VEHICLE_SUMS`.
    """

    cost: float
    time: float
    co2: float
    cost_by_kind: dict[str, float]
    violations: tuple[str, ...]
    complete: bool
    by_vehicle: dict[str, dict[str, float]]

    @property
    def feasible(self) -> bool:
        return not self.violations

    def score(self, plan: Plan) -> Plan:
        """The plan with these objectives."""
        return replace(plan, cost=self.cost, time=self.time, co2=self.co2)


class _Routing(NamedTuple):
    costs: dict[str, float]
    by_vehicle: dict[str, dict[str, float]]
    time: float
    co2: float
    violations: list[str]
    complete: bool


def check_plan(scenario: Scenario, plan: Plan) -> Check:
    """Recompute a plan from the scenario alone; the values stored with it are not read."""
    return check_plans(scenario, [plan])[0]


def check_plans(scenario: Scenario, plans: Iterable[Plan]) -> list[Check]:
    """Check several plans. Those of a front share many periods, which are driven only once."""
    driven: dict[PeriodPlan, _Routing] = {}
    return [_check(scenario, plan, driven) for plan in plans]


def _check(scenario: Scenario, plan: Plan, driven: dict[PeriodPlan, _Routing]) -> Check:
    labels = Counter(part.period for part in plan.periods)
    violations = [f'Period "{label}" appears {n} times.' for label, n in labels.items() if n > 1]
    violations += [
        f'Period "{label}" is not in the scenario.'
        for label in labels
        if label not in scenario.periods
    ]
    parts = {part.period: part for part in plan.periods}
    costs = dict.fromkeys(COST_KINDS, 0.0)
    costs |= {"hours": 0.0} if any(kind.cost_per_hour for kind in scenario.fleet) else {}
    by_vehicle = {k.id: dict.fromkeys(VEHICLE_SUMS, 0.0) for k in scenario.vehicles if k.id}
    time = co2 = 0.0
    complete = not violations
    open_before = {depot.id for depot in scenario.depots if depot.open_at_start}
    ever_open = {depot_id for part in plan.periods for depot_id in part.depots}
    for period in scenario.periods:
        part = parts.get(period, PeriodPlan(period, (), ()))
        routing = driven.get(part) or driven.setdefault(part, _check_period(scenario, part))
        for kind, cost in depot_costs(scenario, open_before, set(part.depots)).items():
            costs[kind] += cost
        for kind, cost in routing.costs.items():
            costs[kind] += cost
        for name, sums in routing.by_vehicle.items():
            by_vehicle[name] = _sums([by_vehicle[name], sums])
        time += routing.time
        co2 += routing.co2
        complete &= routing.complete
        open_before = set(part.depots)
        causes = [*routing.violations, *depot_rule_violations(scenario, open_before, ever_open)]
        violations += [f'Period "{period}": {cause}' for cause in causes]
    return Check(
        math.fsum(costs.values()), time, co2, costs, tuple(violations), complete, by_vehicle
    )


def _check_period(scenario: Scenario, part: PeriodPlan) -> _Routing:
    known = scenario.customers_in(part.period)
    violations = list(_visit_violations(scenario, part))
    all_visited = not violations
    violations += _count_violations(scenario, part)
    trips = []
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
        elif all(customer_id in known for customer_id in route.customers):
            trip = drive(scenario, part.period, route)
            trips.append(trip)
            depot_loads[route.depot] += trip.load
            causes = route_violations(scenario, part.period, route, trip)
            violations += [f"route {number} {cause}" for cause in causes]
    for depot_id, load in depot_loads.items():
        if exceeds(load, capacity := scenario.depots_by_id[depot_id].capacity):
            violations.append(
                f'depot "{depot_id}" ships {load:.10g}, above its capacity ({capacity:.10g}).'
            )
    return _Routing(
        costs=_sums(trip.cost_by_kind for trip in trips),
        by_vehicle=_sums_by_vehicle(trips),
        time=math.fsum(hours for trip in trips for hours in trip.waits),
        co2=math.fsum(trip.co2 for trip in trips),
        violations=violations,
        complete=all_visited and sum(trip.hours < math.inf for trip in trips) == len(part.routes),
    )


def _sums(rows: Iterable[dict[str, float]]) -> dict[str, float]:
    columns = defaultdict(list)
    for row in rows:
        for key, value in row.items():
            columns[key].append(value)
    return {key: math.fsum(values) for key, values in columns.items()}


def _sums_by_vehicle(trips: list[Trip]) -> dict[str, dict[str, float]]:
    rows = defaultdict(list)
    for trip in trips:
        if trip.vehicle.id:
            values = (1, trip.km, trip.cost, trip.co2)
            rows[trip.vehicle.id].append(dict(zip(VEHICLE_SUMS, values, strict=True)))
    return {name: _sums(own) for name, own in rows.items()}


def _visit_violations(scenario: Scenario, part: PeriodPlan) -> Iterator[str]:
    known = scenario.customers_in(part.period)
    visits = Counter(customer_id for route in part.routes for customer_id in route.customers)
    unvisited = [customer_id for customer_id in known if customer_id not in visits]
    for customer_id, count in visits.items():
        if customer_id not in known:
            near = get_close_matches(customer_id, unvisited if len(unvisited) <= 20 else [], n=1)
            advice = f' Did you mean "{near[0]}"?' if near else ""
            yield f'"{customer_id}" is not a customer of this period.{advice}'
        elif count > 1:
            yield f'customer "{customer_id}" is visited {count} times.'
    for customer_id in unvisited:
        yield f'customer "{customer_id}" is not visited.'


def _count_violations(scenario: Scenario, part: PeriodPlan) -> Iterator[str]:
    for depot_id in part.depots:
        if depot_id not in scenario.depots_by_id:
            yield f'"{depot_id}" is open, but is not a depot.'
    if exceeds(count := len(set(part.depots)), scenario.max_open_depots):
        yield f"{count} depots are open, more than max_open_depots ({scenario.max_open_depots})."
    counts = Counter(kind.id for route in part.routes if (kind := scenario.vehicle_of(route)))
    for kind in scenario.fleet:
        if exceeds(counts[kind.id], kind.count):
            yield f"{counts[kind.id]} routes are more than {kind.key('count')} ({kind.count})."


def _unknown_type(scenario: Scenario, route: Route) -> str:
    known = [kind.id for kind in scenario.vehicles if kind.id]
    if route.vehicle is None:
        return f"names no vehicle. Give each route one of {listed(known)}."
    return f'has the vehicle "{route.vehicle}", which is not a type. {hint(route.vehicle, known)}'
