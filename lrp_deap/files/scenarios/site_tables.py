"""The tables of depots and of customers."""

import re
import warnings
from collections import Counter
from collections.abc import Iterator
from typing import Any, TypeVar

from lrp_deap.files.problems import shown, suggestion
from lrp_deap.files.tables.grid import Grid
from lrp_deap.files.tables.headers import Field, split_brackets, words
from lrp_deap.files.tables.table import ReadingContext, Table
from lrp_deap.files.tables.units import is_unit
from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_CUSTOMERS_PER_PERIOD, MAX_DEPOTS, MAX_PERIODS
from lrp_deap.model.parts import Customer, Depot
from lrp_deap.model.periods import MONTHS, month_number

Kind = TypeVar("Kind", Customer, Depot)


def _id_field(*nouns: str) -> Field:
    names = [
        f"{noun} {tag}" for tag in ("id", "code", "no", "number", "nr", "ref") for noun in nouns
    ]
    names += ["identifier", "code", *nouns, *(f"{noun} name" for noun in nouns), "name", "no"]
    return Field("id", "text", ",".join(names))


NO_LIMIT = ("unlimited", "none", "inf")
_POSITION = (
    Field("x", "km", "x coord,x coordinate,easting", optional=False, position=True),
    Field("y", "km", "y coord,y coordinate,northing", optional=False),
    Field("lat", "degrees", "latitude", optional=False, position=True),
    Field("lon", "degrees", "longitude,lng,long", optional=False),
)
DEPOT_FIELDS = (
    _id_field("depot", "warehouse", "facility", "site", "location"),
    *_POSITION,
    Field(
        "cost",
        "money",
        "depot cost,fixed cost,running cost,operating cost,costs,rent,monthly rent,monthly cost",
    ),
    Field(
        "capacity", "load", "depot capacity,max capacity,throughput,max load,max", blanks=NO_LIMIT
    ),
    Field("opening_cost", "money", "open cost,cost to open,setup cost,opening costs"),
    Field("closing_cost", "money", "close cost,cost to close,closure cost,closing costs"),
    Field(
        "open_at_start",
        "yes/no",
        "initially open,already open,open now,currently open,open today,is open,open",
    ),
    Field(
        "must_open",
        "yes/no",
        "must be open,must stay open,always open,force open,forced open,keep open",
        since=2,
    ),
    Field(
        "must_close",
        "yes/no",
        "must be closed,must stay closed,always closed,never open,force close,force closed,"
        "forced closed,keep closed",
        since=2,
    ),
)
PERIOD = Field(
    "period", "text", "periods,period id,month,season,week,quarter,date,day", optional=False
)
CUSTOMER_FIELDS = (
    _id_field("customer", "cust", "client", "store", "shop", "outlet", "site", "location"),
    *_POSITION,
    Field(
        "demand",
        "load",
        "demands,quantity,qty,order quantity,order size,load,weight,volume",
        optional=False,
    ),
    Field(
        "service_minutes",
        "minutes",
        "service,service time,service duration,unloading time,drop time,stop time",
    ),
    PERIOD,
)

_DEMAND_WORD = re.compile(r"^(demand|quantity|qty)[\s_:.-]*|[\s_:.-]+(demand|quantity|qty)$", re.I)
_PERIOD_WORDS = {"spring", "summer", "autumn", "fall", "winter"}
_NUMBERED = re.compile(r"(period|month|week|quarter|day|year|[pqwt])?[\d q w]*\d")


def read_depots(grid: Grid, reading: ReadingContext) -> list[Depot]:
    table = _open(grid, DEPOT_FIELDS, reading)
    if any(count > MAX_DEPOTS + 5 for count, _ in enumerate(table.rows())):  # 5: notes, totals
        raise InputError(f"{grid.name}: has more depots than the limit of {MAX_DEPOTS}.")
    table.list_unused()
    return [
        depot
        for origin, values in table.records()
        for depot in _build(Depot, table, origin, values, reading)
    ]


def read_customers(grid: Grid, reading: ReadingContext) -> tuple[list[Customer], list[str]]:
    """The customers, and the periods' labels in order of appearance, empty periods included."""
    table = _open(grid, CUSTOMER_FIELDS, reading)
    wide = _add_period_columns(table)
    if not wide:
        table.require(["demand"])
    _refuse_too_many(table, wide)
    table.list_unused()
    customers: list[Customer] = []
    labels = dict.fromkeys(wide.values())
    for origin, values in table.records():
        demands = {key: values.pop(key) for key in wide if key in values}
        for key, demand in demands.items():
            row = values | {"demand": demand, "period": wide[key]}
            if demand is not None:
                customers += _build(Customer, table, origin, row, reading, key)
        if not wide:
            labels[values.get("period", "1")] = None
            if list(values) != ["period"]:  # a label alone is a period without customers
                customers += _build(Customer, table, origin, values, reading)
    if wide and (zero := next((row for row in customers if row.demand == 0), None)):
        warnings.warn(
            f"{zero.place}: a demand of 0 is still a visit. Leave the cell empty for none.",
            stacklevel=2,
        )
    spellings: dict[str, str] = {}
    for label in labels:
        if (first := spellings.setdefault(label.casefold(), label)) != label:
            reading.problems.add(
                f"{grid.name}: spell the periods {shown(first)} and {shown(label)} alike."
            )
    return customers, list(labels)


def _open(grid: Grid, fields: tuple[Field, ...], reading: ReadingContext) -> Table:
    table = Table(grid, fields, reading, _period_out_of_brackets)
    table.require(["id"])
    for pair in (("x", "y"), ("lat", "lon")):
        if any(key in table.columns for key in pair):
            table.require(pair)
    return table


def _period_out_of_brackets(header: str) -> str:
    """In "Demand (Jan)" the brackets hold a period, not a unit."""
    name, inside = split_brackets(header)
    is_period = _looks_like_period(inside) and not is_unit("load", " ".join(words(inside)))
    return f"{name} {inside}" if is_period and not _DEMAND_WORD.sub("", name) else header


def _build(
    kind: type[Kind],
    table: Table,
    origin: str,
    values: dict[str, Any],
    reading: ReadingContext,
    demand_key: str = "demand",
) -> Iterator[Kind]:
    """The row as a depot or a customer, or nothing if it has problems."""
    needed = [key for key in ("id", "demand", "period") if key in table.columns]
    faults = [(key, "is missing.") for key in needed if key not in values]
    if not faults:
        try:
            yield kind(**values, origin=origin)
        except InputError as error:
            prefix = len(f'{origin} (id "{values["id"]}"), ')
            faults = [problem[prefix:].partition(": ")[::2] for problem in error.problems]
    for key, cause in faults:
        column = demand_key if key == "demand" else key
        reading.problems.add(f"{table.place(origin, values, column)}: {cause}")


def _add_period_columns(table: Table) -> dict[str, str]:
    """Take up demand given as a column for each period. Returns the columns' keys and labels."""
    if "period" in table.columns:
        return {}
    named, bare = {}, {}
    for position, header in table.unused().items():
        name, unit = split_brackets(header)
        if (label := _DEMAND_WORD.sub("", name)) != name and label:
            named[position] = (label, unit)
        elif _looks_like_period(name):
            bare[position] = (name, unit)
        elif hint := suggestion(name, MONTHS, 0.85):
            raise InputError(
                f"{table.grid.name}: the column {shown(header)} is nearly a month.{hint}"
            )
    if "demand" in table.columns:
        if len(named) > 1:
            raise InputError(
                f"{table.grid.name}: has a column {shown(table.columns['demand'].header)} and "
                "columns of demand for each period. Keep one or the other."
            )
        return {}
    keys = {}
    for position, (label, unit) in (named or bare).items():
        if (key := f"demand in {label}") in keys:
            raise InputError(f"{table.grid.name}: period {shown(label)} has two columns.")
        table.add_column(position, Field(key, "load", blanks=("-", "–")), " ".join(words(unit)))
        keys[key] = label
    return keys


def _looks_like_period(header: str) -> bool:
    parts = words(header)
    named = any(month_number(word) or word in _PERIOD_WORDS for word in parts)
    return (named and len(parts) <= 3) or bool(_NUMBERED.fullmatch(" ".join(parts)))


def _refuse_too_many(table: Table, wide: dict[str, str]) -> None:
    """Count before anything is built, so that a huge table is refused at once."""
    counts: Counter[Any] = Counter(dict.fromkeys(wide.values(), 0))
    positions = [(table.columns[key].position, label) for key, label in wide.items()]
    period = table.columns.get("period")
    for _, cells in table.rows():
        if wide:
            labels = [label for position, label in positions if cells[position] != ""]
        else:
            labels = [str(cells[period.position]) if period else "1"]
        for label in labels:
            counts[label] += 1
            if counts[label] > MAX_CUSTOMERS_PER_PERIOD + 5:  # 5: notes, totals
                raise InputError(
                    f"{table.grid.name}: period {shown(label)} has more customers than the limit "
                    f"of {MAX_CUSTOMERS_PER_PERIOD:,}."
                )
        if len(counts) > MAX_PERIODS + 1:
            raise InputError(
                f"{table.grid.name}: has more periods than the limit of {MAX_PERIODS}."
            )
