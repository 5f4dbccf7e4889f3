"""The three objectives, for one route and for a period's depots."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from itertools import accumulate, pairwise

from lrp_deap.model.plan import Route
from lrp_deap.model.scenario import Scenario


@dataclass(frozen=True)
class Trip:
    """What happens on one route. `leg_km` and `leg_loads` end with the way home."""

    leg_km: tuple[float, ...]
    leg_loads: tuple[float, ...]
    arrival_hours: tuple[float, ...]
    hours: float
    co2: float

    @property
    def km(self) -> float:
        return math.fsum(self.leg_km)

    @property
    def load(self) -> float:
        return self.leg_loads[0]


def drive(scenario: Scenario, period: str, route: Route) -> Trip:
    """Follow a route whose ids are known. A leg without a road makes `hours` infinite."""
    vehicle = scenario.vehicle
    depot = scenario.depots_by_id[route.depot]
    known = scenario.customers_in(period)
    stops = [known[customer_id] for customer_id in route.customers]
    legs = [scenario.leg(start, end) for start, end in pairwise([depot, *stops, depot])]
    loads = list(accumulate((stop.demand for stop in reversed(stops)), initial=0.0))[::-1]

    clock = 0.0
    arrivals = []
    for stop, (_, hours) in zip(stops, legs, strict=False):
        arrivals.append(clock + hours)
        clock += hours + stop.service_minutes / 60

    leg_km = tuple(km for km, _ in legs)
    extra_fuel = (vehicle.fuel_full - vehicle.fuel_empty) / vehicle.capacity
    litres = math.fsum(
        km * (vehicle.fuel_empty + extra_fuel * load)
        for km, load in zip(leg_km, loads, strict=True)
    )
    duration = math.inf if math.inf in leg_km else clock + legs[-1][1]
    return Trip(leg_km, tuple(loads), tuple(arrivals), duration, litres * vehicle.co2_per_litre)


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
