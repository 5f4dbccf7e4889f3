"""The constraints on one route."""

import math
from collections.abc import Iterator
from itertools import pairwise
from numbers import Integral

from lrp_deap.model.clock import clock_time
from lrp_deap.model.limits import exceeds
from lrp_deap.model.objectives import Journey
from lrp_deap.model.plan import Route
from lrp_deap.model.scenario import Scenario


def route_violations(
    scenario: Scenario, period: str, route: Route, journey: Journey
) -> Iterator[str]:
    """Each is the end of a sentence about the route."""
    vehicle, customers = journey.vehicle, scenario.customers_in(period)
    amounts = [
        ("capacity", max(journey.leg_loads), "carries {}"),
        ("volume", max(journey.trip_volumes), "carries a volume of {}"),
        ("max_stops", len(route.customers), "has {} stops"),
        ("max_trips", len(route.reloads) + 1, "makes {} trips"),
    ]
    if math.isinf(journey.hours):
        yield "has a leg that distances or durations give as unreachable."
    else:
        amounts += [
            ("max_hours", journey.hours, "takes {} h"),
            ("max_km", journey.km, "drives {} km"),
        ]
        yield from _late(scenario, period, route, journey)
    for key, amount, words in amounts:
        if (limit := getattr(vehicle, key)) and amount > limit and exceeds(amount, limit):
            yield f"{words.format(f'{amount:.10g}')}, above {vehicle.key(key)} ({limit:.10g})."
    if vehicle.depot not in (None, route.depot):
        yield f'starts at "{route.depot}", but {vehicle.key("depot")} is "{vehicle.depot}".'
    depot, stops = scenario.depots_by_id[route.depot], [customers[name] for name in route.customers]
    for stop in stops if depot.radius_km else ():
        if not scenario.is_within_radius(depot, stop):
            yield (
                f'serves "{stop.id}" from "{depot.id}", which is '
                f"{scenario.leg(depot, stop)[0]:.5g} km away, beyond its radius_km "
                f"({depot.radius_km:.10g})."
            )
    for stop in [c for c in stops if c.depots or c.vehicles or not vehicle.returns]:
        if not stop.allows_depot(route.depot):
            yield f'serves "{stop.id}" from "{route.depot}", which is not among its depots.'
        if stop.pickup and not vehicle.returns:
            yield f'takes a pickup at "{stop.id}", but {vehicle.key("returns")} is no.'
        elif not stop.allows_vehicle(vehicle):
            yield f'serves "{stop.id}" by "{vehicle.id}", which is not among its vehicles.'


def reloads_violation(route: Route) -> str | None:
    """A route cannot be driven unless each reload lies between two of its customers."""
    cuts = (0, *route.reloads, len(route.customers))
    if all(isinstance(cut, Integral) for cut in cuts) and all(a < b for a, b in pairwise(cuts)):
        return None
    return (
        f"has the reloads {list(route.reloads)}. They must be rising whole numbers, from 1 to "
        "below its number of customers."
    )


def _late(scenario: Scenario, period: str, route: Route, journey: Journey) -> Iterator[str]:
    if not scenario.has_clock:
        return
    customers = scenario.customers_in(period)
    for name, start in zip(route.customers, journey.schedule.starts, strict=True):
        if exceeds(start, latest := scenario.window(customers[name])[1]):
            yield f'serves "{name}" at {_after(start, latest)} its window closes.'
    vehicle, closes = journey.vehicle, scenario.window(scenario.depots_by_id[route.depot])[1]
    for start in journey.reload_starts:
        if exceeds(start, closes):
            yield f'reloads at {_after(start, closes)} "{route.depot}" closes.'
    if vehicle.returns and exceeds(journey.home, closes):
        yield f'is home at {_after(journey.home, closes)} "{route.depot}" closes.'
    if exceeds(journey.home, vehicle.shift[1]):
        yield f"ends at {_after(journey.home, vehicle.shift[1])} {vehicle.key('shift_end')}."


def _after(hour: float, limit: float) -> str:
    return f"{clock_time(60 * hour)}, {60 * (hour - limit):.4g} minutes after"
