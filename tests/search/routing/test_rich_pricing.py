"""The kernels for vehicle types and windows against the plain model."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numba
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from lrp_deap import Customer, Depot, PeriodPlan, Plan, Route, Scenario, Vehicle, check_plan
from lrp_deap.model.objectives import drive
from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.sets import largest_depots
from lrp_deap.search.period.jobs import LONG, Job
from lrp_deap.search.period.period import NO_ROUTES, prepare_periods
from lrp_deap.search.period.runs import empty_state, run_job
from lrp_deap.search.period.weighted import WeightedPeriod
from lrp_deap.search.routing.editing import begin_move, free_slot, undo_move, write_route
from lrp_deap.search.routing.giant_tours import load_giant_tour
from lrp_deap.search.routing.pricing import penalised_total
from lrp_deap.search.routing.rich.insertion import cheapest_in_route
from lrp_deap.search.routing.rich.recreate import insert_as, new_route_delta
from lrp_deap.search.routing.state import signed
from lrp_deap.search.threads import Threads
from tests.random_scenarios import rich_scenario
from tests.search.routing.test_pricing import (
    PENALTIES,
    SEEDS,
    WEIGHTS,
    billed,
    current_routes,
    route_worth,
    routes_after_each_move,
)

pytestmark = pytest.mark.slow  # the kernels below are compiled anew in each run


def warped_times(scenario, period, route):
    """A route's duration, time warp and latency, found by trying departures."""
    vehicle_type, depot = scenario.vehicle_of(route), scenario.depots_by_id[route.depot]
    sites = [depot, *map(scenario.customers_in(period).get, route.customers), depot]

    def follow(departure):
        clock, time_warp, latency = departure, 0, 0
        for before, site in pairwise(sites):
            first, last = scenario.window(site)
            clock = max(clock + scenario.leg(before, site, vehicle_type)[1], first)
            time_warp, clock = time_warp + max(0, clock - last), min(clock, last)
            if site is not depot:
                latency, clock = (
                    latency + clock - first,
                    clock + scenario.service_minutes_of(site) / 60,
                )
        return time_warp, clock + time_warp - departure, latency

    # The best departure is the opening, or one that meets the end of some window without waiting.
    opens, busy, departures = scenario.window(depot)[0], 0, [0]
    for before, site in pairwise(sites):
        busy += scenario.leg(before, site, vehicle_type)[1]
        departures += [end - busy for end in scenario.window(site) if end < np.inf]
        busy += 0 if site is depot else scenario.service_minutes_of(site) / 60
    outcomes = [follow(hour) for hour in sorted(max(opens, hour) for hour in departures)]
    time_warp, hours, latency = min(outcomes, key=lambda o: (round(o[0], 7), round(o[1], 7)))
    return hours, time_warp, latency


def reference_value(scenario, period, routes, weights):
    """The penalised value of some routes. Those that keep their windows are driven by the model."""
    rules, value, shipped = period.network.rules, 0, Counter()
    customers = scenario.customers_in(period.label)

    def over(amount, limit):
        return max(0, amount - limit) if limit is not None else 0

    def stepped(amount, step):
        return amount + rules[step] if amount > 1e-7 else 0

    for route in routes:
        trip, stops = drive(scenario, period.label, route), [customers[c] for c in route.customers]
        vehicle_type, (hours, time_warp, latency) = (
            trip.vehicle,
            warped_times(scenario, period.label, route),
        )
        if time_warp < 1e-9:
            hours, latency = trip.hours, sum(trip.latencies)
        cost = sum(vehicle_type.costs(trip.km, hours, len(stops), trip.energy).values())
        load = over(trip.load, vehicle_type.capacity) + rules["load_per_volume"] * over(
            trip.volume, vehicle_type.volume
        )
        load += rules["load_per_stop"] * over(len(stops), vehicle_type.max_stops)
        time = (
            time_warp
            + over(hours, vehicle_type.max_hours)
            + rules["hours_per_km"] * over(trip.km, vehicle_type.max_km)
        )
        forbidden = sum(
            2
            - scenario.may_serve(scenario.depots_by_id[route.depot], c)
            - c.allows_vehicle(vehicle_type)
            for c in stops
        )
        forbidden += vehicle_type.depot not in (None, route.depot)
        excesses = (
            stepped(load, "load_step"),
            stepped(time, "hours_step"),
            forbidden * rules["load_per_forbidden"],
        )
        value += route_worth(scenario, period, route, (cost, latency, trip.co2), trip.load, weights)
        value += np.dot(PENALTIES, excesses)
        shipped[route.depot] += trip.load
    counts = Counter(route.vehicle for route in routes)
    assert not any(
        over(counts[vehicle_type.id], vehicle_type.count) for vehicle_type in scenario.fleet
    )
    at_depots = sum(stepped(over(shipped[d.id], d.capacity), "load_step") for d in scenario.depots)
    return value + PENALTIES[2] * at_depots


@numba.njit(_nrt=False)
def try_insertion(network, state, customer, slot, depot, vehicle_type):
    """Put a customer in a route or, if `slot` is -1, in a new one. Returns the delta foreseen."""
    begin_move(state)
    if slot >= 0:
        delta, previous, vehicle_type, _ = cheapest_in_route(network, state, slot, customer, np.inf)
        insert_as(network, state, customer, previous, vehicle_type)
        return delta
    delta, slot = new_route_delta(network, state, customer, depot, vehicle_type), free_slot(state)
    state.stops[0, 0], state.routes[slot].type = customer, vehicle_type
    write_route(network, state, slot, depot, signed(1))
    return delta


@numba.njit(_nrt=False)
def value_then_undo(network, state, undoes):
    value = penalised_total(state)
    if undoes:
        undo_move(network, state)
    return value


def setting(seed, weights):
    scenario = billed(rich_scenario(seed, most_periods=1), seed, True)
    period = prepare_periods(scenario)[0]
    assume(period.rich and period.size > 1)
    job = Job(NO_ROUTES, np.ones(period.depots, bool), LONG, np.random.default_rng(seed))
    job.penalties = PENALTIES
    return scenario, period, empty_state(WeightedPeriod(period, np.array(weights, float)), job)


@given(SEEDS, WEIGHTS, st.booleans())
@settings(max_examples=200)
def test_each_insertion_is_priced_as_the_plain_model_has_it(seed, weights, upgrades):
    scenario, period, state = setting(seed, weights)
    rng, network = np.random.default_rng(seed), period.network
    newcomer, *others = rng.permutation(period.customers).tolist()
    pieces = np.array_split(others, rng.integers(1, min(len(others), len(state.routes)) + 1))
    giant_tour = np.concatenate([[rng.integers(period.depots), *piece] for piece in pieces])
    load_giant_tour(network, state, giant_tour.astype(np.int32), False)
    state.mode["upgrades"], state.mode["blink_chance"] = (
        upgrades,
        0.4,
    )  # so that any position may win
    before = reference_value(scenario, period, current_routes(period, state), weights)
    trials = [(slot, 0, 0) for slot in range(len(pieces))] * 2
    free = (
        np.flatnonzero(state.routes_by_type < period.fleet["count"])
        if len(pieces) < len(state.routes)
        else []
    )
    trials += [
        (-1, d, int(k))
        for k in free
        for d in range(period.depots)
        if period.fleet["home"][k] in (-1, d)
    ]
    for trial in trials:
        delta = try_insertion(network, state, newcomer, *trial)
        after = reference_value(scenario, period, current_routes(period, state), weights)
        assert value_then_undo(network, state, True) == pytest.approx(after, abs=1e-4)
        assert before + delta == pytest.approx(after, abs=1e-4)


@given(SEEDS, st.sampled_from([(1, 0, 0), (0, 0, 1), (0.3, 0, 2)]))
@settings(max_examples=200)
def test_the_bounds_never_hide_a_routes_cheapest_position(seed, weights):
    scenario, period, state = setting(seed, weights)
    newcomer, *others = np.random.default_rng(seed).permutation(period.customers).tolist()
    others = sorted(others[:4], key=lambda site: period.network.sites["earliest"][site])
    load_giant_tour(period.network, state, np.array([0, *others], np.int32), False)
    state.mode["blink_chance"] = 0
    # A few sites may look metric by chance, and only truly metric roads make the bounds exact.
    state.mode["prunes"] = not (scenario.distances or scenario.durations)
    (route,), name = current_routes(period, state), period.ids[newcomer]
    stops = route.customers
    longer = [
        replace(route, customers=[*stops[:k], name, *stops[k:]]) for k in range(len(stops) + 1)
    ]
    least = min(reference_value(scenario, period, [one], weights) for one in longer)
    try_insertion(period.network, state, newcomer, 0, 0, 0)
    assert value_then_undo(period.network, state, False) == pytest.approx(least, abs=1e-4)


@given(SEEDS, WEIGHTS, st.sampled_from([0.0, 30.0, 1e9]))
@settings(max_examples=120)
def test_the_running_value_is_right_after_every_move_taken_or_undone(seed, weights, temperature):
    scenario, period, state = setting(seed, weights)
    for routes in routes_after_each_move(period, state, temperature):
        expected = reference_value(scenario, period, routes, weights)
        assert value_then_undo(period.network, state, False) == pytest.approx(expected, abs=1e-4)


@given(SEEDS, WEIGHTS)
@settings(max_examples=120)
def test_what_a_run_archives_is_feasible_and_rightly_measured(seed, weights):
    scenario, period, _ = setting(seed, weights)
    weighted = WeightedPeriod(period, np.array(weights, float), archive_size=8)
    job = Job(NO_ROUTES, largest_depots(period), LONG, np.random.default_rng(seed))
    solution, scored = run_job(weighted, job, Budget(Threads(), 2000))
    assert solution.feasible == (len(scored.giant_tours) > 0)
    for point, giant_tour in zip(scored.points, scored.giant_tours, strict=True):
        depots = period.depot_ids(period.depots_used(giant_tour))
        check = check_plan(scenario, Plan([PeriodPlan("1", depots, period.routes(giant_tour))]))
        cost = check.cost - sum(
            check.cost_by_kind.get(k, 0) for k in ("opening", "closing", "ownership")
        )
        assert check.violations == ()
        # The search's windows have a relative slack, which can shorten each route's waiting.
        assert point[:3] == pytest.approx((cost, check.time, check.co2), rel=1e-8, abs=1e-6)


def test_a_range_guides_the_position_although_km_cost_nothing():
    corners = {"a": (0, 10), "b": (10, 10), "c": (10, 0)}
    scenario = Scenario(
        depots=[Depot("D", x=0, y=0)],
        customers=[Customer(name, x=x, y=y, demand=1) for name, (x, y) in corners.items()],
        vehicle=Vehicle(capacity=3, fixed_cost=1, cost_per_km=0, max_km=40),
    )
    (period,) = prepare_periods(scenario)
    job = Job(NO_ROUTES, np.ones(1, bool), LONG, np.random.default_rng(1))
    state = empty_state(WeightedPeriod(period, np.array([1.0, 0, 0])), job)
    state.mode["blink_chance"] = 0
    load_giant_tour(period.network, state, period.giant_tour([Route("D", "ac")]), False)
    try_insertion(period.network, state, period.ids.index("b"), 0, 0, 0)
    assert current_routes(period, state)[0].customers[1] == "b"
