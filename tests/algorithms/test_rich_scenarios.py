"""Vehicle types, windows and rules on customers, through each algorithm and the toolbox."""

import random
from dataclasses import replace

import numpy as np
import pytest

from lrp_deap import (
    Customer,
    Depot,
    InfeasibleError,
    RoadMatrix,
    Scenario,
    Vehicle,
    check_plan,
    make_toolbox,
    read_scenario,
    solve,
)
from lrp_deap.algorithms.registry import ALGORITHMS
from lrp_deap.genetics.individual import INFEASIBLE
from lrp_deap.search.period.period import prepare_periods
from tests.enumeration import complete_front, missing
from tests.places import ROOT
from tests.random_scenarios import rich_scenario, with_depot_rules

YORKSHIRE = ROOT / "tests/release/samples/format-2/yorkshire-electric.xlsx"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(16))
def test_the_whole_front_of_a_tiny_scenario_with_all_rules_is_found(seed):
    scenario = rich_scenario(seed, most_customers=5, most_periods=2, chance=1)
    scenario = with_depot_rules(scenario, seed) if seed % 2 else scenario
    if len(expected := complete_front(scenario)):
        assert missing(expected, solve(scenario, plans=0).plans) == []
    else:
        with pytest.raises(InfeasibleError):
            solve(scenario, generations=20)


def test_the_decoder_agrees_with_the_checker():
    verdicts = []
    for seed in range(150):
        scenario = rich_scenario(seed)
        toolbox = make_toolbox(scenario)
        random.seed(seed)
        for individual in toolbox.population(n=6):
            values, check = (
                toolbox.evaluate(individual),
                check_plan(scenario, toolbox.decode(individual)),
            )
            assert (values[0] < INFEASIBLE) == check.feasible, (seed, check.violations)
            assert not check.feasible or values == pytest.approx(
                (check.cost, check.time, check.co2), abs=1e-6
            )
            verdicts.append(check.feasible)
    assert 0.2 < sum(verdicts) / len(verdicts) < 1


def test_any_plan_is_encoded_with_its_types():
    plans = 0
    for seed in range(25):
        scenario = rich_scenario(seed, most_periods=2, chance=0.7)
        try:
            front = solve(scenario, generations=3, plans=8).plans
        except InfeasibleError:
            continue
        toolbox, plans = make_toolbox(scenario), plans + len(front)
        assert [toolbox.decode(toolbox.encode(plan)) for plan in front] == list(front)
    assert plans > 60


def test_improve_makes_a_random_individual_much_cheaper():
    scenario = read_scenario(YORKSHIRE)
    toolbox = make_toolbox(scenario)
    random.seed(1)
    individual = min(toolbox.population(n=20), key=toolbox.evaluate)
    before = toolbox.evaluate(individual)[0]
    check = check_plan(scenario, toolbox.decode(*toolbox.improve(individual, (1, 0, 0))))
    assert check.feasible
    assert check.cost < 0.7 * before


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_each_algorithm_takes_the_van_as_far_as_its_range_goes(algorithm):
    van = {"max_km": 50, "kwh_empty": 0.2, "kwh_full": 0.2, "co2_per_kwh": 0.5}
    scenario = Scenario(
        depots=[Depot("D", x=0, y=0)],
        customers=[Customer("near", x=-20, y=0, demand=1), Customer("far", x=30, y=0, demand=1)],
        vehicles=[
            Vehicle("truck", capacity=1, fuel_empty=1, fuel_full=1, co2_per_litre=1),
            Vehicle("van", capacity=1, **van),
        ],
    )
    (plan,) = solve(scenario, algorithm, objective="co2", generations=10).plans
    assert {r.customers[0]: r.vehicle for r in plan.periods[0].routes} == {
        "near": "van",
        "far": "truck",
    }
    assert plan.co2 == pytest.approx(40 * 0.1 + 60)


@pytest.mark.parametrize("algorithm", ["memetic", "nsga2"])
@pytest.mark.parametrize(
    ("customer", "vehicle"),
    [
        ({"latest_minutes": 30}, {}),
        ({"depots": ["dear"]}, {}),
        ({}, {"max_km": 50}),
        ({}, {"depot": "dear"}),
    ],
)
def test_a_rule_makes_the_dear_depot_open(algorithm, customer, vehicle):
    scenario = Scenario(
        depots=[
            *(Depot(f"cheap{k}", x=k, y=0, cost=10) for k in range(9)),
            Depot("dear", x=90, y=0, cost=1000),
        ],
        customers=[Customer("a", x=100, y=0, demand=1, **customer)],
        vehicle=Vehicle(capacity=1, **vehicle),
    )
    assert solve(scenario, algorithm, objective="cost", generations=10).plans[0].cost == 1020


@pytest.mark.parametrize("algorithm", ["memetic", "nsga2"])
def test_the_parts_of_a_split_order_lie_at_one_place_on_the_roads(algorithm):
    scenario = Scenario(
        depots=[Depot("D")],
        customers=[Customer("Mill", demand=25)],
        vehicles=[Vehicle("a", capacity=10), Vehicle("b", capacity=4)],
        distances=RoadMatrix(["D", "Mill"], [[0, 7], [8, 99]]),
        split_orders=True,
    )
    assert solve(scenario, algorithm, objective="cost", generations=10).plans[0].cost == 45


def test_closing_a_depot_takes_its_vehicles_away():
    scenario = Scenario(
        depots=[Depot("A", x=0, y=0, opens_minutes=60), Depot("B", x=9, y=0, opens_minutes=120)],
        customers=[Customer("c", x=3, y=0, demand=1, depots=["A", "B"], vehicles=["a", "b"])],
        vehicles=[Vehicle("a", capacity=1, depot="A"), Vehicle("b", capacity=1, depot="B")],
    )
    (plan,) = solve(scenario, close=["A"], generations=5).plans
    assert (plan.periods[0].routes[0].vehicle, plan.cost, plan.time) == (
        "b",
        12,
        pytest.approx(1.1),
    )


def test_any_number_of_workers_gives_the_same_plans():
    one, two = (solve(read_scenario(YORKSHIRE), generations=20, workers=n) for n in (1, 3))
    assert one.plans == two.plans


def test_a_front_names_the_only_type_although_its_start_does_not():
    plain = read_scenario("R-1-3-30")
    named = replace(plain, vehicle=None, vehicles=[replace(plain.vehicle, id="van")])
    start = solve(plain, generations=20, plans=3).plans
    plans = solve(named, "nsga2", generations=1, start=start).plans
    assert {route.vehicle for plan in plans for route in plan.periods[0].routes} == {"van"}


def test_a_start_helps_also_when_it_names_no_types():
    scenario = read_scenario(YORKSHIRE)
    (plan,) = solve(scenario, objective="cost", generations=60).plans
    parts = [replace(p, routes=[replace(r, vehicle=None) for r in p.routes]) for p in plan.periods]
    cold, warm = (
        solve(scenario, objective="cost", evaluations=300, start=start).plans[0].cost
        for start in ([], [replace(plan, periods=parts)])
    )
    assert warm < cold


def test_missing_roads_do_not_distort_the_scale_of_the_search():
    rng = np.random.default_rng(1)
    points = rng.uniform(0, 100, (41, 2))
    km = np.linalg.norm(points[:, None] - points, axis=2)
    hours = []
    for share in (0, 0.15):
        scenario = Scenario(
            depots=[Depot("0")],
            customers=[Customer(str(k), demand=1) for k in range(1, 41)],
            vehicle=Vehicle(capacity=10, cost_per_hour=20),
            distances=RoadMatrix(range(41), np.where(rng.random(km.shape) < share, np.inf, km)),
        )
        hours.append(prepare_periods(scenario)[0].typical_leg[1])
    assert hours[1] == pytest.approx(hours[0], rel=0.5)
