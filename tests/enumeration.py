"""The complete front of a tiny scenario, from the plain model and brute force."""

from itertools import combinations, permutations, product

import moocore
import numpy as np

from lrp_deap.model.limits import exceeds
from lrp_deap.model.objectives import depot_costs, drive
from lrp_deap.model.plan import Route


def best(points):
    return (
        moocore.filter_dominated(np.round(np.array(points), 9)) if len(points) else np.empty((0, 3))
    )


def partitions(items):
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [[items[0]], *rest]
        for k in range(len(rest)):
            yield [*rest[:k], [items[0], *rest[k]], *rest[k + 1 :]]


def routings(scenario, period):
    """For each set of depots in use, the objectives without depot costs."""
    vehicle, found = scenario.vehicle, {}
    for groups in partitions(list(scenario.customers_in(period))):
        if exceeds(len(groups), vehicle.count):
            continue
        options = [
            [
                (depot.id, trip)
                for depot in scenario.depots
                for stops in permutations(group)
                if not exceeds(
                    (trip := drive(scenario, period, Route(depot.id, stops))).load, vehicle.capacity
                )
                and not exceeds(trip.hours, vehicle.max_hours)
            ]
            for group in groups
        ]
        for trips in product(*options):
            loads = [
                (sum(t.load for name, t in trips if name == d.id), d.capacity)
                for d in scenario.depots
            ]
            if not any(exceeds(*pair) for pair in loads):
                cost = sum(vehicle.fixed_cost + vehicle.cost_per_km * t.km for _, t in trips)
                point = (
                    cost,
                    sum(sum(t.arrival_hours) for _, t in trips),
                    sum(t.co2 for _, t in trips),
                )
                found.setdefault(frozenset(name for name, _ in trips), []).append(point)
    return {used: best(points) for used, points in found.items()}


def complete_front(scenario):
    ids = list(scenario.depots_by_id)
    states = [
        frozenset(s)
        for n in range((scenario.max_open_depots or len(ids)) + 1)
        for s in combinations(ids, n)
        if all(d.id in s for d in scenario.depots if d.must_open)
        and not any(d.id in s for d in scenario.depots if d.must_close)
    ]
    fronts = {frozenset(d.id for d in scenario.depots if d.open_at_start): np.zeros((1, 3))}
    for period in scenario.periods:
        by_use, following = routings(scenario, period), {}
        for state in states:
            own = best(
                [point for used, points in by_use.items() if used <= state for point in points]
            )
            moved = [
                p + np.array([sum(depot_costs(scenario, old, state).values()), 0, 0])
                for old, p in fronts.items()
                if old == state or period == scenario.periods[0] or not scenario.keep_depots
            ]
            following[state] = best((best(np.vstack(moved))[:, None] + own).reshape(-1, 3))
        fronts = following
    return best(np.round(np.vstack(list(fronts.values())), 7))


def missing(expected, plans):
    found = np.array([plan.objectives for plan in plans])
    return [point for point in expected if not (found <= np.add(point, 1e-5)).all(axis=1).any()]
