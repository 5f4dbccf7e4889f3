"""The fleet of a VRPLIB file. Like vehicles that follow each other are one type: V1, V2, ….

That keeps their order, by which a solution says which vehicle runs a route.
"""

from itertools import groupby
from typing import Any

import numpy as np

from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_CUSTOMERS_PER_PERIOD
from lrp_deap.model.vehicle import Vehicle

# Each has one value for all vehicles, or a row for each.
_COLUMNS = {
    "capacity": "capacity",
    "vehicles_fixed_cost": "fixed_cost",
    "vehicles_unit_distance_cost": "cost_per_km",
    "vehicles_max_distance": "max_km",
    "vehicles_max_duration": "max_hours",
    "distance": "max_hours",
    "vehicles_depot": "depot",
    "returns": "returns",
    "vehicles_allowed_clients": "allowed",
}
FLEET_KEYS = ("vehicles", *(key for key in _COLUMNS if key != "returns"))  # the TYPE says that


def read_fleet(
    content: dict[str, Any], homes: list[int], others: list[int], scale: float
) -> tuple[dict[str, Any], list[list[str]]]:
    """The scenario's `vehicle` or `vehicles`, and each customer's permitted types.

    `homes` and `others` are the depots' and the customers' numbers in the file.
    """
    rows = [_in_our_terms(row, homes, scale) for row in _rows(content)]
    alike_rows = [(row, len(list(alike))) for row, alike in groupby(rows)]
    if len(alike_rows) == 1 and "allowed" not in rows[0]:
        count = content.get("vehicles", len(rows) if len(rows) > 1 else None)
        return {"vehicle": Vehicle(**rows[0], count=count)}, [[] for _ in others]
    allowed = {f"V{k}": row.pop("allowed", None) for k, (row, _) in enumerate(alike_rows, 1)}
    types = [
        Vehicle(name, **row, count=n) for name, (row, n) in zip(allowed, alike_rows, strict=True)
    ]
    permitted = []
    for node in others:
        own = [name for name, nodes in allowed.items() if nodes is None or node in nodes]
        if not own:
            raise InputError(f"VEHICLES_ALLOWED_CLIENTS_SECTION: no vehicle may serve node {node}.")
        permitted.append(own if len(own) < len(types) else [])
    return {"vehicles": types}, permitted


def _rows(content: dict[str, Any]) -> list[dict[str, Any]]:
    """One for each vehicle, or one for all."""
    given = {key: content[key] for key in _COLUMNS if key in content}
    sections = {key: values for key, values in given.items() if not np.isscalar(values)}
    count = content.get("vehicles", max(map(len, sections.values()))) if sections else 1
    for key, values in sections.items():
        if len(values) != count or count > 10 * MAX_CUSTOMERS_PER_PERIOD:
            raise InputError(f"{key.upper()}_SECTION has {len(values)} rows for {count} vehicles.")
    return [given | {key: values[k] for key, values in sections.items()} for k in range(count)]


def _in_our_terms(given: dict[str, Any], homes: list[int], scale: float) -> dict[str, Any]:
    row: dict[str, Any] = {}
    for key, value in given.items():
        name = _COLUMNS[key]
        if name == "allowed":
            value = frozenset(np.ravel(value).tolist())
        elif name == "depot":
            if value not in homes:
                raise InputError(f"VEHICLES_DEPOT_SECTION: node {value} is not a depot.")
            value = f"D{homes.index(value) + 1}"
        elif name == "max_hours":
            value = min(value * scale / 60, row.get(name, np.inf))
        elif name in ("max_km", "fixed_cost"):
            value = value * scale
        row[name] = value
    return row
