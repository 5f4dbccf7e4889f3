"""The VRPLIB format."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from lrp_deap.files.needs import named_need
from lrp_deap.files.problems import shown
from lrp_deap.files.scenarios.benchmarks.parts import (
    make_customers,
    make_depots,
    reading,
    refuse_too_many,
    window_columns,
)
from lrp_deap.files.scenarios.benchmarks.tsplib import (
    METRICS,
    Parts,
    explicit_matrix,
    number_rows,
    parse,
)
from lrp_deap.files.scenarios.benchmarks.vrplib_fleet import FLEET_KEYS, read_fleet
from lrp_deap.model.carrier import Carrier
from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_DEPOTS
from lrp_deap.model.notices import warn
from lrp_deap.model.roads import RoadMatrix
from lrp_deap.model.scenario import Scenario

_EDGE_TYPES: dict[str, dict[str, Any]] = {
    "EUC_2D": {"rounding": "nearest"},
    "CEIL_2D": {"rounding": "up"},
    "FLOOR_2D": {"rounding": "down"},
    "EXACT_2D": {"rounding": "nearest", "detour": 1000},
    **{name: {} for name in ("EXPLICIT", *METRICS)},
}
_KEYS = {
    *("name", "comment", "type", "dimension", "capacity", "distance", "service_time", "demand"),
    *("edge_weight", "edge_weight_type", "edge_weight_format", "node_coord", "node_coord_type"),
    *("display_data_type", "display_data", "depot"),
}
_NODE_WIDTHS = {"node_coord": 2, "demand": 1, "service_time": 1, "time_window": 2}
_NODE_WIDTHS |= {"prize": 1, "backhaul": 1}
# Capacitated, distance-limited, asymmetric, several depots, mixed fleets, site-dependent.
_OUR_TYPES = re.compile(r"(MD|HF|H|FSM|SD)?[ADC]{0,3}VRP(TW)?")
_OPEN_TYPES = re.compile(r"(MD)?C?OC?VRP(TW)?")
# By the section that they need: prizes, and pickups in any order.
_OTHER_TYPES = {"prize": re.compile(r"PC?C?VRP(TW)?"), "backhaul": re.compile(r"VRPM?[SM]PD(TW)?")}
_PRIZES = Carrier(hours=24, co2_per_unit=0)  # a lost prize is the price of a carrier


def read_vrplib(path: Path, text: str, ignore_windows: bool = False) -> Scenario:
    """`ignore_windows` also leaves out the fleet's size, types, homes and limits."""
    with reading(path, "VRPLIB"):
        stated = re.search(r"DIMENSION\s*:\s*(\d+)", text)
        refuse_too_many(int(stated[1]) - MAX_DEPOTS if stated else 0, 1)
        if "EDGE_WEIGHT_SECTION" not in text:
            refuse_too_many(text.count("\n") // 20, 1)
        parts = parse(text)
        if "linehaul" in parts.sections and "demand" not in parts.sections:
            parts.sections["demand"] = parts.sections.pop("linehaul")
        names = parts.keywords.keys() | parts.sections.keys()
        returns = _check_type(path, parts, ignore_windows)
        for name in ("dimension", "edge_weight_type", "demand", "capacity"):
            if name not in names:
                raise InputError(f"{name.upper()} is missing.{_cut_off(parts)}")
        known = _KEYS if ignore_windows else {*_KEYS, "time_window", *FLEET_KEYS, *_OTHER_TYPES}
        if ignored := sorted(names - known):
            needs = "".join(dict.fromkeys(map(named_need, ignored)))
            warn(f"{path.name}: ignored {', '.join(ignored).upper()}.{needs}")
        content, numbers = _content(path, parts, known)
        if ignore_windows:
            content["capacity"] = np.max(content["capacity"])
        return _scenario(path, content | {"returns": returns}, numbers)


def _cut_off(parts: Parts) -> str:
    return "" if parts.ends else " Is the file cut off?"


def _check_type(path: Path, parts: Parts, lenient: bool) -> bool:
    """Refuse another problem than ours, and say whether the vehicles return."""
    kind = re.sub(r"[\s_-]|\(.*", "", str(parts.keywords.get("type", "CVRP"))).upper()
    said = any(own.fullmatch(kind) and name in parts.sections for name, own in _OTHER_TYPES.items())
    if _OUR_TYPES.fullmatch(kind) or (not lenient and (said or _OPEN_TYPES.fullmatch(kind))):
        return not _OPEN_TYPES.fullmatch(kind)
    cause = f"TYPE {shown(kind)} is another problem."
    if kind.startswith("VRPB"):
        cause += " Its pickups must follow all deliveries, but ours may come at any stop."
    else:
        cause += named_need(kind) or " It is not supported."
    if "demand" not in parts.sections or "capacity" not in {*parts.keywords, *parts.sections}:
        raise InputError(cause)
    changes_the_value = (
        re.match(r"VRPB|(MD)?C?OC?VRP", kind) or parts.sections.keys() & _OTHER_TYPES
    )
    if changes_the_value and not lenient:
        raise InputError(f"{cause} To plan without that rule, change TYPE to CVRP.")
    warn(f"{path.name}: {cause} The file is read as CVRP.")
    return True


def _content(path: Path, parts: Parts, known: set[str]) -> tuple[dict[str, Any], list[int]]:
    """The keywords and sections, with nodes and vehicles in order; and the nodes' numbers."""
    content = {key: value for key, value in parts.keywords.items() if key in known}
    size, wanted = content["dimension"], known - {"edge_weight", "display_data"}
    sections = {n: number_rows(n, lines) for n, lines in parts.sections.items() if n in wanted}
    for name in sections.keys() & _NODE_WIDTHS:
        if len(sections[name]) != size:
            found = f"{name.upper()}_SECTION has {len(sections[name])} rows"
            raise InputError(f"{found} for {size} nodes.{_cut_off(parts)}")
    numbers = sorted({row[0] for row in sections.get("node_coord", sections["demand"])})
    numbers = numbers if len(numbers) == size else list(range(1, size + 1))
    if "depot" not in sections and not parts.ends:
        raise InputError(f"DEPOT_SECTION is missing.{_cut_off(parts)}")
    homes = [node for row in sections.pop("depot", [numbers[:1]]) for node in row if node != -1]
    if strange := [node for node in homes if node not in numbers]:
        raise InputError(f"DEPOT_SECTION: there is no node {strange[0]}.")
    content["depot"] = [numbers.index(node) for node in homes]
    for name, rows in sections.items():
        own = sorted(row[0] for row in rows)
        if own == (numbers if name in _NODE_WIDTHS else sorted(set(own))):
            rows = sorted(rows, key=lambda row: row[0])
        else:
            warn(
                f"{path.name}, {name.upper()}_SECTION: its numbers are wrong, so it is read by row."
            )
        content[name] = _values(name, rows, content["edge_weight_type"], parts)
    if content["edge_weight_type"] == "EXPLICIT":
        layout = content.get("edge_weight_format", "")
        content["edge_weight"] = explicit_matrix(
            parts.sections.get("edge_weight", []), layout, size
        )
    elif "edge_weight" in parts.sections:
        warn(f"{path.name}: ignored EDGE_WEIGHT_SECTION, as EDGE_WEIGHT_TYPE is not EXPLICIT.")
    return content, numbers


def _values(name: str, rows: list[list[Any]], edge_type: str, parts: Parts) -> list[Any]:
    """The rows without their numbers; a row of one value as that value."""
    if name == "vehicles_allowed_clients":
        return [row[1:] for row in rows]
    width = _NODE_WIDTHS.get(name, 1) + (name == "node_coord" and str(edge_type).endswith("3D"))
    if odd := next((row for row in rows if len(row) != width + 1), None):
        cause = _cut_off(parts) if len(odd) <= width else " More are not supported."
        found = f"the row of {odd[0]} has {len(odd) - 1} values"
        raise InputError(f"{name.upper()}_SECTION: {found}, not {width}.{cause}")
    return [row[1] if width == 1 else row[1:] for row in rows]


def _scenario(path: Path, content: dict[str, Any], numbers: list[int]) -> Scenario:
    if (edge_type := content["edge_weight_type"]) not in _EDGE_TYPES:
        raise InputError(f"EDGE_WEIGHT_TYPE {edge_type} is not one of {', '.join(_EDGE_TYPES)}.")
    if edge_type != "EXPLICIT" and "node_coord" not in content:
        raise InputError("NODE_COORD_SECTION is missing.")
    # At the default 60 km/h a unit of distance is a minute, as the format assumes.
    options = _EDGE_TYPES[edge_type]
    size, scale = content["dimension"], options.get("detour", 1)
    places = [place[:2] for place in content.get("node_coord", [(None, None)] * size)]
    service = np.broadcast_to(np.multiply(content.get("service_time", 0), scale), size)
    windows: Any = [(None, None)] * size
    if "time_window" in content:
        windows = np.multiply(content["time_window"], scale)
    homes = content["depot"]
    others = sorted(set(range(size)) - set(homes))
    for name in ("demand", "service_time"):
        if np.ndim(content.get(name, 0)) and any(content[name][node] for node in homes):
            warn(f"{path.name}: ignored the {name.upper()} of a depot.")
    fleet, permitted = read_fleet(
        content, [numbers[node] for node in homes], [numbers[node] for node in others], scale
    )
    depots = make_depots(
        [places[node] for node in homes],
        **window_columns("opens", "closes", [windows[node] for node in homes]),
    )
    prizes = content.get("prize", [0] * size)
    customers = make_customers(
        [places[node] for node in others],
        demand=[content["demand"][node] for node in others],
        service_minutes=[service[node] for node in others],
        vehicles=permitted,
        pickup=[content["backhaul"][node] if "backhaul" in content else 0 for node in others],
        # A prize of 0 marks a visit that must be made.
        carrier_cost=[scale * prizes[node] or None for node in others],
        **window_columns("earliest", "latest", [windows[node] for node in others]),
    )
    roads, order = None, homes + others
    if edge_type in ("EXPLICIT", *METRICS):
        if edge_type == "EXPLICIT":
            km = content["edge_weight"][np.ix_(order, order)]
        else:
            points = np.array(content["node_coord"], float)[order]
            km = np.array([METRICS[edge_type](point, points) for point in points])
        roads = RoadMatrix([site.id for site in (*depots, *customers)], km)
    return Scenario(
        name=path.stem,
        depots=depots,
        customers=customers,
        distances=roads,
        carrier=_PRIZES if any(prizes) else None,
        **fleet,
        **options,
    )
