"""Territories, vehicles that stay at their depots, a radius, and the costs of stops and energy."""

from dataclasses import replace
from pathlib import Path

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
    Source,
    Supply,
    Vehicle,
    check_plan,
    read_result,
    read_scenario,
    solve,
)

# a lies at West and b at East. m lies between them, and goes with whichever of the two orders.
BORDER = Scenario(
    depots=[Depot("West", x=0, y=0), Depot("East", x=100, y=0)],
    customers=[
        Customer("a", x=40, y=0, demand=1, period="Mon"),
        Customer("m", x=50, y=0, demand=1, period="Mon"),
        Customer("b", x=60, y=0, demand=1, period="Tue"),
        Customer("m", x=50, y=0, demand=1, period="Tue"),
    ],
    vehicle=Vehicle(capacity=2, ownership_cost=30),
    keep_depots=True,
)
BOTH = ["West", "East"]
ROAMING = Plan(
    [
        PeriodPlan("Mon", BOTH, [Route("West", ["a", "m"])]),
        PeriodPlan("Tue", BOTH, [Route("East", ["b", "m"])]),
    ]
)


def with_vehicle(scenario, **changes):
    return replace(scenario, vehicle=replace(scenario.vehicle, **changes))


def test_a_customer_keeps_its_depot_only_within_a_stage():
    assert check_plan(tied := replace(BORDER, territories=True), ROAMING).violations == (
        'Periods "Mon" to "Tue": customer "m" is served from "West", "East", but with '
        "territories it has one depot.",
    )
    assert check_plan(replace(tied, keep_depots=False), ROAMING).feasible


def test_the_parts_of_a_split_order_count_as_their_customer_and_a_carrier_does_not():
    order = Customer("m", x=50, y=0, demand=4, carrier_cost=9)
    scenario = replace(
        BORDER, customers=[order], territories=True, split_orders=True,
        carrier=Carrier(hours=1, co2_per_unit=0),
    )  # fmt: skip
    routes = [Route("West", ["m#1"]), Route("East", ["m#2"])]
    assert not check_plan(scenario, Plan([PeriodPlan("1", BOTH, routes)])).feasible
    assert check_plan(scenario, Plan([PeriodPlan("1", BOTH, routes[:1], ["m#2"])])).feasible


def test_a_type_that_stays_needs_the_sum_of_its_depots_peaks():
    staying = with_vehicle(BORDER, stays_at_depot=True)
    checks = [
        check_plan(own, ROAMING) for own in (BORDER, staying, replace(staying, keep_depots=False))
    ]
    assert [(own.fleet["vehicle"], own.cost) for own in checks] == [(1, 230), (2, 260), (1, 230)]
    assert check_plan(with_vehicle(staying, owned=1), ROAMING).cost == 230
    assert check_plan(with_vehicle(staying, count=1), ROAMING).violations == (
        'Periods "Mon" to "Tue": with vehicle.stays_at_depot the depots need 2 vehicles '
        '(1 at "West", 1 at "East"), more than vehicle.count (1).',
    )


def test_a_radius_counts_the_road_from_the_depot():
    depots = [Depot("West", x=0, y=0, radius_km=50), BORDER.depots[1]]
    assert check_plan(near := replace(BORDER, depots=depots), ROAMING).feasible
    assert check_plan(replace(near, detour=1.2), ROAMING).violations == (
        'Period "Mon": route 1 serves "m" from "West", which is 60 km away, beyond its radius_km (50).',
    )


def test_stops_energy_and_service_by_load_are_charged():
    van = Vehicle("van", capacity=10, cost_per_km=0, cost_per_stop=3, fuel_price=2, kwh_price=0.5)
    fleet = [
        replace(van, fuel_empty=0.1, fuel_full=0.3, cost_per_hour=60),
        replace(van, id="e", kwh_empty=0.2, kwh_full=0.4, co2_per_kwh=0),
    ]
    trunk = Supply(capacity=20, cost_per_km=0, fuel_empty=0.1, fuel_full=0.3, fuel_price=5)
    scenario = Scenario(
        depots=[Depot("D", x=0, y=0)], vehicles=fleet, service_minutes_per_unit=2,
        customers=[Customer(name, x=30, y=0, demand=5, service_minutes=1) for name in "abc"],
        sources=[Source("plant", x=-10, y=0)], supply=trunk,
    )  # fmt: skip
    routes = [Route("D", ["a", "b"], "van"), Route("D", ["c"], "e")]
    check = check_plan(scenario, Plan([PeriodPlan("1", ["D"], routes)]))
    assert {kind: cost for kind, cost in check.cost_by_kind.items() if cost} == pytest.approx(
        {
            "stops": 3 * 3,
            "energy": 2 * 30 * (0.3 + 0.1) + 0.5 * 30 * (0.3 + 0.2),
            "hours": 60 + 2 * (1 + 2 * 5),
            "supply": 15 * 5 * 10 * (0.3 + 0.1) / 20,
        }
    )
    assert check.time == pytest.approx((30 + 41 + 30) / 60)


def obstacle(scenario):
    with pytest.raises(InfeasibleError) as caught:
        solve(scenario, generations=1)
    return str(caught.value)


def test_a_customer_beyond_every_radius_is_named_before_the_search():
    scenario = replace(BORDER, depots=[replace(own, radius_km=45) for own in BORDER.depots])
    assert 'customer "m": is beyond the radius_km of every depot' in obstacle(scenario)
    assert 'It is 50 km from "West", whose radius_km is 45.' in obstacle(scenario)


def test_orders_without_a_common_depot_are_named_before_the_search():
    orders = [replace(c, depots="West" if c.period == "Mon" else "East") for c in BORDER.customers]
    scenario = replace(BORDER, customers=orders)
    words = 'this one can come only from "East", and those before it only from "West"'
    assert words in obstacle(replace(scenario, territories=True))
    words = 'need at least 2 vehicles (1 at "West", 1 at "East"), but vehicle.count is 1.'
    assert words in obstacle(with_vehicle(scenario, stays_at_depot=True, count=1))


def test_a_split_order_that_no_one_depot_can_ship_is_named_before_the_search():
    scenario = replace(
        BORDER, customers=[Customer("m", x=50, y=0, demand=4)], territories=True, split_orders=True,
        depots=[replace(depot, capacity=3) for depot in BORDER.depots],
    )  # fmt: skip
    assert "none that may serve it has the capacity for this period's 4." in obstacle(scenario)


def test_rules_that_hold_only_within_single_periods_get_a_warning():
    scenario = replace(with_vehicle(BORDER, stays_at_depot=True), territories=True)
    assert solve(scenario, generations=1).warnings == ()
    with pytest.warns(
        UserWarning, match="territories and stays_at_depot hold only .* Set keep_depots"
    ):
        assert len(solve(replace(scenario, keep_depots=False), generations=1).warnings) == 1


FILE = """
keep_depots = true
territories = true
service_minutes_per_unit = 0.5
depots = [{ id = "D", x = 0, y = 0, "Radius (miles)" = 10 }]
customers = [{ id = "a", x = 1, y = 0, demand = 1 }]
vehicles = [{ id = "van", stays_at_depot = "yes" }, { id = "flat", co2_per_km = 0.3 %s }]
[vehicle]
capacity = 2
fuel_price = 1.5
cost_per_stop = 4
"""


def test_the_keys_are_read_and_stored_and_a_flat_co2_takes_no_price():
    Path("s.toml").write_text(FILE % "")
    scenario = read_scenario("s.toml")
    assert (scenario.territories, scenario.service_minutes_per_unit) == (True, 0.5)
    assert scenario.depots[0].radius_km == pytest.approx(16.09344)
    types = [(own.stays_at_depot, own.fuel_price, own.cost_per_stop) for own in scenario.fleet]
    assert types == [(True, 1.5, 4), (False, 0, 4)]
    assert read_result(solve(scenario, generations=1).save("r")).scenario == scenario
    assert '"format":4' in Path("r/scenario.json").read_text()
    Path("s.toml").write_text(FILE % ", kwh_price = 1")
    with pytest.raises(InputError, match=r"row 2.*co2_per_km.*but kwh_price is given too"):
        read_scenario("s.toml")
