"""A plan that owes nothing to the solver's choice of depots or of a fleet.

The depots are the yardstick's, with ownership spread over the days. From there, a descent imposes
one fleet after another through the types' counts.
"""

from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np

from benchmarks.yardstick import route_period, yardstick
from lrp_deap import Plan, Scenario, check_plan
from lrp_deap.model.plan import price_weights

TRIAL_EFFORT = 0.05  # of the yardstick's moves, for each fleet tried


def fleet_yardstick(scenario: Scenario, carbon_price: float, hour_price: float) -> Plan:
    """The first vehicle type must be one that can be hired without limit."""
    days = sum(map(scenario.repeats_of, scenario.periods))
    bought = [vehicle for vehicle in scenario.fleet if vehicle.ownership_cost]
    if not bought:
        return yardstick(scenario, carbon_price, hour_price).plan
    spread = [
        replace(v, fixed_cost=v.fixed_cost + v.ownership_cost / days, ownership_cost=0)
        for v in scenario.fleet
    ]
    first = yardstick(replace(scenario, vehicles=spread), carbon_price, hour_price).plan

    def routed(counts: tuple[int, ...], effort: float) -> Plan:
        held = [replace(v, count=n, ownership_cost=0) for v, n in zip(bought, counts, strict=True)]
        own = replace(scenario, vehicles=[*(v for v in scenario.fleet if v not in bought), *held])
        ids = list(scenario.depots_by_id)
        plan = Plan(
            [
                route_period(
                    own, part.period, np.isin(ids, part.depots), carbon_price, hour_price, effort
                )
                for part in first.periods
            ]
        )
        return check_plan(scenario, plan).score(plan)

    @cache
    def value(counts: tuple[int, ...]) -> float:
        return np.dot(
            price_weights(carbon_price, hour_price), routed(counts, TRIAL_EFFORT).objectives
        )

    repeats = [scenario.repeats_of(part.period) for part in first.periods]
    used = [[sum(r.vehicle == v.id for r in part.routes) for v in bought] for part in first.periods]
    best = tuple(np.average(used, axis=0, weights=repeats).round().astype(int).tolist())
    while True:
        steps = (step for step in product((0, -1, 1), repeat=len(best)) if abs(sum(step)) < 2)
        near = (tuple(np.maximum(np.add(best, step), 0).tolist()) for step in steps)
        if (better := min(near, key=value)) == best:
            return routed(best, 1)
        best = better
