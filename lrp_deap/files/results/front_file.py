"""front.json's plans: each in full, or in the compact form, which has each route once."""

import math
from collections.abc import Sequence
from typing import Any

from lrp_deap.files.results.routings import Routings
from lrp_deap.model.plan import OBJECTIVES, PeriodPlan, Plan, Route

# In format 1, routes have no vehicle. Format 3 is the compact form. Format 4 has either form,
# with reloads or a carrier.
PLAIN, TYPED, COMPACT, FORMAT = 1, 2, 3, 4


def plan_content(plan: Plan) -> dict[str, Any]:
    periods = [_part_content(part, list(map(_route_content, part.routes))) for part in plan.periods]
    return _values(plan) | {"periods": periods}


def compact_content(plans: Sequence[Plan], routings: Routings) -> dict[str, Any]:
    """Plans name their routings, and those their routes, by numbers from 1."""
    routes, by_part = routings.routes()
    return {
        "plans": [
            _values(plan) | {"routings": [number + 1 for number in own]}
            for plan, own in zip(plans, routings.chosen, strict=True)
        ],
        "routings": [
            _part_content(part, [n + 1 for n in own])
            for part, own in zip(routings.parts, by_part, strict=True)
        ],
        "routes": [_route_content(route) for _, route in routes],
    }


def needs_format_4(plans: Sequence[Plan]) -> bool:
    parts = {part.identity: part for plan in plans for part in plan.periods}.values()
    return any(part.by_carrier or any(route.reloads for route in part.routes) for part in parts)


def _part_content(part: PeriodPlan, routes: list[Any]) -> dict[str, Any]:
    carried = {"by_carrier": part.by_carrier} if part.by_carrier else {}
    return {"period": part.period, "depots": part.depots, "routes": routes, **carried}


def _values(plan: Plan) -> dict[str, Any]:
    content: dict[str, Any] = {
        name: value if math.isfinite(value) else None
        for name, value in zip(OBJECTIVES, plan.objectives, strict=True)
    }
    return content if plan.fitness is None else content | {"fitness": plan.fitness}


def _route_content(route: Route) -> dict[str, Any]:
    vehicle = {} if route.vehicle is None else {"vehicle": route.vehicle}
    reloads = {"reloads": list(map(int, route.reloads))} if route.reloads else {}
    return {"depot": route.depot, **vehicle, "customers": route.customers, **reloads}
