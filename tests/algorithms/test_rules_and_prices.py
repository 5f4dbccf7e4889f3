from dataclasses import replace

import numpy as np
import pytest

from lrp_deap import (
    InfeasibleError,
    InputError,
    check_plan,
    make_toolbox,
    read_result,
    read_scenario,
    solve,
)
from lrp_deap.algorithms.registry import ALGORITHMS, GENETIC
from tests.enumeration import complete_front, missing
from tests.places import ROOT
from tests.random_scenarios import random_scenario, with_depot_rules


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(200, 216))
def test_the_whole_front_and_a_priced_plan_are_found_under_the_depot_rules(seed, kernels_least):
    scenario = with_depot_rules(random_scenario(seed, most_customers=4), seed)
    front = complete_front(scenario)
    result = solve(scenario, plans=0)
    assert missing(front, result.plans) == []
    assert kernels_least[-1] == pytest.approx(front.min(axis=0))
    (plan,) = solve(scenario, carbon_price=2000, hour_price=30, generations=200).plans
    assert np.dot(plan.objectives, [1, 30, 2]) == pytest.approx((front @ [1, 30, 2]).min())


@pytest.mark.parametrize("seed", range(20))
def test_the_toolbox_decodes_to_plans_that_keep_the_rules_and_encodes_them(seed):
    scenario = with_depot_rules(random_scenario(seed), seed)
    toolbox = make_toolbox(scenario)
    for individual in toolbox.population(n=20):
        plan = toolbox.decode(individual)
        check = check_plan(scenario, plan)
        assert not [cause for cause in check.violations if "must_" in cause or "open" in cause]
        assert not check.feasible or toolbox.evaluate(individual)[0] == pytest.approx(check.cost)
    for plan in solve(scenario, generations=5, plans=5).plans:
        assert toolbox.decode(toolbox.encode(plan)) == plan


@pytest.mark.slow
@pytest.mark.parametrize("improve", [False, True])
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_keeps_the_rules(algorithm, improve):
    scenario = replace(read_scenario("R-3-12-20/30/25"), keep_depots=True, max_open_depots=4)
    result = solve(
        scenario, algorithm, open=["D12"], close=["D1", "D2"], generations=20, improve=improve
    )
    for plan in result.plans:
        (depots,) = {frozenset(part.depots) for part in plan.periods}
        assert "D12" in depots
        assert not depots & {"D1", "D2"}


def test_open_and_close_override_the_scenario_and_the_result_keeps_them():
    scenario = read_scenario("R-1-3-6")
    rules = [{"must_open": True}, {"must_close": True}, {"must_close": True}]
    depots = [replace(depot, **rule) for depot, rule in zip(scenario.depots, rules, strict=True)]
    result = solve(replace(scenario, depots=depots), open="D2", close=["D1"], generations=5)
    stored = read_result(result.save("out"))
    assert [(d.must_open, d.must_close) for d in stored.scenario.depots] == [(0, 1), (1, 0), (0, 1)]
    assert {plan.periods[0].depots for plan in stored.plans} == {("D2",)}


@pytest.mark.parametrize("algorithm", GENETIC)
def test_a_genetic_algorithm_returns_its_best_plan_at_the_prices(algorithm):
    scenario = read_scenario("R-2-4-15/15")
    front = solve(scenario, algorithm, generations=20, plans=0).plans
    (plan,) = solve(scenario, algorithm, generations=20, hour_price=400).plans
    assert plan == min(front, key=lambda plan: plan.cost + 400 * plan.time)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"objective": "cost", "carbon_price": 0}, InputError, "not both"),
        ({"hour_price": -1}, InputError, "hour_price: -1 is negative"),
        ({"carbon_price": float("nan")}, InputError, "carbon_price: nan is not a number"),
        ({"open": ["D33"]}, InputError, 'open: "D33" is not a depot. Did you mean "D3"'),
        ({"close": ["Leeds"]}, InputError, 'There are "D1", "D2", "D3"'),
        ({"close": 3}, InputError, "not a list"),
        ({"open": ["D1"], "close": ["D1"]}, InputError, "both open and close"),
        ({"close": ["D1", "D2", "D3"]}, InfeasibleError, "Every depot has must_close"),
        (
            {"open": ["D1", "D2", "D3"]},
            InfeasibleError,
            r"3 depots must open.*max_open_depots \(2\)",
        ),
    ],
)
def test_wrong_rules_and_prices_are_explained(arguments, error, message):
    with pytest.raises(error, match=message):
        solve(replace(read_scenario("R-1-3-6"), max_open_depots=2), **arguments)


def test_a_toolbox_cannot_follow_open():
    scenario = read_scenario("R-1-3-6")
    with pytest.raises(InputError, match="Set must_open"):
        solve(scenario, "nsga2", toolbox=make_toolbox(scenario), open=["D1"])


@pytest.mark.slow
@pytest.mark.parametrize("goal", [{}, {"carbon_price": 900}])
def test_kept_depots_give_the_same_plans_on_any_number_of_workers(goal):
    scenario = replace(
        read_scenario(ROOT / "tests/release/samples/format-1/northern-england.xlsx"),
        keep_depots=True,
    )
    one, other = (solve(scenario, generations=60, workers=n, **goal).plans for n in (1, 3))
    assert one == other


def test_a_start_that_breaks_the_rules_is_only_a_start():
    scenario = read_scenario("R-3-6-20/30/25")
    start = solve(scenario, generations=20, plans=6).plans
    ruled = replace(scenario, keep_depots=True, max_open_depots=2)
    closed = start[0].periods[0].depots[0]
    for plan in solve(ruled, start=start, close=[closed], generations=10).plans:
        assert len({frozenset(part.depots) for part in plan.periods}) == 1
        assert closed not in plan.periods[0].depots
