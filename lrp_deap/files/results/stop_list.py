"""A plan as a table with a row for each stop: what drivers get, and how today's routes come in."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from lrp_deap.files.problems import shown
from lrp_deap.files.scenarios.site_tables import PERIOD
from lrp_deap.files.tables.cells import plain_spaces
from lrp_deap.files.tables.headers import Field
from lrp_deap.files.tables.table import ReadingContext, Table
from lrp_deap.files.tables.workbook import read_table
from lrp_deap.files.tables.writer import unguard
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
_DETAILS = ("arrives_after", "arrival_hours", "demand", "load_after", "km_so_far")


def stop_rows(scenario: Scenario, plan: Plan) -> Iterator[list[Any]]:
    """The header, then the stops. A depot that is open without a route has a row to itself."""
    axes = ("lat", "lon") if scenario.geographic else ("x", "y")
    yield [*(field.key for field in _FIELDS), *_DETAILS, *axes]
    for part in plan.periods:
        customers = scenario.customers_in(part.period)
        for number, route in enumerate(part.routes, 1):
            trip, km = drive(scenario, part.period, route), 0.0
            for index, customer in enumerate(customers[stop] for stop in route.customers):
                km += trip.leg_km[index]
                details = (
                    trip.arrival_hours[index],
                    customer.demand,
                    trip.leg_loads[index + 1],
                    km,
                )
                yield [
                    *(part.period, number, route.depot, index + 1, customer.id),
                    "{}:{:02}".format(*divmod(round(60 * trip.arrival_hours[index]), 60)),
                    *(float(f"{value:.7g}") for value in details),
                    *(getattr(customer, axis) for axis in axes),
                ]
        busy = {route.depot for route in part.routes}
        for depot in part.depots:
            if depot not in busy:
                yield [part.period, None, depot, *[None] * (4 + len(_DETAILS))]


def read_stop_list(path: Path, scenario: Scenario) -> Plan:
    """Stops are in the order of the "stop" column, or else of their rows."""
    reading = ReadingContext()
    table = Table(read_table(path, ("stops", "stop", "routes")), _FIELDS, reading)
    needed = ["route", "customer"]
    needed += ["period"] * (len(scenario.periods) > 1) + ["depot"] * (len(scenario.depots) > 1)
    table.require(needed)
    labels, depot_ids = _Ids(scenario.periods), _Ids(scenario.depots_by_id)
    customer_ids = _Ids([customer.id for customer in scenario.customers])
    opened: dict[str, dict[str, None]] = {period: {} for period in scenario.periods}
    routes: dict[tuple[str, str, str], dict[float, str]] = defaultdict(dict)
    for origin, values in table.records():
        is_stop = "customer" in values or "route" in values
        wanted = [*needed, "stop"] if is_stop else needed[2:]
        if missing := [key for key in wanted if key in table.columns and key not in values]:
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
            stops = routes[period, depot, values["route"]]
            if (position := values.get("stop", len(stops))) in stops:
                place = table.place(origin, values, "stop")
                reading.problems.add(f"{place}: this route already has a stop {position:g}.")
            stops[position] = customer_ids.find(values["customer"])
    reading.problems.finish()
    if not routes:
        raise InputError(f"{table.grid.name}: has no stops.")
    by_period = defaultdict(list)
    for (period, depot, _), stops in routes.items():
        by_period[period].append(Route(depot, [stops[position] for position in sorted(stops)]))
    order = {depot.id: index for index, depot in enumerate(scenario.depots)}
    return Plan(
        [
            PeriodPlan(period, sorted(depots, key=lambda d: order.get(d, -1)), by_period[period])
            for period, depots in opened.items()
        ]
    )


class _Ids:
    """Finds a scenario's id again after a table has guarded and trimmed it."""

    def __init__(self, known: Collection[str]) -> None:
        self._known = {plain_spaces(name).strip(): name for name in known}
        self._known |= {name: name for name in known}

    def find(self, text: str) -> str:
        return self._known.get(unguard(text).strip()) or self._known.get(text, text)
