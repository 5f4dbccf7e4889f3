"""Road distances and durations by id, from a table of any layout."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any

import numpy as np

from lrp_deap.files.problems import listed, shown
from lrp_deap.files.scenarios.roads.fields import (
    NO_ROAD,
    ROAD_ROLES,
    VALUES,
    RoadLayout,
    other_role,
)
from lrp_deap.files.scenarios.roads.pairs import WIDEST, Pairs, id_columns, names_ends
from lrp_deap.files.scenarios.roads.squares import BareSquare, Square, unlabelled_size
from lrp_deap.files.tables.context import ReadingContext
from lrp_deap.files.tables.grid import Grid
from lrp_deap.files.tables.heading import top_rows
from lrp_deap.files.tables.ids import Ids
from lrp_deap.files.tables.units import FACTORS
from lrp_deap.model.errors import InputError
from lrp_deap.model.inspection import ColumnRead, TableRead, note_table
from lrp_deap.model.notices import warn
from lrp_deap.model.roads import RoadMatrix
from lrp_deap.model.vehicle import Vehicle
from lrp_deap.progress import counted

SKIPPED = ContextVar("skipped", default=False)


@contextmanager
def skipping_roads(skipped: bool = True) -> Iterator[None]:
    """For a scenario whose roads are about to be fetched: its tables may be stale or missing."""
    token = SKIPPED.set(skipped)
    try:
        yield
    finally:
        SKIPPED.reset(token)


def read_roads(
    grids: Mapping[str, Grid | None],
    as_listed: Sequence[str],
    ids: Sequence[str],
    sources: Sequence[str],
    settings: Mapping[str, Any],
    reading: ReadingContext,
) -> dict[str, RoadMatrix]:
    """The matrices between `ids`, by role. `as_listed` has those in the order of their tables.

    A matrix also has those of the `sources` that its table has.
    """
    matrices, sources = {}, [name for name in dict.fromkeys(sources) if name not in ids]
    for role in ROAD_ROLES:
        with reading.problems.gathering():
            if grid := grids.get(role):
                shared = bool((other := grids.get(other_role(role))) and other.name == grid.name)
                layout = _layout(grid, role, as_listed, sources, shared, reading)
                _settle_unit(layout, grid, role, settings, reading)
                values = _values(layout, grid, role, ids, sources, reading)
                values = _fill_gaps(grid, values, ids, settings.get("symmetric"), reading)
                matrices[role] = RoadMatrix(
                    [*ids, *(s for s in sources if s in layout.seen)], values
                )
                layout.list_unused()
                if not isinstance(layout, Pairs):
                    note_table(partial(_described, grid, role, layout.unit, matrices[role]))
                if shared and not isinstance(layout, Pairs):
                    warn(f"{grid.name}: the same numbers are read as km and as minutes.")
    return matrices


def km_of_durations(durations: RoadMatrix, vehicle: Vehicle, place: str) -> RoadMatrix:
    """Give the km for sites that have neither positions nor distances."""
    warn(
        f"{place}: there are neither distances nor positions for all sites, so km are the "
        f"durations at {vehicle.speed_kmh:g} km/h. The CO2, and any cost for each km, rest on that "
        "speed."
    )
    return RoadMatrix(durations.ids, durations.values * (vehicle.speed_kmh / 60))


def _described(grid: Grid, role: str, unit: str, roads: RoadMatrix) -> TableRead:
    own = VALUES[role].kind
    values = tuple(f"{value:g} {own}" for value in roads.values[0, 1:4])
    unit = f"{unit}, converted to {own}" if FACTORS[own].get(unit, 1) != 1 else unit or own
    column = ColumnRead(f"from {roads.ids[0]}", VALUES[role].key, unit, values)
    return TableRead(grid.name, f"{role}, as a square table", len(roads.ids), (column,))


def _layout(
    grid: Grid,
    role: str,
    names: Sequence[str],
    sources: Sequence[str],
    shared: bool,
    reading: ReadingContext,
) -> RoadLayout:
    ids = Ids([*names, *sources])
    if role in reading.choices or names_ends(grid, ids):
        return Pairs(grid, role, ids, reading, True, shared)
    square = Square(grid, role, ids, reading)
    if all(name in square.seen for name in names):
        return square
    for in_order in dict.fromkeys([(*names,), (*names, *sources)]):
        if (bare := BareSquare(grid, role, in_order, reading)).seen:
            return bare
    if (size := unlabelled_size(grid)) and size != len(names):
        raise InputError(
            f"{grid.name}: has no ids, and is {size:,} by {size:,}, but the depots and the "
            f"customers are {len(names):,} places. Add the ids along its top and side, or give one "
            "row and one column to each place. A depot stands only once."
        )
    narrow = all(len(cells) <= WIDEST for _, cells in top_rows(grid))
    if narrow and len(id_columns(grid, ids)) > 1 and 2 * len(square.seen) <= len(names):
        return Pairs(grid, role, ids, reading, False, shared)
    if len(square.seen) > 1 or (square.seen and len(names) == 2):
        return square
    rows, first = sum(1 for _ in grid.rows()), top_rows(grid)[0][1]
    raise InputError(
        f"{grid.name}: the table is not understood. It has {rows:,} rows, the first with "
        f"{listed(first, 5)}. Give a square table with the {len(names):,} ids, such as "
        f"{listed(names[:2])}, along its top and side; or the columns from, to and "
        f"{VALUES[role].key}, which the setting columns.{role} can name."
    )


def _settle_unit(
    layout: RoadLayout, grid: Grid, role: str, settings: Mapping[str, Any], reading: ReadingContext
) -> None:
    field = VALUES[role]
    if unit := settings.get(setting := f"{field.key}_unit"):
        if layout.unit and layout.factor != FACTORS[field.kind][unit]:
            raise InputError(f'{grid.name}: is in "{layout.unit}", but {setting} is "{unit}".')
        layout.unit, layout.factor = unit, FACTORS[field.kind][unit]
        if isinstance(layout, Pairs):
            layout.show_unit()
    reading.stated.update([field.key] if layout.unit else ())


def _values(
    layout: RoadLayout,
    grid: Grid,
    role: str,
    ids: Sequence[str],
    sources: Sequence[str],
    reading: ReadingContext,
) -> np.ndarray:
    """With nan for the pairs that have no value."""
    numbers, kind = reading.numbers(grid), VALUES[role].kind
    count = 0
    for *_, cell in counted(layout.entries(), f"Looking over {grid.name}", len(ids) ** 2):
        numbers.observe(cell, kind, role)
        count += 1
    if not layout.seen:
        raise InputError(
            f"{grid.name}: no row has two of the ids, such as {listed(ids[:3])}. "
            f"Spell them alike in all tables, or name other columns in columns.{role}."
        )
    if missing := [name for name in ids if name not in layout.seen]:
        raise InputError(
            *(f"{grid.name}: the id {shown(n)} is missing, or spelt otherwise." for n in missing)
        )
    ids = [*ids, *(name for name in sources if name in layout.seen)]
    values = np.full((len(ids), len(ids)), np.nan)
    rows = {name: row for row, name in enumerate(ids)}
    for number, start, end, cell in counted(layout.entries(), f"Reading {grid.name}", count):
        if cell == "":
            continue
        try:
            no_road = str(cell).lower() in NO_ROAD
            value = np.inf if no_road else numbers.read(cell, kind, role, layout.factor)
            if value < 0:
                raise InputError(f'{value:g} is negative. For no road, write "unreachable".')
            if (earlier := values.item(rows[start], rows[end])) == earlier and earlier != value:
                raise InputError(f"is given twice, as {earlier:g} and as {value:g}.")
            values[rows[start], rows[end]] = value
        except InputError as error:
            pair = f"from {shown(start)} to {shown(end)}"
            reading.problems.add(f"{grid.place(number)}, {pair}: {error}")
    np.fill_diagonal(values, 0)
    return values


def _fill_gaps(
    grid: Grid,
    values: np.ndarray,
    ids: Sequence[str],
    symmetric: bool | None,
    reading: ReadingContext,
) -> np.ndarray:
    if symmetric:
        values = np.where(np.isnan(values), values.T, values)
    # A source needs only the roads to its depots, and the scenario checks those.
    gaps = np.isnan(values[: len(ids), : len(ids)])
    if gaps.any() and not reading.problems.found:
        start, end = (shown(ids[k]) for k in divmod(int(gaps.argmax()), len(ids)))
        if symmetric is None and (gaps | gaps.T).sum() == len(ids) * (len(ids) - 1):
            raise InputError(
                f"{grid.name}: no pair is given both ways (none from {start} to {end}). If the way "
                "back is the same, give the setting symmetric as true; if there is none, as false."
            )
        warn(
            f"{grid.name}: {gaps.sum():,} pairs have no value and count as unreachable, such as "
            f"from {start} to {end}."
        )
    values[np.isnan(values)] = np.inf
    return values
