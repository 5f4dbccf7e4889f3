import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_deap import (
    Customer,
    Depot,
    InputError,
    PeriodPlan,
    Plan,
    Route,
    Scenario,
    Vehicle,
    check_plan,
    make_toolbox,
    solve,
)
from lrp_deap.genetics.individual import INFEASIBLE
from lrp_deap.genetics.variation import cross_orders, reverse
from tests.enumeration import complete_front
from tests.random_scenarios import random_scenario

SEEDS = st.integers(0, 10**6)


def seeded_toolbox(seed):
    random.seed(seed)
    scenario = random_scenario(seed)
    return scenario, make_toolbox(scenario)


def genes(text):
    return np.array(text.split(), np.int32) - 1


def test_the_papers_crossover_example():
    one, other = genes("1 2 3 4 5 6 7 8 9 10"), genes("5 1 7 4 2 8 10 9 3 6")
    cross_orders(one, other, 3, 7)
    assert one.tolist() == genes("1 3 4 2 8 10 5 6 7 9").tolist()
    assert other.tolist() == genes("1 4 5 6 7 2 8 10 9 3").tolist()


def test_the_papers_mutation_example():
    order = genes("1 2 3 4 5 6 7 8 9 10")
    reverse(order, 3, 7)
    assert order.tolist() == genes("1 2 3 7 6 5 4 8 9 10").tolist()


@given(SEEDS)
def test_compiled_and_plain_objectives_agree(seed):
    scenario, toolbox = seeded_toolbox(seed)
    for individual in toolbox.population(n=10):
        for period in individual:
            period.stop_limits[:] = random.choices(range(4), k=len(period.stop_limits))
            period.kept_open[:] = random.choices(range(2), k=len(period.kept_open))
        values, plan = toolbox.evaluate(individual), toolbox.decode(individual)
        check = check_plan(scenario, plan)
        assert check.complete
        assert check.feasible == (values[0] < INFEASIBLE)
        assert plan.objectives == pytest.approx((check.cost, check.time, check.co2))
        assert not check.feasible or values == plan.objectives


@given(SEEDS)
def test_operators_keep_chromosomes_valid_and_touch_one_period(seed):
    scenario, toolbox = seeded_toolbox(seed)
    parents = toolbox.population(n=3)
    a, b, c = map(toolbox.clone, parents)
    for parent, child in zip(parents, [*toolbox.mate(a, b), *toolbox.mutate(c)], strict=True):
        changed = [
            not all(map(np.array_equal, old, new)) for old, new in zip(parent, child, strict=True)
        ]
        assert sum(changed) <= 1
        for period in child:
            assert sorted(period.vehicles) == list(range(len(period.vehicles)))
            assert sorted(period.customers) == list(range(len(period.customers)))
            assert set(period.depots) <= set(range(len(scenario.depots) + 1))
            assert not period.stop_limits.any()


@given(SEEDS)
def test_decoding_an_encoded_plan_gives_it_back(seed):
    scenario, toolbox = seeded_toolbox(seed)
    drawn = [toolbox.decode(individual) for individual in toolbox.population(n=5)]
    for plan in [*drawn, *solve(scenario, generations=10, plans=10, workers=1).plans]:
        if check_plan(scenario, plan).feasible:
            assert toolbox.decode(toolbox.encode(plan)) == plan


@given(SEEDS)
def test_the_distance_is_the_papers_formula(seed):
    scenario, toolbox = seeded_toolbox(seed)
    plans = [
        plan
        for plan in map(toolbox.decode, toolbox.population(n=12))
        if check_plan(scenario, plan).feasible
    ]
    if len(plans) < 2:
        return
    one, other = map(toolbox.encode, plans[:2])  # route k is then vehicle k's
    fleet, terms = len(one[0].vehicles), []
    for a, b in zip(plans[0].periods, plans[1].periods, strict=True):
        s1 = np.mean(
            [(depot.id in a.depots) == (depot.id in b.depots) for depot in scenario.depots]
        )
        sets = [
            [set(r.customers) for r in part.routes] + [set()] * (fleet - len(part.routes))
            for part in (a, b)
        ]
        s2 = np.mean(
            [len(x & y) / max(len(x), len(y)) if x or y else 1 for x, y in zip(*sets, strict=True)]
        )
        terms.append(1 - ((s1 + s2) / 2) ** 0.5)
    assert toolbox.distance(one, other) == pytest.approx(np.mean(terms), abs=1e-9)
    assert toolbox.distance(one, one) == 0


LINE = Scenario(
    depots=[Depot("D", x=0, y=0), Depot("E", x=9, y=0)],
    customers=[Customer(name, x=1, y=0, demand=4) for name in "abcde"],
    vehicle=Vehicle(capacity=10, count=3),
)


def test_vehicles_fill_in_order_and_idle_ones_are_called_up():
    toolbox = make_toolbox(LINE)
    individual = toolbox.individual()
    period = individual[0]
    period.vehicles[:], period.depots[:], period.customers[:] = (
        [2, 0, 1],
        [0, 0, 2],
        [4, 3, 2, 1, 0],
    )
    routes = [Route("E", "ed"), Route("E", "cb"), Route("E", "a")]
    assert toolbox.decode(individual) == Plan([PeriodPlan("1", "E", routes)])


def test_a_plan_with_a_route_for_each_customer_encodes_without_a_count():
    toolbox = make_toolbox(replace(LINE, vehicle=Vehicle(capacity=1000)))
    plan = Plan([PeriodPlan("1", "DE", [Route("D", name) for name in "abcde"])])
    assert toolbox.decode(toolbox.encode(plan)) == plan
    with pytest.raises(InputError, match="vehicle.count"):
        make_toolbox(LINE).encode(plan)


def test_what_cannot_be_repaired_ranks_by_how_far_it_is_off():
    values = []
    for count in (1, 2):
        toolbox = make_toolbox(replace(LINE, vehicle=Vehicle(capacity=10, count=count)))
        values.append(toolbox.evaluate(toolbox.individual())[0])
    assert values[0] > values[1] > INFEASIBLE


@pytest.mark.parametrize("vector", ["vehicles", "depots", "customers", "stop_limits"])
def test_broken_genes_never_reach_a_kernel(vector):
    toolbox = make_toolbox(LINE)
    broken, sound = toolbox.population(n=2)
    getattr(broken[0], vector)[0] = -(10**6)
    for use in (
        toolbox.evaluate,
        toolbox.decode,
        toolbox.improve,
        lambda x: toolbox.mate(x, sound),
        lambda x: toolbox.distance(x, sound),
    ):
        with pytest.raises(InputError, match=vector):
            use(broken)


def test_improve_never_makes_an_individual_worse():
    # The second period alone would save 20 km from the east, but opening there costs 100.
    scenario = Scenario(
        depots=[Depot(name, x=x, y=0, opening_cost=100) for name, x in (("W", 0), ("E", 10))],
        customers=[Customer(p, x=x, y=0, demand=1, period=p) for p, x in (("1", 0), ("2", 10))],
        vehicle=Vehicle(capacity=1),
    )
    toolbox = make_toolbox(scenario)
    individual = toolbox.encode(Plan([PeriodPlan(p, "W", [Route("W", p)]) for p in "12"]))
    random.seed(1)
    for _ in range(20):
        assert toolbox.evaluate(*toolbox.improve(individual, (1, 0, 0)))[0] == 120


def test_improve_brings_random_individuals_to_the_best_plan_by_enumeration():
    weights, before, after = np.array([1, 30, 2]), [], []
    for seed in range(20):
        random.seed(seed)
        scenario = random_scenario(seed, most_customers=5, most_periods=1)
        toolbox, least = make_toolbox(scenario), (complete_front(scenario) @ weights).min()
        individual = toolbox.individual()
        before.append(weights @ toolbox.evaluate(individual) < least * (1 + 1e-6))
        for _ in range(10):
            toolbox.improve(individual, weights)
        after.append(weights @ toolbox.evaluate(individual) < least * (1 + 1e-6))
    assert sum(before) <= 6
    assert sum(after) >= 17
