import math
import os
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from itertools import count
from multiprocessing import get_context

import numpy as np
import pytest
from deap import tools

from lrp_deap import (
    InputError,
    check_plan,
    make_toolbox,
    read_scenario,
    run_study,
    solve,
)
from lrp_deap.algorithms import sharing
from tests.algorithms import objectives
from tests.algorithms.objectives import fair_toolbox
from tests.enumeration import complete_front
from tests.study.jobs import plans_in

SCENARIO = read_scenario("R-2-3-8/9")
SHORT = {"generations": 25, "population": 16}


@pytest.fixture(scope="module")
def pool():
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        yield pool


def with_evaluate(*function, scenario=SCENARIO):
    toolbox = make_toolbox(scenario)
    toolbox.register("evaluate", *function)
    return toolbox


def test_the_front_is_that_of_brute_force_under_each_limit():
    scenario = read_scenario("R-1-2-6")
    scenario = replace(scenario, vehicle=replace(scenario.vehicle, count=None, capacity=1000))
    toolbox = make_toolbox(scenario)
    toolbox.register("evaluate", objectives.cost_and_most_stops, toolbox.measure)
    plans = solve(scenario, toolbox=toolbox, generations=100, population=20).plans
    for stops in range(1, 7):
        limited = replace(scenario, vehicle=replace(scenario.vehicle, max_stops=stops))
        cheapest = min(plan.cost for plan in plans if plan.fitness[1] <= stops)
        assert cheapest == pytest.approx(min(point[0] for point in complete_front(limited)))


def test_one_objective_that_no_limit_describes_is_followed():
    toolbox = make_toolbox(SCENARIO)
    toolbox.register("evaluate", lambda one: (np.ptp(toolbox.measure(one).km),))
    (plan,) = solve(SCENARIO, toolbox=toolbox, generations=150, population=20).plans
    stock = solve(SCENARIO, generations=100).plans
    assert plan.fitness[0] < 0.6 * min(toolbox.evaluate(toolbox.encode(own))[0] for own in stock)


def test_five_objectives_give_feasible_plans_with_their_values():
    toolbox = make_toolbox(SCENARIO)

    def five(individual):
        plan = toolbox.measure(individual)
        return *plan[:3], plan.km.max(), len(plan.km)

    toolbox.register("evaluate", five)
    plans = solve(SCENARIO, toolbox=toolbox, plans=12, **SHORT).plans
    assert len(plans) == 12
    for plan in plans:
        assert not check_plan(SCENARIO, plan).violations
        assert plan.fitness == pytest.approx(five(toolbox.encode(plan)))


def test_a_penalty_is_followed():
    toolbox = make_toolbox(SCENARIO)
    toolbox.decorate("evaluate", tools.DeltaPenalty(lambda one: toolbox.measure(one).stops.max() < 4, 1e9))  # fmt: skip
    for plan in solve(SCENARIO, toolbox=toolbox, **SHORT).plans:
        assert max(len(route.customers) for part in plan.periods for route in part.routes) < 4


@pytest.mark.slow
def test_the_front_is_the_same_on_any_workers(pool, monkeypatch):
    def front(own_map=None):
        toolbox = fair_toolbox(SCENARIO)
        if own_map:
            toolbox.register("map", own_map)
        return solve(SCENARIO, toolbox=toolbox, **SHORT).plans

    alone = front()
    assert len(alone) > 3
    with ThreadPoolExecutor(3) as threads:
        assert front(threads.map) == alone
    assert front(pool.map) == alone
    monkeypatch.setattr(sharing, "SMALL_BYTES", 0)
    assert front(pool.map) == alone


@pytest.mark.slow
def test_evaluations_are_made_on_the_workers(pool):
    toolbox = with_evaluate(objectives.own_process)
    toolbox.register("map", pool.map)
    assert solve(SCENARIO, toolbox=toolbox, **SHORT).plans[0].fitness != (os.getpid(),)


FAULTS = [
    ((objectives.raising,), "evaluate raised ZeroDivisionError: no drivers"),
    ((objectives.constant, (1.0, math.nan)), "evaluate.*nan"),
    ((objectives.constant, None), "evaluate.*None"),
    ((objectives.constant, ()), "evaluate"),
    ((objectives.constant, ("far", 1)), "evaluate.*far"),
]


@pytest.mark.parametrize(("function", "message"), FAULTS)
def test_a_faulty_evaluate_is_named(function, message):
    with pytest.raises(InputError, match=message):
        solve(SCENARIO, toolbox=with_evaluate(*function), **SHORT)


def test_a_changing_number_of_values_is_named():
    calls = count()
    toolbox = with_evaluate(lambda individual: (1.0,) * (2 + (next(calls) > 30)))
    with pytest.raises(InputError, match="evaluate.*after 2 values before"):
        solve(SCENARIO, toolbox=toolbox, **SHORT)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "message"),
    [*FAULTS[:2], ((lambda individual: (1.0,),), r"toolbox\.evaluate cannot be sent.*top level")],
)
def test_a_fault_on_a_worker_is_named(pool, function, message):
    toolbox = with_evaluate(*function)
    toolbox.register("map", pool.map)
    with pytest.raises(InputError, match=message):
        solve(SCENARIO, toolbox=toolbox, **SHORT)


def test_ctrl_c_keeps_the_front_so_far():
    toolbox, seen = make_toolbox(SCENARIO), []

    def evaluate(individual):
        if len(seen) == 200:
            raise KeyboardInterrupt
        seen.append(objectives.cost_and_longest_day(toolbox.measure, individual))
        return seen[-1]

    toolbox.register("evaluate", evaluate)
    result = solve(SCENARIO, toolbox=toolbox, population=10)
    assert result.interrupted
    assert result.plans[0].cost <= min(seen[:190])[0] + 1e-6


def test_evaluations_are_counted_and_kept_to():
    result = solve(SCENARIO, toolbox=fair_toolbox(SCENARIO), evaluations=150, population=10)
    assert result.evaluations == 150


def test_plans_to_start_from_are_never_lost():
    first = solve(SCENARIO, toolbox=fair_toolbox(SCENARIO), generations=100, population=20).plans
    second = solve(SCENARIO, toolbox=fair_toolbox(SCENARIO), generations=1, start=first).plans
    points = np.array([plan.fitness for plan in second])
    assert all((points <= np.add(plan.fitness, 1e-6)).all(axis=1).any() for plan in first)


@pytest.mark.slow
def test_a_study_gives_the_same_plans_with_one_search_spread_over_its_workers():
    study = {"scenarios": ["R-2-3-8/9"], "algorithms": ["memetic"], "runs": 1}
    run_study("a", toolbox=fair_toolbox, workers=1, **study, **SHORT)
    run_study("b", toolbox=fair_toolbox, workers=2, distribute="evaluations", **study, **SHORT)
    (plans,) = plans_in("a").values()
    assert plans_in("a") == plans_in("b")
    assert {len(plan["fitness"]) for plan in plans} == {2}
