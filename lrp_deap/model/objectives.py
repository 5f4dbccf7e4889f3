"""The three objectives, for one route and for a period's depots."""

import math
from collections.abc import Collection
from itertools import accumulate
from operator import sub
from typing import NamedTuple

from lrp_deap.model.clock import Schedule, schedule
from lrp_deap.model.parts import Vehicle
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


def depot_costs(
    scenario: Scenario, open_before: Collection[str], open_now: Collection[str]
) -> dict[str, float]:
    """One period's cost of running, opening and closing depots."""
    now = [depot for depot in scenario.depots if depot.id in open_now]
    shut = [depot for depot in scenario.depots if depot.id not in open_now]
    return {
        "depots": math.fsum(depot.cost for depot in now),
        "opening": math.fsum(depot.opening_cost for depot in now if depot.id not in open_before),
        "closing": math.fsum(depot.closing_cost for depot in shut if depot.id in open_before),
    }
