"""The search's kernels against the plain model."""

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_deap import PeriodPlan, Plan, check_plan
from lrp_deap.model.objectives import drive
from lrp_deap.model.plan import Route
from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.sets import largest_depots
from lrp_deap.search.period.jobs import LONG, Job
from lrp_deap.search.period.period import NO_ROUTES, prepare_periods
from lrp_deap.search.period.runs import empty_state, run_job
from lrp_deap.search.period.weighted import WeightedPeriod
from lrp_deap.search.routing.annealing import CONTROLS, anneal
from lrp_deap.search.routing.archive import new_archive
from lrp_deap.search.routing.arrays import new_record
from lrp_deap.search.routing.giant_tours import load_giant_tour, write_giant_tour
from lrp_deap.search.routing.insertion import (
    detour_delta,
    load_penalty,
    order_delta,
    own_route_delta,
)
from lrp_deap.search.routing.km_alone import detour_km
from lrp_deap.search.routing.pricing import depot_delta, penalised_total
from lrp_deap.search.routing.state import giant_tour_length
from lrp_deap.search.threads import Threads
from tests.enumeration import at_depot
from tests.random_scenarios import random_scenario, with_unit_costs, with_whole_bill

SEEDS = st.integers(0, 10**6)
WEIGHTS = st.sampled_from([(1, 0, 0), (0, 1, 0), (0, 0, 1), (0.3, 20, 2)])
PENALTIES = (3.0, 50.0, 7.0)


def billed(scenario, seed, may_have_radius=False):
    scenario = with_whole_bill(scenario, seed) if seed % 2 else scenario
    return with_unit_costs(scenario, seed, may_have_radius) if seed % 3 else scenario


def route_worth(scenario, period, route, objectives, load, weights):
    """A route's weighted value with its depot's part, less what any depot would charge."""
    per_unit = {
        d.id: np.dot(weights, at_depot(scenario, d, 1) - at_depot(scenario, d, 0))
        for d in scenario.depots
    }
    avoidable = (per_unit[route.depot] - min(per_unit.values())) * load
    return scenario.repeats.get(period.label, 1) * (np.dot(weights, objectives) + avoidable)


def reference_value(scenario, period, routes, weights):
    """The penalised value of some routes, from the plain model alone."""
    vehicle, rules = scenario.vehicle, period.network.rules

    def excess(amount, limit, step):
        return (
            amount - limit + rules[step] if limit is not None and amount > limit * (1 + 1e-9) else 0
        )

    value, shipped = 0, dict.fromkeys(scenario.depots_by_id, 0)
    for route in routes:
        trip = drive(scenario, period.label, route)
        cost = sum(trip.costs.values())
        objectives = cost, sum(trip.arrival_hours), trip.co2
        value += route_worth(scenario, period, route, objectives, trip.load, weights)
        value += PENALTIES[0] * excess(trip.load, vehicle.capacity, "load_step")
        value += PENALTIES[1] * excess(trip.hours, vehicle.max_hours, "hours_step")
        shipped[route.depot] += trip.load
    return value + PENALTIES[2] * sum(
        excess(shipped[d.id], d.capacity, "load_step") for d in scenario.depots
    )


@numba.njit(_nrt=False)
def deltas(network, state, customer, node, depot):
    """The state's value, and the delta costs of a stop after `node` and of a new route."""
    before, site = state.nodes[node], network.sites[customer]
    route, following = state.routes[before.route], state.nodes[before.next]
    if state.mode.km_alone:
        delta = state.rates[0].km * detour_km(network, before, site.location, following)
    else:
        delta = detour_delta(network, state, route, before, site, following)
    delta += load_penalty(network, state, route, site) + order_delta(state, site, 0)
    delta += depot_delta(network, state, route.depot, customer)
    return penalised_total(state), delta, own_route_delta(network, state, customer, depot, 0)


def current_routes(period, state):
    giant_tour = np.empty(giant_tour_length(period.network), np.int32)
    write_giant_tour(period.network, state, giant_tour, False)
    return period.routes(giant_tour)


def routes_after_each_move(period, state, temperature):
    """They must visit each customer once."""
    network, archive = period.network, new_archive(period.network, 0)
    controls = new_record(
        CONTROLS, temperature=temperature, cooling=1, mean_removed=4, reshape_chance=0.6,
        base_penalties=PENALTIES, best_value=np.inf,
    )  # fmt: skip
    load_giant_tour(network, state, NO_ROUTES, False)
    for _ in range(40):
        anneal(network, state, controls, archive, period.customers, 1)
        routes = current_routes(period, state)
        assert sorted(stop for route in routes for stop in route.customers) == sorted(
            period.ids[period.depots :]
        )
        yield routes


def setting(seed, weights):
    scenario = billed(random_scenario(seed), seed)
    period = prepare_periods(scenario)[0]
    job = Job(NO_ROUTES, np.ones(period.depots, bool), LONG, np.random.default_rng(seed))
    job.penalties = PENALTIES
    state = empty_state(WeightedPeriod(period, np.array(weights, float)), job)
    return scenario, period, state


@given(SEEDS, WEIGHTS)
def test_each_insertion_is_priced_as_a_full_recomputation(seed, weights):
    scenario, period, state = setting(seed, weights)
    if period.size < 2:
        return
    rng = np.random.default_rng(seed)
    newcomer, *others = rng.permutation(period.customers).tolist()
    pieces = np.array_split(others, rng.integers(1, min(len(others), len(state.routes)) + 1))
    giant_tour = np.concatenate([[rng.integers(period.depots), *piece] for piece in pieces])
    load_giant_tour(period.network, state, giant_tour.astype(np.int32), False)
    routes, name = current_routes(period, state), period.ids[newcomer]
    before = reference_value(scenario, period, routes, weights)
    for route in routes:
        sites = [period.ids.index(stop) for stop in route.customers]
        head = len(period.ids) + int(state.nodes[sites[0]]["route"])
        rest = [other for other in routes if other is not route]
        for position, node in enumerate([head, *sites]):
            depot = position % period.depots
            value, stop, alone = deltas(period.network, state, newcomer, node, depot)
            longer = Route(
                route.depot, [*route.customers[:position], name, *route.customers[position:]]
            )
            single = Route(period.ids[depot], [name])
            assert value == pytest.approx(before)
            assert value + stop == pytest.approx(
                reference_value(scenario, period, [*rest, longer], weights)
            )
            assert value + alone == pytest.approx(
                reference_value(scenario, period, [*routes, single], weights)
            )


@given(SEEDS, WEIGHTS, st.sampled_from([0.0, 30.0, 1e9]))
def test_the_running_value_is_right_after_every_move_taken_or_undone(seed, weights, temperature):
    scenario, period, state = setting(seed, weights)
    for routes in routes_after_each_move(period, state, temperature):
        value = deltas(period.network, state, period.depots, period.depots, 0)[0]
        assert value == pytest.approx(reference_value(scenario, period, routes, weights))


@given(SEEDS, WEIGHTS)
def test_what_a_run_archives_is_feasible_and_rightly_measured(seed, weights):
    scenario = billed(random_scenario(seed, most_periods=1), seed)
    period, rng = prepare_periods(scenario)[0], np.random.default_rng(seed)
    weighted = WeightedPeriod(period, np.array(weights, float), archive_size=8)
    solution, finds = run_job(
        weighted, Job(NO_ROUTES, largest_depots(period), LONG, rng), Budget(Threads(), 2000)
    )
    assert solution.feasible == (len(finds.giant_tours) > 0)
    for point, giant_tour in zip(finds.points, finds.giant_tours, strict=True):
        depots = period.depot_ids(period.depots_used(giant_tour))
        check = check_plan(scenario, Plan([PeriodPlan("1", depots, period.routes(giant_tour))]))
        cost = check.cost - sum(
            check.cost_by_kind.get(k, 0) for k in ("opening", "closing", "ownership")
        )
        assert check.feasible
        assert point[:3] == pytest.approx((cost, check.time, check.co2))
