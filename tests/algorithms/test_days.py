import csv
import math
from dataclasses import replace

import numpy as np
import pytest

from lrp_deap import (
    Customer,
    Depot,
    InfeasibleError,
    InputError,
    PeriodPlan,
    Plan,
    Route,
    Scenario,
    Vehicle,
    alternatives,
    check_plan,
    compare,
    make_toolbox,
    read_plans,
    read_result,
    read_scenario,
    solve,
    stress_plan,
)
from lrp_deap.model.objectives import drive
from tests.enumeration import complete_front, missing
from tests.random_scenarios import days_scenario
from tests.report.pages import table
from tests.tiny_goals import goals

pytestmark = pytest.mark.slow
QUICK = {"generations": 30, "workers": 1}


def two_shops(days=("Mon", "Tue"), demand=4, **settings):
    """Both lie 60 km from D, and a van takes both. E lies beside them, but is dear."""
    shops = [
        Customer(name, x=60, y=0, demand=demand, period=day)
        for name, day in zip("ab", days, strict=True)
    ]
    depots = [Depot("D", x=0, y=0, open_at_start=True), Depot("E", x=50, y=0, cost=60)]
    settings = {"vehicle": Vehicle(capacity=10), "may_wait": 1} | settings
    return Scenario(
        depots=depots, customers=shops, periods=["Mon", "Tue"], keep_depots=True, **settings
    )


@pytest.mark.parametrize("number", range(1, 5))
def test_each_published_tiny_case_gives_its_best_at_each_price(data, number):
    scenario = read_scenario(data / "exact-4" / f"days-{number}.toml")
    with (data / "exact-4" / "best.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["name"] == scenario.name]
    assert len(rows) == 2
    for row in rows:
        hour, tonne = float(row["hour_price"]), float(row["carbon_price"])
        (plan,) = solve(
            scenario, hour_price=hour, carbon_price=tonne, generations=60, workers=1
        ).plans
        assert plan.cost + hour * plan.time + tonne * plan.co2 / 1000 == pytest.approx(
            float(row["value"])
        )


@pytest.mark.filterwarnings("ignore:The table of distances", "ignore:may_wait")
@pytest.mark.parametrize("seed", [8, 25, 34])
def test_every_goal_gives_the_enumerated_best(seed):
    scenario = days_scenario(seed, most_customers=3, most_periods=3)
    front = complete_front(scenario)
    for goal, weights in goals(seed):
        (plan,) = solve(scenario, **goal, **QUICK).plans
        assert weights @ plan.objectives == pytest.approx((front @ weights).min(), abs=1e-5), goal
    plans = solve(scenario, plans=0, generations=100, workers=1).plans
    assert len(missing(front, plans)) <= len(front) / 10


def test_the_days_change_the_best_depots_and_the_front_has_both():
    result = solve(two_shops(), **QUICK)
    assert [(plan.cost, plan.periods[0].depots) for plan in result.plans[:1]] == [(120, ("D",))]
    assert min(plan.time for plan in result.plans) == pytest.approx(1 / 3)
    rows = [(row.wait, row.cost, row.loads, row.routes) for row in result.patience]
    assert rows == [(0, 160, (4, 4), (1, 1)), (1, 120, (0, 8), (0, 1))]
    assert read_result(result.save("out")).patience == result.patience


def test_waiting_spreads_a_peak_that_the_fleet_cannot_serve_as_dated():
    scenario = two_shops(("Mon", "Mon"), 8, vehicle=Vehicle(capacity=10, count=1))
    result = solve(scenario, objective="cost", **QUICK)
    assert [(row.wait, row.routes) for row in result.patience] == [(1, (1, 1))]
    with pytest.raises(InfeasibleError, match="above"):
        solve(
            replace(
                scenario, customers=[*scenario.customers, replace(scenario.customers[0], id="c")]
            ),
            **QUICK,
        )


def test_waiting_saves_a_vehicle_that_costs_money_to_own():
    scenario = two_shops(("Mon", "Mon"), 8, vehicle=Vehicle(capacity=10, ownership_cost=500))
    rows = solve(scenario, objective="cost", **QUICK).patience
    assert [(row.vehicles, row.cost) for row in rows] == [(2, 1160), (1, 660)]


def test_any_number_of_workers_chooses_the_same_days():
    rng = np.random.default_rng(0)
    orders = [
        Customer(f"c{n}", x=rng.uniform(0, 99), y=rng.uniform(0, 99), demand=1, period=n % 26)
        for n in range(150)
    ]
    scenario = replace(two_shops(), customers=orders, periods=())
    one, two = (solve(scenario, objective="cost", evaluations=20_000, workers=n) for n in (1, 2))
    assert one.plans == two.plans
    assert one.patience[1].cost < 0.9 * one.patience[0].cost


def test_today_is_delivered_as_dated_and_better_days_are_a_step():
    scenario = two_shops()
    scenario = replace(
        scenario, customers=[replace(c, today_depot="D") for c in scenario.customers]
    )
    rows = solve(scenario, objective="cost", **QUICK).savings
    steps = [
        ("today", 240),
        ("better territories", 240),
        ("better days", 120),
        ("better depots", 120),
    ]
    assert [row[:2] for row in rows] == steps


def test_a_baseline_gives_todays_patterns_which_only_better_days_may_change():
    shops = [Customer(name, x=60, y=0, demand=4, visits=1) for name in "ab"]
    today = Plan(
        [PeriodPlan(day, ["D"], [Route("D", [name])]) for day, name in (("Mon", "b"), ("Tue", "a"))]
    )
    result = solve(replace(two_shops(), customers=shops), baseline=today, objective="cost", **QUICK)
    assert [row.cost for row in result.savings] == [240, 240, 240, 120, 120]


def test_a_start_only_begins_from_its_days():
    dated = solve(two_shops(may_wait=0), objective="cost", **QUICK).plans
    assert solve(two_shops(), objective="cost", start=dated, **QUICK).plans[0].cost == 120


def test_stress_and_alternatives_choose_the_days_afresh():
    result = solve(two_shops(vehicle=Vehicle(capacity=10, count=1)), objective="cost", **QUICK)
    planned, heavier, too_heavy = stress_plan(result, result.plans[0], demand=[2, 3], workers=1)
    assert (planned.cost, planned.time) == (120, 26)
    assert (heavier.cost, heavier.time, heavier.unserved_orders) == (240, 2, 0)
    assert too_heavy.unserved_orders == 2
    rows = alternatives(result, result.plans[0], seconds=0.2, workers=1)
    assert {row.case: row.cost for row in rows} == {
        "as planned": 120,
        "open E": 140,
        "close D": 140,
    }


def test_each_design_gets_its_own_days_in_each_case():
    comparison = compare(
        two_shops(may_wait=0), {"patient": {"may_wait": 1}}, out="what-if", **QUICK
    )
    costs = {(row.design, row.case): row.cost for row in comparison.regrets}
    assert costs == {
        ("base", "base"): 160,
        ("base", "patient"): 140,
        ("patient", "base"): 240,
        ("patient", "patient"): 120,
    }


def test_the_toolbox_keeps_one_choice_of_days_and_says_so():
    scenario = two_shops()
    with pytest.warns(UserWarning, match="do not choose delivery days"):
        toolbox = make_toolbox(scenario)
    individual = toolbox.individual()
    check = check_plan(scenario, toolbox.decode(individual))
    assert toolbox.evaluate(individual) == pytest.approx((check.cost, check.time, check.co2))
    assert sorted(toolbox.measure(individual).stop_customer) == [0, 1]
    result = solve(scenario, "nsga2", toolbox=toolbox, generations=5, population=10)
    assert all(math.floor(plan.time / 24) == 1 for plan in result.plans)
    assert "do not choose delivery days" in result.warnings[0]
    with pytest.raises(InputError, match="exact does not know these rules: delivery days"):
        solve(scenario, "exact")


def test_the_stop_list_says_when_each_order_was_placed_and_reads_back(command):
    result = solve(scenario := two_shops(demand=14, split_orders=True), objective="cost", **QUICK)
    assert command("pick", result.save("out"))[0] == 0
    rows = [row for row in table("out/plan-1.csv") if row["customer"]]
    assert {(row["customer"][0], row["period"], row["ordered"]) for row in rows} == {
        ("a", "Tue", "Mon"),
        ("b", "Tue", "Tue"),
    }
    assert read_plans("out/plan-1.csv", scenario) == list(result.plans)


def test_no_route_of_the_cheapest_plan_would_be_cleaner_the_other_way_round():
    generated = read_scenario("R-3-2-14/14/14")
    orders = [replace(row, id=f"{row.id} {row.period}") for row in generated.customers]
    scenario = replace(generated, customers=orders, may_wait=1, keep_depots=True)
    (plan,) = solve(scenario, objective="cost", **QUICK).plans
    routes = [(part.period, route) for part in plan.periods for route in part.routes]
    assert len(routes) > 5
    for period, route in routes:
        turned = replace(route, customers=route.customers[::-1])
        assert drive(scenario, period, route).co2 <= drive(scenario, period, turned).co2 + 1e-9
