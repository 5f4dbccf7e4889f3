"""From settings and tables to a scenario, for a TOML file or a workbook."""

import dataclasses
import re
import tomllib
from collections import Counter
from contextvars import ContextVar
from pathlib import Path, PureWindowsPath
from typing import Any

from lrp_deap.files.needs import named_need
from lrp_deap.files.problems import shown, suggestion
from lrp_deap.files.scenarios.column_choices import TABLES, gather_pasted_lines
from lrp_deap.files.scenarios.columns import SCHEMAS
from lrp_deap.files.scenarios.period_table import read_periods, read_years
from lrp_deap.files.scenarios.plausibility.checks import warn_of_implausible
from lrp_deap.files.scenarios.roads.fields import ROAD_ROLES, has_role
from lrp_deap.files.scenarios.roads.reading import SKIPPED, read_roads
from lrp_deap.files.scenarios.roads.writing import TABLE_FILES
from lrp_deap.files.scenarios.sections import read_section
from lrp_deap.files.scenarios.settings import (
    format_of,
    has_period_table,
    settings_from_sheet,
    settings_from_toml,
)
from lrp_deap.files.scenarios.sheets import (
    SHEET_TITLES,
    TABLES_SINCE,
    Grids,
    find_sheet,
    lacking_sheets,
    list_unused_sheets,
    open_table,
)
from lrp_deap.files.scenarios.site_tables import (
    measures_of_demand,
    read_customers,
    read_depots,
    read_sources,
)
from lrp_deap.files.scenarios.spellings import respell, respell_sources
from lrp_deap.files.scenarios.vehicle_table import read_fleet
from lrp_deap.files.tables.context import ReadingContext
from lrp_deap.files.tables.grid import Grid
from lrp_deap.files.tables.headers import match_prefixed, words
from lrp_deap.files.tables.heading import MOST_COLUMNS
from lrp_deap.files.tables.workbook import Workbook
from lrp_deap.model.carrier import Carrier
from lrp_deap.model.changes import SETTINGS, Changes, changed_arguments
from lrp_deap.model.dating import warn_of_idle_patience
from lrp_deap.model.design import warn_of_short_stages
from lrp_deap.model.errors import InputError
from lrp_deap.model.inspection import note_given
from lrp_deap.model.limits import (
    MAX_CUSTOMERS_PER_PERIOD,
    MAX_DEPOTS,
    MAX_PERIODS,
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
_INLINE_KEYS = re.compile(r"""\b(id|period)["']?\s*=\s*("[^"\n]*"|[^,}\s]*)""")


def read_toml(path: Path, text: str) -> Scenario:
    _refuse_too_many_rows(path, text)
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cut_off = " Is the file cut off?" if "end of document" in str(error) else ""
        twice = " Give each setting once, and join any two lists." * ("overwrite" in str(error))
        raise InputError(f"{path.name}: not valid TOML: {error}.{cut_off}{twice}") from None
    reading = ReadingContext()
    with reading.problems.gathering(f"{path.name}: "):
        gather_pasted_lines(document)
    settings = settings_from_toml(document, path.name, reading)
    if not has_period_table(document):
        document.pop("periods", None)
    reading.format = max(
        [format_of(settings), *(TABLES_SINCE[r] for r in TABLES_SINCE if r in document)]
    )
    reading.choices = settings.get("columns", {})
    grids: dict[str, Grid | None] = {}
    for role in TABLES:
        with reading.problems.gathering():
            source = None if role in ROAD_ROLES and SKIPPED.get() else document.get(role)
            grids[role] = _named_table(path, source, role, settings, reading)
    for book in dict.fromkeys(grid.book for grid in grids.values() if grid and grid.book):
        list_unused_sheets(book, grids, reading)
    return _assemble(path, settings, grids, reading)


def _named_table(
    path: Path, source: Any, role: str, settings: dict[str, Any], reading: ReadingContext
) -> Grid | None:
    if isinstance(source, str) and "\0" not in source:
        # A path typed on Windows works everywhere.
        file = path.parent / PureWindowsPath(source).as_posix()
        return open_table(file, role, settings, reading)
    if role in SCHEMAS and (source is not None or role not in TABLES_SINCE):
        if isinstance(source, list) and all(isinstance(row, dict) for row in source):
            return _inline_grid(f"{path.name}, {role}", source, role, reading)
        cause = "is missing" if source is None else "is wrong"
        raise InputError(f"{path.name}: {role} {cause}. Give a file's name, or a list of rows.")
    if source is not None:
        raise InputError(f"{path.name}: {role} is wrong. Give a file's name.")
    return None


def read_workbook(path: Path) -> Scenario:
    book, reading = Workbook(path), ReadingContext()
    if not (sheet := book.find(SHEET_TITLES["settings"])):
        roles = ("customers", "depots", "settings")
        raise book.lacks([role for role in roles if not book.find(SHEET_TITLES[role])])
    settings = settings_from_sheet(sheet, reading)
    named = (since for role, since in TABLES_SINCE.items() if f"sheets.{role}" in settings)
    reading.format = max([format_of(settings), *named])
    reading.choices = settings.get("columns", {})
    grids: Grids = {"settings": sheet}
    for role in TABLES:
        known = reading.format >= TABLES_SINCE.get(role, 1)
        grids[role] = find_sheet(book, role, settings) if known else None
    if missing := [role for role in ("customers", "depots") if not grids[role]]:
        used = {grid.title for grid in grids.values() if grid}
        raise lacking_sheets(book, missing, [name for name in book.names if name not in used])
    for role in ROAD_ROLES:
        grid, chosen = grids[role], role in reading.choices or f"sheets.{role}" in settings
        if grid and words(grid.title)[0] == "roads" and not chosen and not has_role(grid, role):
            grids[role] = None
    list_unused_sheets(book.contents, grids, reading)
    return _assemble(path, settings, grids, reading)


def _assemble(
    path: Path, settings: dict[str, Any], grids: Grids, reading: ReadingContext
) -> Scenario:
    """Read every table even if one has problems, so that all are reported together.

    `grids` lacks the roles whose tables could not be opened.
    """
    problems, reading.decimal = reading.problems, settings.get("decimal")
    changes = CHANGES.get() or {}
    if "typical_periods" in {*settings, *changes}:
        reading.most_periods = MAX_STATED_PERIODS
    _settle_road_tables(path, settings, grids, reading)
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
    has_roads = grids.get("distances", True) is not None
    with problems.gathering():
        if grid := grids.get("depots"):
            depots, shut = read_depots(grid, reading, has_roads)
    with problems.gathering():
        if grid := grids.get("sources"):
            bill["sources"] = read_sources(grid, reading, has_roads)
            depots = respell_sources(depots, bill["sources"])
    with problems.gathering():
        if grid := grids.get("customers"):
            customers, labels = read_customers(grid, reading, has_roads, settings)
            if not any(map(is_unplaced, customers)):  # which need the periods to be listed
                periods = periods or order_periods(labels)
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
    if any(map(grids.get, ROAD_ROLES)) and (both := _both_depot_and_customer(listed, customers)):
        problems.add(
            f"{path.name}: {shown(both)} is both a depot and a customer, and road tables go by id. "
            "Rename one, such as the depots to D1, D2 and so on."
        )
    elif depots and customers:
        in_order = list(dict.fromkeys(site.id for site in (*listed, *customers)))
        sources = [source.id for source in bill["sources"]]
        options |= read_roads(grids, ids, in_order, sources, settings, reading)
    if problems.found:
        for problem in duplicate_ids(depots, [] if settings.get("combine_orders") else customers):
            problems.add(problem)
        problems.finish()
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


def _both_depot_and_customer(depots: list[Depot], customers: list[Customer]) -> str | None:
    names = {depot.id for depot in depots}
    return next((customer.id for customer in customers if customer.id in names), None)


def _settle_road_tables(
    path: Path, settings: dict[str, Any], grids: Grids, reading: ReadingContext
) -> None:
    """Open those in the folder that the setting `roads` names, or drop all if they are skipped."""
    for role, name in TABLE_FILES.items():
        if SKIPPED.get():
            grids[role] = None
            reading.choices = {key: own for key, own in reading.choices.items() if key != role}
        elif "roads" in settings and grids.pop(role, None):
            reading.problems.add(f"{path.name}: has both the setting roads and {role}. Drop one.")
        elif "roads" in settings:
            with reading.problems.gathering():
                source = f"{settings['roads']}/{name}"
                grids[role] = _named_table(path, source, role, settings, reading)


def _placed(path: Path, problem: str) -> str:
    return problem if ", row " in problem else f"{path.name}, {problem}"


def _inline_grid(name: str, rows: list[dict[str, Any]], role: str, reading: ReadingContext) -> Grid:
    """Rows in a TOML file as a table. A key that is nearly a known one is taken for a slip."""
    fields = reading.known(SCHEMAS[role].fields)
    keys = list(dict.fromkeys(key for row in rows for key in row))[:MOST_COLUMNS]
    if not keys and role == "sources":
        keys = ["id"]
    if not keys:
        raise InputError(f"{name}: there are none; a scenario needs at least one.")
    names = [f"{f.key}_minutes" for f in fields if f.kind == "clock"] + [f.key for f in fields]
    for key in keys:
        hint = suggestion(key, names, 0.75)
        described = key.startswith(("demand_", "volume_")) or key in ("depot", "vehicle")
        known = match_prefixed(key, fields, SCHEMAS[role]) or named_need(key)
        later = any(key == field.key and field.since > 2 for field in SCHEMAS[role].fields)
        if hint and not (known or later) and not described and role not in reading.choices:
            number = next(n for n, row in enumerate(rows, 1) if key in row)
            raise InputError(f"{name}, row {number}: unknown key {shown(key)}.{hint}")
    cells = [keys, *([row.get(key, "") for key in keys] for row in rows)]
    return Grid(name, lambda: enumerate(cells), separator=",")


def _refuse_too_many_rows(path: Path, text: str) -> None:
    """Count inline rows without parsing, which would take minutes on a huge file."""
    if len(text) < 1_000_000:
        return
    most_periods = MAX_STATED_PERIODS if "typical_periods" in text else MAX_PERIODS
    counts: Counter[str] = Counter()
    periods: Counter[str] = Counter()
    for match in _INLINE_KEYS.finditer(text):
        counts[match[1]] += 1
        if match[1] == "period":
            periods[match[2]] += 1
        most = (
            periods[match[2]]
            if match[1] == "period"
            else counts["id"] - counts["period"] - MAX_DEPOTS
        )
        if most > MAX_CUSTOMERS_PER_PERIOD + 1 or len(periods) > most_periods:
            raise InputError(
                f"{path.name}: is above the limits of {MAX_CUSTOMERS_PER_PERIOD:,} customers a "
                f"period, {MAX_DEPOTS} depots and {most_periods} periods."
            )
