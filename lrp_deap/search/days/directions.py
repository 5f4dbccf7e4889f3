"""Turning routes round, which the moves between days do only if the weights see a gain.

A route's km are often the same both ways, and its CO2 is less if it unloads early. Left to chance,
that would add some per cent to the CO2 of a cheapest plan.
"""

import math
from dataclasses import replace

import numpy as np

from lrp_deap.model.objectives import Journey, drive
from lrp_deap.model.plan import Plan, Route
from lrp_deap.model.route_rules import route_violations
from lrp_deap.model.scenario import Scenario

_ROUNDING = 1e-12


def in_cleaner_directions(scenario: Scenario, plan: Plan, weights: np.ndarray) -> Plan:
    """Turn each route that then emits less, keeps its rules and has no greater value."""

    def value(journey: Journey) -> float:
        cost, time = math.fsum(journey.costs.values()), math.fsum(journey.latencies)
        return float(weights @ (cost, time, journey.co2))

    def cleaner(period: str, route: Route) -> Route:
        if route.reloads or len(route.customers) < 2:
            return route
        turned = replace(route, customers=route.customers[::-1])
        old, new = drive(scenario, period, route), drive(scenario, period, turned)
        is_better = new.co2 < old.co2 and value(new) <= value(old) * (1 + _ROUNDING)
        is_allowed = is_better and not any(route_violations(scenario, period, turned, new))
        return turned if is_allowed else route

    parts = (
        replace(part, routes=[cleaner(part.period, route) for route in part.routes])
        for part in plan.periods
    )
    return Plan(list(parts))
