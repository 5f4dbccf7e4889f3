"""Stress tests on a line: depots West at 0 and East at 100, and customers at 10, 20 and 90."""

import csv
import io
import math
import shutil
import threading
from dataclasses import replace
from pathlib import Path

import pytest

from lrp_deap import (
    Carrier,
    Customer,
    Depot,
    InputError,
    PeriodPlan,
    Plan,
    Result,
    Route,
    Scenario,
    Vehicle,
    check_plan,
    read_result,
    read_scenario,
    solve,
    stress_plan,
)
from lrp_deap.files.results.stress_file import read_stress_tests
from lrp_deap.files.scenarios.stored import store_scenario
from lrp_deap.stress import routing
from tests.places import ROOT

VAN = Vehicle(capacity=10, fixed_cost=5, cost_per_km=1, ownership_cost=1000)
LINE = Scenario(
    depots=[
        Depot("West", x=0, y=0, cost=7),
        Depot("East", x=100, y=0, cost=3),
        Depot("Unused", x=15, y=0, cost=10_000),
    ],
    customers=[
        Customer(n, x=x, y=0, demand=d) for n, x, d in [("a", 10, 4), ("b", 20, 5), ("c", 90, 6)]
    ],
    vehicle=VAN,
    repeats={"1": 10},
)
SAMPLE = ROOT / "tests/release/samples/format-4/forecast"


def solved(scenario) -> Result:
    return solve(scenario, objective="cost", evaluations=5000)


def stressed(scenario=LINE, **cases):
    result = solved(scenario)
    rows = stress_plan(result, result.plans[0], **cases)
    return {row.case: pytest.approx((row.cost, *row[-2:])) for row in rows}


def bill(km, routes, depots=7 + 3, vans=2):
    return 10 * (depots + 5 * routes + km) + 1000 * vans


def test_the_usual_cases_with_their_arithmetic():
    assert stressed() == {
        "as planned": (bill(40 + 20, 2), 0, 0),
        "demand x0.8": (bill(40 + 20, 2), 0, 0),
        # 4.8, 6 and 7.2 need a van each, so the smallest is left out.
        "demand x1.2": (bill(40 + 20, 2), 10, 10 * 4.8),
        "demand x1.5": (bill(40 + 20, 2), 10, 10 * 6),
        "without West": (bill(180 + 20, 2), 0, 0),
        "without East": (bill(40 + 180, 2), 0, 0),
    }


def test_without_the_only_depot_nothing_is_served_and_it_is_still_paid_for():
    rows = stressed(replace(LINE, depots=LINE.depots[:1]), outages=True)
    assert rows["without West"] == (bill(0, 0, depots=7), 30, 150)


def test_a_full_depot_leaves_out_as_little_throughput_as_possible():
    depots = [replace(depot, capacity=10) for depot in LINE.depots]
    rows = stressed(replace(LINE, depots=depots), outages=True)
    assert rows["without East"] == (bill(180, 1), 10, 50)  # a and c fill it


def test_hired_vans_keep_their_count_and_owned_ones_may_all_run():
    hired = replace(VAN, id="hired", ownership_cost=0, fixed_cost=500, count=1)
    with_hired = replace(LINE, vehicle=None, vehicles=[replace(VAN, id="own"), hired])
    assert stressed(with_hired, demand=[1.2])["demand x1.2"] == (bill(80, 2) + 10 * 500, 0, 0)
    owned = replace(LINE, vehicle=replace(VAN, owned=3))
    assert stressed(owned, demand=[1.2])["demand x1.2"] == (bill(80, 3, vans=0), 0, 0)


def test_an_order_that_grows_too_large_is_split_only_with_split_orders():
    free = replace(LINE, vehicle=replace(VAN, ownership_cost=0))
    assert stressed(free, demand=[2])["demand x2"] == (bill(20 + 40, 2, vans=0), 10, 120)
    rows = stressed(replace(free, split_orders=True), demand=[2])
    assert rows["demand x2"] == (bill(20 + 40 + 2 * 20, 4, vans=0), 0, 0)


def test_the_carrier_remains_and_what_it_may_not_take_is_unserved():
    a, b, c = LINE.customers
    scenario = replace(
        LINE, depots=LINE.depots[:1], customers=[a, b, replace(c, carrier_cost=9000)],
        carrier=Carrier(hours=24, co2_per_unit=0),
    )  # fmt: skip
    rows = stressed(scenario, outages=True)
    assert rows["without West"] == (bill(0, 0, depots=7) + 10 * 9000, 20, 90)


def test_other_orders_bring_their_own_periods():
    orders = [Customer("new", x=95, y=0, demand=1, period=label) for label in ("May", "June")]
    rows = stressed(orders=replace(LINE, customers=orders, periods=(), repeats={"May": 2}))
    assert rows["other orders"] == (3 * (7 + 3 + 5 + 10) + 2000, 0, 0)


def test_other_orders_need_a_design_that_does_not_change():
    a, _, c = LINE.customers
    moving = replace(LINE, customers=[a, replace(c, period="2")], periods=(), repeats={})
    with pytest.raises(InputError, match="depots change between periods"):
        stressed(moving, orders=LINE)


@pytest.mark.parametrize(
    ("cases", "words"),
    [
        ({"demand": [0]}, "not a factor above 0"),
        ({"demand": [float("nan")]}, "not a factor above 0"),
        ({"redraw": 5}, "demand is certain"),
        ({"seconds": -1}, "seconds"),
    ],
)
def test_bad_cases_are_refused(cases, words):
    with pytest.raises(InputError, match=words):
        stressed(**cases)


def test_a_plan_of_another_scenario_is_refused():
    with pytest.raises(InputError, match="does not fit"):
        stress_plan(solved(LINE), Plan([PeriodPlan("1", ["West"], [Route("West", ["a"])])]))


def test_new_samples_are_other_than_the_plans():
    orders = [replace(order, demand_sd=2) for order in LINE.customers]
    hiring = replace(LINE, customers=orders, vehicle=replace(VAN, ownership_cost=0), samples=6)
    result = solved(hiring)
    planned, fresh = stress_plan(result, result.plans[0], redraw=6)
    assert fresh.case == "new samples"
    assert fresh.co2 != planned.co2
    assert fresh.cost == pytest.approx(planned.cost, rel=0.1)


def test_as_planned_agrees_with_the_plan_at_its_prices():
    scenario = read_scenario("R-1-5-40")
    result = solve(scenario, carbon_price=3000, hour_price=2, evaluations=200_000)
    (row, _) = stress_plan(result, result.plans[0], demand=[1], carbon_price=3000, hour_price=2)
    theirs, ours = (
        own.cost + 3 * own.co2 + 2 * own.time
        for own in (check_plan(scenario, result.plans[0]), row)
    )
    assert 0.99 * theirs <= ours <= theirs * (1 + 1e-9)


@pytest.mark.parametrize("by_event", [False, True])
def test_an_interrupt_keeps_the_cases_that_are_done(monkeypatch, by_event):
    (result := solved(LINE)).save("r")
    stop, usable = threading.Event(), routing.usable_depots

    def interrupt(case, period):
        if case.label == "demand x1.2":
            if not by_event:
                raise KeyboardInterrupt
            stop.set()
        return usable(case, period)

    monkeypatch.setattr(routing, "usable_depots", interrupt)
    rows = stress_plan(result, result.plans[0], out="r", stop=stop)
    assert [row.case for row in rows] == ["as planned", "demand x0.8"]
    assert read_stress_tests(Path("r"))[0].cases == rows


def test_the_command_prints_csv_and_keeps_earlier_cases(command):
    solved(LINE).save("r")
    store_scenario(LINE, Path("other.json"))
    code, out, notices = command("stress", "r", "--outages")
    header, *rows = csv.reader(out.splitlines())
    assert (code, header) == (
        0,
        ["case", "cost", "time", "co2", "unserved_orders", "unserved_demand"],
    )
    assert [(row[0], float(row[1])) for row in rows][-1] == ("without East", bill(220, 2))
    assert "can least do without East" in notices
    assert command("stress", "r", "--demand", "1.10", "--orders", "other.json")[0] == 0
    assert [row.case for row in read_stress_tests(Path("r"))[0].cases] == [
        *("as planned", "without West", "without East", "demand x1.1", "other orders")
    ]
    solved(LINE).save("r", force=True)
    assert read_stress_tests(Path("r")) == []


def test_a_stored_forecast_and_its_stress_test_open_whole():
    result = read_result(shutil.copytree(SAMPLE / "result", "r"))
    assert result.scenario.forecast == read_scenario(SAMPLE / "scenario.toml").forecast
    assert result.scenario.depots[0].at_customer
    assert len(result.scenario.periods) == 2 * 4
    (test,) = read_stress_tests(Path("r"))
    assert test.cases[0].cost == pytest.approx(result.plans[test.plan - 1].cost, rel=0.01)
    assert stress_plan(result, result.plans[0], redraw=2)[1].case == "new samples"


ONE_DRAWN = Scenario(
    depots=[Depot("D", x=0, y=0, cost=5)],
    customers=[Customer("a", x=10, y=0, demand=8, demand_sd=4)],
    vehicle=Vehicle(capacity=10, fixed_cost=10),
    samples=10,
)


@pytest.mark.parametrize("factor", [1.0001, 1.3, 0.5])
def test_a_drawn_order_is_scaled_whole_and_then_split(factor):
    drawn = [sum(c.demand for c in ONE_DRAWN.customers_in(p).values()) for p in ONE_DRAWN.periods]
    cost = 5 + 30 * sum(math.ceil(factor * demand / 10) for demand in drawn) / 10
    assert stressed(ONE_DRAWN, demand=[factor])[f"demand x{factor}"] == (cost, 0, 0)
    assert cost == 44 or factor != 1.0001


@pytest.mark.slow
def test_growth_under_uncertain_demand_leaves_nothing_unserved():
    result = solve(
        read_scenario(ROOT / "tests/stress/uncertain.toml"), objective="cost", generations=20
    )
    rows = stress_plan(result, result.plans[0], demand=[1.001, 1.2])[1:]
    assert [row.unserved_orders for row in rows] == [0, 0]
    assert [row.cost for row in rows] == pytest.approx([165_269, 186_840], rel=0.002)


def test_other_drawn_orders_are_split_for_this_plans_vehicles():
    other = replace(ONE_DRAWN, vehicle=Vehicle(capacity=12))
    cases = stressed(ONE_DRAWN, orders=other)
    assert cases["other orders"] == cases["as planned"].expected == pytest.approx((44, 0, 0))


def test_each_set_of_other_orders_keeps_its_own_row():
    (result := solved(LINE)).save("r")
    fewer = replace(LINE, customers=LINE.customers[:2])
    for orders in (LINE, fewer, fewer, LINE):
        stress_plan(result, result.plans[0], orders=orders, out="r")
    assert [(row.case, row.cost) for row in read_stress_tests(Path("r"))[0].cases] == [
        ("as planned", bill(60, 2)), ("other orders", bill(60, 2)), ("other orders (2)", bill(40, 1))
    ]  # fmt: skip


@pytest.mark.parametrize("mark", "\u2028\u2029\x85\x0b\x0c\x1c")
def test_an_id_with_an_odd_line_break_stays_in_its_row(command, mark):
    solved(replace(LINE, depots=[Depot(f"D{mark}=5+5", x=0, y=0)])).save("r")
    out = command("stress", "r", "--outages")[1]
    assert [row[0] for row in csv.reader(io.StringIO(out))][1:] == [
        "as planned",
        f"without D{mark}=5+5",
    ]
