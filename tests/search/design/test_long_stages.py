"""Designs are compared on a sample of a long stage's periods, and then routed in all of them."""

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
    pick_plan,
    solve,
)
from lrp_deap.search.budget import Budget
from lrp_deap.search.design import fleet_descent
from lrp_deap.search.design.completion import complete
from lrp_deap.search.design.design import Aim, Choice, Design
from lrp_deap.search.design.sampling import Sampler, pool_for
from lrp_deap.search.front.selection import best_plan
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.strategy import choose_strategy
from lrp_deap.search.threads import Threads

TOWNS, DAYS = {"A": 0, "B": 100, "C": -200, "D": 300}, 120
# Each order is a full load, so a plan's km are known: a km costs 1 and emits 1 kg. Town A orders
# every day, and each other town on every third.
ORDERS = [
    Customer(f"{town}{k}", x=x, y=0, demand=1, period=str(day))
    for day in range(DAYS)
    for town, x in TOWNS.items()
    for k in range(6 if town == "A" else 3 * (town == "BCD"[day % 3]))
]
# A depot in another town spares its 120 orders their trips, and costs 10, 30 or 90 % more than those.
SPARED = {town: 120 * 2 * abs(x) for town, x in TOWNS.items()}
YEAR = Scenario(
    depots=[
        Depot(town, x=x, y=0, cost=SPARED[town] / DAYS * extra, must_open=town == "A")
        for (town, x), extra in zip(TOWNS.items(), (0, 1.1, 1.3, 1.9), strict=True)
    ],
    customers=[replace(order, depots=["A", order.id[0]]) for order in ORDERS],
    vehicle=Vehicle(capacity=1, co2_per_km=1),
    keep_depots=True,
)


@pytest.mark.slow
def test_each_depot_has_its_step_at_its_own_price():
    assert Horizon(YEAR, None).has_long_stages
    result = solve(YEAR, generations=60)
    for price, depots in ((0, "A"), (200, "AB"), (600, "ABC"), (2000, "ABCD")):
        plan = pick_plan(result, carbon_price=price)
        assert "".join(plan.periods[0].depots) == depots
        assert plan.co2 == pytest.approx(sum(SPARED[town] for town in TOWNS if town not in depots))
    (single,) = solve(YEAR, carbon_price=600, generations=100, start=result.plans[:1]).plans
    assert "".join(single.periods[0].depots) == "ABC"


@pytest.mark.slow
def test_the_front_is_the_same_on_any_number_of_workers():
    hired = Vehicle("hired", capacity=1, fixed_cost=30)
    own = Vehicle("own", capacity=1, ownership_cost=20 * DAYS)
    scenario = replace(YEAR, vehicle=None, vehicles=[hired, own])
    one, two = (solve(scenario, generations=25, workers=workers).plans for workers in (1, 2))
    assert one == two
    assert check_plan(scenario, one[0]).fleet == {"hired": 0, "own": 9}


def test_a_sample_has_each_region_in_proportion_and_the_peak():
    peak = Customer("extra", x=0, y=0, demand=1, period="50")
    horizon = Horizon(replace(YEAR, customers=[*ORDERS, peak]), (1, 0, 0))
    times = Sampler(horizon).of(horizon.busy, 7)
    assert (len(times), times[50]) == (8, 1)
    for weekday in range(3):
        assert sum(n for day, n in times.items() if day % 3 == weekday) == pytest.approx(
            40, rel=0.05
        )


def overflowing(demands):
    """A carrier takes what the depot has no room for."""
    scenario = Scenario(
        depots=[Depot("A", x=0, y=0, capacity=120)],
        customers=[
            Customer("c", x=1, y=0, demand=demand, period=str(day))
            for day, demand in enumerate(demands)
        ],
        vehicle=Vehicle(capacity=1000),
        carrier=Carrier(fixed_cost=50, hours=24, co2_per_unit=0),
        keep_depots=True,
    )
    return Horizon(scenario, (1, 0, 0))


@pytest.mark.parametrize("seed", range(3))
def test_a_sample_has_its_share_of_what_overflows_to_a_carrier(seed):
    """One that matched only the mean demand would have about a tenth."""
    demands = np.random.default_rng(seed).normal(100, 20, 365).round()
    horizon, excess = overflowing(demands), np.maximum(demands - 120, 0)
    times = choose_strategy(horizon, 1e6, scant=False).sample
    assert sum(n * excess[day] for day, n in times.items()) == pytest.approx(excess.sum(), rel=0.3)


@pytest.mark.parametrize(("heaviest", "is_whole"), [(120, False), (121, True)])
def test_depots_that_overflow_are_compared_on_all_of_a_few_months(heaviest, is_whole):
    horizon = overflowing([heaviest - day % 40 for day in range(80)])
    assert (len(choose_strategy(horizon, 1e6, scant=False).sample) == 80) == is_whole


def test_a_fleet_is_fitted_although_one_short_run_fails(monkeypatch):
    run_jobs, calls = fleet_descent.run_jobs_by_size, []

    def unlucky_at_first(jobs, moves, budget):
        runs = run_jobs(jobs, moves, budget)
        if not calls:
            runs[0] = replace(runs[0][0], feasible=False), runs[0][1]
        calls.append(jobs)
        return runs

    monkeypatch.setattr(fleet_descent, "run_jobs_by_size", unlucky_at_first)
    # A second van would cost 25 to own, and spare only one hire of 10.
    hired = Vehicle("hired", capacity=1, fixed_cost=10)
    own = Vehicle("own", capacity=1, ownership_cost=25)
    orders = [Customer(f"c{k}", x=1, y=0, demand=1, period=day) for k, day in enumerate("11234")]
    scenario = Scenario(depots=[Depot("A", x=0, y=0)], customers=orders, vehicles=[hired, own])
    horizon = Horizon(scenario, (1, 0, 0))
    choice = Choice(Aim("cost", horizon.goal), Design(np.ones((4, 1), bool)), {})
    sample, budget = dict.fromkeys(horizon.busy, 1.0), Budget(Threads(), 20_000)
    (fitted,) = fleet_descent.fit_fleets(
        horizon, [choice], sample, np.random.default_rng(1), budget
    )
    assert fitted.design.fleet[1] == 1


def test_a_samples_depots_cost_what_they_do_in_all_periods():
    stages = {str(day): f"half {2 * day // DAYS}" for day in range(DAYS)}
    scenario = replace(
        YEAR,
        keep_depots=False,
        stages=stages | {"idle": "half 1"},
        repeats={"3": 5},
        periods=[*YEAR.periods, "idle"],
    )
    horizon = Horizon(scenario, None)
    pool = pool_for(horizon, sample := Sampler(horizon).by_stage(8), np.eye(3)[0])
    assert (len(pool.estimators), len(sample) < 14) == (2, True)
    expected = [(DAYS + 5) * depot.cost for depot in YEAR.depots]
    assert pool.running.sum(axis=0) == pytest.approx(expected)


def test_a_day_that_a_design_cannot_serve_gets_the_depot_and_the_vehicle_that_it_needs():
    customers = [
        Customer(f"c{k}", x=x, y=0, demand=1, period=day)
        for day, x, count in (("1", 1, 1), ("2", 299, 2))
        for k in range(count)
    ]
    vehicle = Vehicle(capacity=1, max_hours=1, ownership_cost=10)
    scenario = replace(YEAR, customers=customers, periods=(), vehicle=vehicle)
    horizon = Horizon(scenario, (1, 0, 0))
    design = Design(np.array([[True, False, False, False]]), np.array([1]))
    complete(
        horizon,
        [Choice(Aim("cost", horizon.goal), design, {})],
        np.random.default_rng(1),
        Budget(Threads(), 1000),
    )
    plan = best_plan(horizon)
    check = check_plan(scenario, plan)
    assert (check.feasible, check.fleet, plan.periods[0].depots) == (
        True,
        {"vehicle": 2},
        ("A", "D"),
    )


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, {"objective": "cost"}, {"seconds": 0.5}])
def test_a_long_stage_without_a_feasible_plan_says_so(options):
    scenario = replace(YEAR, vehicle=Vehicle(capacity=1, max_hours=1), max_open_depots=3)
    with pytest.raises(InfeasibleError, match="The search found none"):
        solve(scenario, generations=5, **options)
