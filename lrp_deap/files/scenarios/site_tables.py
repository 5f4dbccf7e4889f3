"""The tables of depots and of customers."""

import re
import warnings
from collections import Counter
from collections.abc import Iterator
from typing import Any, TypeVar

from lrp_deap.files.problems import shown, suggestion
from lrp_deap.files.scenarios.columns import CUSTOMER_FIELDS, DASHES, DEMAND, DEPOT_FIELDS
from lrp_deap.files.tables.grid import Grid
from lrp_deap.files.tables.headers import Field, split_brackets, words
from lrp_deap.files.tables.table import ReadingContext, Table
from lrp_deap.files.tables.units import is_unit
from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_CUSTOMERS_PER_PERIOD, MAX_DEPOTS, MAX_PERIODS
from lrp_deap.model.parts import Customer, Depot
from lrp_deap.model.periods import MONTHS, month_number

Kind = TypeVar("Kind", Customer, Depot)


_DEMAND_WORD = re.compile(r"^(demand|quantity|qty)[\s_:.-]*|[\s_:.-]+(demand|quantity|qty)$", re.I)
_VOLUME_WORD = re.compile(r"^volume[\s_:.-]*|[\s_:.-]+volume$", re.I)
_WINDOW_ENDS = {"earliest", "latest", "opens", "closes"}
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
    volumes = _add_period_volumes(table, wide) if reading.format > 1 else {}
    if not wide:
        if "demand" not in table.columns and (volume := table.columns.pop("volume", None)):
            table.add_column(volume.position, DEMAND, volume.unit)
        table.require(["demand"])
    _refuse_too_many(table, wide)
    table.list_unused()
    customers: list[Customer] = []
    labels = dict.fromkeys(wide.values())
    for origin, values in table.records():
        demands = {key: values.pop(key) for key in wide if key in values}
        sizes = {label: values.pop(key, None) for key, label in volumes.items()}
        for key, demand in demands.items():
            row = values | {"demand": demand, "period": wide[key]}
            row |= {"volume": size} if (size := sizes.get(wide[key])) is not None else {}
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
    if "window" in table.columns and table.columns.keys() & _WINDOW_ENDS:
        header = shown(table.columns["window"].header)
        raise InputError(f"{grid.name}: has {header} and a column for one of its ends. Keep one.")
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
            yield kind(**_arguments(kind, values), origin=origin)
        except InputError as error:
            prefix = len(f'{origin} (id "{values["id"]}"), ')
            faults = [problem[prefix:].partition(": ")[::2] for problem in error.problems]
    for key, cause in faults:
        column = demand_key if key == "demand" else key
        if (end := key.removesuffix("_minutes")) in _WINDOW_ENDS:
            column = end if end in table.columns else "window"
        elif column not in table.columns:
            column = demand_key.replace("demand", key, 1)
        reading.problems.add(f"{table.place(origin, values, column)}: {cause}")


def _arguments(kind: type[Kind], values: dict[str, Any]) -> dict[str, Any]:
    """A row's values under the model's names."""
    given = {key: value for key, value in values.items() if value is not None}
    if "window" in given:
        ends = ("opens", "closes") if kind is Depot else ("earliest", "latest")
        given |= zip(ends, given.pop("window"), strict=True)
    return {f"{key}_minutes" if key in _WINDOW_ENDS else key: v for key, v in given.items()}


def _add_period_volumes(table: Table, wide: dict[str, str]) -> dict[str, str]:
    """Take up a column of volume beside each period's demand. Returns their keys and labels."""
    keys = {}
    for position, header in table.unused().items():
        name, unit = split_brackets(header)
        if (label := _VOLUME_WORD.sub("", name)) != name and label in wide.values():
            keys[key := f"volume in {label}"] = label
            table.add_column(position, Field(key, "volume", blanks=DASHES), " ".join(words(unit)))
    return keys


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
