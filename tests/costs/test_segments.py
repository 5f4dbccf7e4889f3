"""Segments and their pricing against the plain model."""

from functools import reduce

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lrp_deap import Route
from lrp_deap.costs.limits import keeps_limits
from lrp_deap.costs.pricing import period_tariffs, route_value, weighted_rates
from lrp_deap.costs.records import site_records, type_records
from lrp_deap.costs.segments import Leg, Segment, customer_visit, depot_visit, merge
from lrp_deap.kernels.compiling import lean_kernel, uncompiled
from lrp_deap.model.objectives import drive
from lrp_deap.model.route_rules import route_violations
from tests.random_scenarios import rich_scenario

SEEDS = st.integers(0, 10**6)


@lean_kernel
def visit(site, is_depot):
    return depot_visit(site) if is_depot else customer_visit(site)


@lean_kernel
def merged(first, leg, second):
    return merge(first, leg, second, True)


@lean_kernel
def holds(vehicle, route):
    return keeps_limits(vehicle, route)


def random_route(seed):
    """A scenario, a route of its first vehicle type, and that route's visits and legs."""
    scenario, rng = rich_scenario(seed, most_periods=1), np.random.default_rng(seed)
    stops = [scenario.customers[k] for k in rng.permutation(len(scenario.customers))[:4]]
    stops.sort(key=lambda stop: stop.earliest_minutes or rng.uniform(360, 660))
    depot, vehicle = scenario.depots[0], scenario.fleet[0]
    sites, _ = site_records(scenario, stops, range(len(stops)))
    home = visit(sites[0], True)
    visits = [home, *(visit(site, False) for site in sites[len(scenario.depots) :]), home]
    legs = [Leg(*leg) for leg in zip(*scenario.legs([depot, *stops, depot], vehicle), strict=True)]
    return scenario, Route(depot.id, [stop.id for stop in stops], vehicle.id), visits, legs


def stop_by_stop(visits, legs):
    return reduce(
        lambda head, step: merged(head, *step), zip(legs, visits[1:], strict=True), visits[0]
    )


def test_a_route_merged_stop_by_stop_has_the_models_times_objectives_and_limits():
    late = waits = 0
    for seed in range(300):
        scenario, route, visits, legs = random_route(seed)
        trip, segment = drive(scenario, "1", route), stop_by_stop(visits, legs)
        broken = [v for v in route_violations(scenario, "1", route, trip) if "among its" not in v]
        assert holds(type_records(scenario, 9)[0], segment) == (not broken)
        assert (segment.time_warp > 0) == any("minutes after" in cause for cause in broken)
        late, waits = late + (segment.time_warp > 0), waits + (segment.waiting > 0)
        if segment.time_warp == 0:
            cost = sum(trip.vehicle.costs(trip.km, trip.hours).values())
            (tariff,), weights = period_tariffs(scenario), np.array([0.3, 20, 2])
            rates = np.append(tariff.routes[0], weighted_rates(tariff.routes, weights)[0])
            expected = [cost, sum(trip.latencies), trip.co2]
            values = uncompiled(route_value)(rates, segment)
            assert values == pytest.approx([*expected, weights @ expected], abs=1e-5)
            assert segment.earliest == pytest.approx(trip.departure)
    assert min(late, waits) > 10


@given(SEEDS, st.integers(1, 5))
@settings(max_examples=150)
def test_two_halves_merge_into_the_whole_and_only_latency_may_be_an_estimate(seed, cut):
    scenario, _, visits, legs = random_route(seed)
    cut, whole = min(cut, len(legs)), stop_by_stop(visits, legs)
    head, tail = stop_by_stop(visits[:cut], legs[: cut - 1]), stop_by_stop(visits[cut:], legs[cut:])
    halves = merged(head, legs[cut - 1], tail)
    for name in Segment._fields:
        if name != "latency" or not scenario.has_clock:
            assert getattr(halves, name) == pytest.approx(getattr(whole, name), abs=1e-9), name
