"""What tables and maps show of a route and a stop, only if the scenario has that rule."""

from bisect import bisect
from collections.abc import Iterator
from typing import Any

from lrp_deap.model.clock import clock_time
from lrp_deap.model.driven import DrivenRoute
from lrp_deap.model.objectives import Journey
from lrp_deap.model.parts import Customer
from lrp_deap.model.plan import Route
from lrp_deap.model.rules import Form, form_of
from lrp_deap.model.scenario import Scenario

BY_CARRIER = "carrier"  # what tables have in place of a route's number


def route_extra_names(scenario: Scenario) -> list[str]:
    return ["vehicle"] * bool(scenario.vehicles) + ["departs", "home"] * scenario.has_clock


def route_extras(scenario: Scenario, journey: Journey | DrivenRoute) -> dict[str, Any]:
    values: dict[str, Any] = {"vehicle": journey.vehicle.id} if scenario.vehicles else {}
    if scenario.has_clock:
        values |= {
            "departs": clock_time(60 * journey.departure),
            "home": clock_time(60 * journey.home),
        }
    return values


def stop_extra_names(scenario: Scenario) -> list[str]:
    volumes, is_day = any(k.volume for k in scenario.fleet), form_of(scenario) is Form.DAY
    names = ["trip"] * is_day + ["arrives", "starts", "earliest", "latest"] * scenario.has_clock
    return names + ["volume"] * volumes + ["pickup"] * (is_day and scenario.has_pickups)


def stop_extras(
    scenario: Scenario, route: Route, journey: Journey, stops: list[Customer]
) -> Iterator[dict[str, Any]]:
    if not (names := stop_extra_names(scenario)):
        yield from [{}] * len(stops)
        return
    times = zip(stops, journey.schedule.arrivals, journey.schedule.starts, strict=True)
    for index, (stop, arrival, start) in enumerate(times):
        minutes = {"arrives": 60 * arrival, "starts": 60 * start}
        window = {"earliest": stop.earliest_minutes, "latest": stop.latest_minutes}
        values: dict[str, Any] = {
            k: None if m is None else clock_time(m) for k, m in (minutes | window).items()
        }
        values |= {
            "trip": 1 + bisect(route.reloads, index),
            "volume": stop.volume,
            "pickup": stop.pickup,
        }
        yield {name: values[name] for name in names}
