"""The whole bill of a small plan and its customers' shares, with the arithmetic written out."""

import pickle
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_deap import (
    Customer,
    Depot,
    InputError,
    PeriodPlan,
    Plan,
    RoadMatrix,
    Route,
    Scenario,
    Source,
    Supply,
    Vehicle,
    check_plan,
    make_toolbox,
)
from lrp_deap.model.check import Checker
from lrp_deap.model.shares import Allocation, direct_km
from tests.random_scenarios import rich_scenario, with_whole_bill

# The plant is 100 km from D. So a unit costs (20 + 200) / 100 = 2.2 to bring there, and emits
# 2 × (0.4 × 100 + 0.1 × 100) / 100 = 1 kg.
TRUNK = Supply(
    capacity=100, fixed_cost=20, cost_per_km=1, fuel_empty=0.1, fuel_full=0.4, co2_per_litre=2
)
FIRM = Scenario(
    depots=[
        Depot(
            "D", x=0, y=0, cost=40, co2=8, cost_per_unit=0.3, co2_per_unit=0.5, opening_cost=1000
        ),
        Depot("Idle", x=-130, y=0, cost=7, co2=1, open_at_start=True, closing_cost=50),
    ],
    customers=[
        Customer("a", x=10, y=0, demand=3, period="usual"),
        Customer("b", x=30, y=0, demand=1, period="usual"),
        Customer("a", x=10, y=0, demand=8, period="peak"),
        Customer("b", x=30, y=0, demand=2, period="later"),
    ],
    vehicle=Vehicle(capacity=4, fixed_cost=60, co2_per_km=0.5, ownership_cost=500, owned=1),
    split_orders=True,
    repeats={"usual": 10, "peak": 2},
    stages={"usual": "first", "peak": "first"},
    sources=[Source("plant", x=-100, y=0)],
    supply=TRUNK,
)
PLAN = Plan(
    [
        PeriodPlan("usual", ["D", "Idle"], [Route("D", ["a", "b"])]),  # 60 km
        PeriodPlan("peak", ["D", "Idle"], [Route("D", ["a#1"]), Route("D", ["a#2"])]),  # 2 × 20 km
        PeriodPlan("later", ["D"], [Route("D", ["b"])]),  # 60 km
    ]
)
UNITS, KM = 10 * 4 + 2 * 8 + 2, 10 * 60 + 2 * 40 + 60


def test_repeats_multiply_all_but_opening_closing_and_ownership():
    check = check_plan(FIRM, PLAN)
    assert check.cost_by_kind == pytest.approx(
        {
            **{"depots": 13 * 40 + 12 * 7, "opening": 1000, "closing": 50},
            **{"vehicles": (10 + 2 * 2 + 1) * 60, "distance": KM},
            **{"handling": 0.3 * UNITS, "supply": 2.2 * UNITS, "ownership": (2 - 1) * 500},
        }
    )
    assert check.co2_by_kind == pytest.approx(
        {"routes": 0.5 * KM, "depots": 13 * 8 + 12, "handling": 0.5 * UNITS, "supply": UNITS}
    )
    assert (check.cost, check.co2) == pytest.approx((3939, 573))
    assert check.time == pytest.approx((10 * (10 + 30) + 2 * (10 + 10) + 30) / 60)
    assert (check.feasible, check.fleet) == (True, {"vehicle": 2})


def test_a_route_is_shared_by_throughput_times_km_and_a_depot_by_throughput():
    # On a usual day a and b each have 30 unit-km, so they halve the route's 120 and 30 kg. In the
    # first stage a has 46 of the depot's 56 units, and so that share of its twelve days.
    a = 10 * 60 + 2 * 160 + 46 * (2.5 + 12 * 40 / 56), 10 * 15 + 2 * 20 + 46 * (1.5 + 12 * 8 / 56)
    b = 10 * 60 + 10 * (2.5 + 12 * 40 / 56), 10 * 15 + 10 * (1.5 + 12 * 8 / 56)
    b = b[0] + (120 + 40 + 2 * 2.5), b[1] + (30 + 8 + 2 * 1.5)
    rest = 1000 + 50 + 500 + 12 * 7, 12
    shares = Allocation(Checker(FIRM), PLAN).customers
    assert [(share.customer, share.depot) for share in shares] == [
        ("a", "D"),
        ("b", "D"),
        ("", None),
    ]
    assert [share[1:4] for share in shares] == [
        pytest.approx(row) for row in ((46, *a), (12, *b), (0, *rest))
    ]


@given(st.integers(0, 10**6))
def test_the_rest_is_only_what_belongs_to_no_customer(seed):
    scenario = with_whole_bill(rich_scenario(seed), seed)
    toolbox = make_toolbox(scenario)
    plan = toolbox.decode(toolbox.individual())
    check, (*shares, rest) = (
        check_plan(scenario, plan),
        Allocation(Checker(scenario), plan).customers,
    )
    stages = [plan.periods[own.start : own.stop] for own in scenario.stage_spans]
    idle = [
        (scenario.repeats[part.period], scenario.depots_by_id[name])
        for parts in stages
        for part in parts
        for name in set(part.depots) - {route.depot for own in parts for route in own.routes}
    ]
    once = sum(check.cost_by_kind.get(kind, 0) for kind in ("opening", "closing", "ownership"))
    assert rest.cost == pytest.approx(once + sum(n * depot.cost for n, depot in idle), abs=1e-6)
    assert rest.co2 == pytest.approx(sum(n * depot.co2 for n, depot in idle), abs=1e-6)
    assert sum(share.cost for share in shares) + rest.cost == pytest.approx(check.cost)


def test_orders_of_nothing_and_customers_at_the_depot_still_get_a_share():
    def costs(*orders):
        customers = [Customer(f"c{k}", x=0, y=0, demand=size) for k, size in enumerate(orders)]
        vehicle = Vehicle(capacity=9, fixed_cost=8)
        scenario = Scenario(
            depots=[Depot("D", x=0, y=0, cost=4)], customers=customers, vehicle=vehicle
        )
        plan = Plan([PeriodPlan("1", ["D"], [Route("D", ["c0", "c1"])])])
        return [share.cost for share in Allocation(Checker(scenario), plan).customers]

    assert (costs(0, 0), costs(1, 3)) == ([6, 6, 0], [3, 9, 0])


@pytest.mark.parametrize(
    ("back", "position", "km"), [(7, {}, 7), ("inf", {"x": 3, "y": 4}, 5), ("inf", {}, 2)]
)
def test_a_customer_without_a_direct_road_has_a_direct_distance(back, position, km):
    scenario = Scenario(
        depots=[Depot("D", x=0, y=0)],
        customers=[Customer("a", demand=1), Customer("b", demand=1, **position)],
        vehicle=Vehicle(capacity=2),
        distances=RoadMatrix("Dab", [[0, 2, "inf"], [2, 0, 1], [back, 1, 0]]),
    )
    assert direct_km(scenario, scenario.depots[0], scenario.customers[1]) == km


@pytest.mark.parametrize(
    ("shares", "source", "km"),
    [
        ((None, None), None, 100),
        ((None, None), "port", 300),
        ((3, 1), None, 150),
        ((3, 1), "plant", 100),
    ],
)
def test_a_depot_draws_from_its_own_source_or_by_shares_or_from_the_nearest(shares, source, km):
    sources = [
        Source("plant", x=-100, y=0, share=shares[0]),
        Source("port", x=0, y=300, share=shares[1]),
    ]
    scenario = replace(FIRM, depots=[replace(FIRM.depots[0], source=source)], sources=sources)
    assert scenario.supply_rates["D"] == pytest.approx(((20 + 2 * km) / 100, km / 100))


def test_the_trunk_vehicle_is_full_on_the_road_out_and_empty_on_the_road_back():
    km = [[0, 1, 1, 30], [1, 0, 1, "inf"], [1, 1, 0, "inf"], [50, "inf", "inf", 0]]
    roads = RoadMatrix(["D", "a", "b", "plant"], km)
    scenario = replace(FIRM, depots=FIRM.depots[:1], distances=roads)
    assert scenario.supply_rates["D"] == pytest.approx((1, 2 * (0.4 * 50 + 0.1 * 30) / 100))


def test_a_stage_must_have_the_same_depots_throughout():
    usual, peak, later = PLAN.periods
    (violation,) = check_plan(FIRM, Plan([usual, replace(peak, depots=["D"]), later])).violations
    assert violation.startswith(
        'Period "peak": depot "Idle" is closed, but open in another period of its stage'
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"stages": {"usual": "A", "later": "A"}}, 'the stage "A" is interrupted by "peak"'),
        ({"repeats": {"peak": 0}}, 'period "peak", repeats: 0 is not above 0'),
        ({"repeats": {"peek": 2}}, '"peek" is not a period. Did you mean "peak"'),
        ({"repeats": [2]}, "is not a mapping"),
        ({"supply": None}, r"they need the section \[supply\]"),
        ({"sources": []}, "there are no sources"),
        (
            {"sources": [Source("s", x=0, y=0, share=1), Source("t", x=0, y=0)]},
            '"t", share: is missing',
        ),
        ({"sources": [Source("s", x=0, y=0, share=0)]}, "every share is 0"),
        ({"sources": [Source("s", x=0, y=0)] * 2}, "appears 2 times"),
        ({"sources": [Source("s")]}, "has no position"),
        ({"sources": [Source("s", lat=1, lon=1)]}, "others have lat and lon"),
        (
            {"depots": [Depot("D", x=0, y=0, source="plnt")]},
            '"plnt" is not a source. Did you mean "plant"',
        ),
    ],
)
def test_bad_input_is_named(changes, words):
    with pytest.raises(InputError, match=words):
        replace(FIRM, **changes)


def test_co2_per_km_replaces_the_energy_keys_only_where_it_is_given():
    diesel = Vehicle(capacity=1, fuel_empty=0.1, fuel_full=0.3, co2_per_litre=2)
    assert (diesel.co2_per_km, diesel.co2([10], [1])) == pytest.approx((0.2, 6))
    for changed in (
        replace(diesel, co2_per_litre=3),
        pickle.loads(pickle.dumps(replace(diesel, co2_per_litre=3))),
    ):
        assert (changed.co2_per_km, changed.co2([10], [1])) == pytest.approx((0.3, 9))
    assert replace(Vehicle(capacity=1, co2_per_km=0.2), count=1).co2([10], [1]) == 2
    with pytest.raises(InputError, match="co2_per_km: replaces the fuel and electric keys"):
        replace(diesel, co2_per_km=0.2)
