"""What is kept of a route once it has been driven, so that many plans can share it."""

from array import array
from typing import NamedTuple

from lrp_deap.model.objectives import drive
from lrp_deap.model.parts import Vehicle
from lrp_deap.model.plan import Route
from lrp_deap.model.route_rules import route_violations
from lrp_deap.model.scenario import Scenario


class DrivenRoute(NamedTuple):
    """A `Trip`'s sums, and each of its `violations` as the end of a sentence."""

    vehicle: Vehicle
    load: float
    km: float
    departure: float
    hours: float
    co2: float
    latencies: "array[float]"
    violations: tuple[str, ...]

    @property
    def home(self) -> float:
        return self.departure + self.hours


def driven_route(scenario: Scenario, period: str, route: Route) -> DrivenRoute:
    trip = drive(scenario, period, route)
    sums = trip.load, trip.km, trip.departure, trip.hours, trip.co2
    violations = tuple(route_violations(scenario, period, route, trip))
    return DrivenRoute(trip.vehicle, *sums, array("d", trip.latencies), violations)
