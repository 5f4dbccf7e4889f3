"""The working day through the search, the decoder and the paper's algorithms."""

import random
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from lrp_deap import (
    Carrier,
    Customer,
    Depot,
    InfeasibleError,
    Scenario,
    Vehicle,
    check_plan,
    make_toolbox,
    read_scenario,
    solve,
)
from lrp_deap.algorithms.registry import ALGORITHMS
from tests.enumeration import complete_front, missing
from tests.random_scenarios import any_scenario, with_working_day

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:The table of distances lacks")]
TOWN = Scenario(
    depots=[Depot("near", x=0, y=0, cost=50), Depot("far", x=200, y=0, cost=50)],
    customers=[
        *(Customer(f"c{k}", x=5 * np.cos(k), y=5 * np.sin(k), demand=5) for k in range(8)),
        Customer("remote", x=205, y=0, demand=1, carrier_cost=40),
    ],
    vehicle=Vehicle(capacity=10, fixed_cost=100, max_trips=4),
    carrier=Carrier(hours=24, co2_per_unit=1),
)


@pytest.mark.parametrize("seed", range(10))
def test_the_whole_front_of_a_tiny_scenario_is_found(seed):
    scenario = with_working_day(any_scenario(seed, most_customers=4, most_periods=2), seed)
    if len(expected := complete_front(scenario)):
        assert missing(expected, solve(scenario, plans=0).plans) == []
    else:
        with pytest.raises(InfeasibleError):
            solve(scenario, generations=20)


@pytest.mark.parametrize("number", [1, 2, 3])
def test_a_published_exact_front_is_found_and_nothing_beats_it(whole_data, number):
    stem = whole_data / f"exact-3/working-day-{number}"
    known = np.loadtxt(f"{stem}.front.csv", delimiter=",", skiprows=1)
    plans = solve(read_scenario(f"{stem}.toml"), plans=0).plans
    assert missing(known, plans) == []
    assert all(
        np.isclose(known, plan.objectives, rtol=0, atol=1e-5).all(axis=1).any() for plan in plans
    )


def test_the_decoder_agrees_with_the_checker_and_encode_holds_any_plan():
    feasible = reloading = carried = 0
    for seed in range(50):
        scenario = with_working_day(any_scenario(seed), seed)
        toolbox = make_toolbox(scenario)
        random.seed(seed)
        for individual in toolbox.population(n=5):
            check = check_plan(scenario, toolbox.decode(individual))
            assert check.feasible == toolbox.measure(individual).feasible
            feasible += check.feasible
            if check.feasible:
                assert toolbox.evaluate(individual) == pytest.approx(
                    (check.cost, check.time, check.co2)
                )
        with suppress(InfeasibleError):
            for plan in solve(scenario, generations=3, plans=5, workers=1).plans:
                assert toolbox.decode(toolbox.encode(plan)) == plan
                reloading += any(route.reloads for part in plan.periods for route in part.routes)
                carried += any(part.by_carrier for part in plan.periods)
    assert min(feasible, reloading, carried) > 20


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_one_van_reloads_and_the_carrier_makes_a_far_depot_needless(algorithm):
    plan = solve(TOWN, algorithm, objective="cost", generations=150).plans[0]
    (part,) = plan.periods
    assert (part.depots, part.by_carrier) == (("near",), ("remote",))
    assert [len(route.trips) for route in part.routes] == [4]


@pytest.mark.parametrize("vehicle", [{}, {"count": 0}, {"ownership_cost": 900}])
def test_a_cheap_carrier_takes_everything_and_no_depot_opens(vehicle):
    scenario = replace(
        TOWN, vehicle=replace(TOWN.vehicle, **vehicle), carrier=replace(TOWN.carrier, fixed_cost=2)
    )
    plan = solve(scenario, generations=30).plans[0]
    assert (plan.cost, plan.periods[0].depots) == (8 * 2 + 40, ())


def test_an_order_whose_only_depot_is_closed_goes_by_carrier():
    *others, remote = TOWN.customers
    scenario = replace(TOWN, customers=[*others, replace(remote, x=1, depots=["far"])])
    for plan in solve(scenario, close=["far"], generations=30).plans:
        assert plan.periods[0].by_carrier == ("remote",)


def test_a_front_to_start_from_keeps_its_reloads_and_its_carrier():
    (best,) = solve(TOWN, objective="cost", generations=100).plans
    scenario = replace(TOWN, customers=TOWN.customers[1:])
    (part,) = solve(scenario, objective="cost", evaluations=1, start=[best]).plans[0].periods
    assert (part.by_carrier, [len(route.trips) for route in part.routes]) == (("remote",), [4])
