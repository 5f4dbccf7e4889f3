"""The three objectives, for one route and for a period's depots."""

import math
from collections.abc import Collection
from itertools import accumulate, chain, pairwise
from operator import add, sub
from typing import Any, NamedTuple

from lrp_deap.model.clock import Schedule, schedule
from lrp_deap.model.parts import Customer, Depot
from lrp_deap.model.plan import Route
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.vehicle import Vehicle


class Journey(NamedTuple):
    """What happens on one route.

    `leg_km` and `leg_loads` follow the scenario's `path`. `schedule` has the customers alone, and
    `latencies` their parts of the time objective. `hours` is the route's duration.
    """

    vehicle: Vehicle
    leg_km: tuple[float, ...]
    leg_loads: tuple[float, ...]
    load: float  # all that it delivers
    throughput: float
    trip_volumes: tuple[float, ...]
    schedule: Schedule
    reload_starts: tuple[float, ...]
    latencies: tuple[float, ...]
    hours: float
    energy: float

    @property
    def co2(self) -> float:
        return self.vehicle.co2_of(self.energy)

    @property
    def costs(self) -> dict[str, float]:
        return self.vehicle.costs(self.km, self.hours, len(self.latencies), self.energy)

    @property
    def km(self) -> float:
        return math.fsum(self.leg_km)

    @property
    def volume(self) -> float:
        return math.fsum(self.trip_volumes)

    @property
    def arrival_hours(self) -> tuple[float, ...]:
        """Counted from the departure."""
        return tuple(arrival - self.schedule.departure for arrival in self.schedule.arrivals)

    @property
    def departure(self) -> float:
        return self.schedule.departure

    @property
    def home(self) -> float:
        """When the route ends, at its depot or else at its last customer."""
        return self.departure + self.hours


def drive(scenario: Scenario, period: str, route: Route) -> Journey:
    """Follow a route whose ids are known. A leg without a road makes `hours` infinite."""
    vehicle, depot = scenario.vehicle_of(route), scenario.depots_by_id[route.depot]
    assert vehicle
    path = scenario.path(period, route)
    reloads = [after + number for number, after in enumerate(route.reloads)]
    cuts = pairwise([-1, *reloads, len(route.customers) + len(reloads)])
    trips: list[Any] = [path[start + 2 : end + 1] for start, end in cuts]
    stops = list(chain.from_iterable(trips)) if reloads else trips[0]
    leg_km, leg_hours = scenario.legs(path, vehicle)
    trip_loads = [_leg_loads(trip, scenario.has_pickups) for trip in trips]
    loads = sum(trip_loads, ())[: len(leg_km)]
    earliest, latest = scenario.windows(stops)
    terms = [[*earliest], [*latest], [scenario.service_minutes_of(stop) / 60 for stop in stops]]
    opens, closes = scenario.window(depot)
    for position in reloads:
        for column, own in zip(terms, (opens, closes, vehicle.reload_minutes / 60), strict=True):
            column.insert(position, own)
    visits: list[Any] = list(zip(leg_hours, *terms, strict=False))
    times = schedule(max(opens, vehicle.shift[0]), visits)
    ends = times.ready + leg_hours[-1] if vehicle.returns else times.ready
    served, load = times.without(reloads), math.fsum([own[0] for own in trip_loads])
    return Journey(
        vehicle=vehicle,
        leg_km=leg_km,
        leg_loads=loads,
        load=load,
        throughput=load + math.fsum([own[-1] for own in trip_loads]),
        trip_volumes=tuple([math.fsum([stop.volume for stop in trip]) for trip in trips]),
        schedule=served,
        reload_starts=tuple(map(times.starts.__getitem__, reloads)),
        latencies=tuple(map(sub, served.starts, earliest)),
        hours=math.inf if math.inf in leg_km else ends - times.departure,
        energy=vehicle.energy(leg_km, loads),
    )


def _leg_loads(trip: list[Customer], has_pickups: bool) -> tuple[float, ...]:
    """Give the load on each leg of a trip: what is yet to be delivered, and what was collected."""
    ahead = tuple(accumulate([stop.demand for stop in trip[::-1]], initial=0.0))[::-1]
    if not has_pickups:
        return ahead
    return tuple(map(add, ahead, accumulate([stop.pickup for stop in trip], initial=0.0)))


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
        "stops": any(vehicle.cost_per_stop for vehicle in fleet),
        "energy": any(vehicle.energy_price for vehicle in fleet),
        "handling": any(depot.cost_per_unit for depot in depots),
        "supply": supplied,
        "ownership": any(vehicle.ownership_cost for vehicle in fleet),
        "carrier": scenario.carrier is not None,
    }
    co2 = {
        "routes": True,
        "depots": any(depot.co2 for depot in depots),
        "handling": any(depot.co2_per_unit for depot in depots),
        "supply": supplied,
        "carrier": scenario.carrier is not None,
    }
    return [kind for kind in costs if costs[kind]], [kind for kind in co2 if co2[kind]]
