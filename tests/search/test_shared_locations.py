"""Periods that draw on one list of places share matrices, and nothing else changes."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_deap import Customer, Depot, RoadMatrix, Scenario, Vehicle, make_toolbox, solve
from lrp_deap.kernels import locations
from lrp_deap.model.check import check_plan
from lrp_deap.search.period.period import prepare_periods
from tests.random_scenarios import rich_scenario


def weeks(seed, roads=False, windows=False, list_of=30, count=6):
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, 60, (list_of + 2, 2))
    customers = [
        Customer(str(k), x=points[k, 0], y=points[k, 1], demand=1 + k % 4, period=str(week))
        for week in range(count)
        for k in 2 + rng.permutation(list_of)[: 2 * list_of // 3]
    ]
    if windows:
        customers = [replace(c, earliest_minutes=rng.uniform(0, 200)) for c in customers]
    km = np.linalg.norm(points[:, None] - points, axis=2) * rng.uniform(1, 1.3, (len(points),) * 2)
    ids = [str(k) for k in range(len(points))]
    return Scenario(
        depots=[Depot(str(k), x=points[k, 0], y=points[k, 1], cost=20) for k in range(2)],
        customers=customers,
        vehicle=Vehicle(capacity=15),
        **({"distances": RoadMatrix(ids, km), "durations": RoadMatrix(ids, km.T)} if roads else {}),
    )


@pytest.fixture
def sharing(monkeypatch):
    monkeypatch.setattr(locations, "LEAST_SHARED_CELLS", 0)


def test_only_periods_with_much_in_common_share(sharing):
    scenario = weeks(1)
    assert len({id(period.network.km) for period in prepare_periods(scenario)}) == 1
    apart = [replace(c, id=f"{c.period}-{c.id}") for c in scenario.customers]
    assert len(set(locations.locations_by_period(replace(scenario, customers=apart)))) == 6


@pytest.mark.parametrize("roads", [False, True])
@pytest.mark.parametrize("windows", [False, True])
def test_the_search_and_the_decoder_agree_with_the_model_on_shared_matrices(
    sharing, roads, windows, kernels_least
):
    scenario = weeks(2, roads, windows)
    result = solve(scenario, generations=5, workers=1)
    least = np.min([plan.objectives for plan in result.plans], axis=0)
    assert kernels_least[-1] == pytest.approx(least)
    toolbox = make_toolbox(scenario)
    plan = toolbox.decode(toolbox.individual())
    assert plan.objectives == pytest.approx(check_plan(scenario, plan).score(plan).objectives)


@given(st.integers(0, 10**6))
def test_neighbours_are_the_nearest_by_brute_force(seed):
    scenario = weeks(seed, roads=True, list_of=120, count=1)
    (period,) = prepare_periods(scenario)
    km = scenario.distances.select(period.ids[2:])
    apart = km + km.T - np.eye(len(km))
    assert (period.network.neighbours[2:] - 2 == apart.argsort(axis=1)[:, :40]).all()


@given(st.integers(0, 10**6))
def test_each_list_of_neighbours_starts_with_its_customer_and_has_no_repeats(seed):
    for period in prepare_periods(rich_scenario(seed)):
        for site in period.customers:
            row = period.network.neighbours[site].tolist()
            assert (row[0], sorted(row)) == (site, period.customers.tolist())
