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
)
from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_DEPOTS
from lrp_deap.model.parts import Vehicle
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


def read_vrplib(path: Path, text: str) -> Scenario:
    with reading(path, "VRPLIB"):
        stated = re.search(r"DIMENSION\s*:\s*(\d+)", text)
        refuse_too_many(int(stated[1]) - MAX_DEPOTS if stated else 0, 1)
        if "EDGE_WEIGHT_SECTION" not in text:
            refuse_too_many(text.count("\n") // 20, 1)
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
        depots = make_depots([places[node] for node in homes])
        customers = make_customers(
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
