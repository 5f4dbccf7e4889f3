"""A scenario's sites, depots and vehicle types, as the records that kernels read."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lrp_deap.kernels.matrices import pace
from lrp_deap.model.limits import search_limit
from lrp_deap.model.parts import Customer, Depot
from lrp_deap.model.rules import Form, form_of
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.vehicle import Vehicle

NO_HOME = -1
MASKED_TYPES = 63  # so many vehicle types have a bit in `forbidden_types`

# A depot or a customer, as a route visits it. Times are in hours. Here and below, upper limits
# include the slack of `search_limit`.
SITE = np.dtype(
    [
        ("demand", "f8"),
        ("volume", "f8"),
        ("service_hours", "f8"),
        ("earliest", "f8"),
        ("latest", "f8"),
        ("location", "u4"),  # its row and column in the matrices
        ("stack", "u4"),  # left for `neighbours.find_stacks` to fill
        ("forbidden_row", "i8"),  # in the table that `site_records` returns
        ("forbidden_types", "i8"),  # the vehicle types of that row again, as bits
    ]
)

# With the working day's rules, `demand` is the throughput, which is all that a depot sees. The
# day's records begin with fields of their own, or numba would take them for subtypes of the others.
DAY_SITE = np.dtype(
    [
        ("may_go_by_carrier", "i8"),
        *SITE.descr,
        ("delivery", "f8"),
        ("pickup", "f8"),
        ("carrier", "f8", 3),  # the objectives if the carrier takes it
    ]
)

_DEPOT_FLAGS = ("open_at_start", "must_open", "must_close")
DEPOT = np.dtype(
    [(name, "f8") for name in ("capacity", "max_routes", "opening_cost", "closing_cost")]
    + [(name, "?") for name in _DEPOT_FLAGS],
    align=True,
)

_LIMITS = ("capacity", "volume", "max_stops", "max_km", "max_hours")
VEHICLE_TYPE = np.dtype(
    [
        *((name, "f8") for name in _LIMITS),  # infinite where there is none
        ("pace", "f8"),  # the hours for a unit of the travel matrix
        ("home", "i8"),  # the only depot that it may leave from, or `NO_HOME`
        ("count", "i8"),
        ("forbidden_column", "i8"),
        ("ownership_cost", "f8"),  # 0 if all that may run are owned
        ("owned", "i8"),
    ]
)
_DAY_KEYS = ("max_trips", "reload_hours", "shift_start", "shift_end")
DAY_VEHICLE_TYPE = np.dtype(
    [*((name, "f8") for name in _DAY_KEYS), *VEHICLE_TYPE.descr, ("returns", "?")], align=True
)


def type_records(scenario: Scenario, most: int) -> np.ndarray:
    """Make a `VEHICLE_TYPE` for each type. No count is above `most`."""
    fleet, homes = scenario.fleet, {d.id: index for index, d in enumerate(scenario.depots)}
    columns = {name: [search_limit(getattr(v, name)) for v in fleet] for name in _LIMITS} | {
        "pace": [pace(scenario, vehicle) for vehicle in fleet],
        "home": [NO_HOME if v.depot is None else homes[v.depot] for v in fleet],
        "count": [most if v.count is None else min(v.count, most) for v in fleet],
        "ownership_cost": [v.ownership_cost * _exceeds_owned(v) for v in fleet],
        "owned": [vehicle.owned for vehicle in fleet],
        "forbidden_column": [len(homes) + index for index in range(len(fleet))],
    }
    if form_of(scenario) < Form.DAY:
        return _records(VEHICLE_TYPE, len(fleet), columns)
    columns |= {
        "max_trips": [vehicle.max_trips for vehicle in fleet],
        "reload_hours": [vehicle.reload_minutes / 60 for vehicle in fleet],
        "shift_start": [vehicle.shift[0] for vehicle in fleet],
        "shift_end": [search_limit(vehicle.shift[1]) for vehicle in fleet],
        "returns": [vehicle.returns for vehicle in fleet],
    }
    return _records(DAY_VEHICLE_TYPE, len(fleet), columns)


def column_of(records: np.ndarray, name: str, otherwise: Any) -> np.ndarray:
    """Give a field that only the working day's records have, or what stands for it in others."""
    known = name in (records.dtype.names or ())
    return records[name] if known else np.broadcast_to(otherwise, records.shape)


def daily_capacities(fleet: np.ndarray) -> np.ndarray:
    """Give what one vehicle of each type can deliver in all its trips."""
    return fleet["capacity"] * column_of(fleet, "max_trips", 1)


def _exceeds_owned(vehicle: Vehicle) -> bool:
    """Say whether more of a type may run than the firm owns."""
    return vehicle.count is None or vehicle.count > vehicle.owned


def depot_records(depots: Sequence[Depot]) -> np.ndarray:
    """Make a `DEPOT` for each depot."""
    columns = {name: [getattr(depot, name) for depot in depots] for name in DEPOT.names or ()}
    columns["capacity"] = [search_limit(depot.capacity) for depot in depots]
    columns["max_routes"] = [np.inf if d.max_routes is None else d.max_routes for d in depots]
    return _records(DEPOT, len(depots), columns)


def site_records(
    scenario: Scenario, customers: Sequence[Customer], locations: Sequence[int]
) -> tuple[np.ndarray, np.ndarray]:
    """Make a `SITE` for each depot and then each customer, and the table of what they forbid.

    That table has a column of flags for each depot and then each type. Row 0 forbids nothing.
    """
    depots = len(scenario.depots)
    sites = np.zeros(depots + len(customers), DAY_SITE if form_of(scenario) is Form.DAY else SITE)
    sites["location"] = [*range(depots), *locations]
    windows = [*map(scenario.window, scenario.depots), *map(scenario.window, customers)]
    sites["earliest"] = [first for first, _ in windows]
    sites["latest"] = [search_limit(last) for _, last in windows]
    orders = sites[depots:]
    orders["demand"] = [customer.throughput for customer in customers]
    if sites.dtype == DAY_SITE:
        orders["delivery"] = [customer.demand for customer in customers]
        orders["pickup"] = [customer.pickup for customer in customers]
    if scenario.carrier and customers:
        orders["carrier"] = list(map(scenario.carrier.objectives, customers))
        orders["may_go_by_carrier"] = list(map(scenario.may_go_by_carrier, customers))
    orders["volume"] = [customer.volume for customer in customers]
    orders["service_hours"] = [scenario.service_minutes_of(customer) / 60 for customer in customers]
    orders["forbidden_row"], table = _forbidden(scenario, customers)
    masked = table[:, depots : depots + MASKED_TYPES]
    sites["forbidden_types"] = (masked @ (1 << np.arange(masked.shape[1])))[sites["forbidden_row"]]
    return sites, table


def has_windows(sites: np.ndarray) -> bool:
    """Say whether a vehicle could ever be early or late at one of these sites."""
    return bool(np.ptp(sites["earliest"]) > 0 or np.isfinite(sites["latest"]).any())


def _forbidden(scenario: Scenario, customers: Sequence[Customer]) -> tuple[list[int], np.ndarray]:
    def rules(customer: Customer) -> object:
        return (
            type(customer),
            customer.depots,
            customer.vehicles,
            open_routes and customer.pickup > 0,
            has_radius and scenario.too_far_from(customer),
        )

    open_routes = not all(vehicle.returns for vehicle in scenario.fleet)
    has_radius = any(depot.radius_km for depot in scenario.depots)
    rows: dict[object, int] = {(Customer, (), (), False, has_radius and frozenset()): 0}
    table = [[False] * (len(scenario.depots) + len(scenario.fleet))]
    for customer in customers:
        if rows.setdefault(rules(customer), len(table)) == len(table):
            table.append([not scenario.may_serve(depot, customer) for depot in scenario.depots])
            table[-1] += [not customer.allows_vehicle(vehicle) for vehicle in scenario.fleet]
    return [rows[rules(customer)] for customer in customers], np.array(table)


def _records(dtype: np.dtype, count: int, columns: Mapping[str, Any]) -> np.ndarray:
    records = np.zeros(count, dtype)
    for name, values in columns.items():
        records[name] = values
    return records
