"""What tables and maps show of a route and a stop, only if the scenario has that rule."""

from collections.abc import Iterator
from typing import Any

from lrp_deap.model.clock import clock_time
from lrp_deap.model.driven import DrivenRoute
from lrp_deap.model.objectives import Trip
from lrp_deap.model.parts import Customer
from lrp_deap.model.scenario import Scenario


def route_extra_names(scenario: Scenario) -> list[str]:
    return ["vehicle"] * bool(scenario.vehicles) + ["departs", "home"] * scenario.has_clock


def route_extras(scenario: Scenario, trip: Trip | DrivenRoute) -> dict[str, Any]:
    values: dict[str, Any] = {"vehicle": trip.vehicle.id} if scenario.vehicles else {}
    if scenario.has_clock:
        values |= {"departs": clock_time(60 * trip.departure), "home": clock_time(60 * trip.home)}
    return values


def stop_extra_names(scenario: Scenario) -> list[str]:
    volumes = any(vehicle.volume for vehicle in scenario.fleet)
    return ["arrives", "starts", "earliest", "latest"] * scenario.has_clock + ["volume"] * volumes


def stop_extras(scenario: Scenario, trip: Trip, stops: list[Customer]) -> Iterator[dict[str, Any]]:
    if not (names := stop_extra_names(scenario)):
        yield from [{}] * len(stops)
        return
    for stop, arrival, start in zip(
        stops, trip.schedule.arrivals, trip.schedule.starts, strict=True
    ):
        minutes = {"arrives": 60 * arrival, "starts": 60 * start}
        window = {"earliest": stop.earliest_minutes, "latest": stop.latest_minutes}
        times = {k: None if m is None else clock_time(m) for k, m in (minutes | window).items()}
        yield {name: times.get(name, stop.volume) for name in names}
