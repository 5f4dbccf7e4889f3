"""The complete front of a tiny scenario, from the plain model and brute force."""

from dataclasses import replace
from functools import cache, partial
from itertools import combinations, permutations, product

import moocore
import numpy as np

from lrp_deap.model.limits import exceeds
from lrp_deap.model.objectives import depot_bill, drive, switching_costs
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


# The gate also runs this file with releases that lack what the next three functions ask for.
def stays(vehicle):
    return getattr(vehicle, "stays_at_depot", False)


def has_territories(scenario):
    return getattr(scenario, "territories", False)


def cost_of(journey):
    costs = getattr(journey, "costs", None) or journey.vehicle.costs(journey.km, journey.hours)
    return sum(costs.values())


def trips(scenario, period, group):
    """The feasible routes through these customers that no other of their depot and type beats."""
    found = []
    for depot, kind in product(scenario.depots, scenario.fleet):
        cuts = [own for n in range(kind.max_trips) for own in combinations(range(1, len(group)), n)]
        routes = [Route(depot.id, s, kind.id, own) for s in permutations(group) for own in cuts]
        driven = [(route, drive(scenario, period, route)) for route in routes]
        own = [t for route, t in driven if not any(route_violations(scenario, period, route, t))]
        points = best([(cost_of(t), sum(t.latencies), t.co2) for t in own])
        found += [(depot.id, kind.id, own[0].throughput, point, group) for point in points]
    return found


def at_depot(scenario, depot, throughput):
    cost, co2 = (sum(kinds.values()) for kinds in depot_bill(scenario, depot, throughput))
    return np.array([cost, 0, co2])


def ways_to_share(scenario, period):
    """Each grouping of customers into routes, with the carrier's bill for those that are left."""
    orders = scenario.customers_in(period)
    optional = [name for name, order in orders.items() if scenario.may_go_by_carrier(order)]
    for carried in (own for n in range(len(optional) + 1) for own in combinations(optional, n)):
        bill = sum((scenario.carrier.objectives(orders[name]) for name in carried), np.zeros(3))
        for groups in partitions([name for name in orders if name not in carried]):
            yield groups, bill


def routings(scenario, period):
    """By the depots in use, the routes of each type and what `ties_of` gives: the objectives, less
    those of being open."""
    found, options = {}, cache(partial(trips, scenario, period))
    for groups, bill in ways_to_share(scenario, period):
        for chosen in product(*(options(tuple(group)) for group in groups)):
            loads = [
                (sum(t[2] for t in chosen if t[0] == d.id), d.capacity) for d in scenario.depots
            ]
            counts = [(sum(t[1] == kind.id for t in chosen), kind.count) for kind in scenario.fleet]
            # The gate also runs this with releases that lack max_routes.
            routes = [
                (sum(t[0] == d.id for t in chosen), getattr(d, "max_routes", None))
                for d in scenario.depots
            ]
            if not any(exceeds(*pair) for pair in loads + counts + routes):
                point = sum((t[3] for t in chosen), bill.copy())
                for depot, (load, _) in zip(scenario.depots, loads, strict=True):
                    point += at_depot(scenario, depot, load) - at_depot(scenario, depot, 0)
                key = frozenset(t[0] for t in chosen), tuple(count for count, _ in counts)
                found.setdefault((*key, *ties_of(scenario, period, chosen)), []).append(point)
    return {used: best(points) for used, points in found.items()}


def ties_of(scenario, period, chosen):
    """The routes of each type that stays, by depot; and with territories, who is served from where."""
    orders, staying = scenario.customers_in(period), [k for k in scenario.fleet if stays(k)]
    bases = tuple(
        sum(t[:2] == (d.id, k.id) for t in chosen) for k in staying for d in scenario.depots
    )
    return bases, frozenset(
        (orders[c].road_id, t[0]) for t in chosen for c in t[4] if has_territories(scenario)
    )


def with_stages_joined(scenario, by_period):
    """Give each stage's first period all ways to run the stage that keep its ties, and the others nothing."""
    nothing = {(frozenset(), (0,) * len(scenario.fleet)): np.zeros((1, 3))}
    joined = dict.fromkeys(by_period, nothing)
    for stage in scenario.stage_spans:
        first, *others = labels = scenario.periods[stage.start : stage.stop]
        ways = {
            key: points * scenario.repeats_of(first) for key, points in by_period[first].items()
        }
        for label in others:
            longer = {}
            for (one, before), (other, own) in product(ways.items(), by_period[label].items()):
                if len(dict(homes := one[3] | other[3])) == len(homes):
                    key = (
                        one[0] | other[0],
                        *(tuple(map(max, one[k], other[k])) for k in (1, 2)),
                        homes,
                    )
                    longer.setdefault(key, []).extend(
                        (before[:, None] + own * scenario.repeats_of(label)).reshape(-1, 3)
                    )
            ways = {key: best(points) for key, points in longer.items()}
        joined[labels[0]] = {}
        for (used, counts, bases, homes), points in ways.items():
            sums = iter(np.reshape(bases, (-1, len(scenario.depots))).sum(axis=1))
            needs = tuple(
                next(sums) if stays(k) else n for k, n in zip(scenario.fleet, counts, strict=True)
            )
            if len(dict(homes)) == len(homes) and not any(
                map(exceeds, needs, [k.count for k in scenario.fleet])
            ):
                joined[first].setdefault((used, needs), []).extend(
                    points / scenario.repeats_of(first)
                )
    return joined


def days_of(scenario, row):
    """List a stated row's sets of periods, each with the hours that it adds."""
    periods, count = list(scenario.periods), len(scenario.periods)
    if row.patterns:
        return [(own, 0) for own in set(map(frozenset, row.patterns))]
    if row.visits:
        sets = combinations(range(count), row.visits)
        even = [own for own in sets if np.ptp(np.diff([*own, own[0] + count])) <= 1]
        return [([periods[k] for k in own], 0) for own in even]
    first, times, found = periods.index(row.period), scenario.repeats_of(row.period), []
    stage = next(own for own in scenario.stage_spans if first in own)
    taken = {c.period for c in scenario.stated.customers if c.id == row.id} - {row.period}
    for wait in range(1 + (scenario.may_wait if row.may_wait is None else row.may_wait)):
        if first + wait not in stage or (label := periods[first + wait]) in taken:
            break
        if scenario.repeats_of(label) != times:
            break
        found.append(([label], wait * times * scenario.period_hours))
    return found


def front_over_days(scenario):
    rows, fronts = scenario.stated.customers, []
    for choice in product(*(days_of(scenario, row) for row in rows)):
        visits = [
            replace(row, period=label, may_wait=None, patterns=(), visits=None)
            for row, (labels, _) in zip(rows, choice, strict=True)
            for label in labels
        ]
        front = complete_front(replace(scenario, customers=visits, may_wait=0))
        fronts.append(front + np.array([0, sum(hours for _, hours in choice), 0]))
    return best(np.vstack(fronts))


def complete_front(scenario):
    if hasattr(scenario, "days") and scenario.days.movable:  # the gate runs older checkouts too
        return front_over_days(scenario)
    by_period = {period: routings(scenario, period) for period in scenario.periods}
    most = max(len(scenario.customers_in(period)) for period in scenario.periods)
    if has_territories(scenario) or any(map(stays, scenario.fleet)):
        by_period = with_stages_joined(scenario, by_period)
        most = max((max(key[1]) for ways in by_period.values() for key in ways), default=0)
    fronts, years = [], getattr(scenario, "year_spans", [scenario.periods])
    fleets = product(*(range(most + 1) if v.ownership_cost else [most] for v in scenario.fleet))
    for by_year in product(list(fleets), repeat=len(years)):
        pairs = (pair for fleet in by_year for pair in zip(scenario.fleet, fleet, strict=True))
        ownership = sum(v.ownership_cost * max(0, count - v.owned) for v, count in pairs)
        limits = [fleet for fleet, year in zip(by_year, years, strict=True) for _ in year]
        fronts.append(front_of_fleet(scenario, by_period, limits) + np.array([ownership, 0, 0]))
    return best(np.round(np.vstack(fronts), 7))


def front_of_fleet(scenario, by_period, limits):
    """`limits` has the most vehicles of each type, by period."""
    ids = list(scenario.depots_by_id)
    states = [
        frozenset(s)
        for n in range((scenario.max_open_depots or len(ids)) + 1)
        for s in combinations(ids, n)
        if all(d.id in s for d in scenario.depots if d.must_open)
        and not any(d.id in s for d in scenario.depots if d.must_close)
    ]
    fronts = {frozenset(d.id for d in scenario.depots if d.open_at_start): np.zeros((1, 3))}
    stage_before = object()
    for period, fleet in zip(scenario.periods, limits, strict=True):
        stage = next(own for own in scenario.stage_spans if scenario.periods.index(period) in own)
        following = {}
        for state in states:
            own = best(
                [
                    point
                    for (used, counts, *_), points in by_period[period].items()
                    for point in points
                    if used <= state and np.less_equal(counts, fleet).all()
                ]
            )
            own = own + sum(at_depot(scenario, scenario.depots_by_id[name], 0) for name in state)
            own = own * scenario.repeats.get(period, 1)
            moved = [
                p + np.array([sum(switching_costs(scenario, old, state).values()), 0, 0])
                for old, p in fronts.items()
                if old == state or stage != stage_before
            ]
            following[state] = best((best(np.vstack(moved))[:, None] + own).reshape(-1, 3))
        fronts, stage_before = following, stage
    return np.vstack(list(fronts.values()))


def missing(expected, plans):
    found = np.array([plan.objectives for plan in plans])
    return [point for point in expected if not (found <= np.add(point, 1e-5)).all(axis=1).any()]
