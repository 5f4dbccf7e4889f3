"""What routes and depots add to the objectives.

Each objective is linear in a few sums of a route, its *terms*. So a vehicle type has one set of
*rates* for each objective, and any weighted sum of the objectives has such a set too. What
`route_value` makes of a set is the route's cost, its time, its CO2 or its weighted value.
"""

from typing import Any, NamedTuple

import numpy as np

from lrp_deap.costs.segments import Segment
from lrp_deap.kernels.compiling import folding_kernel, inner_kernel
from lrp_deap.model.parts import Depot
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.vehicle import Vehicle

OBJECTIVE_COUNT = 3
# Beside the km, these terms depend on the sequence of a route's stops. The search's fast path is
# open only if none of them has a rate.
SEQUENCE_TERMS = ("duration", "latency", "load_km")
RATES = np.dtype([(term, "f8") for term in ("route", "stops", "km", *SEQUENCE_TERMS)])


class Objectives(NamedTuple):
    cost: float = 0.0
    time: float = 0.0
    co2: float = 0.0


def _route_rates(vehicle: Vehicle) -> dict[str, Objectives]:
    """Say what one unit of each term adds to the objectives."""
    return {
        "route": Objectives(cost=vehicle.fixed_cost),
        "stops": Objectives(cost=vehicle.cost_per_stop),
        "km": Objectives(cost=vehicle.cost_per_empty_km, co2=vehicle.co2_per_empty_km),
        "duration": Objectives(cost=vehicle.cost_per_hour),
        "latency": Objectives(time=1.0),
        "load_km": Objectives(cost=vehicle.cost_per_load_km, co2=vehicle.co2_per_load_km),
    }


def _running_rates(depot: Depot) -> Objectives:
    """Say what a depot adds to the objectives in a period in which it is open."""
    return Objectives(cost=depot.cost, co2=depot.co2)


def _unit_rates(scenario: Scenario, depot: Depot) -> Objectives:
    """Say what one unit of a depot's throughput adds, for its handling and its supply."""
    supply = scenario.supply_rates[depot.id]
    return Objectives(cost=depot.cost_per_unit + supply.cost, co2=depot.co2_per_unit + supply.co2)


@folding_kernel
def route_value(rates: Any, route: Segment, routes: Any = 1.0) -> Any:
    """Price a route at one set of rates.

    `routes` is how many fixed costs to charge, so 0 prices a change to a route.
    """
    return (
        rates["route"] * routes
        + rates["stops"] * route.stops
        + rates["km"] * route.km
        + rates["duration"] * route.duration
        + rates["latency"] * route.latency
        + rates["load_km"] * route.load_km
    )


@inner_kernel
def switching_cost(depot: Any, was_open: Any, is_open: Any) -> Any:
    """Price the opening or closing of a depot between two periods. That affects the cost alone."""
    opens, closes = is_open > was_open, was_open > is_open
    return depot["opening_cost"] * opens + depot["closing_cost"] * closes


@inner_kernel
def ownership_cost(vehicle: Any, needed: Any) -> Any:
    """Price having so many vehicles of a type, for the whole horizon. That is money alone too."""
    to_buy = needed - vehicle["owned"]
    return vehicle["ownership_cost"] * to_buy * (to_buy > 0)


class Tariff(NamedTuple):
    """One period's rates. The last axis of each array is the objective."""

    routes: np.ndarray  # `RATES`, by vehicle type
    running: np.ndarray  # by depot, for being open
    per_unit: np.ndarray  # by depot, for each unit of its throughput
    carrier: float  # what the carrier's bills are multiplied by


def period_tariffs(scenario: Scenario) -> list[Tariff]:
    """Make each period's tariff.

    A period's `repeats` are applied here and nowhere else. All that is priced by a tariff is thus
    the period's whole part of the horizon, and periods simply add up.
    """
    by_type = map(_route_rates, scenario.fleet)
    routes = np.array([[rates[term] for term in RATES.names or ()] for rates in by_type])
    running = np.array([_running_rates(depot) for depot in scenario.depots])
    per_unit = np.array([_unit_rates(scenario, depot) for depot in scenario.depots])
    once = Tariff(_as_rates(routes.swapaxes(1, 2)), running, per_unit, 1.0)
    repeats = list(map(scenario.repeats_of, scenario.periods))
    tariffs = {times: repeated(once, times) for times in set(repeats)}
    return [tariffs[times] for times in repeats]


def repeated(tariff: Tariff, times: float) -> Tariff:
    """Give the tariff of a period that happens so many times as often."""
    routes = _as_rates(times * tariff.routes[..., None].view(float))
    return Tariff(routes, times * tariff.running, times * tariff.per_unit, times * tariff.carrier)


def weighted_rates(rates: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Combine each vehicle type's three sets of rates into one, for a weighted sum."""
    return _as_rates(weights @ rates[..., None].view(float))


def _as_rates(values: np.ndarray) -> np.ndarray:
    """Turn an array whose last axis is the term into one of `RATES`."""
    return np.ascontiguousarray(values).view(RATES)[..., 0]
