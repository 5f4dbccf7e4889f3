"""The VRPLIB format."""

import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from vrplib.parse import parse_vrplib

from lrp_deap.files.scenarios.benchmarks.parts import (
    make_customers,
    make_depots,
    reading,
    refuse_too_many,
    window_columns,
)
from lrp_deap.files.scenarios.benchmarks.vrplib_fleet import FLEET_KEYS, read_fleet
from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_DEPOTS
from lrp_deap.model.roads import RoadMatrix
from lrp_deap.model.scenario import Scenario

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


def read_vrplib(path: Path, text: str, ignore_windows: bool = False) -> Scenario:
    """`ignore_windows` also leaves out the fleet's size, types, homes and limits."""
    with reading(path, "VRPLIB"):
        stated = re.search(r"DIMENSION\s*:\s*(\d+)", text)
        refuse_too_many(int(stated[1]) - MAX_DEPOTS if stated else 0, 1)
        if "EDGE_WEIGHT_SECTION" not in text:
            refuse_too_many(text.count("\n") // 20, 1)
        content: dict[str, Any] = parse_vrplib(text, compute_edge_weights=False)
        if (edge_type := content["edge_weight_type"]) not in _EDGE_TYPES:
            raise InputError(
                f"EDGE_WEIGHT_TYPE {edge_type} is not one of {', '.join(_EDGE_TYPES)}."
            )
        known = _VRPLIB_KEYS if ignore_windows else {*_VRPLIB_KEYS, "time_window", *FLEET_KEYS}
        if ignored := sorted(content.keys() - known):
            warnings.warn(f"{path.name}: ignored {', '.join(ignored).upper()}.", stacklevel=2)
        content = {key: value for key, value in content.items() if key in known}
        if ignore_windows:
            content["capacity"] = np.max(content["capacity"])
        if "depot" not in content and text.rstrip().endswith("EOF"):
            content["depot"] = np.zeros(1, int)
        return _scenario(path.stem, content, _EDGE_TYPES[edge_type])


def _scenario(name: str, content: dict[str, Any], options: dict[str, Any]) -> Scenario:
    # At the default 60 km/h a unit of distance is a minute, as the format assumes.
    size, scale = content["dimension"], options.get("detour", 1)
    places = content.get("node_coord", [(None, None)] * size)
    service = np.multiply(content.get("service_time", 0), scale)
    service = np.full(size, service) if service.ndim == 0 else service
    windows: Any = [(None, None)] * size
    if "time_window" in content:
        windows = np.multiply(content["time_window"], scale)
    sections = {"NODE_COORD": places, "DEMAND": content["demand"], "SERVICE_TIME": service}
    for section, rows in (sections | {"TIME_WINDOW": windows}).items():
        if len(rows) != size:
            raise InputError(f"{section}_SECTION has {len(rows)} of {size} rows. Is it cut off?")
    homes = content["depot"].tolist()
    others = sorted(set(range(size)) - set(homes))
    fleet, permitted = read_fleet(content, homes, others, scale)
    depots = make_depots(
        [places[node] for node in homes],
        **window_columns("opens", "closes", [windows[node] for node in homes]),
    )
    customers = make_customers(
        [places[node] for node in others],
        demand=[content["demand"][node] for node in others],
        service_minutes=[service[node] for node in others],
        vehicles=permitted,
        **window_columns("earliest", "latest", [windows[node] for node in others]),
    )
    roads = None
    if content["edge_weight_type"] == "EXPLICIT":
        km = np.reshape(content["edge_weight"], (size, size))[
            np.ix_(homes + others, homes + others)
        ]
        roads = RoadMatrix([site.id for site in (*depots, *customers)], km)
    return Scenario(
        name=name, depots=depots, customers=customers, distances=roads, **fleet, **options
    )
