"""The vehicle types: the settings of `[vehicle]`, alone or as the defaults of a table's rows."""

from collections import defaultdict
from dataclasses import replace
from itertools import islice
from typing import Any

from lrp_deap.files.scenarios.columns import VEHICLES
from lrp_deap.files.scenarios.matching.vehicles import settle_vehicles
from lrp_deap.files.scenarios.plausibility.defaults import (
    says_not_diesel,
    warn_of_diesel,
    warn_of_single_vehicles,
    warn_of_unread_consumption,
)
from lrp_deap.files.scenarios.windows import window_minutes
from lrp_deap.files.tables.cells import says_yes
from lrp_deap.files.tables.context import ReadingContext
from lrp_deap.files.tables.grid import Grid
from lrp_deap.files.tables.leftovers import list_unused
from lrp_deap.files.tables.loads import measure_of
from lrp_deap.files.tables.table import Lacking, Table
from lrp_deap.model.errors import InputError
from lrp_deap.model.inspection import note_given
from lrp_deap.model.limits import MAX_VEHICLE_TYPES
from lrp_deap.model.notices import warn
from lrp_deap.model.vehicle import ELECTRIC_KEYS, FUEL_KEYS, PRICE_KEYS, Vehicle, both_kinds_of_co2

MOST_VEHICLES = 10_000  # in a list of single ones
_ENERGY_KEYS = (*FUEL_KEYS, *ELECTRIC_KEYS)
_SHIFT_KEYS = ("shift_start", "shift_end")


def read_fleet(
    name: str, settings: dict[str, Any], grid: Grid | None, reading: ReadingContext
) -> dict[str, Any]:
    """The scenario's argument `vehicle` or `vehicles`. `name` is that of the settings' file."""
    stated = {
        key.removeprefix("vehicle."): value
        for key, value in settings.items()
        if key.startswith("vehicle.")
    }
    fleet, problems = {}, reading.problems
    table = Table(grid, VEHICLES, reading) if grid else None
    if table and settle_vehicles(table.layout, "capacity" not in stated):
        stated = {"count": 1} | stated
    if table and table.layout.has("id") and not next(table.rows(), None):
        table = None  # a header alone, as in the template
    with problems.gathering(f"{name}, "):
        if not table and "capacity" not in stated and not problems.found:
            raise InputError("vehicle.capacity: is missing.")
        if table and (electric := [key for key in ELECTRIC_KEYS if key in stated]):
            raise InputError(
                f"vehicle.{electric[0]}: belongs in the rows of the electric vehicles."
            )
        for key, cause in _clashes(stated):
            raise InputError(f"vehicle.{key}: {cause}")
        fleet = {"vehicle": _vehicle({"capacity": 1, **stated})}
    capacity = table.columns.get("capacity") if table else None
    measure = capacity.measure if capacity else measure_of("", reading.units.first("load"))
    reading.loads = {measure} if measure else set()
    return {"vehicles": _read_types(table, stated, reading)} if table and fleet else fleet


def _read_types(table: Table, defaults: dict[str, Any], reading: ReadingContext) -> list[Vehicle]:
    needed = ["id"] if "capacity" in defaults else ["id", "capacity"]
    table.layout.require(needed)
    list_unused(table.layout)
    table.required = needed

    def lack_of(values: dict[str, Any]) -> Lacking | None:
        lacking = (key for key in needed if values.get(key) is None)
        return next(
            (Lacking(key, "an id" if key == "id" else "a capacity") for key in lacking), None
        )

    types, known, marked = [], len(reading.problems.found), {}
    for origin, values in islice(table.records(lack_of), MOST_VEHICLES + 1):
        # A word such as "unlimited" lifts a default limit; elsewhere a dash is an empty cell.
        own = {k: v for k, v in values.items() if v is not None or _may_be_none(k)}
        own |= zip(_SHIFT_KEYS, own.pop("window", None) or (), strict=False)
        if own.pop("available", None) is False:
            own["count"] = 0
        row = _inherited(defaults, own) | own
        note_given(f"vehicle {row.get('id')}.{key}" for key in own)
        states_co2 = any(own.get(key) is not None for key in _ENERGY_KEYS) or "co2_per_km" in row
        if not states_co2 and row.get("count") != 0 and (text := says_not_diesel(_said_of(table))):
            marked[row.get("id", origin)] = text
        faults = _clashes(own)
        try:
            types += [] if faults else [_vehicle(row)]
        except InputError as error:
            faults = error.by_field(f'vehicle "{row["id"]}", ')
        for key, cause in faults:
            place = table.place(origin, values, key) if key in table.columns else f"{origin}, {key}"
            reading.problems.add(f"{place}: {cause}")
    if not types and len(reading.problems.found) == known:
        raise InputError(f"{table.grid.name}: has no rows. Add a type, or remove the table.")
    warn_of_diesel(table.grid.name, marked)
    if not table.columns.keys() & {*_ENERGY_KEYS, "co2_per_km"} and "fuel_full" not in defaults:
        warn_of_unread_consumption(table.layout)
    if len({replace(own, id="any") for own in types}) == len(types):  # else all checks will say so
        warn_of_single_vehicles(table.layout, [own.name for own in types if own.count is None])
    if len(types) > MOST_VEHICLES:
        raise InputError(f"{table.grid.name}: has more rows than the limit of {MOST_VEHICLES:,}.")
    return _as_types(types, table.grid.name) if len(types) > MAX_VEHICLE_TYPES else types


def _as_types(vehicles: list[Vehicle], place: str) -> list[Vehicle]:
    """Make one type of the vehicles that differ only in their ids. It has the first one's."""
    alike = defaultdict(list)
    for vehicle in vehicles:
        alike[replace(vehicle, id="any", count=None, owned=0)].append(vehicle)
    if len(alike) > MAX_VEHICLE_TYPES:
        raise InputError(
            f"{place}: has {len(alike):,} different kinds of vehicle, which is more than the limit "
            f"of {MAX_VEHICLE_TYPES} types. Ignore a column in which they differ but slightly."
        )
    warn(
        f"{place}: its {len(vehicles):,} rows were read as {len(alike):,} types, as equal rows "
        "count as one. Each has the id of its first row."
    )
    return [
        replace(
            own[0],
            count=None if any(k.count is None for k in own) else sum(k.count or 0 for k in own),
            owned=sum(vehicle.owned for vehicle in own),
        )
        for own in alike.values()
    ]


def _vehicle(values: dict[str, Any]) -> Vehicle:
    first, last = window_minutes(values.get("shift_start"), values.get("shift_end"), None)
    others = {key: value for key, value in values.items() if key not in _SHIFT_KEYS}
    return Vehicle(**others, shift_start_minutes=first, shift_end_minutes=last)


def _said_of(table: Table) -> list[Any]:
    """Give the last row's cells, and the headers under which it says yes."""
    pairs = zip(table.layout.heading.typed, table.cells, strict=False)
    return [*table.cells, *(header for header, cell in pairs if says_yes(cell))]


def _may_be_none(key: str) -> bool:
    return key in _SHIFT_KEYS or (key != "co2_per_km" and getattr(Vehicle, key, 0) is None)


def _clashes(values: dict[str, Any]) -> list[tuple[str, str]]:
    """Give the field and the cause, if CO2 is stated both for a km and through energy."""
    given = [key for key in _ENERGY_KEYS if values.get(key) is not None]
    given += [key for key in PRICE_KEYS if values.get(key)]
    flat = values.get("co2_per_km") is not None
    return [("co2_per_km", both_kinds_of_co2(given[0]))] if given and flat else []


def _inherited(defaults: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """Give the defaults, less the way of stating CO2 that a row has decided against."""
    dropped: tuple[str, ...] = ()
    if own.get("co2_per_km") is not None:
        dropped = (*_ENERGY_KEYS, *PRICE_KEYS)
    elif any(own.get(key) is not None for key in _ENERGY_KEYS):
        dropped = ("co2_per_km",)
    return {key: value for key, value in defaults.items() if key not in dropped}
