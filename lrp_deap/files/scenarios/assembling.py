"""From settings and tables to a scenario."""

import dataclasses
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from lrp_deap.files.scenarios.column_choices import TABLES
from lrp_deap.files.scenarios.period_table import read_periods, read_years
from lrp_deap.files.scenarios.plausibility.across import (
    ask_of_one_list,
    clash_of_ids,
    warn_of_home_depots,
)
from lrp_deap.files.scenarios.plausibility.checks import warn_of_implausible
from lrp_deap.files.scenarios.postcodes.gazetteer import Gazetteer
from lrp_deap.files.scenarios.roads.fields import ROAD_ROLES
from lrp_deap.files.scenarios.roads.reading import SKIPPED, km_of_durations, read_roads
from lrp_deap.files.scenarios.sections import read_section
from lrp_deap.files.scenarios.sheets import (
    Grids,
)
from lrp_deap.files.scenarios.site_tables import (
    Positioning,
    measures_of_demand,
    read_customers,
    read_depots,
    read_sources,
)
from lrp_deap.files.scenarios.spellings import respell, respell_sources
from lrp_deap.files.scenarios.vehicle_table import read_fleet
from lrp_deap.files.tables.context import ReadingContext
from lrp_deap.model.carrier import Carrier
from lrp_deap.model.changes import SETTINGS, Changes, changed_arguments
from lrp_deap.model.dating import warn_of_idle_patience
from lrp_deap.model.design import warn_of_short_stages
from lrp_deap.model.errors import InputError
from lrp_deap.model.inspection import note_given
from lrp_deap.model.limits import (
    MAX_STATED_PERIODS,
)
from lrp_deap.model.parts import Customer, Depot
from lrp_deap.model.patterns import is_unplaced
from lrp_deap.model.periods import order_periods
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.soundness import duplicate_ids
from lrp_deap.model.supply import Supply, warn_of_straight_supply

# The changes that a command will make. They go in before the scenario is first judged.
CHANGES: ContextVar[Changes | None] = ContextVar("changes", default=None)


def assemble(
    path: Path,
    settings: dict[str, Any],
    grids: Grids,
    reading: ReadingContext,
    gazetteer: Gazetteer | None,
) -> Scenario:
    """Read every table even if one has problems, so that all are reported together.

    `grids` lacks the roles whose tables could not be opened.
    """
    problems = reading.problems
    changes = CHANGES.get() or {}
    if "typical_periods" in {*settings, *changes}:
        reading.most_periods = MAX_STATED_PERIODS
    for role in reading.choices:
        if role in grids and not grids[role]:
            problems.add(f"{path.name}: columns.{role} is set, but there is no such table.")
    for role in TABLES:
        if f"sheets.{role}" in settings and not grids.get(role, True) and not SKIPPED.get():
            problems.add(f"{path.name}: sheets.{role} is set, but {role} names no workbook.")
    note_given(settings)
    if grids.get("vehicles") and (orders := grids.get("customers")):
        reading.loads = measures_of_demand(orders, reading)
    fleet: dict[str, Any] = {}
    with problems.gathering():
        fleet = read_fleet(path.name, settings, grids.get("vehicles"), reading)

    bill: dict[str, Any] = {"sources": []}
    with problems.gathering(f"{path.name}, "):
        bill["supply"] = read_section(Supply, settings)
    with problems.gathering(f"{path.name}, "):
        bill["carrier"] = read_section(Carrier, settings)
    with problems.gathering():
        if (grid := grids.get("periods")) and (table := read_periods(grid, reading)).labels:
            if "periods" in settings:
                raise InputError(
                    f"{path.name}: has both the setting periods and a sheet. Drop one."
                )
            settings["periods"] = table.labels
            bill |= {"repeats": table.repeats, "stages": table.stages, "demand_cv": table.demand_cv}
    with problems.gathering():
        bill["years"] = read_years(grid, reading) if (grid := grids.get("years")) else ()

    depots: list[Depot] = []
    shut: list[Depot] = []
    customers: list[Customer] = []
    periods = settings.get("periods", [])
    has_roads, has_times = (grids.get(role, True) is not None for role in ROAD_ROLES)
    ways = Positioning(has_roads, has_times, gazetteer)
    with problems.gathering():
        if grid := grids.get("depots"):
            depots, shut = read_depots(grid, reading, ways)
    with problems.gathering():
        if grid := grids.get("sources"):
            bill["sources"] = read_sources(grid, reading, ways)
            depots = respell_sources(depots, bill["sources"])
    with problems.gathering():
        if grid := grids.get("customers"):
            customers, labels = read_customers(grid, reading, ways, settings)
            if not any(map(is_unplaced, customers)):  # which need the periods to be listed
                periods = periods or order_periods(labels)
    ask_of_one_list(reading.layouts)
    if "vehicles" in reading.layouts:
        warn_of_home_depots(reading.layouts["vehicles"], depots)
    listed = [depot for depot in depots if not depot.candidates]  # the others use customers' roads
    ids = list(dict.fromkeys(site.id for site in (*listed, *customers)))
    customers, fleet = respell(depots, customers, fleet, periods)
    used = {customer.today_depot: customer for customer in customers[::-1]}
    for depot in (depot for depot in shut if depot.id in used):
        problems.add(
            f"{depot.place}, open_at_start: is no, but it is the today_depot of "
            f"{used[depot.id].place}. Write yes, or leave the cell empty."
        )
    place = {label: index for index, label in enumerate(periods)}
    customers.sort(key=lambda row: 0 if is_unplaced(row) else place.get(row.period, 0))

    options = {key: value for key, value in settings.items() if key in SETTINGS}
    options |= {"day_start_minutes": settings.get("day_start"), **fleet, **bill}
    by_id = customers and any(map(grids.get, ROAD_ROLES))
    if by_id and (clash := clash_of_ids(reading.layouts["customers"], listed, customers)):
        problems.add(f"{path.name}: {clash}")
    elif depots and customers:
        in_order = list(dict.fromkeys(site.id for site in (*listed, *customers)))
        sources = [source.id for source in bill["sources"]]
        options |= read_roads(grids, ids, in_order, sources, settings, reading)
    if problems.found:
        for problem in duplicate_ids(depots, [] if settings.get("combine_orders") else customers):
            problems.add(problem)
        problems.finish()
    if has_times and not has_roads and not all(s.has_position for s in (*listed, *customers)):
        vehicle = fleet.get("vehicle") or fleet["vehicles"][0]
        options["distances"] = km_of_durations(options["durations"], vehicle, path.name)
    options = {"name": path.stem, "depots": depots, "customers": customers, **options}
    options["periods"] = periods
    if changes:
        options = changed_arguments(default_arguments() | options, changes)
    try:
        scenario = Scenario(**options)
    except InputError as error:
        raise InputError(*(_placed(path, problem) for problem in error.problems)) from None
    names = {role: grid.name for role, grid in grids.items() if grid}
    warn_of_implausible(scenario, names, reading.stated)
    warn_of_straight_supply(scenario)
    warn_of_short_stages(scenario)
    warn_of_idle_patience(scenario)
    return scenario


def default_arguments() -> dict[str, Any]:
    return {
        own.name: own.default_factory() if callable(own.default_factory) else own.default
        for own in dataclasses.fields(Scenario)
    }


def _placed(path: Path, problem: str) -> str:
    return problem if ", row " in problem else f"{path.name}, {problem}"
