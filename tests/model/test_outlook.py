"""Growth in the number of orders, typical periods, and years."""

from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_deap import (
    Customer,
    Depot,
    InputError,
    RoadMatrix,
    Scenario,
    Vehicle,
    Year,
    check_plan,
    make_toolbox,
    read_result,
    read_scenario,
    solve,
    stress_plan,
)
from tests.enumeration import complete_front
from tests.places import ROOT
from tests.random_scenarios import any_scenario, tied_scenario
from tests.tiny_goals import misses_on

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
YEARS = [Year("2027"), Year("2028", demand=0.5)]


def firm(seed, days=40):
    """Each of 80 customers has its own size of order, and orders more often on its weekday."""
    rng = np.random.default_rng(seed)
    places, sizes = 100 * rng.random((80, 2)), rng.lognormal(0, 0.8, 80)
    orders = [
        Customer(f"c{k}", x=x, y=y, demand=sizes[k] * rng.uniform(0.5, 1.5), period=f"d{day}")
        for day in range(days)
        for k, (x, y) in enumerate(places)
        if rng.random() < (0.6 if x // 20 == day % 5 else 0.15)
    ]
    depots = [Depot("D", x=30, y=40)]
    return Scenario(depots=depots, customers=orders, vehicle=Vehicle(capacity=99), keep_depots=True)


def total(scenario, figure=lambda order: order.demand):
    return sum(scenario.repeats_of(order.period) * figure(order) for order in scenario.customers)


@given(st.integers(0, 99), st.sampled_from([0.5, 0.9, 1.02, 1.3, 2, 5]))
def test_growth_changes_the_number_of_orders_and_demand_follows(seed, factor):
    stated = firm(seed, 10)
    grown = replace(stated, order_growth=factor)
    assert abs(len(grown.customers) - factor * len(stated.customers)) <= 0.5
    assert total(grown) == pytest.approx(factor * total(stated), rel=0.02)
    fewer, more = sorted((set(stated.customers), set(grown.customers)), key=len)
    assert fewer < more
    everyone = {order.id: order.position for order in stated.customers}
    for label in stated.periods:
        orders = grown.customers_in(label)
        assert abs(len(orders) - factor * len(stated.customers_in(label))) <= 1
        assert orders.keys() <= everyone.keys() or orders.keys() > everyone.keys()
        assert all(everyone[name.partition("+")[0]] == c.position for name, c in orders.items())
    assert grown == replace(stated, order_growth=factor) != replace(grown, sample_seed=2)
    assert replace(grown, order_growth=1) == stated


def test_a_copy_has_its_originals_roads_and_no_id_that_is_taken():
    stated = Scenario(
        depots=[Depot("D")], customers=[Customer("a", demand=1), Customer("a+1", demand=1)], vehicle=Vehicle(capacity=1),
        distances=RoadMatrix(["D", "a", "a+1"], [[0, 3, 5], [4, 0, 9], [5, 9, 0]]),
    )  # fmt: skip
    grown = stated.with_changes({"order_growth": 2})
    assert {order.id for order in grown.customers} == {"a", "a+1", "a+01", "a+1+1"}
    result = solve(grown, objective="cost", generations=5)
    assert result.plans[0].cost == 2 * (7 + 10)
    stored = read_result(result.save("r")).scenario
    assert stored.with_changes({"order_growth": 1}) == stated == replace(grown, order_growth=1)


@pytest.mark.parametrize("seed", range(4))
def test_typical_periods_include_the_peak_and_stand_for_all(seed):
    stated = replace(firm(seed), repeats={"d3": 4})
    few = stated.with_changes({"typical_periods": 10})
    loads = Counter()
    for order in stated.customers:
        loads[order.period] += order.demand
    assert len(few.periods) == 10 and loads.most_common(1)[0][0] in few.periods
    assert sum(map(few.repeats_of, few.periods)) == pytest.approx(43, abs=1e-9)
    for figure in (lambda c: 1, lambda c: c.demand * np.hypot(c.x - 30, c.y - 40)):
        assert total(few, figure) == pytest.approx(total(stated, figure), rel=0.02)
    other = few.with_changes({"depots.D.x": 90, "customers.*.demand": "x1.7"})
    assert (other.periods, other.repeats) == (few.periods, pytest.approx(few.repeats))
    assert stated.with_changes({"typical_periods": 1}).repeats == {loads.most_common(1)[0][0]: 43}


def test_typical_periods_without_stages_get_a_warning():
    with pytest.warns(UserWarning, match="typical_periods reduces each stage"):
        solve(replace(firm(1, 3), keep_depots=False, typical_periods=2), generations=1)


def test_the_limit_on_periods_applies_after_the_typical_ones_are_chosen(command):
    days = (date(2025, 1, 1) + timedelta(k) for k in range(450))
    rows = "".join(f"a,{day},1,2,{k % 7 + 1}\n" for k, day in enumerate(days))
    Path("o.csv").write_text(f"id,period,x,y,demand\n{rows}")
    Path("s.toml").write_text(
        'format = 4\ncustomers = "o.csv"\nkeep_depots = true\nvehicle.capacity = 9\ndepots = [{id = "D", x = 0, y = 0}]'
    )
    code, _, error = command("inspect", "s.toml")
    assert code == 2 and "typical_periods" in error
    assert "Periods: 7," in command("inspect", "s.toml", "--set", "typical_periods=7")[1]


# Each order fills a van. One from Far costs 20 and one from Near 2, but Near costs 30 a year.
GROWING = Scenario(
    depots=[Depot("Far", x=10, y=0, open_at_start=True), Depot("Near", x=1, y=0, cost=30, opening_cost=5)],
    customers=[Customer("a", x=0, y=0, demand=1, today_depot="Far")],
    vehicle=Vehicle(capacity=1, ownership_cost=100, owned=1), keep_depots=True,
    years=[Year("2027"), Year("2028", order_growth=3), Year("2029", order_growth=2)],
)  # fmt: skip


def test_each_year_pays_for_its_own_fleet_and_today_is_set_against_the_first(command):
    result = solve(GROWING, objective="cost", generations=20)
    assert GROWING.periods == ("2027/1", "2028/1", "2029/1")
    assert result.plans[0].cost == 20 + (5 + 30 + 6 + 200) + (30 + 4 + 100)
    assert [row.cost for row in result.savings] == [20, 20, 20]
    with pytest.raises(InputError, match="ownership_cost in several years"):
        solve(GROWING, "exact")
    result.save("r")
    assert command("report", "r")[0] == 0 == command("pick", "r")[0]
    page = Path("r/report.html").read_text(encoding="utf-8")
    assert (
        "Open Near (from 2028)." in page
        and "In 2028, open Near; close Far; run 3 vehicles." in page
    )
    _, doubled = stress_plan(result, result.plans[0], order_growth=[2])
    assert (doubled.case, doubled.unserved_orders) == ("orders x2", 1 + 3 + 2)
    assert doubled.cost == result.plans[0].cost


def test_a_history_and_a_stop_list_are_scored_on_the_typical_periods(command):
    path = ROOT / "tests/release/samples/format-4/history/scenario.toml"
    scenario = read_scenario(path).with_changes({"typical_periods": 1})
    assert (scenario.periods, scenario.repeats) == (("Tue",), {"Tue": 3})
    assert solve(scenario, generations=5).baseline.cost == 3 * (200 + 20 + 20)
    assert command("solve", path, "--objective", "cost", "--generations", 5, "--out", "r", "--no-report")[0] == 0  # fmt: skip
    flags = ("--set", "typical_periods=1", "--baseline", "r", "--generations", 5, "--no-report")
    assert command("solve", path, *flags, "--out", "t")[0] == 0
    assert read_result("t").baseline.cost == 3 * (100 + 2 * 40) + 30


@pytest.mark.slow
@pytest.mark.parametrize("seed", [3, 6])
def test_every_goal_finds_the_enumerated_best_over_years(seed):
    drawn = tied_scenario(seed, 2, 2) if seed % 2 else any_scenario(seed, 3, 1)
    scenario = with_years(drawn)
    assert len(complete_front(scenario)) and misses_on(scenario, seed, generations=100) == []


def with_years(scenario):
    first = f"vehicles.{scenario.fleet[0].id or '*'}.ownership_cost"
    return scenario.with_changes({"years": YEARS, first: 40})


@given(st.integers(0, 10**6))
def test_the_decoder_pays_for_each_years_fleet_as_the_checker_does(seed):
    scenario = with_years(tied_scenario(seed, 5, 2))
    toolbox = make_toolbox(scenario)
    for individual in toolbox.population(n=3):
        if (check := check_plan(scenario, toolbox.decode(individual))).feasible:
            assert toolbox.evaluate(individual)[0] == pytest.approx(check.cost)
