"""front.json: plans, and how they were found."""

import math
from pathlib import Path
from typing import Any

from lrp_deap.files.text import parse_json, read_head
from lrp_deap.files.versions import require_known_format
from lrp_deap.model.errors import InputError
from lrp_deap.model.plan import OBJECTIVES, PeriodPlan, Plan, Route

FORMAT = 2  # in format 1, routes have no vehicle


def plan_content(plan: Plan) -> dict[str, Any]:
    content: dict[str, Any] = {
        name: value if math.isfinite(value) else None
        for name, value in zip(OBJECTIVES, plan.objectives, strict=True)
    }
    if plan.fitness is not None:
        content["fitness"] = plan.fitness
    content["periods"] = [
        {
            "period": part.period,
            "depots": part.depots,
            "routes": [_route_content(route) for route in part.routes],
        }
        for part in plan.periods
    ]
    return content


def _route_content(route: Route) -> dict[str, Any]:
    vehicle = {} if route.vehicle is None else {"vehicle": route.vehicle}
    return {"depot": route.depot, **vehicle, "customers": route.customers}


def parse_front(path: Path, text: str) -> tuple[list[Plan], dict[str, Any]]:
    """The plans, and all that the file holds."""
    content = parse_json(text, str(path))
    if not isinstance(content, dict) or "format" not in content:
        raise InputError(f'{path}: not a front file: it has no "format".')
    require_known_format(content["format"], FORMAT, str(path))
    plans = _items(content, "plans", dict, str(path))
    if not plans:
        raise InputError(f"{path}: has no plans.")
    return [parse_plan(plan, f"{path}, plan {n}") for n, plan in enumerate(plans, 1)], content


def is_json(path: Path) -> bool:
    return read_head(path).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] in (b"{", b"[")


def parse_plan(content: dict[str, Any], place: str) -> Plan:
    parts = []
    for number, part in enumerate(_items(content, "periods", dict, place), 1):
        where = f"{place}, period {number}"
        routes = [
            Route(
                _id(route.get("depot"), f"{where}, route {n}, depot"),
                _ids(route, "customers", f"{where}, route {n}"),
                _optional_id(route.get("vehicle"), f"{where}, route {n}, vehicle"),
            )
            for n, route in enumerate(_items(part, "routes", dict, where), 1)
        ]
        label = _id(part.get("period"), f"{where}, period")
        parts.append(PeriodPlan(label, list(dict.fromkeys(_ids(part, "depots", where))), routes))
    values: dict[str, Any] = {
        name: _number(content[name], f"{place}, {name}")
        for name in OBJECTIVES
        if content.get(name) is not None
    }
    if content.get("fitness") is not None:
        fitness = _items(content, "fitness", object, place)
        values["fitness"] = tuple(_number(value, f"{place}, fitness") for value in fitness)
    return Plan(parts, **values)


def _items(content: dict[str, Any], key: str, kind: type, place: str) -> list[Any]:
    items = content.get(key)
    if not isinstance(items, list) or not all(isinstance(item, kind) for item in items):
        what = "a list of objects" if kind is dict else "a list"
        raise InputError(f'{place}: "{key}" is missing, or is not {what}.')
    return items


def _ids(content: dict[str, Any], key: str, place: str) -> list[str]:
    items = _items(content, key, object, place)
    return [item if type(item) is str else _id(item, f"{place}, {key}") for item in items]


def _id(value: Any, place: str) -> str:
    if type(value) not in (str, int):
        raise InputError(f"{place}: is missing, or is not text.")
    return str(value)


def _optional_id(value: Any, place: str) -> str | None:
    return None if value is None else _id(value, place)


def _number(value: Any, place: str) -> float:
    if type(value) not in (int, float) or abs(value) > 1e308:
        raise InputError(f"{place}: is not a number.")
    return float(value)
