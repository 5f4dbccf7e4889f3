"""The tables of depots, of customers and of sources."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from lrp_deap.files.needs import named_need
from lrp_deap.files.problems import shown
from lrp_deap.files.scenarios.columns import CUSTOMERS, DEPOTS, SOURCES, with_postcodes
from lrp_deap.files.scenarios.completeness import Records, complete_records, recurs
from lrp_deap.files.scenarios.matching.loads import offered_measures, warn_of_other_measure
from lrp_deap.files.scenarios.matching.sites import settle_customers, settle_sites
from lrp_deap.files.scenarios.period_columns import (
    period_out_of_brackets,
)
from lrp_deap.files.scenarios.period_labels import by_days, require_alike, warn_of_lonely_periods
from lrp_deap.files.scenarios.plausibility.defaults import (
    warn_of_deadlines,
    warn_of_empty_orders,
    warn_of_filled_demand,
)
from lrp_deap.files.scenarios.postcodes.gazetteer import Gazetteer
from lrp_deap.files.scenarios.sizes import SPARE_ROWS, refuse_too_many
from lrp_deap.files.scenarios.windows import day_of_window, window_minutes
from lrp_deap.files.tables.context import ReadingContext
from lrp_deap.files.tables.grid import Grid
from lrp_deap.files.tables.headers import Schema
from lrp_deap.files.tables.layout import Column, Layout
from lrp_deap.files.tables.leftovers import list_unused
from lrp_deap.files.tables.loads import Measure
from lrp_deap.files.tables.questions import offer
from lrp_deap.files.tables.table import Table
from lrp_deap.files.tables.times import as_dated_window, as_moment
from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_DEPOTS, MAX_NUMBER
from lrp_deap.model.notices import warn
from lrp_deap.model.parts import Customer, Depot, beside_patterns
from lrp_deap.model.supply import Source

Kind = TypeVar("Kind", Customer, Depot, Source)

_WINDOW_ENDS = {"earliest", "latest", "opens", "closes"}
_CUSTOMERS = replace(CUSTOMERS, tidy=period_out_of_brackets)
_POSSIBLE = {"demand": (0, MAX_NUMBER), "lat": (-90, 90), "lon": (-180, 180)}


class Positioning(NamedTuple):
    """What may stand in for positions: tables of distances and of durations, and postcodes."""

    has_roads: bool
    has_times: bool
    gazetteer: Gazetteer | None

    def table(self, grid: Grid, schema: Schema, reading: ReadingContext) -> Table:
        return Table(grid, with_postcodes(schema) if self.gazetteer else schema, reading)

    def records(self, table: Table) -> Records:
        return complete_records(table, self.gazetteer, self.has_roads or self.has_times)


def read_depots(
    grid: Grid, reading: ReadingContext, ways: Positioning
) -> tuple[list[Depot], list[Depot]]:
    """Give them all, and those whose row says that they are not open at the start."""
    rows = _read_few(Depot, ways.table(grid, DEPOTS, reading), reading, ways)
    shut = [depot for depot, values in rows if values.get("open_at_start") is False]
    return [depot for depot, _ in rows], shut


def read_sources(grid: Grid, reading: ReadingContext, ways: Positioning) -> list[Source]:
    table = ways.table(grid, SOURCES, reading)
    rows = _read_few(Source, table, reading, ways) if next(table.rows(), None) else []
    return [source for source, _ in rows]


def _read_few(
    kind: type[Kind], table: Table, reading: ReadingContext, ways: Positioning
) -> list[tuple[Kind, dict[str, Any]]]:
    """Read the depots or the sources, each with the values of its row."""
    proposes = any(claim.key == "candidates" for claim in table.layout.claims)
    settle_sites(table.layout, ways.has_roads or proposes, ["id"], ways.has_times)
    if any(count > MAX_DEPOTS + SPARE_ROWS for count, _ in enumerate(table.rows())):
        noun = f"{kind.__name__.lower()}s"
        raise InputError(f"{table.grid.name}: has more {noun} than the limit of {MAX_DEPOTS}.")
    list_unused(table.layout)
    return [
        (site, values)
        for origin, values in ways.records(table)
        for site in _build(kind, table, origin, values, reading)
    ]


def measures_of_demand(grid: Grid, reading: ReadingContext) -> set[Measure]:
    """Look ahead at the orders, so that the vehicles' capacity can be chosen to match."""
    with suppress(InputError):  # it is reported when the table is read
        return offered_measures(Layout(grid, _CUSTOMERS, reading))
    return set()


def read_customers(
    grid: Grid, reading: ReadingContext, ways: Positioning, settings: Mapping[str, Any]
) -> tuple[list[Customer], list[str]]:
    """The customers, and the periods' labels in order of appearance, empty periods included."""
    table = ways.table(grid, _CUSTOMERS, reading)
    layout, given = table.layout, settings.get("periods", ())
    labels, wide, volumes = settle_customers(layout, ways.has_roads, given, ways.has_times)
    table.loads = [key for key in (*wide, "demand") if key.startswith("demand") and layout.has(key)]
    refuse_too_many(table, wide, settings.get("combine_orders", False))
    warn_of_filled_demand(layout)
    list_unused(layout)
    records = _with_usual_service(ways.records(table), settings.get("service_minutes"))
    if wide:
        return _from_wide_rows(table, records, wide | volumes, labels, reading), labels
    if load := table.columns.get("demand") or table.columns.get("pickup"):
        warn_of_other_measure(layout, load)
    customers: list[Customer] = []
    recurring: list[Customer] = []
    seen: dict[str, None] = {}
    dated = _is_dated_by_windows(table)
    only_period = len(given) == 1 and not dated and not layout.has("period") and given[0]
    for origin, values in records:
        if recurs(values):
            recurring += _build(Customer, table, origin, values, reading)
            continue
        if dated and not _take_day_of_window(table, origin, values):
            continue
        if only_period:
            values["period"] = only_period
        seen[values.get("period", "1")] = None
        if list(values) != ["period"]:  # a label alone is a period without customers
            customers += _build(Customer, table, origin, values, reading)
    labels = list(seen)
    warn_of_empty_orders(layout, [*customers, *recurring])
    if dated and dated.field.key == "latest":
        warn_of_deadlines(layout, dated)
    if column := dated or table.columns.get("period"):
        place = f"{grid.name}, column {shown(column.header)}"
        with reading.problems.gathering():
            require_alike(grid.name, labels)
        if not set(labels) <= set(given):
            combines = settings.get("combine_orders", False)
            customers, labels = by_days(place, customers, labels, combines)
            warn_of_lonely_periods(place, customers)
    return [*customers, *recurring], labels


def _with_usual_service(records: Records, minutes: float | None) -> Records:
    """Give the orders' rows. Those without a service time get the one in the settings."""
    if minutes is not None and not 0 <= minutes <= MAX_NUMBER:
        raise InputError(f"The setting service_minutes: {minutes:g} is not a time of 0 or more.")
    for origin, values in records:
        if minutes and values.get("service_minutes") is None and list(values) != ["period"]:
            values["service_minutes"] = minutes
        yield origin, values


def _is_dated_by_windows(table: Table) -> Column | None:
    """Give a column of windows with dates, if no column gives the period and there are several."""
    times = [own for own in table.columns.values() if own.field.kind in ("clock", "window")]
    samples = table.layout.samples
    dated = [
        c for c in times if samples[c.position].has_moments or samples[c.position].has_dated_windows
    ]
    if table.layout.has("period") or not dated:
        return None
    first = min(dated, key=lambda column: column.field.key == "latest")
    read = as_dated_window if first.field.kind == "window" else lambda cell: (as_moment(cell), None)
    days = set()
    for _, cells in table.rows():
        with suppress(InputError):
            days.add(day_of_window(*read(cells[first.position])))
    return first if len(days - {None}) > 1 else None


def _take_day_of_window(table: Table, origin: str, values: dict[str, Any]) -> bool:
    ends = values.get("window") or (values.get("earliest"), values.get("latest"))
    if day := day_of_window(*ends):
        values["period"] = day
    else:
        table.layout.reading.problems.add(
            f"{origin}: has no window with a date, though those of the other rows give their "
            "periods. Give it one, or add a column with each row's date."
        )
    return bool(day)


def _from_wide_rows(
    table: Table, records: Records, wide: dict[str, str], labels: list[str], reading: ReadingContext
) -> list[Customer]:
    """`wide` has each period's columns, with keys such as "demand in May"."""
    customers: list[Customer] = []
    idle = []
    for origin, values in records:
        by_label: dict[str, dict[str, Any]] = {label: {} for label in labels}
        for key, label in wide.items():
            if (size := values.pop(key, None)) is not None:
                by_label[label][key.partition(" ")[0]] = size
        orders = {label: own for label, own in by_label.items() if own.keys() - {"volume"}}
        for label, sizes in orders.items():
            row = values | sizes | {"period": label}
            customers += _build(Customer, table, origin, row, reading, f"demand in {label}")
        if not orders:
            idle.append(origin)
    if idle:
        more = f" Nor have {len(idle) - 1:,} more rows." * (len(idle) > 1)
        warn(f"{idle[0]}: has no demand in any period, and is not visited.{more}")
    if zero := next((row for row in customers if row.throughput == 0), None):
        warn(f"{zero.place}: a demand of 0 is still a visit. Leave the cell empty for none.")
    with reading.problems.gathering():
        require_alike(table.grid.name, labels)
    return customers


def _build(
    kind: type[Kind],
    table: Table,
    origin: str,
    values: dict[str, Any],
    reading: ReadingContext,
    demand_key: str = "demand",
) -> Iterator[Kind]:
    """The row as a site of this kind, or nothing if it has problems."""
    faults: list[tuple[str, str]] = []
    if values.get("pickup") is not None:
        values = {"demand": 0.0} | values
    if recurs(values) and "period" in values:
        faults = [("patterns" if values.get("patterns") else "visits", beside_patterns("a period"))]
    if not faults:
        try:
            arguments = _arguments(kind, values)
        except InputError as error:
            faults = [(next(key for key in values if key in (*_WINDOW_ENDS, "window")), str(error))]
    if not faults:
        try:
            yield kind(**arguments, origin=origin)
        except InputError as error:
            faults = error.by_field(f'{origin} (id "{values["id"]}"), ')
    for key, cause in faults:
        column = demand_key if key == "demand" else key
        if (end := key.removesuffix("_minutes")) in _WINDOW_ENDS:
            column = end if end in table.columns else "window"
        elif key in ("lat", "lon") and "position" in table.columns:
            column, cause = (
                "position",
                f"its {key} {cause} Is the longitude first? Then name the column "
                f'"position (lon, lat)" in the setting columns.{table.layout.schema.role}.',
            )
        elif column not in table.columns:
            column = demand_key.replace("demand", key, 1)
        if key == "demand" and values.get(key, 0) < 0:
            cause += named_need("pickups")
        if kind is not Source and (line := _line_to_drop(table, key, values.get(key))):
            cause += table.offer_once(f" Or leave such rows out. {offer([line])}")
        reading.problems.add(f"{table.place(origin, values, column)}: {cause}")


def _line_to_drop(table: Table, key: str, value: Any) -> str:
    """Give the line that leaves out rows with this impossible value, or "" if it is none."""
    if key not in _POSSIBLE or key not in table.columns or value is None:
        return ""
    low, high = _POSSIBLE[key]
    beyond = [f"<{low}", *[f">{high}"] * (high < MAX_NUMBER)]
    line = table.layout.answers.condition("drop", table.columns[key].position, beyond)
    return "" if low <= value <= high else line


def _arguments(kind: type[Kind], values: dict[str, Any]) -> dict[str, Any]:
    """A row's values under the model's names."""
    given = {key: value for key, value in values.items() if value is not None}
    if "position" in given:
        given["lat"], given["lon"] = given.pop("position")
    ends = ("opens", "closes") if kind is Depot else ("earliest", "latest")
    first, last = given.pop("window", None) or (given.pop(ends[0], None), given.pop(ends[1], None))
    if first is not None or last is not None:
        minutes = window_minutes(first, last, given.get("period"))
        given |= zip((f"{end}_minutes" for end in ends), minutes, strict=True)
    return given
