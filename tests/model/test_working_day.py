"""Trips, pickups, open routes, shifts and a carrier in the plain model."""

from dataclasses import replace

import pytest

from lrp_deap import (
    Carrier,
    Customer,
    Depot,
    InfeasibleError,
    InputError,
    PeriodPlan,
    Plan,
    Route,
    Scenario,
    Vehicle,
    check_plan,
    read_plans,
    read_scenario,
)
from lrp_deap.model.check import Checker
from lrp_deap.model.feasibility import require_possible
from lrp_deap.model.shares import Allocation

# On a line, at a km a minute: the depot at 0, and a, b and c at 30, 60 and -30. A km emits 1 kg,
# and 0.1 kg more for each unit on board.
VAN = Vehicle(
    capacity=10,
    fixed_cost=100,
    fuel_empty=1,
    fuel_full=2,
    co2_per_litre=1,
    max_trips=2,
    reload_minutes=30,
)
DAY = Scenario(
    depots=[Depot("D", x=0, y=0, opens_minutes=480, cost_per_unit=1)],
    customers=[
        Customer("a", x=30, y=0, demand=6, pickup=2),
        Customer("b", x=60, y=0, demand=4, pickup=7),
        Customer("c", x=-30, y=0, demand=8, carrier_cost=45),
    ],
    vehicle=VAN,
    carrier=Carrier(hours=24, co2_per_unit=0.5),
)
TWO_TRIPS = Route("D", "abc", reloads=[2])


def check(routes, carried="", scenario=DAY, **vehicle):
    scenario = replace(scenario, vehicle=replace(VAN, **vehicle))
    return check_plan(scenario, Plan([PeriodPlan("1", ["D"], routes, carried)]))


def changed(index, scenario=DAY, **fields):
    customers = list(scenario.customers)
    customers[index] = replace(customers[index], **fields)
    return replace(scenario, customers=customers)


def test_a_day_of_two_trips_with_pickups():
    found = check([TWO_TRIPS])
    assert found.feasible
    assert found.cost == 100 + 180 + 27  # one vehicle, its km, and the throughput
    assert found.time == pytest.approx(0.5 + 1 + 3)  # it is home after 2 h, and reloads for 0.5
    assert found.co2 == pytest.approx(180 + 0.1 * (30 * 10 + 30 * 6 + 60 * 9 + 30 * 8))
    assert found.fleet == {"vehicle": 1}


def test_the_carrier_uses_no_depot_and_its_order_bears_its_price():
    scenario = replace(DAY, repeats={"1": 2})
    plan = Plan([PeriodPlan("1", ["D"], [Route("D", "ab")], ["c"])])
    found = check_plan(scenario, plan)
    assert (found.cost, found.time) == pytest.approx((2 * (100 + 120 + 19 + 45), 2 * 25.5))
    assert (found.cost_by_kind["carrier"], found.co2_by_kind["carrier"]) == (90, 8)
    assert Allocation(Checker(scenario), plan).customers[2:] == [
        ("c", 16, 90, 8, None),
        ("", 0, 0, 0, None),
    ]


def test_an_open_route_ends_with_its_last_service_and_may_outlast_the_depot():
    scenario = changed(1, changed(0, pickup=0), pickup=0)
    scenario = replace(scenario, depots=[replace(DAY.depots[0], closes_minutes=600)])
    found = check([TWO_TRIPS], scenario=scenario, returns=False, cost_per_hour=10)
    assert found.feasible
    assert found.cost == pytest.approx(100 + 150 + 30 + 18)


def test_the_departure_waits_for_the_whole_day_but_a_reload_must_begin_in_time():
    scenario = changed(2, earliest_minutes=780)  # from 8:00 it would wait two hours there
    assert check([TWO_TRIPS], scenario=scenario, cost_per_hour=10).cost_by_kind["hours"] == 35
    scenario = replace(
        changed(1, changed(0, scenario, pickup=0), pickup=0),
        depots=[replace(DAY.depots[0], closes_minutes=660)],
    )
    found = check([TWO_TRIPS], scenario=scenario, cost_per_hour=10, returns=False)
    assert (found.feasible, found.cost_by_kind["hours"]) == (True, 40)  # it leaves at 9:00


@pytest.mark.parametrize(
    ("routes", "carried", "vehicle", "words"),
    [
        ([Route("D", "bac", reloads=[2])], "", {}, "carries 13, above vehicle.capacity"),
        ([TWO_TRIPS], "", {"max_trips": 1}, "makes 2 trips, above vehicle.max_trips"),
        ([TWO_TRIPS], "", {"max_stops": 2}, "has 3 stops"),
        ([TWO_TRIPS], "", {"shift_start_minutes": 540, "shift_end_minutes": 720}, "ends at 12:30, 30 minutes after vehicle.shift_end"),
        ([Route("D", "a"), Route("D", "b")], "c", {"returns": False}, 'takes a pickup at "a"'),
        ([Route("D", "abc", reloads=[3])], "", {}, "has the reloads [3]"),
        ([Route("D", "bc", reloads=[1])], "a", {}, '"a" goes by carrier, but no carrier has a price'),
        ([TWO_TRIPS], "c", {}, '"c" is visited 2 times'),
    ],
)  # fmt: skip
def test_each_broken_rule_is_named(routes, carried, vehicle, words):
    assert words in check(routes, carried, **vehicle).violations[0]


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (changed(0, pickup=11), 'column "pickup": 11 is more than one vehicle carries'),
        (replace(DAY, vehicle=replace(VAN, returns=False)), "no vehicle that may serve it returns"),
        (replace(changed(0, earliest_minutes=900), vehicle=replace(VAN, shift_end_minutes=720)), "no shift can serve it"),
        (replace(changed(0, latest_minutes=540), vehicle=replace(VAN, shift_start_minutes=720)), "It leaves at vehicle.shift_start"),
        (replace(changed(0, pickup=4), vehicle=replace(VAN, count=1, max_trips=1)), "the pickup of 11 is 1 more than the fleet"),
    ],
)  # fmt: skip
def test_what_is_impossible_is_explained_before_a_search(scenario, words):
    with pytest.raises(InfeasibleError) as caught:
        require_possible(scenario)
    assert words in str(caught.value)


def test_further_trips_and_the_carrier_lift_the_bounds():
    one_van = replace(changed(2, carrier_cost=None), vehicle=replace(VAN, count=1))
    require_possible(one_van)
    require_possible(changed(2, demand=500))
    with pytest.raises(InfeasibleError, match="1 × 2 trips × 10"):
        require_possible(changed(0, one_van, demand=9))


def test_combining_and_splitting_orders_share_out_pickups_and_prices():
    row = Customer("m", x=1, y=0, demand=5, pickup=12.5, carrier_cost=20)
    scenario = replace(DAY, customers=[row, row], combine_orders=True, split_orders=True)
    sizes = [(c.demand, c.pickup, c.carrier_cost) for c in scenario.customers]
    assert sizes == [(4, 10, 16), (4, 10, 16), (2, 5, 8)]


def test_bad_input_is_named():
    with pytest.raises(InputError, match=r'"c".*carrier\.hours'):
        replace(DAY, carrier=None)
    with pytest.raises(InputError, match="demand: is missing, and so is pickup"):
        Customer("a", x=0, y=0)
    with pytest.raises(InputError, match="max_trips: 0 is not"):
        replace(VAN, max_trips=0)


@pytest.mark.slow
def test_the_published_plans_recompute(whole_data):
    paths = list((whole_data / "day").glob("*.toml"))
    assert paths
    for path in paths:
        scenario = read_scenario(path)
        (plan,) = read_plans(path.with_suffix(".plan.json"), scenario)
        found = check_plan(scenario, plan)
        assert (found.violations, found.cost) == ((), pytest.approx(plan.cost))
