"""A scenario's vehicle types, and what may serve each customer, as arrays."""

from collections.abc import Sequence

import numpy as np

from lrp_deap.kernels.matrices import pace
from lrp_deap.model.limits import search_limit
from lrp_deap.model.parts import Customer, Depot
from lrp_deap.model.scenario import Scenario

NO_HOME = -1
_LIMITS = ("capacity", "volume", "max_stops", "max_km", "max_hours")
_RATES = ("fixed_cost", "cost_per_km", "cost_per_hour", "co2_per_km", "co2_per_load_km")
TYPE = np.dtype(
    [(name, "f8") for name in (*_LIMITS, *_RATES, "pace")] + [("home", "i8"), ("count", "i8")]
)


def type_records(scenario: Scenario, most: int) -> np.ndarray:
    """A missing limit is infinite, and no count is above `most`."""
    homes = {depot.id: index for index, depot in enumerate(scenario.depots)}
    rows = [
        (
            *(search_limit(getattr(kind, name)) for name in _LIMITS),
            *(getattr(kind, name) for name in _RATES),
            pace(scenario, kind),
            NO_HOME if kind.depot is None else homes[kind.depot],
            min(kind.count or most, most),
        )
        for kind in scenario.fleet
    ]
    return np.array(rows, TYPE)


def windows(scenario: Scenario, sites: Sequence[Depot | Customer]) -> np.ndarray:
    """A row for each site, with its first and its last hour."""
    rows = [(first, search_limit(last)) for first, last in map(scenario.window, sites)]
    return np.array(rows).reshape(-1, 2)


def barred(scenario: Scenario, customers: Sequence[Customer]) -> tuple[np.ndarray, np.ndarray]:
    """Each customer's row in a table of flags, which has a column for each depot and then each
    type that may not serve it. Row 0 bars nothing."""
    rows: dict[object, int] = {((), ()): 0}
    table = [[False] * (len(scenario.depots) + len(scenario.fleet))]
    for customer in customers:
        if rows.setdefault((customer.depots, customer.vehicles), len(rows)) == len(table):
            table.append([not customer.allows_depot(depot.id) for depot in scenario.depots])
            table[-1] += [not customer.allows_vehicle(kind) for kind in scenario.fleet]
    return np.array([rows[c.depots, c.vehicles] for c in customers], np.int64), np.array(table)
