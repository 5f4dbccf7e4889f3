"""The complete front of a tiny scenario, from the plain model and brute force."""

from functools import cache, partial
from itertools import combinations, permutations, product

import moocore
import numpy as np

from lrp_deap.model.limits import exceeds
from lrp_deap.model.objectives import depot_costs, drive
from lrp_deap.model.plan import Route
from lrp_deap.model.route_rules import route_violations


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


def trips(scenario, period, group):
    """The feasible routes through these customers that no other of their depot and type beats."""
    found = []
    for depot, kind in product(scenario.depots, scenario.fleet):
        routes = [Route(depot.id, stops, kind.id) for stops in permutations(group)]
        driven = [(route, drive(scenario, period, route)) for route in routes]
        own = [t for route, t in driven if not any(route_violations(scenario, period, route, t))]
        points = best(
            [(sum(t.vehicle.costs(t.km, t.hours).values()), sum(t.latencies), t.co2) for t in own]
        )
        found += [(depot.id, kind.id, own[0].load, point) for point in points]
    return found


def routings(scenario, period):
    """For each set of depots in use, the objectives without depot costs."""
    found, options = {}, cache(partial(trips, scenario, period))
    for groups in partitions(list(scenario.customers_in(period))):
        for chosen in product(*(options(tuple(group)) for group in groups)):
            loads = [
                (sum(t[2] for t in chosen if t[0] == d.id), d.capacity) for d in scenario.depots
            ]
            counts = [(sum(t[1] == kind.id for t in chosen), kind.count) for kind in scenario.fleet]
            if not any(exceeds(*pair) for pair in loads + counts):
                point = sum((t[3] for t in chosen), np.zeros(3))
                found.setdefault(frozenset(t[0] for t in chosen), []).append(point)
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
