"""A plan as a table with a row for each stop: what drivers get, and how today's routes come in."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from lrp_deap.files.problems import shown
from lrp_deap.files.results.extras import (
    route_extra_names,
    route_extras,
    stop_extra_names,
    stop_extras,
)
from lrp_deap.files.scenarios.columns import PERIOD
from lrp_deap.files.tables.cells import plain_spaces
from lrp_deap.files.tables.headers import Field
from lrp_deap.files.tables.table import ReadingContext, Table
from lrp_deap.files.tables.workbook import read_table
from lrp_deap.files.tables.writer import unguard
from lrp_deap.model.clock import clock_time
from lrp_deap.model.errors import InputError
from lrp_deap.model.objectives import drive
from lrp_deap.model.plan import PeriodPlan, Plan, Route
from lrp_deap.model.scenario import Scenario

_FIELDS = (
    PERIOD,
    Field("route", "text", "route id,route no,route number,tour,trip,vehicle,vehicle id,truck,van"),
    Field("depot", "text", "depot id,warehouse"),
    Field("stop", "number", "stop no,stop number,sequence,seq,position,order"),
    Field("customer", "text", "customer id,client,client id,id,customer name,name"),
)
# With named types, a column "vehicle" holds the type and not the route.
_TYPED_FIELDS = (Field("vehicle", "text", "vehicle type,type,truck type"), *_FIELDS)
_DETAILS = ("arrives_after", "arrival_hours", "demand", "load_after", "km_so_far")


def stop_rows(scenario: Scenario, plan: Plan) -> Iterator[list[Any]]:
    """The header, then the stops. A depot that is open without a route has a row to itself."""
    axes = ("lat", "lon") if scenario.geographic else ("x", "y")
    header = [
        *("period", "route", "depot", *route_extra_names(scenario), "stop", "customer"),
        *(*stop_extra_names(scenario), *_DETAILS, *axes),
    ]
    yield header
    for part in plan.periods:
        for number, route in enumerate(part.routes, 1):
            for cells in _route_cells(scenario, part.period, route, axes):
                yield [part.period, number, route.depot, *cells]
        busy = {route.depot for route in part.routes}
        for depot in part.depots:
            if depot not in busy:
                yield [part.period, None, depot, *[None] * (len(header) - 3)]


def _route_cells(
    scenario: Scenario, period: str, route: Route, axes: tuple[str, str]
) -> Iterator[list[Any]]:
    trip, km = drive(scenario, period, route), 0.0
    stops = [scenario.customers_in(period)[stop] for stop in route.customers]
    shared, arrivals = route_extras(scenario, trip).values(), trip.arrival_hours
    for index, (stop, extras) in enumerate(
        zip(stops, stop_extras(scenario, trip, stops), strict=True)
    ):
        km += trip.leg_km[index]
        details = (arrivals[index], stop.demand, trip.leg_loads[index + 1], km)
        yield [
            *(*shared, index + 1, stop.id, *extras.values(), clock_time(60 * arrivals[index])),
            *(float(f"{value:.7g}") for value in details),
            *(getattr(stop, axis) for axis in axes),
        ]


def read_stop_list(path: Path, scenario: Scenario) -> Plan:
    """Stops are in the order of the "stop" column, or else of their rows."""
    reading = ReadingContext()
    fields = _TYPED_FIELDS if scenario.vehicles else _FIELDS
    table = Table(read_table(path, ("stops", "stop", "routes")), fields, reading)
    needed = ["route", "customer"]
    needed += ["period"] * (len(scenario.periods) > 1) + ["depot"] * (len(scenario.depots) > 1)
    table.require(needed)
    labels, depot_ids = _Ids(scenario.periods), _Ids(scenario.depots_by_id)
    customer_ids = _Ids([customer.id for customer in scenario.customers])
    type_ids = _Ids([kind.id for kind in scenario.vehicles if kind.id])
    vehicles: dict[tuple[str, str, str], str] = {}
    opened: dict[str, dict[str, None]] = {period: {} for period in scenario.periods}
    routes: dict[tuple[str, str, str], dict[float, str]] = defaultdict(dict)
    for origin, values in table.records():
        is_stop = "customer" in values or "route" in values
        wanted = [*needed, "stop"] if is_stop else needed[2:]
        if missing := [k for k in wanted if k in table.columns and k not in values]:
            reading.problems.add(f"{table.place(origin, values, missing[0])}: is missing.")
            continue
        period = labels.find(values.get("period", scenario.periods[0]))
        depot = depot_ids.find(values.get("depot", scenario.depots[0].id))
        if period not in opened:
            known = ", ".join(scenario.periods[:12])
            place = table.place(origin, values, "period")
            reading.problems.add(f"{place}: {shown(period)} is not one of the periods {known}.")
            continue
        opened[period][depot] = None
        if is_stop:
            stops = routes[key := (period, depot, values["route"])]
            vehicle = type_ids.find(values["vehicle"]) if "vehicle" in values else None
            if vehicle and (first := vehicles.setdefault(key, vehicle)) != vehicle:
                place = table.place(origin, values, "vehicle")
                reading.problems.add(f"{place}: this route already has the vehicle {shown(first)}.")
            if (position := values.get("stop", len(stops))) in stops:
                place = table.place(origin, values, "stop")
                reading.problems.add(f"{place}: this route already has a stop {position:g}.")
            stops[position] = customer_ids.find(values["customer"])
    reading.problems.finish()
    if not routes:
        raise InputError(f"{table.grid.name}: has no stops.")
    by_period = defaultdict(list)
    parts = _parts_by_order(scenario)
    for (period, depot, name), stops in routes.items():
        ids = [stops[position] for position in sorted(stops)]
        ids = [stop for stop, _ in groupby(ids)] if scenario.combine_orders else ids
        ids = [(parts.get((period, stop)) or [stop]).pop() for stop in ids]
        by_period[period].append(Route(depot, ids, vehicles.get((period, depot, name))))
    order = {depot.id: index for index, depot in enumerate(scenario.depots)}
    return Plan(
        [
            PeriodPlan(period, sorted(depots, key=lambda d: order.get(d, -1)), by_period[period])
            for period, depots in opened.items()
        ]
    )


def _parts_by_order(scenario: Scenario) -> dict[tuple[str, str], list[str]]:
    """The parts of each split order, last first. Today's routes name the order for each of them."""
    parts = defaultdict(list)
    for customer in reversed(scenario.customers):
        if customer.part_of:
            parts[customer.period, customer.part_of].append(customer.id)
    return parts


class _Ids:
    """Finds a scenario's id again after a table has guarded and trimmed it."""

    def __init__(self, known: Collection[str]) -> None:
        self._known = {plain_spaces(name).strip(): name for name in known}
        self._known |= {name: name for name in known}

    def find(self, text: str) -> str:
        return self._known.get(unguard(text).strip()) or self._known.get(text, text)
