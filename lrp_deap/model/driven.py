"""What is kept of a route once it has been driven, so that many plans can share it."""

import math
from array import array
from operator import sub
from typing import NamedTuple

from lrp_deap.model.objectives import drive
from lrp_deap.model.plan import Route
from lrp_deap.model.route_rules import route_violations
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.vehicle import Vehicle


class DrivenRoute(NamedTuple):
    """A `Journey`'s sums, and each of its `violations` as the end of a sentence."""

    vehicle: Vehicle
    load: float
    throughput: float
    km: float
    departure: float
    hours: float
    energy: float
    latencies: "array[float]"
    violations: tuple[str, ...]
    waits: "array[float] | None"  # the hours before each service, if the vehicle ever waits
    reload_starts: tuple[float, ...]

    @property
    def co2(self) -> float:
        return self.vehicle.co2_of(self.energy)

    @property
    def costs(self) -> dict[str, float]:
        return self.vehicle.costs(self.km, self.hours, len(self.latencies), self.energy)

    @property
    def cost(self) -> float:
        return math.fsum(self.costs.values())

    @property
    def home(self) -> float:
        return self.departure + self.hours


def driven_route(scenario: Scenario, period: str, route: Route) -> DrivenRoute:
    journey = drive(scenario, period, route)
    sums = (
        journey.load,
        journey.throughput,
        journey.km,
        journey.departure,
        journey.hours,
        journey.energy,
    )
    violations = tuple(route_violations(scenario, period, route, journey))
    times = journey.schedule
    waits = (
        None
        if times.starts == times.arrivals
        else array("d", map(sub, times.starts, times.arrivals))
    )
    latencies = array("d", journey.latencies)
    return DrivenRoute(journey.vehicle, *sums, latencies, violations, waits, journey.reload_starts)
