"""A changed copy of a scenario equals a fresh one with the same values, and loses no edit."""

import pickle
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_deap import Carrier, Customer, Depot, Scenario, Vehicle, read_scenario
from lrp_deap.files.scenarios.stored import store_scenario

SPLIT = Scenario(
    depots=[Depot("D", x=0, y=0)],
    customers=[Customer("a", x=3, y=4, demand=12)],
    vehicle=Vehicle(capacity=5),
    split_orders=True,
)
UNCERTAIN = Scenario(
    depots=[Depot("D", x=0, y=0)],
    customers=[Customer("a", x=3, y=4, demand=10, demand_sd=2)],
    vehicle=Vehicle(capacity=100),
)


def demands(scenario):
    return [order.demand for order in scenario.customers]


def stored(scenario, folder):
    store_scenario(scenario, folder / "scenario.json")
    return read_scenario(folder / "scenario.json")


def pickled_by_the_release(scenario, _):
    old = pickle.loads(pickle.dumps(scenario))
    del vars(old)["derivation"]
    return pickle.loads(pickle.dumps(old))


@pytest.mark.parametrize("keep", [lambda scenario, _: scenario, stored, pickled_by_the_release])
@pytest.mark.parametrize(("capacity", "visits"), [(4, [4, 4, 4]), (5, [5, 5, 2]), (20, [12])])
def test_an_order_is_split_anew_for_another_capacity(keep, capacity, visits, tmp_path):
    changed = replace(keep(SPLIT, tmp_path), vehicle=Vehicle(capacity=capacity))
    assert demands(changed) == visits


@pytest.mark.parametrize("keep", [lambda scenario, _: scenario, stored, pickled_by_the_release])
@pytest.mark.parametrize("edits_samples", [True, False])
def test_raised_demand_outlasts_another_seed(keep, edits_samples, tmp_path):
    scenario = keep(UNCERTAIN, tmp_path)
    orders = scenario.customers if edits_samples else scenario.stated.customers
    raised = replace(scenario, customers=[replace(c, demand=1.3 * c.demand) for c in orders])
    reseeded = replace(raised, sample_seed=2)
    assert sum(demands(reseeded)) == pytest.approx(20 * 13)
    assert (demands(reseeded) == demands(raised)) == edits_samples


def test_a_stored_scenario_keeps_its_visits_in_a_copy_even_if_they_were_split_twice(tmp_path):
    twice = replace(SPLIT, vehicle=Vehicle(capacity=4), derivation=None)
    assert demands(twice) == [4, 1, 4, 1, 2]
    assert replace(stored(twice, tmp_path), name="copy").customers == twice.customers


def orders(scale, spread, periods):
    rows = [("a", 1, 12), ("a", 1, 3), ("b", 30, 7), ("c", 70, 2)]
    return [
        Customer(name, x=x, y=0, demand=scale * size, demand_sd=spread, period=period)
        for period in periods
        for name, x, size in rows
    ]


VALUES = {
    "customers": st.builds(
        orders, st.sampled_from([1, 1.3]), st.sampled_from([0, 1]), st.sampled_from(["1", "12"])
    ),
    "depots": st.sampled_from(
        [[Depot("D", x=0, y=0)], *([Depot("Hub", candidates=count)] for count in (1, 2))]
    ),
    "vehicle": st.builds(Vehicle, capacity=st.sampled_from([4, 5, 20])),
    "split_orders": st.booleans(),
    "demand_cv": st.sampled_from([{}, {"1": 0.2}]),
    "repeats": st.sampled_from([{}, {"1": 5}]),
    "stages": st.sampled_from([{}, {"1": "first"}]),
    "samples": st.integers(1, 3),
    "sample_seed": st.integers(0, 2),
    "carrier": st.sampled_from([None, Carrier(hours=1, co2_per_unit=1, cost_per_unit=2)]),
    "name": st.sampled_from(["one", "other"]),
}


@given(
    st.fixed_dictionaries(VALUES), st.lists(st.fixed_dictionaries({}, optional=VALUES), max_size=4)
)
def test_any_changed_copy_equals_a_fresh_scenario(values, edits):
    scenario = Scenario(**values, combine_orders=True)
    for edit in edits:
        values = values | edit
        scenario = replace(pickle.loads(pickle.dumps(scenario)), **edit)
        assert scenario == Scenario(**values, combine_orders=True)
