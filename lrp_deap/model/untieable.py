"""Customers that no one depot can serve throughout a stage, and too few vehicles to stay put."""

import math
from collections import defaultdict
from collections.abc import Iterator

from lrp_deap.model.design import needs_bases
from lrp_deap.model.limits import TOLERANCE, exceeds
from lrp_deap.model.names import listed
from lrp_deap.model.parts import Customer
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.unservable import serving_depots


def design_obstacles(scenario: Scenario) -> Iterator[str]:
    """Say what rules out any plan under `territories` and `stays_at_depot`, by simple bounds."""
    bases_all = all(
        vehicle.count and needs_bases(scenario, vehicle) for vehicle in scenario.running_fleet
    )
    is_limited = any(order.depots or order.vehicles for order in scenario.customers) or any(
        depot.radius_km or depot.capacity is not None for depot in scenario.depots
    )
    for stage in scenario.stage_spans if is_limited and (scenario.territories or bases_all) else ():
        periods = (scenario.fixed_in(scenario.periods[index]) for index in stage)
        orders = [c for own in periods for c in own if not scenario.may_go_by_carrier(c)]
        depots = [serving_depots(scenario, order) for order in orders]
        if scenario.territories:
            yield from _without_common_depot(scenario, orders, depots)
        if bases_all:
            yield from _too_few_to_stay(scenario, orders, depots)


def _without_common_depot(
    scenario: Scenario, orders: list[Customer], depots: list[set[str]]
) -> Iterator[str]:
    common: dict[str, set[str]] = {}
    loads: dict[tuple[str, str], float] = defaultdict(float)
    for order, own in zip(orders, depots, strict=True):
        before = common.get(name := order.road_id, own)
        loads[name, order.period] += order.throughput
        load, by_id = loads[name, order.period], scenario.depots_by_id
        common[name] = {one for one in before & own if not exceeds(load, by_id[one].capacity)}
        if common[name] or not before:
            continue
        start = f'{order.place}, period "{order.period}": with territories all orders of "{name}"'
        if before & own:
            yield (
                f"{start} leave from one depot, but none that may serve it has the capacity for "
                f"this period's {load:.10g}. Raise a depot's capacity."
            )
        else:
            yield (
                f"{start} leave from one depot, but this one can come only from "
                f"{listed(sorted(own))}, and those before it only from {listed(sorted(before))}. "
                "Allow them a common depot, or give them ids of their own."
            )


def _too_few_to_stay(
    scenario: Scenario, orders: list[Customer], depots: list[set[str]]
) -> Iterator[str]:
    """Count the vehicles that each depot needs for the orders which only it can serve."""
    fleet, loads = scenario.running_fleet, defaultdict[tuple[str, str], float](float)
    for order, own in zip(orders, depots, strict=True):
        if len(own) == 1:
            loads[min(own), order.period] += order.demand
    room, needs = max(vehicle.capacity * vehicle.max_trips for vehicle in fleet), dict[str, int]()
    for (depot, _), load in loads.items():
        needs[depot] = max(needs.get(depot, 1), math.ceil(load / room * (1 - TOLERANCE)))
    if sum(needs.values()) > (count := sum(vehicle.count or 0 for vehicle in fleet)):
        places = ", ".join(f'{need} at "{depot}"' for depot, need in needs.items())
        key = fleet[0].key("count") if len(fleet) == 1 else "the vehicles' count"
        yield (
            f"With stays_at_depot, the orders that only one depot can serve need at least "
            f"{sum(needs.values())} vehicles ({places}), but {key} is {count}. Raise that."
        )
