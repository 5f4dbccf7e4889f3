"""Uncertain demand: what is drawn, what is refused, and what is chosen on the samples."""

import math
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from lrp_deap import (
    Customer,
    Depot,
    InputError,
    Scenario,
    Vehicle,
    check_plan,
    read_result,
    read_scenario,
    solve,
)


def uncertain(count=1, order=(), **settings):
    given = {"demand": 50, "period": "Spring"} | dict(order)
    customers = [Customer(f"c{k}", x=k + 1, y=0, **given) for k in range(count)]
    settings = {"vehicle": Vehicle(capacity=1000)} | settings
    return Scenario(depots=[Depot("D", x=0, y=0)], customers=customers, **settings)


def sizes(scenario, name="c0"):
    orders = (scenario.customers_in(label).get(name) for label in scenario.periods)
    return np.array([order.demand if order else 0 for order in orders])


def test_an_uncertain_period_becomes_samples_in_its_stage_that_share_its_repeats():
    certain = Customer("c0", x=1, y=0, demand=7, period="Summer")
    stated = uncertain(order={"demand_sd": 10}, samples=4).forecast.customers
    scenario = Scenario(
        depots=[Depot("D", x=0, y=0)], customers=[*stated, certain], vehicle=Vehicle(capacity=99),
        periods=["Spring", "Summer"], repeats={"Spring": 60}, samples=4,
    )  # fmt: skip
    assert scenario.periods == ("Spring#1", "Spring#2", "Spring#3", "Spring#4", "Summer")
    assert list(map(scenario.repeats_of, scenario.periods)) == [15, 15, 15, 15, 1]
    assert scenario.stage_spans == [range(4), range(4, 5)]
    assert scenario.customers_in("Summer")["c0"] == certain


def test_twenty_samples_keep_each_customers_chance_and_mean():
    scenario = uncertain(30, {"demand_sd": 30, "order_chance": 0.6})
    for k in range(30):
        drawn = sizes(scenario, f"c{k}")
        assert (np.count_nonzero(drawn), drawn.mean()) == (12, pytest.approx(0.6 * 50))


def test_sizes_and_the_shared_factor_are_gamma_distributed():
    own = sizes(uncertain(order={"demand_sd": 25}, samples=300))
    shared = uncertain(2, demand_cv={"Spring": 0.5}, samples=300)
    for drawn in (own, sizes(shared)):
        assert stats.kstest(drawn, stats.gamma(4, scale=12.5).cdf).statistic < 0.01
    assert sizes(shared, "c1") == pytest.approx(sizes(shared))


def test_customers_draw_independently_and_repeatably():
    scenario = uncertain(2, {"demand_sd": 25}, samples=300)
    assert abs(np.corrcoef(sizes(scenario), sizes(scenario, "c1"))[0, 1]) < 0.15
    assert scenario == uncertain(2, {"demand_sd": 25}, samples=300)
    other = uncertain(2, {"demand_sd": 25}, samples=300, sample_seed=2)
    assert other == replace(scenario, sample_seed=2)
    assert sizes(other) != pytest.approx(sizes(scenario))


def test_volume_and_pickup_follow_and_a_drawn_order_that_is_too_large_is_split():
    order = {"demand_sd": 40, "volume": 5, "pickup": 10}
    scenario = uncertain(order=order, vehicle=Vehicle(capacity=60))
    assert len(scenario.customers) > 20
    assert math.fsum(c.demand for c in scenario.customers) == pytest.approx(20 * 50)
    for c in scenario.customers:
        assert c.demand <= 60
        assert (c.volume, c.pickup) == pytest.approx((c.demand / 10, c.demand / 5))


@pytest.mark.parametrize(
    ("order", "settings", "words"),
    [
        ({"order_chance": 1.2}, {}, "order_chance"),
        ({"order_chance": -0.1}, {}, "order_chance"),
        ({"demand_sd": -1}, {}, "demand_sd"),
        ({}, {"demand_cv": {"Spring": -0.1}}, "demand_cv"),
        ({}, {"demand_cv": {"Sprung": 0.1}}, '"Sprung" is not a period'),
        ({"demand_sd": 1}, {"samples": 0}, "samples"),
        ({"demand_sd": 1}, {"samples": 10**6}, "more than the limit"),
        ({"order_chance": 0}, {}, "nobody orders"),
    ],
)
def test_bad_values_are_refused(order, settings, words):
    with pytest.raises(InputError, match=words):
        uncertain(order=order, **settings)


def write(rows, period='{ id = "Day", repeats = 10 }'):
    Path("c.csv").write_text("\n".join(["id,x,y,demand,demand_sd,order_chance", *rows]))
    lines = ["format = 3", 'customers = "c.csv"', f"periods = [{period}]", "samples = 5"]
    lines += ['depots = [{ id = "D", x = 0, y = 0 }]', "vehicle.capacity = 100"]
    Path("s.toml").write_text("\n".join(lines))
    return "s.toml"


def test_an_error_in_a_file_names_its_row_and_column():
    with pytest.raises(InputError, match=r'c.csv, row 3 \(id "b"\), column "order_chance"'):
        read_scenario(write(["a,1,2,5,1,0.5", "b,2,1,5,1,80"]))
    with pytest.raises(InputError, match="Write 15 % as 0.15"):
        read_scenario(write(["a,1,2,5,,"], '{ id = "Day", demand_cv = 15 }'))


def test_a_stored_copy_has_the_samples_and_is_not_drawn_again():
    scenario = read_scenario(write(["a,1,2,50,20,0.8", "b,2,1,5,,"]))
    assert scenario.periods == tuple(f"Day#{k}" for k in range(1, 6))
    solve(scenario, "nsga2", generations=1).save("r")
    for copy in (read_result("r").scenario, pickle.loads(pickle.dumps(scenario))):
        assert copy == scenario
        assert replace(copy, samples=7) == replace(scenario, samples=7)


@pytest.mark.parametrize("ownership_cost", [1500, 5000, 8500])
def test_the_owned_fleet_is_the_newsvendors(ownership_cost):
    """A truck pays if it is needed on more than ownership / (100 days × 100 to hire) of the days."""
    fleet = [
        Vehicle(id="own", capacity=10, ownership_cost=ownership_cost),
        Vehicle(id="hired", capacity=10, fixed_cost=100),
    ]
    order = {"demand": 120, "demand_sd": 40}
    scenario = uncertain(order=order, vehicle=None, vehicles=fleet, repeats={"Spring": 100})
    (plan,) = solve(scenario, objective="cost", evaluations=150_000).plans
    trucks = stats.gamma(9, scale=12 / 9).ppf(1 - ownership_cost / 10_000)
    assert abs(check_plan(scenario, plan).fleet["own"] - math.ceil(trucks)) <= 1
