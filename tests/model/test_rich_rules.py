from dataclasses import replace

import pytest

from lrp_deap import (
    Customer,
    Depot,
    InfeasibleError,
    InputError,
    PeriodPlan,
    Plan,
    RoadMatrix,
    Route,
    Scenario,
    Vehicle,
    check_plan,
)
from lrp_deap.model.feasibility import require_possible
from lrp_deap.model.objectives import drive

A = Customer("A", demand=2, volume=3, earliest_minutes=420, latest_minutes=450)
B = Customer("B", demand=1, volume=1, earliest_minutes=540, latest_minutes=720)
DEPOT, VAN = (
    Depot("D", opens_minutes=360),
    Vehicle("van", capacity=4, cost_per_km=0, cost_per_hour=10),
)
WORKED = Scenario(
    depots=[DEPOT, Depot("E", opens_minutes=360)],
    customers=[A, B],
    vehicles=[VAN, Vehicle("truck", capacity=9)],
    distances=RoadMatrix("DEAB", [[30] * 4] * 4),
)
ROUTE = Route("D", "AB", "van")


def checked(route=ROUTE, **changes):
    return check_plan(replace(WORKED, **changes), Plan([PeriodPlan("1", "D", [route])]))


def van(**keys):
    return {"vehicles": [replace(VAN, **keys), WORKED.vehicles[1]]}


def first(**keys):
    return {"customers": [replace(A, **keys), B]}


def test_a_route_leaves_at_the_earliest_moment_that_gives_its_shortest_duration():
    trip = drive(WORKED, "1", ROUTE)
    assert (trip.schedule.departure, trip.schedule.starts, trip.home) == (7, (7.5, 9), 9.5)
    check = checked()
    assert (check.feasible, check.cost, check.time, check.cost_by_kind["hours"]) == (
        True,
        25,
        0.5,
        25,
    )
    assert check.by_vehicle["van"] == {"routes": 1, "km": 90, "cost": 25, "co2": check.co2}


def test_waiting_counts_from_the_start_of_the_day():
    customers = [Customer(name, demand=1) for name in "AB"]
    assert checked(customers=customers).time == 0.5 + 1
    assert checked(customers=customers, day_start_minutes=300).time == 1.5 + 2
    assert checked(customers=customers, day_start_minutes=480).time == 0.5 + 1


def test_an_electric_type_emits_by_its_kwh():
    check = checked(**van(kwh_empty=0.2, kwh_full=0.6, co2_per_kwh=0.5))
    assert check.co2 == pytest.approx(0.5 * 30 * (0.5 + 0.3 + 0.2))


def test_each_type_has_its_own_pace():
    assert drive(replace(WORKED, **van(speed_kmh=30)), "1", Route("D", "B", "van")).hours == 2
    timed = replace(WORKED, durations=WORKED.distances, **van(speed_kmh=1, duration_factor=1.5))
    assert drive(timed, "1", Route("D", "B", "van")).hours == 1.5


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (van(max_hours=2.4), 'takes 2.5 h, above the max_hours of "van"'),
        (van(max_km=89), "drives 90 km"),
        (van(max_stops=1), "has 2 stops"),
        (van(volume=3.5), "a volume of 4"),
        (van(depot="E"), 'the depot of "van" is "E"'),
        (first(depots=["E"]), "not among its depots"),
        (first(vehicles=["truck"]), "not among its vehicles"),
        (
            first(earliest_minutes=None, latest_minutes=380),
            '"A" at 6:30, 10 minutes after its window',
        ),
        ({"depots": [replace(DEPOT, closes_minutes=560)]}, "home at 9:30, 10 minutes after"),
        ({"route": Route("D", "AB")}, "names no vehicle"),
        ({"route": Route("D", "AB", "vann")}, 'Did you mean "van"'),
    ],
)
def test_each_broken_rule_is_named(changes, words):
    (violation,) = checked(**changes).violations
    assert words in violation


def test_limits_that_are_just_met_hold():
    assert checked(**van(max_hours=2.5, max_km=90, max_stops=2, volume=4, count=1)).feasible


def test_each_type_has_its_own_count():
    routes = [Route("D", "A", "van"), Route("D", "B", "van")]
    (violation,) = check_plan(
        replace(WORKED, **van(count=1)), Plan([PeriodPlan("1", "D", routes)])
    ).violations
    assert '2 routes are more than the count of "van"' in violation


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (first(earliest_minutes=None, latest_minutes=380), '"A".*closes at 6:20, before anyone can get there.*6:30'),
        (first(vehicles=["van"]) | van(max_km=59), '"A".*beyond every permitted vehicle.s range.*60 km'),
        (first(vehicles=["van"]) | van(volume=2), '"A".*"volume": 3 is more'),
        (first(vehicles=["van"], depots=["D"]) | van(depot="E"), '"A".*none of the vehicles'),
        ({"depots": [replace(DEPOT, closes_minutes=560)]}, '"B".*home at 9:30 at best'),
        ({"customers": [replace(c, vehicles=["van"]) for c in (A, B)]} | van(count=1, max_stops=1), 'only "van" may serve: 2 stops'),
    ],
)  # fmt: skip
def test_what_is_impossible_is_explained_before_the_search(changes, words):
    with pytest.raises(InfeasibleError, match=words):
        require_possible(replace(WORKED, **changes))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: replace(A, latest_minutes=400), "6:40 is before the start, 7:00"),
        (lambda: replace(WORKED, **first(depots=["F"])), '"F" is not a depot'),
        (lambda: replace(WORKED, **first(vehicles=["trucks"])), 'Did you mean "truck"'),
        (lambda: replace(WORKED, **van(depot="F")), '"F" is not a depot'),
        (lambda: replace(WORKED, vehicle=Vehicle(capacity=1)), "not both"),
        (lambda: replace(WORKED, vehicles=[VAN, VAN]), "appears 2 times"),
        (lambda: replace(VAN, kwh_empty=1), "kwh_full: is missing"),
        (lambda: replace(WORKED, customers=[A, A]), "combine_orders"),
        (
            lambda: replace(WORKED, customers=[A, replace(B, id="A")], combine_orders=True),
            "one window ends at 7:30",
        ),
    ],
)
def test_wrong_rules_are_refused(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_combined_orders_meet_all_their_rules():
    other = replace(
        A, service_minutes=9, earliest_minutes=430, latest_minutes=None, vehicles=["van"]
    )
    (one,) = replace(WORKED, customers=[A, other], combine_orders=True).customers
    assert one == replace(other, demand=4, volume=6, latest_minutes=450)


@pytest.mark.parametrize(
    ("order", "loads"),
    [
        ({"demand": 25}, [10, 10, 5]),
        ({"demand": 20}, [10, 10]),
        ({"demand": 10}, [10]),
        ({"demand": 9, "vehicles": ["small"]}, [4, 4, 1]),
        ({"demand": 6, "volume": 12}, [4, 2]),
    ],
)
def test_an_order_is_split_into_full_loads_of_the_type_that_takes_most(order, loads):
    scenario = Scenario(
        depots=[Depot("D", x=0, y=0)],
        customers=[Customer("Mill", x=1, y=0, service_minutes=7, **order)],
        vehicles=[Vehicle("large", capacity=10, volume=5), Vehicle("small", capacity=4)],
        split_orders=True,
    )
    parts = scenario.customers
    assert [c.demand for c in parts] == loads
    assert [c.id for c in parts] == (
        [f"Mill#{n + 1}" for n in range(len(loads))] if loads[1:] else ["Mill"]
    )
    assert {(c.service_minutes, c.volume / c.demand) for c in parts} == {
        (7, order.get("volume", 0) / order["demand"])
    }
    assert replace(scenario) == scenario
