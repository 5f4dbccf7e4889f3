"""Territories and vehicles that stay at their depots, in every algorithm."""

import csv
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lrp_deap import (
    Customer,
    Depot,
    InfeasibleError,
    InputError,
    Scenario,
    Vehicle,
    check_plan,
    make_toolbox,
    read_plans,
    read_scenario,
    solve,
    stress_plan,
)
from lrp_deap.model.design import stage_designs
from tests.enumeration import complete_front, missing
from tests.model.test_design import BORDER, ROAMING, with_vehicle
from tests.random_scenarios import random_scenario, tied_scenario, with_unit_costs
from tests.tiny_goals import misses_on

SEEDS = st.integers(0, 10**6)
TIED = replace(with_vehicle(BORDER, stays_at_depot=True, ownership_cost=0), territories=True)
pytestmark = pytest.mark.filterwarnings("ignore:.*only within a stage")


@pytest.mark.parametrize("algorithm", ["memetic", "nsga2", "nsga2-cc"])
def test_a_customer_on_the_border_settles_on_one_side(algorithm):
    # One depot serves all, for 100 km on one day and 120 on the other.
    assert solve(TIED, algorithm, generations=20).plans[0].cost == pytest.approx(220)
    assert solve(TIED, algorithm, generations=20, start=[ROAMING]).plans[0].cost == pytest.approx(
        220
    )


def test_exact_knows_the_costs_and_the_radius_but_not_the_ties():
    for seed in range(4):
        scenario = with_unit_costs(random_scenario(seed, 4, 2), seed)
        if len(front := complete_front(scenario)):
            plans = solve(scenario, "exact", plans=0).plans
            assert (missing(front, plans), len(plans)) == ([], len(front))
    with pytest.raises(InputError, match="does not know these rules: territories, stays_at_depot"):
        solve(with_vehicle(TIED, count=2), "exact")


@pytest.mark.parametrize("number", range(1, 5))
def test_the_published_cases_give_their_enumerated_best(number, whole_data):
    scenario = read_scenario(path := whole_data / f"exact-4/tied-{number}.toml")
    rows = csv.DictReader(path.with_name("best.csv").read_text().splitlines())
    published = read_plans(path.with_suffix(".plans.json"), scenario)
    for row, known in zip((r for r in rows if r["name"] == path.stem), published, strict=True):
        hour, tonne = float(row["hour_price"]), float(row["carbon_price"])
        found = solve(scenario, hour_price=hour, carbon_price=tonne, generations=200).plans[0]
        for plan in (found, check_plan(scenario, known)):
            value = plan.cost + hour * plan.time + tonne * plan.co2 / 1000
            assert value == pytest.approx(float(row["value"]))


@pytest.mark.parametrize("seed", [0, 2, 16])
def test_every_goal_finds_the_enumerated_best(seed):
    assert misses_on(tied_scenario(seed, 3, 3), seed, generations=200) == []


@given(SEEDS)
def test_the_decoder_agrees_with_the_checker(seed):
    toolbox = make_toolbox(scenario := tied_scenario(seed, 8))
    for individual in toolbox.population(8):
        check = check_plan(scenario, plan := toolbox.decode(individual))
        objectives = (check.cost, check.time, check.co2)
        assert np.allclose(toolbox.evaluate(individual), objectives) == check.feasible
        assert not check.feasible or toolbox.decode(toolbox.encode(plan)) == plan


@given(SEEDS)
@settings(max_examples=20)
def test_the_search_makes_no_plan_that_fails_the_checker_and_a_stress_test_neither(seed):
    with suppress(InfeasibleError):
        result = solve(tied_scenario(seed), generations=10, seed=seed, workers=1)
        planned, *_ = stress_plan(result, result.plans[0], demand=[1.6], outages=True, seconds=0.02)
        assert planned.cost <= result.plans[0].cost * (1 + 1e-9) and not planned.unserved_orders


def towns(days=8, **vehicle):
    """Three towns in a row, with a depot at each end. The middle one is a little nearer to West,
    but always orders together with East's town, whose route passes it."""
    rng, orders = np.random.default_rng(1), []
    places = {town: rng.normal((x, 0), 2, (6, 2)) for town, x in (("w", 5), ("m", 45), ("e", 62))}
    for day in range(days):
        for town in ("w",) if day % 2 else ("m", "e"):
            orders += [
                Customer(f"{town}{k}", x=x, y=y, demand=1, period=str(day))
                for k, (x, y) in enumerate(places[town])
            ]
    return Scenario(
        depots=[Depot("West", x=0, y=0, must_open=True), Depot("East", x=100, y=0, must_open=True)],
        customers=[replace(c, depots="East") if c.id.startswith("e") else c for c in orders],
        vehicle=Vehicle(capacity=20, **vehicle), keep_depots=True, territories=True,
    )  # fmt: skip


def test_a_whole_town_goes_to_the_depot_whose_routes_pass_it_and_not_to_the_nearest():
    (stage,) = stage_designs(
        scenario := towns(), solve(scenario, objective="cost", generations=20).plans[0]
    )
    assert {(name[0], home) for name, home in stage.territories(scenario).items()} == {
        ("w", "West"), ("m", "East"), ("e", "East"),
    }  # fmt: skip


def test_the_operators_on_routes_improve_a_plan_within_the_rules():
    toolbox = make_toolbox(scenario := towns(4, stays_at_depot=True, ownership_cost=50))
    best = solve(scenario, objective="cost", generations=20).plans[0].cost
    found = solve(scenario, "nsga2", operators="routes", population=12, generations=10)
    assert found.plans[0].cost <= 1.02 * best
    before = toolbox.encode(solve(scenario, "nsga2", generations=1).plans[0])
    (after,) = toolbox.improve(toolbox.clone(before), (1, 0, 0))
    assert toolbox.evaluate(after)[0] < toolbox.evaluate(before)[0]


def test_few_vehicles_that_stay_decide_the_depots():
    scenario = replace(with_vehicle(TIED, count=1), territories=False)
    for plan in solve(scenario, generations=20).plans:
        assert len({route.depot for part in plan.periods for route in part.routes}) == 1


def test_a_stress_test_keeps_the_territories_and_the_bases_and_moves_those_of_a_lost_depot():
    orders = [
        Customer(name, x=x, y=0, demand=2, period=day)
        for name, x in (("a", 10), ("b", 90))
        for day in "12"
    ]
    scenario = replace(with_vehicle(TIED, count=2), customers=orders)
    result = solve(scenario, objective="cost", generations=20)
    # On one day a moves next to East, and on the other a new customer joins b.
    other = [
        replace(orders[0], x=95),
        replace(orders[3], demand=1),
        Customer("new", x=90, y=0, demand=1, period="2"),
    ]
    rows = stress_plan(
        result, result.plans[0], outages=True, orders=replace(scenario, customers=other)
    )
    assert [(row.cost, row.unserved_orders) for row in rows] == [
        (80, 0),
        (400, 0),
        (400, 0),
        (210, 0),
    ]
    # Without territories, East's one vehicle still cannot serve two full loads there.
    free = replace(result, scenario=replace(scenario, territories=False))
    other = [replace(order, x=90) for order in orders]
    assert (
        stress_plan(free, result.plans[0], orders=replace(scenario, customers=other))[1].cost == 400
    )
