"""The three objectives, for one route and for a period's depots."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from itertools import accumulate, pairwise

from lrp_deap.model.clock import Schedule, Visit, schedule
from lrp_deap.model.parts import Vehicle
from lrp_deap.model.plan import Route
from lrp_deap.model.scenario import Scenario


@dataclass(frozen=True)
class Trip:
    """What happens on one route. `leg_km` and `leg_loads` end with the way home.

    `hours` is its duration, and `waits` has each customer's part of the time objective.
    """

    vehicle: Vehicle
    leg_km: tuple[float, ...]
    leg_loads: tuple[float, ...]
    volume: float
    schedule: Schedule
    waits: tuple[float, ...]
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
    def home(self) -> float:
        return self.schedule.departure + self.hours

    @property
    def cost_by_kind(self) -> dict[str, float]:
        vehicle = self.vehicle
        costs = {"vehicles": vehicle.fixed_cost, "distance": vehicle.cost_per_km * self.km}
        return costs | (
            {"hours": vehicle.cost_per_hour * self.hours} if vehicle.cost_per_hour else {}
        )

    @property
    def cost(self) -> float:
        return math.fsum(self.cost_by_kind.values())


def drive(scenario: Scenario, period: str, route: Route) -> Trip:
    """Follow a route whose ids are known. A leg without a road makes `hours` infinite."""
    vehicle, depot = scenario.vehicle_of(route), scenario.depots_by_id[route.depot]
    assert vehicle
    known = scenario.customers_in(period)
    stops = [known[customer_id] for customer_id in route.customers]
    legs = [scenario.leg(start, end, vehicle) for start, end in pairwise([depot, *stops, depot])]
    loads = tuple(accumulate((stop.demand for stop in reversed(stops)), initial=0.0))[::-1]
    visits = [
        Visit(hours, *scenario.window(stop), stop.service_minutes / 60)
        for stop, (_, hours) in zip(stops, legs, strict=False)
    ]
    times, leg_km = schedule(scenario.window(depot)[0], visits), tuple(km for km, _ in legs)
    return Trip(
        vehicle=vehicle,
        leg_km=leg_km,
        leg_loads=loads,
        volume=math.fsum(stop.volume for stop in stops),
        schedule=times,
        waits=tuple(
            start - visit.earliest for start, visit in zip(times.starts, visits, strict=True)
        ),
        hours=math.inf if math.inf in leg_km else times.ready + legs[-1][1] - times.departure,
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
