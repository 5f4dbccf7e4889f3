"""A table with a row for each stop as a plan: how today's routes come in."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate, chain, groupby
from pathlib import Path
from typing import Any

from lrp_deap.files.problems import shown, suggestion
from lrp_deap.files.results.extras import BY_CARRIER
from lrp_deap.files.results.stop_list import stop_header
from lrp_deap.files.scenarios.columns import PERIOD
from lrp_deap.files.tables.context import ReadingContext
from lrp_deap.files.tables.headers import Field, Schema
from lrp_deap.files.tables.ids import Ids
from lrp_deap.files.tables.layout import Layout
from lrp_deap.files.tables.leftovers import list_unused
from lrp_deap.files.tables.table import Table
from lrp_deap.files.tables.workbook import read_table
from lrp_deap.model.calendar import dates_of, day_of, possible_dates
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn
from lrp_deap.model.plan import PeriodPlan, Plan, Route
from lrp_deap.model.rules import Form, form_of
from lrp_deap.model.scenario import Scenario

_FIELDS = (
    replace(PERIOD, hints="", holds_days=False),
    Field("route", "text", "route id,route no,route number,tour,trip,vehicle,vehicle id,truck,van"),
    Field("depot", "text", "depot id,warehouse"),
    Field("stop", "number", "stop no,stop number,sequence,seq,position,order"),
    Field("customer", "text", "customer id,client,client id,id,customer name,name"),
)
# With named types, a column "vehicle" holds the type and not the route.
_TYPED_FIELDS = (Field("vehicle", "text", "vehicle type,type,truck type"), *_FIELDS)
_TRIP = Field("trip", "number", "trip no,trip number,load no")
_OWN_WORDS = "id code no number nr ref"
MOST_WRONG_IDS = 20

RouteKey = tuple[str, str, str]  # a period, a depot and a route's name


def read_stop_list(path: Path, scenario: Scenario) -> Plan:
    """Stops are in the order of the "stop" column, or else of their rows.

    A wrong id is a warning, and stays in the plan: customers may have left since it was made.
    """
    reading = ReadingContext()
    grid, fields = (
        read_table(path, ("stops", "stop", "routes")),
        _TYPED_FIELDS if scenario.vehicles else _FIELDS,
    )
    table = Table(grid, Schema((_TRIP, *fields), own_words=_OWN_WORDS), reading)
    # Without another column for the route, or rules of the working day, "trip" names the route.
    if form_of(scenario) < Form.DAY or all(c.key != "route" for c in table.layout.claims):
        table = Table(grid, Schema(fields, own_words=_OWN_WORDS), reading := ReadingContext())
    needed = ["route", "customer"]
    needed += ["period"] * (len(scenario.periods) > 1) + ["depot"] * (len(scenario.depots) > 1)
    _settle(table.layout, needed)
    table.layout.require(needed)
    list_unused(table.layout, stop_header(scenario))
    stops = _Stops(scenario, table)
    for origin, values in table.records():
        wanted = (
            [*needed, "stop", "trip"] if "customer" in values or "route" in values else needed[2:]
        )
        if _goes_by_carrier(scenario, values):
            wanted = [key for key in needed if key != "depot"]
        with reading.problems.gathering():
            if missing := [k for k in wanted if k in table.columns and k not in values]:
                raise InputError(f"{table.place(origin, values, missing[0])}: is missing.")
            stops.add(origin, values)
    reading.problems.finish()
    if not stops.routes and not stops.by_carrier:
        raise InputError(f"{table.grid.name}: has no stops.")
    if (more := stops.wrong_ids - MOST_WRONG_IDS) > 0:
        warn(f"{table.grid.name}: {more:,} more ids are not the scenario's.")
    return stops.plan()


def _goes_by_carrier(scenario: Scenario, values: dict[str, Any]) -> bool:
    is_named = values.get("route", "").casefold() == BY_CARRIER
    return is_named and (scenario.carrier is not None or "depot" not in values)


def _settle(layout: Layout, needed: list[str]) -> None:
    """A plain name decides, and of several the best. Others count only for a needed field."""
    plain = layout.plain_claims
    lacking = set(needed) - {claim.key for claim in plain}
    layout.settle([*plain, *(c for c in layout.claims if c.key in lacking)])


class _Stops:
    def __init__(self, scenario: Scenario, table: Table) -> None:
        self._scenario, self._table = scenario, table
        self._labels, self._depots = Ids(scenario.periods), Ids(scenario.depots_by_id)
        names = (name for c in scenario.customers for name in (c.road_id, c.id))
        self._customers = Ids(dict.fromkeys(names))
        self._types = Ids(vehicle.id for vehicle in scenario.vehicles if vehicle.id)
        self._by_date = {day: label for label, day in dates_of(scenario.periods).items()}
        self._parts = _parts_by_order(scenario)
        self._vehicles: dict[RouteKey, str] = {}
        self._opened: dict[str, dict[str, None]] = {period: {} for period in scenario.periods}
        self.routes: dict[RouteKey, dict[tuple[float, float], str]] = defaultdict(dict)
        self.by_carrier: dict[str, list[str]] = defaultdict(list)
        self.wrong_ids = 0

    def add(self, origin: str, values: dict[str, Any]) -> None:
        def place(key: str) -> str:
            return self._table.place(origin, values, key)

        scenario = self._scenario
        label = values.get("period", scenario.periods[0])
        if not (period := self._period(label)):
            known = ", ".join(scenario.periods[:12])
            raise InputError(
                f"{place('period')}: {shown(label)} is not one of the periods {known}."
            )
        if _goes_by_carrier(scenario, values):
            self.by_carrier[period].append(self._customer(place, period, values["customer"]))
            return
        depot = self._depots.spelling(values.get("depot", scenario.depots[0].id))
        if depot not in scenario.depots_by_id and depot not in self._opened[period]:
            self._doubt(place("depot"), depot, "a depot", scenario.depots_by_id)
        self._opened[period][depot] = None
        if "route" not in values:
            return
        stops = self.routes[key := (period, depot, values["route"])]
        if "vehicle" in values:
            vehicle = self._types.spelling(values["vehicle"])
            if key not in self._vehicles and not self._types.find(vehicle):
                self._doubt(place("vehicle"), vehicle, "a type", [k.id for k in scenario.vehicles])
            if (first := self._vehicles.setdefault(key, vehicle)) != vehicle:
                raise InputError(
                    f"{place('vehicle')}: this route already has the vehicle {shown(first)}."
                )
        if (position := (values.get("trip", 1), values.get("stop", len(stops)))) in stops:
            raise InputError(f"{place('stop')}: this route already has a stop {position[1]:g}.")
        stops[position] = self._customer(place, period, values["customer"])

    def _customer(self, place: Callable[[str], str], period: str, given: str) -> str:
        name, known = self._customers.spelling(given), self._scenario.customers_in(period)
        if name not in known and (period, name) not in self._parts:
            self._doubt(place("customer"), name, f"a customer in period {shown(period)}", known)
        return name

    def _period(self, label: str) -> str | None:
        """Find the period by its label, or by the same date in any form."""
        if period := self._labels.find(label) or self._labels.find(day_of(label)):
            return period
        same = {self._by_date.get(day) for day in possible_dates(label).values()} - {None}
        return same.pop() if len(same) == 1 else None

    def _doubt(self, place: str, name: str, what: str, known: Any) -> None:
        self.wrong_ids += 1
        if self.wrong_ids > MOST_WRONG_IDS:
            return
        hint = "" if self._customers.find(name) else suggestion(name, known, 0.8)
        if self._depots.find(name):
            hint = (
                " It is a depot: leave out a route's ends, and number its trips in a column trip."
            )
        warn(f"{place}: {shown(name)} is not {what}.{hint}")

    def plan(self) -> Plan:
        scenario, by_period = self._scenario, defaultdict(list)
        for (period, depot, name), stops in self.routes.items():
            by_trip = groupby(sorted(stops), key=lambda position: position[0])
            trips = [self._visits(period, [stops[k] for k in own]) for _, own in by_trip]
            vehicle, reloads = (
                self._vehicles.get((period, depot, name)),
                list(accumulate(map(len, trips[:-1]))),
            )
            by_period[period].append(Route(depot, list(chain(*trips)), vehicle, reloads))
        order = {depot.id: index for index, depot in enumerate(scenario.depots)}
        return Plan(
            [
                PeriodPlan(
                    label,
                    sorted(depots, key=lambda d: order.get(d, -1)),
                    by_period[label],
                    self._carried(label),
                )
                for label, depots in self._opened.items()
            ]
        )

    def _visits(self, period: str, ids: list[str]) -> list[str]:
        ids = [stop for stop, _ in groupby(ids)] if self._scenario.combine_orders else ids
        return [(self._parts.get((period, stop)) or [stop]).pop() for stop in ids]

    def _carried(self, period: str) -> list[str]:
        ids = self.by_carrier[period]
        return self._visits(period, sorted(ids) if self._scenario.combine_orders else ids)


def _parts_by_order(scenario: Scenario) -> dict[tuple[str, str], list[str]]:
    """The parts of each split order, last first. Today's routes name the order for each of them."""
    parts = defaultdict(list)
    for period in scenario.periods:
        for customer in reversed(scenario.customers_in(period).values()):
            if customer.part_of:
                parts[period, customer.part_of].append(customer.id)
    return parts
