"""A plan as a table with a row for each stop: what drivers get."""

from bisect import bisect
from collections.abc import Iterator
from itertools import accumulate
from operator import attrgetter
from typing import Any

from lrp_deap.files.results.extras import (
    BY_CARRIER,
    route_extra_names,
    route_extras,
    stop_extra_names,
    stop_extras,
)
from lrp_deap.model.clock import clock_time
from lrp_deap.model.objectives import drive
from lrp_deap.model.plan import Plan, Route
from lrp_deap.model.scenario import Scenario
from lrp_deap.progress import counted

_DETAILS = ("arrives_after", "arrival_hours", "demand", "load_after", "km_so_far")


def _axes(scenario: Scenario) -> tuple[str, str]:
    return ("lat", "lon") if scenario.geographic else ("x", "y")


def stop_header(scenario: Scenario) -> list[str]:
    """`ordered` is an order's own period, where delivery days are chosen."""
    return [
        *("period", "route", "depot", *route_extra_names(scenario), "stop", "customer"),
        *(*stop_extra_names(scenario), *_DETAILS, *_axes(scenario)),
        *["ordered"] * bool(scenario.days.movable),
    ]


def stop_rows(scenario: Scenario, plan: Plan) -> Iterator[list[Any]]:
    """The header, then the stops. A depot that is open without a route has a row to itself.

    An order that goes by carrier has a row without a depot, whose route is `BY_CARRIER`.
    """
    yield (header := stop_header(scenario))
    for part in counted(plan.periods, "Listing the stops"):
        for number, route in enumerate(part.routes, 1):
            for cells in _route_cells(scenario, part.period, route):
                yield [part.period, number, route.depot, *cells]
        for order in map(scenario.customers_in(part.period).__getitem__, part.by_carrier):
            known = vars(order) | {"route": BY_CARRIER, "customer": order.id}
            known |= {"period": part.period, "ordered": order.period}
            yield [known.get(name) for name in header]
        busy = {route.depot for route in part.routes}
        for depot in part.depots:
            if depot not in busy:
                yield [part.period, None, depot, *[None] * (len(header) - 3)]


def _route_cells(scenario: Scenario, period: str, route: Route) -> Iterator[list[Any]]:
    journey = drive(scenario, period, route)
    stops = list(map(scenario.customers_in(period).__getitem__, route.customers))
    shared, arrivals = route_extras(scenario, journey).values(), journey.arrival_hours
    demands = [stop.demand for stop in stops]
    # Each reload adds a leg, and an open route has none after its last stop.
    legs = [index + bisect(route.reloads, index) for index in range(len(stops))]
    loads, km = (*journey.leg_loads[1:], 0.0), list(accumulate(journey.leg_km))
    details = (arrivals, demands, [loads[leg] for leg in legs], [km[leg] for leg in legs])
    rounded = zip(*(map(float, map("{:.7g}".format, column)) for column in details), strict=False)
    rows = zip(stops, stop_extras(scenario, route, journey, stops), arrivals, rounded, strict=True)
    last = attrgetter(*_axes(scenario), *["period"] * bool(scenario.days.movable))
    for number, (stop, extras, arrival, values) in enumerate(rows, 1):
        after = clock_time(60 * arrival)
        yield [*shared, number, stop.id, *extras.values(), after, *values, *last(stop)]
