"""Repeats, stages, supply and an owned fleet, through the search and the decoder."""

import csv
import random
from dataclasses import replace

import numpy as np
import pytest

from lrp_deap import (
    Customer,
    Depot,
    InfeasibleError,
    Scenario,
    Vehicle,
    check_plan,
    make_toolbox,
    read_plans,
    read_scenario,
    solve,
)
from lrp_deap.genetics.individual import INFEASIBLE
from tests.enumeration import complete_front, missing
from tests.random_scenarios import random_scenario, rich_scenario, with_depot_rules, with_whole_bill

DRAWS = (random_scenario, rich_scenario)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_the_whole_front_of_a_tiny_scenario_is_found(seed):
    scenario = with_whole_bill(DRAWS[seed % 2](seed, most_customers=4), seed)
    if len(expected := complete_front(scenario)):
        assert missing(expected, solve(scenario, plans=0).plans) == []
    else:
        with pytest.raises(InfeasibleError):
            solve(scenario, generations=20)


@pytest.mark.slow
@pytest.mark.parametrize("number", [1, 2, 3])
def test_a_published_exact_front_is_found_and_nothing_beats_it(whole_data, number):
    stem = whole_data / f"exact-3/whole-bill-{number}"
    known = np.loadtxt(f"{stem}.front.csv", delimiter=",", skiprows=1)
    plans = solve(read_scenario(f"{stem}.toml"), plans=0).plans
    assert missing(known, plans) == []
    assert all(np.isclose(known, plan.objectives, rtol=1e-8).all(axis=1).any() for plan in plans)


def test_the_best_known_plans_recompute(whole_data):
    with (whole_data / "bill/best-known.csv").open() as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        scenario = read_scenario(whole_data / f"bill/{row['name']}.toml")
        plans = read_plans(whole_data / f"bill/{row['name']}.plans.json", scenario)
        checks = [check_plan(scenario, plan) for plan in plans]
        least = min(c.cost + float(row["carbon_price"]) * c.co2 / 1000 for c in checks)
        assert all(check.feasible for check in checks)
        assert least == pytest.approx(float(row["value"]), abs=0.1)


def test_the_decoder_agrees_with_the_checker():
    feasible = 0
    for seed in range(120):
        scenario = with_whole_bill(DRAWS[seed % 2](seed, most_periods=4), seed)
        toolbox = make_toolbox(scenario)
        random.seed(seed)
        for individual in toolbox.population(n=5):
            values, check = (
                toolbox.evaluate(individual),
                check_plan(scenario, toolbox.decode(individual)),
            )
            assert (values[0] < INFEASIBLE) == check.feasible, (seed, check.violations)
            assert not check.feasible or values == pytest.approx(
                (check.cost, check.time, check.co2)
            )
            feasible += check.feasible
    assert feasible > 200


@pytest.mark.slow
@pytest.mark.parametrize("draw", DRAWS)
def test_the_search_values_plans_as_the_checker_does_and_can_start_from_them(draw, kernels_least):
    solved = 0
    for seed in range(25):
        scenario = with_whole_bill(with_depot_rules(draw(seed, most_periods=4), seed), seed)
        try:
            result = solve(scenario, generations=4, plans=0)
        except InfeasibleError:
            continue
        solved += 1
        least = np.min([plan.objectives for plan in result.plans], axis=0)
        assert np.all(least <= np.multiply(kernels_least[-1], 1 + 1e-8)), seed
        assert least[1:] == pytest.approx(kernels_least[-1][1:]), seed
        again = solve(scenario, generations=1, objective="cost", start=result.plans[:3])
        assert again.plans[0].cost <= result.plans[0].cost + 1e-6
        toolbox = make_toolbox(scenario)
        assert toolbox.evaluate(toolbox.encode(result.plans[0])) == pytest.approx(
            result.plans[0].objectives
        )
    assert solved > 12


def full_loads(ownership_cost, owned=0):
    """Days need 2, 4 and 7 routes, and happen 100, 30 and 5 times. A hired vehicle costs 50 a day."""
    return Scenario(
        depots=[Depot("D", x=0, y=0)],
        customers=[
            Customer(f"c{k}", x=0, y=1, demand=10, period=label)
            for label, routes in (("quiet", 2), ("busy", 4), ("peak", 7))
            for k in range(routes)
        ],
        repeats={"quiet": 100, "busy": 30, "peak": 5},
        vehicles=[
            Vehicle("own", capacity=10, cost_per_km=0, ownership_cost=ownership_cost, owned=owned),
            Vehicle("hired", capacity=10, cost_per_km=0, fixed_cost=50),
        ],
    )


# The first two vehicles spare 135 hires each, the next two 35, and the last three 5.
@pytest.mark.parametrize(
    ("ownership_cost", "owned", "fleet", "cost"),
    [
        (200, 0, 7, 7 * 200),
        (1000, 0, 4, 4 * 1000 + 3 * 5 * 50),
        (2000, 0, 2, 2 * 2000 + (2 * 35 + 3 * 5) * 50),
        (7000, 0, 0, (2 * 135 + 2 * 35 + 3 * 5) * 50),
        (7000, 3, 3, (35 + 3 * 5) * 50),
    ],
)
def test_a_vehicle_is_bought_if_it_spares_more_hires_than_it_costs(
    ownership_cost, owned, fleet, cost
):
    scenario = full_loads(ownership_cost, owned)
    for options in ({"objective": "cost"}, {}):
        plan = solve(scenario, generations=60, **options).plans[0]
        assert (check_plan(scenario, plan).fleet["own"], plan.cost) == (fleet, pytest.approx(cost))


@pytest.mark.parametrize("algorithm", ["memetic", "nsga2-cc"])
def test_a_count_of_0_switches_a_type_off(algorithm):
    own, hired = (scenario := full_loads(1)).vehicles
    scenario = replace(scenario, vehicles=[replace(own, count=0), hired])
    for plan in solve(scenario, algorithm, generations=5).plans:
        assert check_plan(scenario, plan).fleet == {"own": 0, "hired": 7}
    with pytest.raises(InfeasibleError, match="switches off every vehicle type"):
        solve(replace(scenario, vehicles=scenario.vehicles[:1]), algorithm)


def test_improve_keeps_to_the_fleet_and_still_gains():
    scenario = with_whole_bill(random_scenario(3, most_customers=20), 3)
    scenario = replace(scenario, vehicle=replace(scenario.vehicle, ownership_cost=1e5, owned=0))
    toolbox = make_toolbox(scenario)
    random.seed(1)
    individual = min(toolbox.population(n=20), key=toolbox.evaluate)
    before = toolbox.evaluate(individual)[0]
    assert toolbox.evaluate(*toolbox.improve(individual, (1, 0, 0)))[0] < before < INFEASIBLE
