"""A scenario's columns, periods, fleet and defaults, as small tables of text."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from lrp_deap.model.clock import clock_time
from lrp_deap.model.inspection import TableRead, percent
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.vehicle import Vehicle
from lrp_deap.report.inspection.defaults import defaults_in_force


class Section(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


def table_section(table: TableRead) -> Section:
    count = "" if table.rows is None else f", {table.rows:,} row{'s' * (table.rows != 1)}"
    rows = [
        [column.header, column.meaning or "(ignored)", column.unit, " | ".join(column.values)]
        for column in table.columns
    ]
    title = f"{table.role.capitalize()}: {table.name}{count}"
    return Section(title, ["Column", "Taken for", "Unit", "First values"], rows)


def sections(scenario: Scenario) -> Iterator[Section]:
    for table in scenario.inspection.tables if scenario.inspection else ():
        yield table_section(table)
        if table.left_out:
            yield _left_out(table)
    yield _periods(scenario)
    if sites := [[depot.id, depot.at_customer] for depot in scenario.depots if depot.at_customer]:
        yield Section("Proposed sites", ["Depot", "At the customer"], sites)
    yield _fleet(scenario)
    if defaults := list(defaults_in_force(scenario)):
        yield Section("Defaults that affect the result", ["Setting or column", "Default"], defaults)


def _left_out(table: TableRead) -> Section:
    rows = [
        [own.cause, f"{own.rows:,}", "" if own.share is None else percent(own.share)]
        for own in table.left_out
    ]
    return Section(f"Rows left out of {table.name}", ["Cause", "Rows", "Share of the demand"], rows)


def _periods(scenario: Scenario) -> Section:
    rows = []
    for name, labels in scenario.stated_periods.items():
        orders = [order for label in labels for order in scenario.dated_in(label)]
        sums: dict[str, Iterable[float]] = {
            "Orders": [len(orders)],
            "Demand": [order.demand for order in orders],
        }
        if scenario.has_pickups:
            sums["Pickups"] = (order.pickup for order in orders)
        if scenario.days.movable:
            sums["May move"] = (order.id in scenario.days.numbers[order.period] for order in orders)
        if scenario.carrier:
            sums["May go by carrier"] = map(scenario.may_go_by_carrier, orders)
        if scenario.has_clock:
            sums["With a window"] = (
                (c.earliest_minutes, c.latest_minutes) != (None, None) for c in orders
            )
        means = [(key, _number(math.fsum(own) / len(labels))) for key, own in sums.items()]
        largest = _number(max((order.demand for order in orders), default=0))
        row = dict([("Period", name), *means[:2], ("Largest order", largest), *means[2:]])
        row |= {"Samples": str(len(labels))} if scenario.forecast else {}
        row |= (
            {"Repeats": _number(sum(map(scenario.repeats_of, labels)))} if scenario.repeats else {}
        )
        row |= {"Stage": scenario.stages.get(labels[0], "")} if scenario.stages else {}
        rows.append(row)
    basis = f"with {len(scenario.customers):,} orders in all"
    title = f"Periods: {len(rows):,}, {'as means of their samples' if scenario.forecast else basis}"
    return Section(title, [*rows[0]], [[*row.values()] for row in rows])


def _fleet(scenario: Scenario) -> Section:
    header = [
        "Type",
        "Capacity",
        "Count",
        "Cost a route",
        "a km",
        "an hour",
        "CO2 kg a km",
        "Other",
    ]
    rows = [
        [
            vehicle.name,
            _number(vehicle.capacity),
            "no limit" if vehicle.count is None else str(vehicle.count),
            *map(_number, (vehicle.fixed_cost, vehicle.cost_per_km, vehicle.cost_per_hour)),
            _co2(vehicle),
            _other(vehicle),
        ]
        for vehicle in scenario.fleet
    ]
    return Section("Fleet", header, rows)


def _co2(vehicle: Vehicle) -> str:
    empty = vehicle.co2_per_empty_km
    full = empty + vehicle.co2_per_load_km * vehicle.capacity
    return f"{empty:.3g}" if empty == full else f"{empty:.3g} empty, {full:.3g} full"


def _other(vehicle: Vehicle) -> str:
    keys: tuple[str, ...] = (
        "volume",
        "max_hours",
        "max_km",
        "max_stops",
        "ownership_cost",
        "owned",
    )
    keys += ("cost_per_stop", "kwh_price" if vehicle.electric else "fuel_price")
    own = [f"{key} {_number(value)}" for key in keys if (value := getattr(vehicle, key))]
    if vehicle.max_trips > 1:
        own.append(f"max_trips {vehicle.max_trips}, reload_minutes {vehicle.reload_minutes:g}")
    if vehicle.has_shift:
        own.append("shift {} to {}".format(*(clock_time(60 * hour) for hour in vehicle.shift)))
    own += ["does not return"] * (not vehicle.returns) + [
        "stays at its depot"
    ] * vehicle.stays_at_depot
    return ", ".join(own + [f"depot {vehicle.depot}"] * bool(vehicle.depot))


def _number(value: float) -> str:
    return f"{round(value, 4):,.10g}"
