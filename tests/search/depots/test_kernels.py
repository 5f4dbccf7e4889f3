from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from lrp_deap.kernels.compiling import lean_kernel
from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.groups import binding_reaches
from lrp_deap.search.depots.knapsack import choose_depots, new_knapsack
from lrp_deap.search.depots.transport import transport_values
from lrp_deap.search.design.sampling import pool_for
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.threads import Threads
from tests.random_scenarios import random_scenario, with_depot_rules, with_whole_bill

seeds = st.integers(0, 10**6)


def all_sets(count):
    return np.array(list(product([False, True], repeat=count)))


@given(seeds)
@settings(max_examples=80)
def test_the_transport_problem_is_solved_exactly(seed):
    rng = np.random.default_rng(seed)
    depots, groups = rng.integers(1, 8), rng.integers(1, 25)
    # Few distinct charges make many ties, on which such algorithms tend to cycle.
    charges = rng.integers(0, rng.choice([3, 1000]), (depots, groups)) / 7
    demands = rng.integers(0, 9, groups) / 3
    capacities = rng.uniform(0.3, 2.2, depots) * demands.sum() / depots
    exact = linprog(
        charges.ravel(),
        A_ub=np.kron(np.eye(depots), demands),
        b_ub=capacities,
        A_eq=np.tile(np.eye(groups), depots),
        b_eq=np.ones(groups),
    )
    least = exact.fun if exact.success else np.inf
    cutoffs = np.array([np.inf, least + 0.01, least - 0.01])
    values, _ = transport_values(charges, demands, capacities, np.ones((3, depots), bool), cutoffs)
    assert values == pytest.approx([least, least, np.inf])


@lean_kernel
def choose(knapsack, costs, chosen):
    choose_depots(knapsack, costs, chosen)


@given(seeds)
def test_the_knapsack_finds_the_cheapest_cover(seed):
    rng = np.random.default_rng(seed)
    capacities, costs = rng.integers(1, 12, 9) * 1.0, rng.uniform(-2, 20, 9)
    forced, demand, chosen = rng.random(9) < 0.1, rng.integers(capacities.sum()), np.empty(9, bool)
    choose(new_knapsack(capacities, forced, 9, float(demand)), costs, chosen)
    sets = all_sets(9)
    sets = sets[(sets @ capacities >= demand) & sets[:, forced].all(axis=1)]
    assert chosen.tolist() == sets[(sets @ costs).argmin()].tolist()


@given(seeds)
def test_the_knapsack_keeps_to_the_most_open(seed):
    rng = np.random.default_rng(seed)
    capacities, most = rng.integers(1, 12, 9) * 1.0, int(rng.integers(1, 6))
    costs, chosen = capacities**1.5 - rng.uniform(0, 20, 9), np.empty(9, bool)
    demand = 0.9 * np.sort(capacities)[-most:].sum()
    choose(new_knapsack(capacities, np.zeros(9, bool), most, demand), costs, chosen)
    assert chosen.sum() <= most
    assert chosen @ capacities >= demand


@given(seeds)
def test_a_set_meets_the_hardest_reaches_only_if_it_reaches_everyone(seed):
    reached = np.random.default_rng(seed).random((12, 5)) < 0.6
    reached, sets = reached[reached.any(axis=1)], all_sets(5)[1:]
    assert ((sets @ binding_reaches(reached).T).all(axis=1) == (sets @ reached.T).all(axis=1)).all()


@given(seeds)
def test_the_pools_designs_are_valued_right_and_the_first_is_the_best(seed):
    scenario = with_whole_bill(with_depot_rules(random_scenario(seed), seed), seed)
    horizon, budget = Horizon(scenario, (1, 0, 0)), Budget(Threads())
    switching, stages = horizon.switching, scenario.stage_spans
    pool = pool_for(horizon, dict.fromkeys(range(len(horizon.periods)), 1.0), horizon.goal)
    pool.add(all_sets(horizon.periods[0].depots), budget)

    def value(rows):
        total, before = 0.0, switching.at_start
        for stage, now in enumerate(pool.sets[list(rows)]):
            total += (
                pool.estimates[stage, rows[stage]]
                + (switching.running[stages[stage], :, 0] @ now).sum()
            )
            total += switching.opening[now & ~before].sum() + switching.closing[before & ~now].sum()
            before = now
        return total

    found = pool.designs(pool.estimates, budget)
    assert found.values == pytest.approx([value(rows) for rows in found.rows])
    least = min(map(value, product(range(len(pool.sets)), repeat=len(stages))))
    assert found.values[0] == pytest.approx(least)
