"""A result's CSV tables."""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from lrp_deap.files.results.extras import BY_CARRIER, route_extra_names, route_extras
from lrp_deap.files.results.result_folder import COMPACT_TABLES
from lrp_deap.files.results.routings import Routings
from lrp_deap.files.tables.writer import write_csv
from lrp_deap.model.check import Checker
from lrp_deap.model.plan import OBJECTIVES, PeriodPlan, Plan, Route
from lrp_deap.model.scenario import Scenario
from lrp_deap.progress import counted


def write_tables(
    folder: Path, plans: Sequence[Plan], own_columns: list[str], checker: Checker, compact: bool
) -> None:
    write_csv(folder / "front.csv", _front_rows(plans, own_columns), for_excel=True)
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


def fitness_columns(names: Sequence[str], width: int) -> list[str]:
    """Give the headers of a user's values. None of them can be mistaken for one of ours."""
    if len(names) != width:
        return [f"fitness_{number + 1}" for number in range(width)]
    return [f"{name} (own)" if name.lower() in ("plan", *OBJECTIVES) else name for name in names]


def _front_rows(plans: Sequence[Plan], own_columns: list[str]) -> Iterator[list[Any]]:
    yield ["plan", *OBJECTIVES, *own_columns]
    for number, plan in enumerate(plans, 1):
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
