"""Reading front.json, in any of its formats. Plans share their equal routes and periods."""

import sys
from collections.abc import Container, Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from lrp_deap.files.results.front_file import FORMAT
from lrp_deap.files.results.json_stream import members
from lrp_deap.files.text import find_encoding, parse_json, read_head, read_text
from lrp_deap.files.versions import require_known_format
from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_FILE_BYTES
from lrp_deap.model.plan import OBJECTIVES, PeriodPlan, Plan, Route
from lrp_deap.progress import phase

STREAMED_ABOVE = 20_000_000  # bytes; a smaller file is read whole, for errors that name the line


def is_front(path: Path) -> bool:
    if _size(path) > MAX_FILE_BYTES:  # what we have written must open
        with path.open("rb") as file:
            return file.read(20).startswith(b'{"format":')
    return read_head(path).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] in (b"{", b"[")


def _size(path: Path) -> int:
    return path.stat().st_size if path.is_file() else 0


def read_front(
    path: Path, wanted: Container[int] | None = None, earlier: dict[str, Any] | None = None
) -> tuple[list[Plan], dict[str, Any]]:
    """The plans, and all else that the file holds.

    A plan whose index is not among any `wanted` has its stated values, but no periods. What
    an `earlier` call gave spares parsing the file again, unless its plans were streamed.
    """
    parser, content, plans = PlanParser(), {}, []
    compact: dict[int, list[Any]] = {}
    with phase("Reading the plans") as advance:
        kept = earlier if earlier and isinstance(earlier["plans"], list) else None
        for key, value in kept.items() if kept else _members(path, advance):
            if key == "format":
                require_known_format(value, FORMAT, str(path))
            content[key] = value
            is_list = key == "plans" and isinstance(value, list | Iterator)
            for index, item in enumerate(value if is_list else ()):
                place, whole = f"{path}, plan {index + 1}", wanted is None or index in wanted
                if not isinstance(item, dict):
                    raise InputError(f'{path}: "plans" is not a list of objects.')
                if whole and "routings" in item:
                    compact[index], whole = _items(item, "routings", int, place), False
                plans.append(parser.plan(item, place) if whole else _stated(item, place))
    if "format" not in content:
        raise InputError(f'{path}: not a front file: it has no "format".')
    if not plans:
        raise InputError(f'{path}: has no plans. "plans" is missing, or is not a list of objects.')
    routings = _CompactRoutings(content, parser, str(path)) if compact else None
    for index, numbers in compact.items():
        assert routings
        plans[index] = replace(plans[index], periods=list(map(routings.part, numbers)))
    return plans, content


def _members(path: Path, advance: Any) -> Iterator[tuple[str, Any]]:
    if (size := _size(path)) > STREAMED_ABOVE:
        encoding = "utf-8-sig" if size > MAX_FILE_BYTES else find_encoding(path)
        return members(path, encoding, "plans", advance)
    content = parse_json(read_text(path), str(path))
    content = content if isinstance(content, dict) else {}
    return iter(sorted(content.items(), key=lambda item: item[0] != "format"))


class PlanParser:
    def __init__(self) -> None:
        self._routes: dict[tuple[object, ...], Route] = {}
        self._parts: dict[tuple[object, ...], PeriodPlan] = {}

    def plan(self, content: dict[str, Any], place: str) -> Plan:
        parts = []
        for number, part in enumerate(_items(content, "periods", dict, place), 1):
            where = f"{place}, period {number}"
            routes = enumerate(_items(part, "routes", dict, where), 1)
            parts.append(
                self.part(part, [self.route(r, f"{where}, route {n}") for n, r in routes], where)
            )
        return replace(_stated(content, place), periods=parts)

    def part(self, content: dict[str, Any], routes: list[Route], place: str) -> PeriodPlan:
        label = _id(content.get("period"), f"{place}, period")
        depots = tuple(dict.fromkeys(_ids(content, "depots", place)))
        carried = _ids(content, "by_carrier", place) if "by_carrier" in content else ()
        if (key := (label, depots, carried, *map(id, routes))) not in self._parts:
            self._parts[key] = PeriodPlan(label, depots, routes, carried)
        return self._parts[key]

    def route(self, content: dict[str, Any], place: str) -> Route:
        depot, vehicle = _id(content.get("depot"), f"{place}, depot"), content.get("vehicle")
        vehicle = None if vehicle is None else _id(vehicle, f"{place}, vehicle")
        stops = _ids(content, "customers", place)
        reloads = tuple(_items(content, "reloads", int, place)) if "reloads" in content else ()
        if not (route := self._routes.get((depot, stops, vehicle, reloads))):
            route = Route(depot, tuple(map(sys.intern, stops)), vehicle, reloads)
            self._routes[depot, route.customers, vehicle, reloads] = route
        return route


class _CompactRoutings:
    """Parses only those that a plan asks for."""

    def __init__(self, content: dict[str, Any], parser: PlanParser, place: str) -> None:
        self._lists = {key: _items(content, f"{key}s", dict, place) for key in ("routing", "route")}
        self._parser, self._place = parser, place
        self.part, self._route = cache(self._new_part), cache(self._new_route)

    def _new_part(self, number: int) -> PeriodPlan:
        content, place = self._entry("routing", number)
        routes = list(map(self._route, _items(content, "routes", int, place)))
        return self._parser.part(content, routes, place)

    def _new_route(self, number: int) -> Route:
        return self._parser.route(*self._entry("route", number))

    def _entry(self, kind: str, number: int) -> tuple[dict[str, Any], str]:
        if not 1 <= number <= len(self._lists[kind]):
            raise InputError(f"{self._place}: there is no {kind} {number}.")
        return self._lists[kind][number - 1], f"{self._place}, {kind} {number}"


def _stated(content: dict[str, Any], place: str) -> Plan:
    values: dict[str, Any] = {
        name: _number(content[name], f"{place}, {name}")
        for name in OBJECTIVES
        if content.get(name) is not None
    }
    if content.get("fitness") is not None:
        fitness = _items(content, "fitness", object, place)
        values["fitness"] = tuple(_number(value, f"{place}, fitness") for value in fitness)
    return Plan((), **values)


def _items(content: dict[str, Any], key: str, kind: type, place: str) -> list[Any]:
    items = content.get(key)
    if not isinstance(items, list) or not all(isinstance(item, kind) for item in items):
        what = "a list of objects" if kind is dict else "a list"
        raise InputError(f'{place}: "{key}" is missing, or is not {what}.')
    return items


def _ids(content: dict[str, Any], key: str, place: str) -> tuple[str, ...]:
    items = content.get(key)
    if type(items) is list and set(map(type, items)) == {str}:
        return tuple(items)
    return tuple(_id(item, f"{place}, {key}") for item in _items(content, key, object, place))


def _id(value: Any, place: str) -> str:
    if type(value) not in (str, int):
        raise InputError(f"{place}: is missing, or is not text.")
    return str(value)


def _number(value: Any, place: str) -> float:
    if type(value) not in (int, float) or abs(value) > 1e308:
        raise InputError(f"{place}: is not a number.")
    return float(value)
