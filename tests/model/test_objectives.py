import math
from dataclasses import replace

import pytest

from lrp_deap import (
    Customer,
    Depot,
    InputError,
    PeriodPlan,
    Plan,
    RoadMatrix,
    Route,
    Scenario,
    Vehicle,
    check_plan,
)
from lrp_deap.model.periods import order_periods

TRIANGLE = Scenario(
    depots=[Depot("D", x=0, y=0, cost=1000), Depot("E", x=9, y=9)],
    customers=[
        Customer("a", x=30, y=0, demand=60, service_minutes=15),
        Customer("b", x=30, y=40, demand=20, service_minutes=30),
    ],
    vehicle=Vehicle(capacity=100, fixed_cost=200, cost_per_km=5),
)


def plan_of(*routes, depots=("D",)):
    return Plan([PeriodPlan("1", depots, [Route(depot, list(stops)) for depot, stops in routes])])


def test_a_route_worked_out_by_hand():
    check = check_plan(TRIANGLE, plan_of(("D", "ab")))
    litres = 30 * (0.165 + 0.212 * 0.8) + 40 * (0.165 + 0.212 * 0.2) + 50 * 0.165
    assert check.feasible
    assert check.cost == 1000 + 200 + 5 * 120
    assert check.time == pytest.approx(30 / 60 + (30 + 15 + 40) / 60)
    assert check.co2 == pytest.approx(2.63 * litres) == pytest.approx(69.91592)


def test_distances_and_durations_are_separate_and_have_a_direction():
    ids = ["D", "E", "a", "b"]
    km = [[0, 1, 10, 70], [1, 0, 1, 1], [20, 1, 0, 30], [50, 1, 40, 0]]
    minutes = [[0, 1, 6, 60], [1, 0, 1, 1], [9, 1, 0, 12], [3, 1, 30, 0]]
    roads = replace(TRIANGLE, distances=RoadMatrix(ids, km), durations=RoadMatrix(ids, minutes))
    there, back = (check_plan(roads, plan_of(("D", stops))) for stops in ("ab", "ba"))
    assert (there.cost, back.cost) == (1200 + 5 * 90, 1200 + 5 * 130)
    assert (there.time, back.time) == pytest.approx(((6 + 33) / 60, (60 + 120) / 60))


def test_a_degree_of_longitude_on_the_equator():
    scenario = Scenario(
        depots=[Depot("D", lat=0, lon=10)],
        customers=[Customer("a", lat=0, lon=11, demand=1)],
        vehicle=Vehicle(capacity=1),
        detour=1.3,
    )
    expected = 2 * 1.3 * 6371.0088 * math.pi / 180
    assert check_plan(scenario, plan_of(("D", "a"))).cost == pytest.approx(expected)


def test_opening_and_closing_are_paid_on_change_and_not_after_the_end():
    scenario = Scenario(
        depots=[
            Depot("D", x=0, y=0, cost=1, opening_cost=10, closing_cost=100),
            Depot("E", x=0, y=0, opening_cost=1000, closing_cost=10_000, open_at_start=True),
        ],
        customers=[Customer("a", x=0, y=0, demand=1, period=period) for period in "13"],
        periods="123",
        vehicle=Vehicle(capacity=1),
    )
    routes = [Route("D", ["a"])]
    plan = Plan(
        [PeriodPlan("1", "D", routes), PeriodPlan("2", "", []), PeriodPlan("3", "D", routes)]
    )
    kinds = check_plan(scenario, plan).cost_by_kind
    assert (kinds["depots"], kinds["opening"], kinds["closing"]) == (2, 20, 10_100)


@pytest.mark.parametrize(
    ("change", "plan", "words"),
    [
        ({"vehicle": Vehicle(capacity=79)}, plan_of(("D", "ab")), "vehicle.capacity"),
        (
            {"vehicle": Vehicle(capacity=99, count=1)},
            plan_of(("D", "a"), ("D", "b")),
            "vehicle.count",
        ),
        ({"vehicle": Vehicle(capacity=99, max_hours=2.74)}, plan_of(("D", "ab")), "max_hours"),
        ({"depots": [Depot("D", x=0, y=0, capacity=79)]}, plan_of(("D", "ab")), '"D" ships 80'),
        ({"max_open_depots": 1}, plan_of(("D", "ab"), depots="DE"), "max_open_depots"),
        ({}, plan_of(("E", "ab")), "not open"),
        ({}, plan_of(("F", "ab")), "not a depot"),
        ({}, plan_of(("D", "a")), '"b" is not visited'),
        ({}, plan_of(("D", "abb")), "2 times"),
        ({}, plan_of(("D", "abc")), '"c" is not a customer'),
        ({}, plan_of(("D", "ab"), ("D", "")), "no customers"),
    ],
)
def test_each_broken_constraint_is_named(change, plan, words):
    (violation,) = check_plan(replace(TRIANGLE, **change), plan).violations
    assert words in violation


def test_limits_may_be_met_exactly():
    customers = [Customer("a", x=30, y=0, demand=0.1), Customer("b", x=30, y=40, demand=0.2)]
    scenario = replace(TRIANGLE, customers=customers, vehicle=Vehicle(capacity=0.3, max_hours=2))
    assert check_plan(scenario, plan_of(("D", "ab"))).feasible


@pytest.mark.parametrize(
    "labels",
    [
        ["2", "9", "10"],
        ["2024-12-01", "2025-01-15"],
        ["Dec 2024", "Jan 2025", "February 2025"],
        ["31.01.2025", "01.02.2025"],
        ["12/31/2024", "1/1/2025"],
        ["01/01/2025", "01/02/2025"],
        ["Nov-24", "Apr-25"],
    ],
)
def test_numbers_and_dates_are_put_in_order(labels):
    assert order_periods(labels[::-1]) == tuple(labels)


def test_other_periods_stay_as_given():
    assert order_periods(["Winter", "2", "Spring"]) == ("Winter", "2", "Spring")
    assert order_periods(["02-05-17", "1/14/2017"]) == ("1/14/2017", "02-05-17")
    with pytest.warns(UserWarning, match='as "2019-29-10" is no date'):
        assert order_periods(["2019-10-17", "2019-29-10", "2019-05-08"])[0] == "2019-10-17"
    assert order_periods(["Nov", "Dec", "Jan"]) == ("Nov", "Dec", "Jan")
    with pytest.warns(UserWarning, match="setting periods"):
        assert order_periods(["Feb", "Jan", "Mar"]) == ("Feb", "Jan", "Mar")


def test_dates_whose_order_is_ambiguous_are_refused():
    with pytest.raises(InputError, match=r"ambiguous.*setting periods"):
        order_periods(["01/02/2025", "02/01/2025"])


@pytest.mark.parametrize(
    "build",
    [
        lambda: Customer("a", x=0, y=0, demand=math.nan),
        lambda: Customer("a", x=0, demand=1),
        lambda: Customer("", x=0, y=0, demand=1),
        lambda: Depot("D", lat=91, lon=0),
        lambda: Vehicle(capacity=0),
        lambda: Vehicle(capacity=1, count=1.5),
        lambda: Vehicle(capacity=1, fuel_full=0.1),
        lambda: RoadMatrix("ab", [[0, -1], [1, 0]]),
        lambda: replace(TRIANGLE, distances=RoadMatrix("ab", [[0, 1], [1, 0]])),
        lambda: replace(TRIANGLE, customers=[Customer("a", demand=1)]),
        lambda: replace(TRIANGLE, customers=[Customer("a", lat=1, lon=1, demand=1)]),
    ],
)
def test_what_is_built_in_code_is_validated(build):
    with pytest.raises(InputError):
        build()
