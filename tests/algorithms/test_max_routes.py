"""The most routes that may leave a depot, in every algorithm."""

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
    solve,
)
from lrp_deap.model.rules import Form, form_of
from tests.enumeration import complete_front, missing
from tests.random_scenarios import any_scenario, random_scenario, with_max_routes

# Three full loads lie 1 km from Near and 11 km from Far.
THREE_LOADS = Scenario(
    depots=[Depot("Near", x=0, y=0, max_routes=2), Depot("Far", x=12, y=0, cost=5)],
    customers=[Customer(name, x=1, y=0, demand=1) for name in "abc"],
    vehicle=Vehicle(capacity=1),
)


@pytest.mark.parametrize("algorithm", ["memetic", "exact", "nsga2"])
def test_the_route_that_a_depot_has_no_room_for_leaves_from_another(algorithm):
    cheapest = solve(THREE_LOADS, algorithm, generations=20).plans[0]
    assert cheapest.cost == pytest.approx(2 + 2 + 22 + 5)
    assert form_of(THREE_LOADS) is Form.BASIC


def test_the_checker_names_a_depot_with_too_many_routes():
    free = replace(THREE_LOADS, depots=[replace(d, max_routes=None) for d in THREE_LOADS.depots])
    plan = solve(free, objective="cost", generations=5).plans[0]
    assert check_plan(THREE_LOADS, plan).violations == (
        'Period "1": 3 routes leave depot "Near", above its max_routes (2).',
    )


def test_too_few_routes_are_explained_before_the_search():
    with pytest.raises(InfeasibleError, match=r"demand of 3 is more than the 2 routes .* \(2\)"):
        solve(THREE_LOADS, close=["Far"])


@pytest.mark.parametrize("seed", range(6))
def test_exact_finds_the_enumerated_front(seed):
    scenario = with_max_routes(random_scenario(seed, 5, 2), seed, chance=1)
    if len(front := complete_front(scenario)):
        plans = solve(scenario, "exact", plans=0).plans
        assert (missing(front, plans), len(plans)) == ([], len(front))
    else:
        with pytest.raises(InfeasibleError):
            solve(scenario, "exact")


@pytest.mark.parametrize("seed", range(12))
def test_the_decoder_calls_feasible_what_the_checker_does(seed):
    scenario = with_max_routes(any_scenario(seed, 8, 2), seed, chance=1)
    toolbox = make_toolbox(scenario)
    for individual in toolbox.population(15):
        check = check_plan(scenario, toolbox.decode(individual))
        objectives = (check.cost, check.time, check.co2)
        assert np.allclose(toolbox.evaluate(individual), objectives) == check.feasible
