"""The three objectives, for one route and for a period's depots."""

import math
from collections.abc import Collection
from itertools import accumulate
from operator import sub
from typing import NamedTuple

from lrp_deap.model.clock import Schedule, schedule
from lrp_deap.model.parts import Depot, Vehicle
from lrp_deap.model.plan import Route
from lrp_deap.model.scenario import Scenario


class Trip(NamedTuple):
    """What happens on one route. `leg_km` and `leg_loads` end with the way home.

    `hours` is its duration, and `latencies` has each customer's part of the time objective.
    """

    vehicle: Vehicle
    leg_km: tuple[float, ...]
    leg_loads: tuple[float, ...]
    volume: float
    schedule: Schedule
    latencies: tuple[float, ...]
    hours: float
    co2: float

    @property
    def km(self) -> float:
        return math.fsum(self.leg_km)

    @property
    def load(self) -> float:
        return self.leg_loads[0]

    @property
    def arrival_hours(self) -> tuple[float, ...]:
        """Counted from the departure."""
        return tuple(arrival - self.schedule.departure for arrival in self.schedule.arrivals)

    @property
    def departure(self) -> float:
        return self.schedule.departure

    @property
    def home(self) -> float:
        return self.departure + self.hours


def drive(scenario: Scenario, period: str, route: Route) -> Trip:
    """Follow a route whose ids are known. A leg without a road makes `hours` infinite."""
    vehicle, depot = scenario.vehicle_of(route), scenario.depots_by_id[route.depot]
    assert vehicle
    stops = list(map(scenario.customers_in(period).__getitem__, route.customers))
    leg_km, leg_hours = scenario.legs([depot, *stops, depot], vehicle)
    loads = tuple(accumulate([stop.demand for stop in stops[::-1]], initial=0.0))[::-1]
    earliest, latest = scenario.windows(stops)
    services = [stop.service_minutes / 60 for stop in stops]
    visits = list(zip(leg_hours, earliest, latest, services, strict=False))
    times = schedule(scenario.window(depot)[0], visits)
    return Trip(
        vehicle=vehicle,
        leg_km=leg_km,
        leg_loads=loads,
        volume=math.fsum([stop.volume for stop in stops]),
        schedule=times,
        latencies=tuple(map(sub, times.starts, earliest)),
        hours=math.inf if math.inf in leg_km else times.ready + leg_hours[-1] - times.departure,
        co2=vehicle.co2(leg_km, loads),
    )


def switching_costs(
    scenario: Scenario, open_before: Collection[str], open_now: Collection[str]
) -> dict[str, float]:
    """Give the cost of opening and of closing depots as a period begins."""
    now = [depot for depot in scenario.depots if depot.id in open_now]
    shut = [depot for depot in scenario.depots if depot.id not in open_now]
    return {
        "opening": math.fsum(depot.opening_cost for depot in now if depot.id not in open_before),
        "closing": math.fsum(depot.closing_cost for depot in shut if depot.id in open_before),
    }


class Bill(NamedTuple):
    """Money and kg of CO2, each by kind."""

    cost: dict[str, float]
    co2: dict[str, float]


def depot_bill(scenario: Scenario, depot: Depot, throughput: float) -> Bill:
    """Give what an open depot adds each time that a period happens."""
    supply = scenario.supply_rates[depot.id]
    return Bill(
        cost={
            "depots": depot.cost,
            "handling": depot.cost_per_unit * throughput,
            "supply": supply.cost * throughput,
        },
        co2={
            "depots": depot.co2,
            "handling": depot.co2_per_unit * throughput,
            "supply": supply.co2 * throughput,
        },
    )


def bill_kinds(scenario: Scenario) -> tuple[list[str], list[str]]:
    """List the kinds of cost and of CO2 that this scenario's plans are split into."""
    fleet, depots, supplied = scenario.fleet, scenario.depots, scenario.supply is not None
    costs = dict.fromkeys(("depots", "opening", "closing", "vehicles", "distance"), True) | {
        "hours": any(vehicle.cost_per_hour for vehicle in fleet),
        "handling": any(depot.cost_per_unit for depot in depots),
        "supply": supplied,
        "ownership": any(vehicle.ownership_cost for vehicle in fleet),
    }
    co2 = {
        "routes": True,
        "depots": any(depot.co2 for depot in depots),
        "handling": any(depot.co2_per_unit for depot in depots),
        "supply": supplied,
    }
    return [kind for kind in costs if costs[kind]], [kind for kind in co2 if co2[kind]]
