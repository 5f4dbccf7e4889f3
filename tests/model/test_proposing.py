"""Sites that are proposed among the customers' positions."""

from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from lrp_deap import (
    Customer,
    Depot,
    InputError,
    RoadMatrix,
    Scenario,
    Vehicle,
    check_plan,
    read_result,
    read_scenario,
    solve,
)

POSITIONS = np.random.default_rng(4).uniform(0, 100, (24, 2)).round(1)
CUSTOMERS = [Customer(f"c{k}", x=x, y=y, demand=10) for k, (x, y) in enumerate(POSITIONS)]
KM = np.linalg.norm(POSITIONS[:, None] - POSITIONS, axis=2)


def with_depots(*depots, **settings):
    settings = {"customers": CUSTOMERS, "vehicle": Vehicle(capacity=50)} | settings
    return Scenario(depots=depots, **settings)


def test_a_row_becomes_sites_with_its_values_beside_listed_depots_and_other_sizes():
    rows = Depot("Small", candidates=3, cost=5, capacity=90), Depot("Big", candidates=2, cost=9)
    scenario = with_depots(listed := Depot("Old", x=0, y=0), *rows)
    assert scenario.depots[0] == listed
    assert [d.cost for d in scenario.depots[1:]] == [5, 5, 5, 9, 9]
    for depot in scenario.depots[1:]:
        row, name = depot.id.split("@")
        assert (depot.x, depot.y) == tuple(POSITIONS[int(name[1:])])
        assert depot.capacity == (90 if row == "Small" else None)
    assert scenario == with_depots(listed, *rows) == replace(scenario)


@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_the_sites_hold_a_good_network_of_each_size(size):
    sites = [int(d.id[3:]) for d in with_depots(Depot("H", candidates=10)).depots]

    def least(among):
        return min(KM[list(own)].min(axis=0).sum() for own in combinations(among, size))

    assert least(sites) <= 1.02 * least(range(24))


def test_customers_at_one_position_give_one_site():
    twins = [*CUSTOMERS[:3], replace(CUSTOMERS[0], id="twin")]
    sites = with_depots(Depot("H", candidates=3), customers=twins).depots
    assert {depot.id for depot in sites} == {"H@c0", "H@c1", "H@c2"}
    with pytest.raises(InputError, match="4 are more than the customers' 3 positions"):
        with_depots(Depot("H", candidates=4), customers=twins)


@pytest.mark.parametrize("values", [{"candidates": 2.5}, {"candidates": 2, "x": 1, "y": 1}])
def test_bad_rows_are_refused(values):
    with pytest.raises(InputError, match="candidates"):
        Depot("H", **values)


def test_an_order_that_names_the_row_allows_its_sites():
    orders = [replace(CUSTOMERS[0], depots=["H"]), *CUSTOMERS[1:]]
    scenario = with_depots(Depot("Old", x=0, y=0), Depot("H", candidates=2), customers=orders)
    assert set(scenario.customers[0].depots) == {depot.id for depot in scenario.depots[1:]}


def test_a_site_uses_its_customers_roads_and_is_kept_in_the_result():
    names, km = ["a", "b", "c"], [[0, 10, 31], [11, 0, 20], [32, 21, 0]]
    rows = [",".join(map(str, [name, *row])) for name, row in zip(names, km, strict=True)]
    Path("km.csv").write_text("\n".join(["id,a,b,c", *rows]))
    Path("c.csv").write_text("id,demand\na,5\nb,5\nc,5")
    Path("d.csv").write_text("id,candidates,cost\nHub,1,100")
    files = 'customers = "c.csv"\ndepots = "d.csv"\ndistances = "km.csv"'
    Path("s.toml").write_text(f"format = 3\n{files}\nvehicle = {{ capacity = 5, cost_per_km = 1 }}")
    scenario = read_scenario("s.toml")
    assert [depot.id for depot in scenario.depots] == ["Hub@b"]
    solve(scenario, objective="cost", evaluations=2000).save("r")
    result = read_result("r")
    assert result.scenario == scenario
    assert check_plan(scenario, result.plans[0]).cost == 100 + (11 + 10) + (20 + 21)


def test_sites_follow_the_roads_and_not_the_straight_lines():
    km = np.full((24, 24), 50.0) - 50 * np.eye(24)
    km[17] = km[:, 17] = 1
    roads = RoadMatrix([c.id for c in CUSTOMERS], km)
    assert with_depots(Depot("H", candidates=1), distances=roads).depots[0].id == "H@c17"
