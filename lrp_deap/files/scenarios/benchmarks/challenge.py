"""The files of the SMIO-Hexaly location-routing challenge of 2026."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from lrp_deap.files.problems import listed, shown
from lrp_deap.files.scenarios.benchmarks.parts import reading, refuse_too_many
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn
from lrp_deap.model.parts import Customer, Depot
from lrp_deap.model.roads import RoadMatrix
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.vehicle import Vehicle

_KEYS = ("CUSTOMERS", "DEPOTS", "VEHICLE_CAPACITY", "ROUTE_FIXED_COST", "DISTANCE_FORMAT")
_COLUMNS = {
    "DEPOT_SECTION": ("id", "x", "y", "cost", "capacity", "max_routes"),
    "CUSTOMER_SECTION": ("id", "x", "y", "demand"),
}
_MATRIX = "DISTANCE_SECTION"

Lines = list[tuple[int, str]]  # each with its number


def read_challenge(path: Path, text: str) -> Scenario:
    """Depots get a D before the file's ids. Straight legs are rounded to the nearest tenth."""
    with reading(path, "SMIO-Hexaly"):
        header, sections = _split(text)
        if ignored := sorted(header.keys() - {"NAME", *_KEYS}):
            warn(f"{path.name}: ignored the keys {listed(ignored)}.")
        refuse_too_many(int(header["CUSTOMERS"]), int(header["DEPOTS"]))
        depots = [
            Depot(f"D{row.pop('id')}", **row)
            for row in _rows(sections, "DEPOT_SECTION", int(header["DEPOTS"]))
        ]
        rows = _rows(sections, "CUSTOMER_SECTION", int(header["CUSTOMERS"]))
        customers = [Customer(**row) for row in rows]
        roads = _roads(header["DISTANCE_FORMAT"], sections, [s.id for s in (*depots, *customers)])
        vehicle = Vehicle(
            capacity=float(header["VEHICLE_CAPACITY"]), fixed_cost=float(header["ROUTE_FIXED_COST"])
        )
        return Scenario(
            name=path.stem, depots=depots, customers=customers, vehicle=vehicle, **roads
        )


def _split(text: str) -> tuple[dict[str, str], dict[str, Lines]]:
    header: dict[str, str] = {}
    sections: dict[str, Lines] = {}
    lines: Lines | None = None
    for number, whole in enumerate(text.splitlines(), 1):
        if (line := whole.partition("#")[0].strip()) == "EOF":
            return header, sections
        key, colon, value = (part.strip() for part in line.partition(":"))
        if key in header or key in sections:
            raise InputError(f"line {number}: {key} appears twice.")
        if key in (*_COLUMNS, _MATRIX):
            lines = sections[key] = []
        elif colon:
            header[key] = value
        elif line and (lines is None or re.fullmatch("[A-Z_]+", line)):
            raise InputError(f"line {number}: {shown(line)} is not a key or a section that it has.")
        elif line and lines is not None:
            lines.append((number, line))
    raise InputError("at its end: EOF is missing, so the file may have been cut off.")


def _rows(sections: dict[str, Lines], name: str, count: int) -> list[dict[str, Any]]:
    if len(sections[name]) != count:
        raise InputError(f"{name}: has {len(sections[name])} lines, but the header says {count}.")
    columns, rows = _COLUMNS[name], []
    for number, line in sections[name]:
        values = [line.split()[0], *_numbers(number, line, len(columns))[1:].tolist()]
        rows.append(dict(zip(columns, values, strict=True)) | {"origin": f"line {number}"})
    return rows


def _numbers(number: int, line: str, count: int) -> np.ndarray:
    try:
        if len(values := np.array(line.split(), dtype=float)) == count:
            return values
    except ValueError:
        pass
    raise InputError(f"line {number}: should have {count} numbers, but is {shown(line)}.")


def _roads(kind: str, sections: dict[str, Lines], ids: list[str]) -> dict[str, Any]:
    if kind == "COORDS" and _MATRIX not in sections:
        return {"rounding": "nearest_tenth"}
    if kind != "FULL_MATRIX":
        raise InputError(
            f"DISTANCE_FORMAT: is {shown(kind)}. It must be FULL_MATRIX if there is a {_MATRIX}, "
            "and COORDS if there is none."
        )
    if len(sections[_MATRIX]) != len(ids):
        raise InputError(f"{_MATRIX}: has {len(sections[_MATRIX])} lines for {len(ids)} sites.")
    km = np.array([_numbers(number, line, len(ids)) for number, line in sections[_MATRIX]])
    return {"distances": RoadMatrix(ids, km)}
