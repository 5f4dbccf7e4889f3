"""A result's tables, as CSV files and as columns for a data frame."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from lrp_deap.files.results.extras import BY_CARRIER, route_extra_names, route_extras
from lrp_deap.files.results.result_folder import COMPACT_TABLES
from lrp_deap.files.results.routings import Routings
from lrp_deap.files.results.stop_list import stop_rows
from lrp_deap.files.tables.writer import write_csv
from lrp_deap.model.check import Checker
from lrp_deap.model.errors import InputError
from lrp_deap.model.plan import OBJECTIVES, PeriodPlan, Plan, Route
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.shares import Allocation, DepotUse, Share
from lrp_deap.progress import counted


def write_tables(
    folder: Path, plans: Sequence[Plan], own_columns: list[str], checker: Checker, compact: bool
) -> None:
    write_csv(folder / "front.csv", _front_rows(enumerate(plans, 1), own_columns), for_excel=True)
    if not compact:
        parts = [(n, part) for n, plan in enumerate(plans, 1) for part in plan.periods]
        write_csv(folder / "routes.csv", _route_rows("plan", parts, checker), for_excel=True)
        return
    routings = Routings(plans)
    chosen = (
        [number, routings.parts[index].period, index + 1]
        for number, own in enumerate(routings.chosen, 1)
        for index in own
    )
    rows = _route_rows("routing", list(enumerate(routings.parts, 1)), checker)
    write_csv(folder / COMPACT_TABLES[0], [["plan", "period", "routing"], *chosen], for_excel=True)
    write_csv(folder / COMPACT_TABLES[1], rows, for_excel=True)


def customer_rows(allocation: Allocation) -> list[Sequence[Any]]:
    return [Share._fields, *map(_rounded, allocation.customers)]


def depot_rows(allocation: Allocation) -> list[Sequence[Any]]:
    """A type's column has its name, unless that could be mistaken for another column's."""
    own, fleet = DepotUse._fields[:-1], allocation.scenario.fleet
    types = [k.name + " (vehicles)" * (k.name.lower() in ("plan", *own)) for k in fleet]
    rows = (_rounded([*use[:-1], *use.vehicles.values()]) for use in allocation.depots)
    return [[*own, *types], *rows]


def _rounded(row: Sequence[Any]) -> list[Any]:
    return [float(f"{cell:.12g}") if isinstance(cell, float) else cell for cell in row]


def table_columns(
    name: str, plans: dict[int, Plan], own_columns: list[str], checker: Checker
) -> dict[str, list[Any]]:
    """`plans` are by their numbers. Each column has one type beside None, as Arrow needs."""
    of_plan: dict[str, Callable[[Plan], Iterable[Sequence[Any]]]] = {
        "stops": lambda plan: stop_rows(checker.scenario, plan),
        "customers": lambda plan: customer_rows(Allocation(checker, plan)),
        "depots": lambda plan: depot_rows(Allocation(checker, plan)),
    }
    if name == "plans":
        header, *rows = _front_rows(plans.items(), own_columns)
    elif name == "routes":
        parts = [(number, part) for number, plan in plans.items() for part in plan.periods]
        header, *rows = _route_rows("plan", parts, checker)
    elif name in of_plan:
        rows = []
        for number, plan in plans.items():
            first, *own = of_plan[name](plan)
            header = ["plan", *first]
            rows += ([number, *row] for row in own)
    else:
        raise InputError(f"{name!r} is not one of the tables plans, routes, {', '.join(of_plan)}.")
    return {key: _of_one_type([row[k] for row in rows]) for k, key in enumerate(header)}


def _of_one_type(cells: list[Any]) -> list[Any]:
    kinds = set(map(type, cells))
    kind = next((own for own in (str, float) if any(issubclass(k, own) for k in kinds)), None)
    return [None if cell is None else kind(cell) for cell in cells] if kind else cells


def fitness_columns(names: Sequence[str], width: int) -> list[str]:
    """Give the headers of a user's values. None of them can be mistaken for one of ours."""
    if len(names) != width:
        return [f"fitness_{number + 1}" for number in range(width)]
    return [f"{name} (own)" if name.lower() in ("plan", *OBJECTIVES) else name for name in names]


def _front_rows(plans: Iterable[tuple[int, Plan]], own_columns: list[str]) -> Iterator[list[Any]]:
    yield ["plan", *OBJECTIVES, *own_columns]
    for number, plan in plans:
        yield [number, *plan.objectives, *(plan.fitness or ())]


def _route_rows(
    owner: str, parts: list[tuple[int, PeriodPlan]], checker: Checker
) -> Iterator[list[Any]]:
    """Each part comes with the number of its `owner`."""

    @cache
    def details(period: str, route: Route) -> list[Any]:
        journey = checker.driven(period, route)
        sums = (
            float(f"{value:.7g}")
            for value in (journey.load, journey.km, journey.hours, journey.co2)
        )
        extras = route_extras(checker.scenario, journey).values()
        stops = " | ".join(map(" > ".join, route.trips))
        return [route.depot, len(route.customers), *sums, stops, *extras]

    yield [
        *(owner, "period", "route", "depot", "stops", "load", "km", "hours", "co2", "customers"),
        *route_extra_names(checker.scenario),
    ]
    for number, part in counted(parts, "Writing the routes"):
        for count, route in enumerate(part.routes, 1):
            yield [number, part.period, count, *details(part.period, route)]
        if part.by_carrier:
            yield [number, part.period, BY_CARRIER, *_carried(checker.scenario, part)]


def _carried(scenario: Scenario, part: PeriodPlan) -> list[Any]:
    assert scenario.carrier
    orders = [scenario.customers_in(part.period)[name] for name in part.by_carrier]
    load = math.fsum(order.demand for order in orders)
    co2 = math.fsum(scenario.carrier.objectives(order)[2] for order in orders)
    cells = [None, len(orders), float(f"{load:.7g}"), None, None, float(f"{co2:.7g}")]
    return [*cells, ", ".join(part.by_carrier), *[None] * len(route_extra_names(scenario))]
