"""A VRPLIB solution as a plan. Route k is vehicle k's, and nodes count from 0, depots first."""

import math
import re
from collections.abc import Iterator
from itertools import accumulate, chain, groupby, repeat
from pathlib import Path

from lrp_deap.files.needs import named_need
from lrp_deap.files.problems import listed, shown
from lrp_deap.files.text import read_head, read_text
from lrp_deap.model.check import check_plan
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn
from lrp_deap.model.plan import PeriodPlan, Plan, Route
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.vehicle import Vehicle

_ROUTE = re.compile(r"route\s*(?:#\s*)?\d*\s*:(.*)", re.I)
_COST = re.compile(r"cost\s*[:=]?\s*(\d{1,18}(?:\.(\d{0,18}))?)", re.I)
# Some collections state costs in thousandths or hundreds, from distances rounded to that unit.
_SCALES, _SCALED_TOLERANCE = (1000, 0.01), 5e-5


def is_solution(path: Path) -> bool:
    head = read_head(path).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return bool(re.search(rb"^[ \t]*Route[ \t]*(#[ \t]*\d+|\d+[ \t]*:)", head, re.M | re.I))


def read_solution(path: Path, scenario: Scenario) -> Plan:
    types: Iterator[Vehicle | None] = repeat(scenario.fleet[0])
    if len(scenario.fleet) > 1:
        counted = (repeat(vehicle, vehicle.count or 0) for vehicle in scenario.fleet)
        types = chain(*counted, repeat(None))
    routes, others, stated = [], [], None
    for number, line in enumerate(map(str.strip, read_text(path).split("\n")), 1):
        if match := _ROUTE.fullmatch(line):
            place = f"{path.name}, line {number}"
            routes += _route(place, match[1].split(), next(types), scenario)
        elif match := _COST.fullmatch(line):
            stated = match
        elif line.lower().startswith("route"):
            raise InputError(f"{path.name}, line {number}: {shown(line)} is not Route #1: 3 1 2.")
        elif line and not line.startswith("#") and line != "EOF":
            others.append(line)
    if others:
        warn(f"{path.name}: ignored the lines {listed(others, 5)}.")
    used = [depot.id for depot in scenario.depots if any(r.depot == depot.id for r in routes)]
    period, visited = scenario.periods[0], {stop for route in routes for stop in route.customers}
    left = [order for order in scenario.customers_in(period).values() if order.id not in visited]
    carried = [order.id for order in left if scenario.may_go_by_carrier(order)]
    plan = Plan([PeriodPlan(period, used, routes, carried)])
    if stated and (check := check_plan(scenario, plan)).complete:
        _compare_cost(path, stated, check.cost)
    return plan


def _route(
    place: str, nodes: list[str], vehicle: Vehicle | None, scenario: Scenario
) -> list[Route]:
    depots = scenario.depots
    if not nodes:
        return []
    if odd := next((node for node in nodes if not re.fullmatch(r"[0-9]{1,9}", node)), None):
        raise InputError(f"{place}: {shown(odd)} is not a node's number.")
    if vehicle is None or (vehicle.depot is None and len(depots) > 1):
        lacking = "depot" if vehicle else "vehicle"
        raise InputError(f"{place}: the scenario does not tell this route's {lacking}.")
    reloads: list[int] = []
    if vehicle.max_trips > 1:
        trips = [
            list(own) for home, own in groupby(nodes, lambda n: int(n) < len(depots)) if not home
        ]
        nodes, reloads = list(chain(*trips)), list(accumulate(map(len, trips[:-1])))
    if home := next((node for node in nodes if int(node) < len(depots)), None):
        midway = named_need("second trip") if home in nodes[1:-1] else ""
        warn(f"{place}: node {home} is a depot, but a route lists only customers.{midway}")
    stops = [str(int(node) - len(depots) + 1) for node in nodes]
    return [Route(vehicle.depot or depots[0].id, stops, vehicle.id, reloads)]


def _compare_cost(path: Path, stated: re.Match[str], cost: float) -> None:
    value, last_digit = float(stated[1]), 10.0 ** -len(stated[2] or "")
    if abs(value - cost) > 0.51 * last_digit + 1e-9 * cost and not any(
        math.isclose(value, scale * cost, rel_tol=_SCALED_TOLERANCE) for scale in _SCALES
    ):
        warn(
            f"{path.name}: its Cost line says {stated[1]}, which differs from the routes' cost of "
            f"{cost:.10g}. If it was found with other distances, give --rounding or --unrounded."
        )
