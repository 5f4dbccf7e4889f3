"""The public benchmark formats. Each is one period, with depots D1… and customers 1…."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from vrplib.parse import parse_solomon, parse_vrplib

from lrp_deap.files.problems import shown
from lrp_deap.files.text import parse_json
from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_CUSTOMERS_PER_PERIOD, MAX_DEPOTS
from lrp_deap.model.parts import Customer, Depot, Vehicle
from lrp_deap.model.roads import RoadMatrix
from lrp_deap.model.scenario import Scenario

# Prodhon's own note says that these are truncated, but the published records are rounded up.
_HUNDREDTHS_UP: dict[str, Any] = {"detour": 100, "rounding": "up"}
_EDGE_TYPES: dict[str, dict[str, Any]] = {
    "EUC_2D": {"rounding": "nearest"},
    "CEIL_2D": {"rounding": "up"},
    "FLOOR_2D": {"rounding": "down"},
    "EXACT_2D": {"rounding": "nearest", "detour": 1000},
    "EXPLICIT": {},
}
_VRPLIB_KEYS = {
    *("name", "comment", "type", "dimension", "capacity", "distance", "service_time", "demand"),
    *("edge_weight", "edge_weight_type", "edge_weight_format", "node_coord", "node_coord_type"),
    *("display_data_type", "display_data", "depot"),
}


def read_prodhon(path: Path, text: str) -> Scenario:
    lines = (
        (number, match[0].split())
        for number, match in enumerate(re.finditer(r"[^\n]*\n?", text), 1)
        if match[0].strip()
    )

    def take(count: int, what: str, width: int = 1) -> list[Any]:
        rows = []
        for number, cells in islice(lines, count):
            try:
                values = [float(cells[k]) for k in range(width)]
            except (ValueError, IndexError):
                found = shown(" ".join(cells))
                raise InputError(f"line {number}: {found} is not {what}.") from None
            rows.append(values if width > 1 else values[0])
        if len(rows) < count:
            raise InputError(f"the file ends where {what} should be. Is it cut off?")
        return rows

    with _reading(path, "Prodhon"):
        customers, depots = map(int, take(2, "a count"))
        _refuse_too_many(customers, depots)
        depot_places = take(depots, "a depot's x and y", 2)
        places = take(customers, "a customer's x and y", 2)
        (capacity,) = take(1, "the vehicle's capacity")
        capacities, demands = take(depots, "a depot's capacity"), take(customers, "a demand")
        costs = take(depots, "a depot's cost")
        (fixed_cost,), (real,) = take(1, "a route's cost"), take(1, "the last value, 0 or 1")
        if real not in (0, 1) or next(lines, None):
            raise InputError(
                "the file should end with 0 or 1 after a route's cost. Check its counts."
            )
        return Scenario(
            name=path.stem,
            depots=_depots(depot_places, cost=costs, capacity=capacities),
            customers=_customers(places, demand=demands),
            vehicle=Vehicle(capacity=capacity, fixed_cost=fixed_cost),
            **({} if real else _HUNDREDTHS_UP),
        )


def read_schneider(path: Path, text: str) -> Scenario:
    with _reading(path, "Schneider"):
        _refuse_too_many(text.count('"demand"'), text.count('"costs"'))
    content = parse_json(text, path.name)
    with _reading(path, "Schneider"):
        depots, customers = content["depots"], content["customers"]
        return Scenario(
            name=path.stem,
            depots=_depots(
                [(row["x"], row["y"]) for row in depots],
                cost=[row["costs"] for row in depots],
                capacity=[row["capacity"] for row in depots],
            ),
            customers=_customers(
                [(row["x"], row["y"]) for row in customers],
                demand=[row["demand"] for row in customers],
            ),
            vehicle=Vehicle(
                capacity=content["vehicle_capacity"], fixed_cost=content["vehicle_costs"]
            ),
            **_HUNDREDTHS_UP,
        )


def read_vrplib(path: Path, text: str) -> Scenario:
    with _reading(path, "VRPLIB"):
        stated = re.search(r"DIMENSION\s*:\s*(\d+)", text)
        _refuse_too_many(int(stated[1]) - MAX_DEPOTS if stated else 0, 1)
        if "EDGE_WEIGHT_SECTION" not in text:
            _refuse_too_many(text.count("\n") // 20, 1)
        content: dict[str, Any] = parse_vrplib(text, compute_edge_weights=False)
        size, edge_type = content["dimension"], content["edge_weight_type"]
        if edge_type not in _EDGE_TYPES:
            raise InputError(
                f"EDGE_WEIGHT_TYPE {edge_type} is not one of {', '.join(_EDGE_TYPES)}."
            )
        places = content.get("node_coord", [(None, None)] * size)
        service = content.get("service_time", 0)
        service = [service] * size if np.isscalar(service) else service
        for name, rows in (
            ("NODE_COORD", places),
            ("DEMAND", content["demand"]),
            ("SERVICE_TIME", service),
        ):
            if len(rows) != size:
                raise InputError(f"{name}_SECTION has {len(rows)} of {size} rows. Is it cut off?")
        homes = content["depot"].tolist()
        others = sorted(set(range(size)) - set(homes))
        depots = _depots([places[node] for node in homes])
        customers = _customers(
            [places[node] for node in others],
            demand=[content["demand"][node] for node in others],
            service_minutes=[service[node] for node in others],
        )
        roads = None
        if edge_type == "EXPLICIT":
            km = np.reshape(content["edge_weight"], (size, size))[
                np.ix_(homes + others, homes + others)
            ]
            roads = RoadMatrix([site.id for site in (*depots, *customers)], km)
        if ignored := sorted(content.keys() - _VRPLIB_KEYS):
            warnings.warn(f"{path.name}: ignored {', '.join(ignored).upper()}.", stacklevel=2)
        # At the default 60 km/h a unit of distance is a minute, as DISTANCE assumes.
        max_hours = content["distance"] / 60 if "distance" in content else None
        vehicle = Vehicle(capacity=content["capacity"], max_hours=max_hours)
        return Scenario(
            name=path.stem, depots=depots, customers=customers, vehicle=vehicle, distances=roads,
            **_EDGE_TYPES[edge_type],
        )  # fmt: skip


def read_solomon(path: Path, text: str) -> Scenario:
    with _reading(path, "Solomon"):
        _refuse_too_many(text.count("\n") // 2, 1)
        # vrplib checks the header, but reads any cell that is not a whole number as -1.
        lines = [line for line in text.splitlines() if line.strip()]
        capacity = parse_solomon("\n".join([*lines[:6], *["0 0 0 0 0 0 0"] * 2]))["capacity"]
        rows = []
        for line in lines[6:]:
            if not re.fullmatch(r"(\s*-?\d+(\.\d*)?\b){7}\s*", line) or len(line.split()) != 7:
                raise InputError(
                    f"the row {shown(line.strip())} is not seven numbers. Is it cut off?"
                )
            rows.append([float(cell) for cell in line.split()])
        scenario = Scenario(
            name=path.stem,
            depots=_depots([rows[0][1:3]]),
            customers=_customers(
                [row[1:3] for row in rows[1:]],
                demand=[row[3] for row in rows[1:]],
                service_minutes=[row[6] for row in rows[1:]],
            ),
            vehicle=Vehicle(capacity=capacity),
        )
    warnings.warn(f"{path.name}: its time windows are ignored.", stacklevel=2)
    return scenario


def _depots(places: Sequence[Any], **columns: Sequence[Any]) -> list[Depot]:
    return [Depot(f"D{number}", **row) for number, row in _rows(places, columns)]


def _customers(places: Sequence[Any], **columns: Sequence[Any]) -> list[Customer]:
    return [Customer(str(number), **row) for number, row in _rows(places, columns)]


def _rows(places: Sequence[Any], columns: dict[str, Sequence[Any]]) -> Iterator[tuple[int, Any]]:
    for index, (x, y) in enumerate(places):
        yield index + 1, {"x": x, "y": y} | {key: cells[index] for key, cells in columns.items()}


def _refuse_too_many(customers: int, depots: int) -> None:
    if customers > MAX_CUSTOMERS_PER_PERIOD or depots > MAX_DEPOTS:
        raise InputError(
            f"it is above the limits of {MAX_CUSTOMERS_PER_PERIOD:,} customers and "
            f"{MAX_DEPOTS} depots."
        )


@contextmanager
def _reading(path: Path, kind: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(*(f"{path.name}, {problem}" for problem in error.problems)) from None
    except KeyError as error:
        raise InputError(
            f"{path.name}: {error} is missing from this {kind} file. Is it cut off?"
        ) from None
    except (
        ValueError,
        TypeError,
        IndexError,
        RuntimeError,
        OverflowError,
        AttributeError,
    ) as error:
        raise InputError(
            f"{path.name}: not a valid {kind} file ({error}). Is it cut off?"
        ) from None
