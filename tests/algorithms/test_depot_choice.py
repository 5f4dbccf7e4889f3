"""Networks whose optimum is known, as every order fills a vehicle and so no route has a choice."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from lrp_deap import Customer, Depot, InfeasibleError, RoadMatrix, Scenario, Vehicle, solve


def two_regions(large_cost, periods, switching=0):
    """Two hubs, each 10 km from five villages. A village has four orders and a depot for them."""
    depots, customers = [], []
    for hub in (0, 1000):
        depots.append(Depot(f"large {hub}", x=hub, y=0, cost=large_cost, capacity=20))
        for k in range(5):
            place = {"x": hub + 10 * math.cos(1.25 * k), "y": 10 * math.sin(1.25 * k)}
            depots.append(Depot(f"small {hub} {k}", **place, cost=200, capacity=4))
            customers += [
                Customer(f"{hub} {k} {n}", **place, demand=1, period=str(period))
                for n in range(4)
                for period in range(periods)
            ]
    depots = [replace(depot, opening_cost=switching * depot.cost) for depot in depots]
    return Scenario(depots=depots, customers=customers, vehicle=Vehicle(capacity=1))


@pytest.mark.slow
@pytest.mark.parametrize(("periods", "switching"), [(1, 0), (4, 0), (4, 0.1)])
@pytest.mark.parametrize(("large_cost", "kind", "count"), [(550, "large", 2), (650, "small", 10)])
@pytest.mark.parametrize("objective", ["cost", None])
def test_two_large_depots_beat_ten_small_ones_and_the_reverse(
    large_cost, kind, count, periods, switching, objective
):
    scenario = two_regions(large_cost, periods, switching)
    plan = solve(scenario, objective=objective, generations=60).plans[0]
    # A region pays for its hub and 20 trips of 20 km, or for five villages' depots.
    rent, km = (large_cost, 400) if kind == "large" else (1000, 0)
    assert plan.cost == pytest.approx(2 * (periods * (rent + km) + switching * rent))
    for part in plan.periods:
        assert [depot.split()[0] for depot in part.depots] == [kind] * count


@pytest.mark.slow
def test_the_middle_of_the_front_gets_its_own_depots():
    """At this price the 800 km from the hubs cost more than the ten villages' depots."""
    scenario = two_regions(300, 3, 0.1)
    plans = solve(scenario, generations=60).plans
    (priced,) = solve(scenario, carbon_price=3000, generations=60).plans
    assert len(plans[0].periods[0].depots) == 2
    assert priced.objectives == pytest.approx((2 * 3.1 * 1000, 0, 0))
    assert priced.objectives in [pytest.approx(plan.objectives) for plan in plans]


def full_loads(seed):
    """Depots of three sizes with economies of scale, changing demand, and some rules."""
    rng = np.random.default_rng(seed)
    periods = [1, 4][seed % 2]
    depots = []
    for k, (x, y) in enumerate(rng.uniform(0, 100, (14, 2))):
        size = [3, 3, 3, 9, 9, 27][k % 6]
        cost = 130 * size**0.75 * rng.uniform(0.85, 1.15)
        depots.append(
            Depot(f"d{k}", x=x, y=y, capacity=size, cost=cost, opening_cost=cost,
                  closing_cost=cost / 2, open_at_start=k < 3, must_open=k == 3 and seed % 3 == 0)
        )  # fmt: skip
    places = rng.uniform(0, 100, (45, 2))
    customers = [
        Customer(f"c{k}", x=x, y=y, demand=1, period=str(period))
        for period in range(periods)
        for k, (x, y) in enumerate(places[: rng.integers(25, 46)])
    ]
    return Scenario(
        depots=depots,
        customers=customers,
        vehicle=Vehicle(capacity=1, max_hours=1.9 if seed % 4 < 2 else None),
        max_open_depots=5 if seed % 5 == 0 else None,
        keep_depots=seed % 8 == 3,
    )


def least_cost(scenario):
    """By a mixed-integer model, whose variables are named by tuples."""
    costs, rows = {}, []
    for number, period in enumerate(scenario.periods):
        customers = scenario.customers_in(period).values()
        for depot in scenario.depots:
            now, opens, closes = ((kind, number, depot) for kind in ("open", "opens", "closes"))
            costs |= {now: depot.cost, opens: depot.opening_cost, closes: depot.closing_cost}
            change, was = {now: 1, opens: -1, closes: 1}, depot.open_at_start and not number
            rows.append((change | ({("open", number - 1, depot): -1} if number else {}), was, was))
            rows.append(({now: 1}, depot.must_open, 1))
            if number and scenario.keep_depots:
                rows.append(({opens: 1, closes: 1}, 0, 0))
            for customer in customers:
                km, hours = scenario.leg(depot, customer)
                costs[depot, customer] = 2 * km
                in_reach = 2 * hours <= (scenario.vehicle.max_hours or math.inf)
                rows.append(({(depot, customer): 1, now: -1 * in_reach}, -1, 0))
            rows.append(({(depot, c): 1 for c in customers} | {now: -depot.capacity}, -np.inf, 0))
        rows += [({(depot, c): 1 for depot in scenario.depots}, 1, 1) for c in customers]
        count = {("open", number, depot): 1 for depot in scenario.depots}
        rows.append((count, 0, scenario.max_open_depots or np.inf))
    columns = {name: index for index, name in enumerate(costs)}
    matrix = np.zeros((len(rows), len(columns)))
    for row, (terms, _, _) in zip(matrix, rows, strict=True):
        row[[columns[name] for name in terms]] = list(terms.values())
    limits = LinearConstraint(matrix, [row[1] for row in rows], [row[2] for row in rows])
    binary = [name[0] == "open" for name in costs]
    return milp(
        list(costs.values()), integrality=binary, bounds=Bounds(0, 1), constraints=limits
    ).fun


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_uneven_depots_come_within_a_thousandth_of_the_optimum(seed):
    scenario = full_loads(seed)
    (plan,) = solve(scenario, objective="cost", generations=150).plans
    assert plan.cost == pytest.approx(least_cost(scenario), rel=1e-3)


def test_a_depot_counts_as_near_if_its_road_leads_past_other_customers():
    """The cheap depot has a road only to the first and from the last of a ring of customers."""
    ids = ["cheap", "dear", *(f"c{k}" for k in range(12))]
    km = np.full((14, 14), np.inf)
    km[1], km[:, 1] = 5, 5
    km[range(2, 13), range(3, 14)] = km[0, 2] = km[13, 0] = 1
    scenario = Scenario(
        depots=[Depot("cheap", cost=10), Depot("dear", cost=100)],
        customers=[Customer(name, demand=1) for name in ids[2:]],
        vehicle=Vehicle(capacity=12),
        distances=RoadMatrix(ids, km),
    )
    assert solve(scenario, objective="cost", generations=100).plans[0].cost == 10 + 13


@pytest.mark.parametrize("last", [[6], [7], [7, 1]])
def test_depots_that_cover_the_demand_but_not_its_orders_are_passed_over(last):
    """Four depots of 10 hold the demand, but only one large order each."""
    demands = [6] * 5 + last
    scenario = Scenario(
        depots=[Depot(f"d{k}", x=0, y=0, cost=100 + k, capacity=10) for k in range(9)],
        customers=[Customer(f"c{k}", x=1, y=0, demand=d) for k, d in enumerate(demands)],
        vehicle=Vehicle(capacity=20),
    )
    (plan,) = solve(scenario, objective="cost", generations=100).plans
    assert plan.cost == pytest.approx(sum(range(100, 106)) + 6 * 2, rel=0.01)
    with pytest.raises(InfeasibleError, match="above its capacity"):
        solve(replace(scenario, max_open_depots=5), generations=20)


@pytest.mark.slow
@pytest.mark.parametrize("scatter", [0, 0.001])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_many_orders_at_one_address_cost_no_more_than_one_large_order(seed, scatter):
    rng = np.random.default_rng(seed)
    places = rng.uniform(0, 50, (8, 2))
    merged = Scenario(
        depots=[Depot("D", x=25, y=25)],
        customers=[Customer(f"{k}", x=x, y=y, demand=60) for k, (x, y) in enumerate(places)],
        vehicle=Vehicle(capacity=200),
    )
    orders = [
        replace(customer, id=f"{customer.id}-{n}", demand=1, x=customer.x + scatter * rng.random())
        for customer in merged.customers
        for n in range(60)
    ]
    stacked, whole = (
        solve(scenario, objective="cost", evaluations=60_000, seconds=1e6, workers=1).plans[0].cost
        for scenario in (replace(merged, customers=orders), merged)
    )
    assert stacked <= whole + 100 * scatter + 1e-9
