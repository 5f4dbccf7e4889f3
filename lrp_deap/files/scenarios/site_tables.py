"""The tables of depots, of customers and of sources."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from lrp_deap.files.problems import shown
from lrp_deap.files.scenarios.columns import CUSTOMERS, DEMAND, DEPOTS, SOURCES
from lrp_deap.files.scenarios.period_columns import (
    add_only_demand,
    add_period_columns,
    add_period_volumes,
    period_out_of_brackets,
)
from lrp_deap.files.scenarios.period_labels import by_days, require_alike, warn_of_lonely_periods
from lrp_deap.files.tables.context import ReadingContext
from lrp_deap.files.tables.grid import Grid
from lrp_deap.files.tables.headers import words
from lrp_deap.files.tables.layout import Layout
from lrp_deap.files.tables.table import Table
from lrp_deap.files.unsupported import unsupported
from lrp_deap.model.calendar import day_of
from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_CUSTOMERS_PER_PERIOD, MAX_DEPOTS, MAX_PERIODS
from lrp_deap.model.notices import warn
from lrp_deap.model.parts import Customer, Depot
from lrp_deap.model.supply import Source

Kind = TypeVar("Kind", Customer, Depot, Source)

_WINDOW_ENDS = {"earliest", "latest", "opens", "closes"}
_POSITIONS = (("lat", "lon"), ("x", "y"))
_SPARE_ROWS = 5  # for notes and totals


def read_depots(grid: Grid, reading: ReadingContext, has_roads: bool) -> list[Depot]:
    return _read_few(Depot, Table(grid, DEPOTS, reading), reading, has_roads)


def read_sources(grid: Grid, reading: ReadingContext, has_roads: bool) -> list[Source]:
    table = Table(grid, SOURCES, reading)
    return _read_few(Source, table, reading, has_roads) if next(table.rows(), None) else []


def _read_few(
    kind: type[Kind], table: Table, reading: ReadingContext, has_roads: bool
) -> list[Kind]:
    """Read the depots or the sources."""
    _complete(table.layout, reading, has_roads, ["id"])
    if any(count > MAX_DEPOTS + _SPARE_ROWS for count, _ in enumerate(table.rows())):
        noun = f"{kind.__name__.lower()}s"
        raise InputError(f"{table.grid.name}: has more {noun} than the limit of {MAX_DEPOTS}.")
    table.layout.list_unused()
    return [
        site
        for origin, values in table.records()
        for site in _build(kind, table, origin, values, reading)
    ]


def read_customers(
    grid: Grid, reading: ReadingContext, has_roads: bool, settings: Mapping[str, Any]
) -> tuple[list[Customer], list[str]]:
    """The customers, and the periods' labels in order of appearance, empty periods included."""
    table = Table(grid, replace(CUSTOMERS, tidy=period_out_of_brackets), reading)
    layout, given = table.layout, settings.get("periods", ())
    wide = add_period_columns(layout, given)
    volumes = add_period_volumes(layout, wide.values()) if reading.format > 1 else {}
    _complete(layout, reading, has_roads, ["id"] if wide else ["id", "demand"])
    _refuse_too_many(table, wide)
    layout.list_unused()
    if wide:
        return _from_wide_rows(table, wide, volumes, reading), list(wide.values())
    customers: list[Customer] = []
    seen: dict[str, None] = {}
    for origin, values in table.records():
        seen[values.get("period", "1")] = None
        if list(values) != ["period"]:  # a label alone is a period without customers
            customers += _build(Customer, table, origin, values, reading)
    labels = list(seen)
    if "period" in table.columns:
        place = f"{grid.name}, column {shown(table.columns['period'].header)}"
        with reading.problems.gathering():
            require_alike(grid.name, labels)
        if not set(labels) <= set(given):
            combines = settings.get("combine_orders", False)
            customers, labels = by_days(place, customers, labels, combines)
            warn_of_lonely_periods(place, customers)
    return customers, labels


def _from_wide_rows(
    table: Table, wide: dict[str, str], volumes: dict[str, str], reading: ReadingContext
) -> list[Customer]:
    customers: list[Customer] = []
    idle = []
    for origin, values in table.records():
        demands = {key: values.pop(key) for key in wide if key in values}
        sizes = {label: values.pop(key, None) for key, label in volumes.items()}
        for key, demand in demands.items():
            row = values | {"demand": demand, "period": wide[key]}
            row |= {"volume": size} if (size := sizes.get(wide[key])) is not None else {}
            if demand is not None:
                customers += _build(Customer, table, origin, row, reading, key)
        if all(demand is None for demand in demands.values()):
            idle.append(origin)
    if idle:
        more = f" Nor have {len(idle) - 1:,} more rows." * (len(idle) > 1)
        warn(f"{idle[0]}: has no demand in any period, and is not visited.{more}")
    if zero := next((row for row in customers if row.demand == 0), None):
        warn(f"{zero.place}: a demand of 0 is still a visit. Leave the cell empty for none.")
    with reading.problems.gathering():
        require_alike(table.grid.name, list(wide.values()))
    return customers


def _complete(layout: Layout, reading: ReadingContext, has_roads: bool, needed: list[str]) -> None:
    """Take up prefixed headers, and require what no table can do without.

    A table of format 1 that needs no prefixed header is read without any.
    """
    columns, found = layout.columns, layout.prefixed()
    has_position = any(key in columns for pair in _POSITIONS for key in pair)
    pairs = [pair for pair in _POSITIONS if set(pair) <= found.keys() | columns.keys()]
    position = next((p for p in pairs if not has_position or set(p) & columns.keys()), ())
    unwanted = {key for pair in _POSITIONS for key in pair if key not in position}
    if any(key.startswith("demand in ") for key in columns):
        unwanted |= {"demand", "period", "volume"}
    if "window" in columns or columns.keys() & _WINDOW_ENDS:
        unwanted |= _WINDOW_ENDS if "window" in columns else {"window"}
    found = {key: matches for key, matches in found.items() if key not in unwanted}
    if "demand" in found:  # in format 1, a volume is the demand only if nothing else is
        others = [m for m in found["demand"] if "volume" not in words(layout.heading.names[m[0]])]
        found["demand"] = others or found["demand"]
    if reading.format > 1 or found.keys() & {*needed, *(() if has_roads else position)}:
        layout.add_all(found)
    if "demand" in needed and "demand" not in columns:
        add_only_demand(layout)
        if "demand" not in columns and (volume := columns.pop("volume", None)):
            layout.add_column(volume.position, DEMAND, volume.unit)
    begun = [key for pair in _POSITIONS if set(pair) & columns.keys() for key in pair]
    layout.require([*needed, *begun])
    if not begun and not has_roads:
        raise InputError(
            f"{layout.place}: no columns give a position. Name them lat and lon, or x and y"
            f"{layout.or_choose('lat')}; or give a table of distances."
        )
    if "window" in columns and columns.keys() & _WINDOW_ENDS:
        header = shown(columns["window"].header)
        raise InputError(
            f"{layout.grid.name}: has {header} and a column for one of its ends. Keep one."
        )


def _build(
    kind: type[Kind],
    table: Table,
    origin: str,
    values: dict[str, Any],
    reading: ReadingContext,
    demand_key: str = "demand",
) -> Iterator[Kind]:
    """The row as a site of this kind, or nothing if it has problems."""
    needed = [key for key in ("id", "demand", "period") if key in table.columns]
    faults = [(key, "is missing.") for key in needed if key not in values]
    if not faults:
        try:
            yield kind(**_arguments(kind, values), origin=origin)
        except InputError as error:
            faults = error.by_field(f'{origin} (id "{values["id"]}"), ')
    for key, cause in faults:
        column = demand_key if key == "demand" else key
        if (end := key.removesuffix("_minutes")) in _WINDOW_ENDS:
            column = end if end in table.columns else "window"
        elif column not in table.columns:
            column = demand_key.replace("demand", key, 1)
        if key == "demand" and values.get(key, 0) < 0:
            cause += unsupported("pickups")
        reading.problems.add(f"{table.place(origin, values, column)}: {cause}")


def _arguments(kind: type[Kind], values: dict[str, Any]) -> dict[str, Any]:
    """A row's values under the model's names."""
    given = {key: value for key, value in values.items() if value is not None}
    if "window" in given:
        ends = ("opens", "closes") if kind is Depot else ("earliest", "latest")
        given |= zip(ends, given.pop("window"), strict=True)
    return {f"{key}_minutes" if key in _WINDOW_ENDS else key: v for key, v in given.items()}


def _refuse_too_many(table: Table, wide: dict[str, str]) -> None:
    """Count before anything is built, so that a huge table is refused at once."""
    counts: Counter[Any] = Counter(dict.fromkeys(wide.values(), 0))
    positions = [(table.columns[key].position, label) for key, label in wide.items()]
    period = table.columns.get("period")
    for _, cells in table.rows():
        if wide:
            labels = [label for position, label in positions if cells[position] != ""]
        else:
            labels = [day_of(str(cells[period.position])) if period else "1"]
        for label in labels:
            counts[label] += 1
            if counts[label] > MAX_CUSTOMERS_PER_PERIOD + _SPARE_ROWS:
                raise InputError(
                    f"{table.grid.name}: period {shown(label)} has more customers than the limit "
                    f"of {MAX_CUSTOMERS_PER_PERIOD:,}."
                )
        if len(counts) > MAX_PERIODS + 1:
            raise InputError(
                f"{table.grid.name}: has more periods than the limit of {MAX_PERIODS}."
            )
