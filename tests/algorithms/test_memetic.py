import threading
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from lrp_deap import (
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
from lrp_deap.algorithms.memetic import memetic
from lrp_deap.algorithms.request import Request
from lrp_deap.algorithms.run import Run, RunContext
from lrp_deap.algorithms.seeding import seeded
from lrp_deap.algorithms.settings import Settings
from lrp_deap.model.feasibility import require_possible
from lrp_deap.search.solver import Search
from tests.enumeration import complete_front, missing
from tests.places import ROOT
from tests.random_scenarios import random_scenario, rich_scenario, with_depot_rules


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_whole_front_of_a_tiny_scenario_is_found(seed):
    scenario = random_scenario(seed, most_customers=5)
    assert missing(complete_front(scenario), solve(scenario, plans=0).plans) == []


@pytest.mark.slow
@pytest.mark.parametrize("name", ["one-period", "two-periods", "capacitated", "switching"])
def test_the_exact_fronts_are_found(whole_data, name):
    plans = solve(read_scenario(whole_data / "exact" / f"{name}.toml"), plans=0).plans
    expected = np.loadtxt(whole_data / "exact" / f"{name}.front.csv", delimiter=",", skiprows=1)
    assert len(plans) == len(expected)
    assert missing(expected, plans) == []


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_each_objective_alone_reaches_its_end_of_the_complete_front(seed):
    scenario = random_scenario(100 + seed, most_customers=4, most_periods=4)
    for objective, least in zip(
        ("cost", "time", "co2"), complete_front(scenario).min(axis=0), strict=True
    ):
        (plan,) = solve(scenario, objective=objective, generations=200).plans
        assert getattr(plan, objective) == pytest.approx(least)


@pytest.mark.slow
def test_a_published_record_is_reached(data):
    (plan,) = solve(read_scenario(data / "prins" / "coord20-5-1.dat"), objective="cost").plans
    assert plan.cost == 54793


@pytest.mark.slow
@pytest.mark.parametrize("objective", [None, "cost"])
@pytest.mark.parametrize(
    "source", ["RC-1-5-30", "R-3-5-20/30/25", ROOT / "scenarios/northern-england.xlsx"]
)
def test_any_number_of_workers_gives_the_same_plans(source, objective):
    scenario = read_scenario(source)
    one, *others = (
        solve(scenario, generations=40, objective=objective, workers=n) for n in (1, 2, 5)
    )
    assert all(other.plans == one.plans for other in others)


@pytest.mark.slow
def test_thinning_keeps_the_three_ends():
    scenario = random_scenario(5, most_customers=6)
    everything, few = (
        np.array([p.objectives for p in solve(scenario, plans=n).plans]) for n in (0, 4)
    )
    assert len(everything) > len(few) == 4
    assert few.min(axis=0) == pytest.approx(everything.min(axis=0))


def test_a_depot_stays_open_through_a_gap_if_that_is_cheaper():
    scenario = Scenario(
        depots=[Depot("D", x=0, y=0, cost=10, opening_cost=25)],
        customers=[Customer("a", x=0, y=0, demand=1, period=period) for period in "148"],
        periods="123456789",
        vehicle=Vehicle(capacity=1),
    )
    (plan,) = solve(scenario, generations=10).plans
    assert [len(part.depots) for part in plan.periods] == [1, 1, 1, 1, 0, 0, 0, 1, 0]


@pytest.mark.parametrize("algorithm", ["memetic", "nsga2"])
def test_a_start_is_never_lost_and_helps_after_customers_change(algorithm):
    scenario = read_scenario("R-2-4-60/60")
    earlier = solve(scenario, generations=100, plans=5).plans
    again = solve(scenario, algorithm, generations=1, plans=0, start=earlier)
    assert missing([plan.objectives for plan in earlier], again.plans) == []

    newcomer = Customer("new", x=50, y=50, demand=5, period="2")
    changed = replace(scenario, customers=[*scenario.customers[1:], newcomer])
    cold, warm = (solve(changed, algorithm, generations=1, start=start) for start in ((), earlier))
    assert min(plan.co2 for plan in warm.plans) < min(plan.co2 for plan in cold.plans)


@pytest.mark.parametrize("algorithm", ["memetic", "nsga2-cc"])
def test_a_stopped_search_returns_what_it_has(algorithm):
    stop = threading.Event()
    stop.set()
    result = solve(read_scenario("R-3-5-20/30/25"), algorithm, seconds=3600, stop=stop)
    assert result.interrupted
    assert result.plans


search_front = Search.front


def without_first_route(plan):
    first, *others = plan.periods
    return replace(plan, periods=[replace(first, routes=first.routes[1:]), *others])


def test_a_plan_of_the_default_solver_that_fails_the_checker_is_reported(monkeypatch):
    def faulty(*arguments):
        first, *others = search_front(*arguments)
        return [without_first_route(first), *others]

    monkeypatch.setattr(Search, "front", faulty)
    with pytest.warns(UserWarning, match="1 of the default solver's 5 plans.*is not visited"):
        result = solve(read_scenario("R-1-3-12"), generations=20, plans=5)
    assert len(result.plans) == 4
    assert "a bug in lrp-deap" in result.warnings[0]


def test_a_start_that_fails_the_checker_is_not_blamed_on_the_solver():
    scenario = read_scenario("R-1-3-12")
    start = map(without_first_route, solve(scenario, generations=5, plans=2).plans)
    assert solve(scenario, generations=5, start=list(start)).warnings == ()


@pytest.mark.parametrize("draw", [random_scenario, rich_scenario])
def test_the_default_solver_makes_no_plan_that_fails_the_checker(draw):
    plans = 0
    for seed in range(20):
        scenario = with_depot_rules(draw(seed), seed)
        with suppress(InfeasibleError), seeded(seed):
            require_possible(scenario)
            found = memetic(Run(scenario, RunContext(Request(settings=Settings(generations=5)))))
            assert [v for plan in found for v in check_plan(scenario, plan).violations] == []
            plans += len(found)
    assert plans > 200


def test_it_calls_a_users_improve():
    scenario, calls = random_scenario(3), []
    toolbox = make_toolbox(scenario)
    toolbox.register("improve", lambda individual: calls.append(1) or (individual,))
    solve(scenario, toolbox=toolbox, generations=10)
    assert calls


def test_the_search_has_one_blas_thread_and_the_users_setting_returns(monkeypatch):
    def blas_threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    def noting(*arguments):
        during.update(blas_threads())
        return search_front(*arguments)

    during = set()
    monkeypatch.setattr(Search, "front", noting)
    with threadpool_limits(2, "blas"):
        if blas_threads() != {2}:
            pytest.skip("numpy's BLAS has no threads to limit here")
        solve(read_scenario("R-1-2-6"), generations=1)
        assert (during, blas_threads()) == ({1}, {2})
