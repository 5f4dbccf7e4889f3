"""NSGA-III, SPEA2, SMS-EMOA, and the sets of operators."""

import random

import numpy as np
import pytest
from deap import tools

from lrp_deap import indicators, make_toolbox, read_scenario, solve
from lrp_deap.algorithms.nsga3 import _Niching, reference_points
from lrp_deap.algorithms.sms_emoa import least_useful
from lrp_deap.algorithms.spea2 import next_archive, strength_fitness
from lrp_deap.genetics import complete
from lrp_deap.genetics.fitness import stand_ins
from lrp_deap.genetics.toolbox import users_operators
from tests.algorithms.objectives import constant
from tests.random_scenarios import random_scenario, with_working_day

RIVALS = pytest.mark.parametrize("algorithm", ["nsga3", "spea2", "sms-emoa"])
TINY = read_scenario("R-1-3-7")


def on_a_simplex(count, seed):
    return np.random.default_rng(seed).dirichlet(np.ones(3), count)


def test_reference_points_are_those_of_deb_and_jains_table():
    sizes = {3: 92, 5: 212, 8: 156, 10: 276, 15: 136}
    assert [len(reference_points(size, m)) for m, size in sizes.items()] == [91, 210, 156, 275, 135]


def test_nsga3_keeps_the_plan_nearest_to_each_reference_line_whatever_the_units():
    lines = reference_points(10, 3)
    points = np.vstack([lines, on_a_simplex(30, 1)]) * (1000, 1, 20) + (30_000, 100, 900)
    assert {own.row for own in _Niching(lines)(stand_ins(points), 10)} == set(range(10))


def test_spea2s_fitness_worked_out_by_hand():
    """(0, 0) dominates three, and (1, 1) two. The density goes by the second nearest."""
    fitness = strength_fitness(np.array([(0, 0), (1, 1), (1, 4), (4, 1)], float))
    assert fitness == pytest.approx(
        [1 / (17**0.5 + 2), 3 + 1 / 5, 5 + 1 / (17**0.5 + 2), 5 + 1 / (17**0.5 + 2)]
    )


@pytest.mark.parametrize("k", [12, 24])
def test_spea2_truncates_as_deap_does_also_among_copies(k):
    points = np.vstack([np.eye(3), on_a_simplex(17, k)])
    pool = stand_ins(np.vstack([points, points[:6], points[:2]]))
    ours, theirs = next_archive(pool, k)[0], tools.selSPEA2(pool, k)
    assert len(ours) == k
    assert {own.fitness.values for own in ours} == {own.fitness.values for own in theirs}


def test_sms_emoa_drops_the_least_contribution_of_the_worst_front():
    front = [(0, 10), (1, 6), (2, 5.5), (6, 2), (10, 0)]  # the inner ones add 4, 2 and 14
    assert least_useful(np.array(front, float)) == 2
    assert least_useful(np.array([*front, (7, 7)], float)) == 5
    assert least_useful(np.array([*front, (6, 2)], float)) in (3, 5)


@RIVALS
def test_a_generation_is_a_population_of_children_and_a_seed_repeats(algorithm):
    settings = {"generations": 4, "population": 10, "crossover_rate": 1, "mutation_rate": 1}
    first, second = (solve(TINY, algorithm, **settings) for _ in range(2))
    assert (first.evaluations, first.plans) == (50, second.plans)


@RIVALS
@pytest.mark.parametrize("values", [(1.0,), (1.0, 2.0), (1.0, 2.0, 3.0, 4.0, 5.0)])
def test_equal_values_in_any_number_do_no_harm(algorithm, values):
    (toolbox := make_toolbox(TINY)).register("evaluate", constant, values)
    (plan,) = solve(TINY, algorithm, toolbox=toolbox, generations=3, population=7).plans
    assert plan.fitness == values


@pytest.mark.slow
@pytest.mark.parametrize(
    ("algorithm", "operators", "least", "most"),
    [
        ("nsga2", "paper", 0.5, 0.7), ("nsga2", "complete", 0.99, 1), ("nsga3", "complete", 0.95, 1),
        ("spea2", "complete", 0.95, 1), ("sms-emoa", "complete", 0.95, 1),
    ],
)  # fmt: skip
def test_only_the_complete_operators_come_near_the_exact_front(algorithm, operators, least, most):
    exact, result = (
        solve(TINY, "exact"),
        solve(TINY, algorithm, operators=operators, generations=150),
    )
    best, own = indicators([exact, result], exact)
    assert least <= own.hypervolume / best.hypervolume <= most + 1e-9


def test_the_complete_mutation_gives_every_gene_every_value():
    random.seed(1)
    scenario = next(
        s
        for k in range(99)
        if len((s := with_working_day(random_scenario(k, 4, 1), k)).customers) == 4
    )
    individual, seen = make_toolbox(scenario).individual(), set()
    for _ in range(5000):
        (genes,) = complete.mutate(individual)[0]
        seen |= {
            (name, *pair)
            for name, own in genes._asdict().items()
            for pair in enumerate(own.tolist())
        }
    counts = {"vehicles": len(genes.vehicles), "depots": len(scenario.depots) + 1, "customers": 4}
    counts |= {"stop_limits": 5, "kept_open": 2, "reloads": 2}
    assert seen == {
        (n, k, v)
        for n, own in genes._asdict().items()
        for k in range(len(own))
        for v in range(counts[n])
    }


def test_operators_leave_a_users_own_and_the_toolbox_as_they_were():
    toolbox, calls = make_toolbox(TINY), []
    toolbox.register("mate", lambda *pair: calls.append("mate") or pair)
    toolbox.register("mutate_routes", lambda one: calls.append("mutate_routes") or (one,))
    stock = toolbox.mutate
    solve(TINY, "nsga2", toolbox=toolbox, operators="routes", generations=2, population=8)
    assert set(calls) == {"mate", "mutate_routes"} == set(users_operators(toolbox))
    assert toolbox.mutate is stock
