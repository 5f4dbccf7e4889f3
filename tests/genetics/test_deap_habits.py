"""What DEAP's and numba's tutorials teach, done with our toolbox."""

import multiprocessing
import operator
import pickle
import random
import sys
from functools import wraps
from pathlib import Path

import numpy as np
import pytest
from deap import algorithms, base, creator, tools

import lrp_deap
from lrp_deap import InputError, make_toolbox, solve
from lrp_deap.algorithms.registry import GENETIC
from lrp_deap.genetics.individual import Fitness, Individual
from tests.study.jobs import finish

SCENARIO = lrp_deap.read_scenario("R-2-3-8/9")
creator.create("ThreeMin", base.Fitness, weights=(-1.0, -1.0, -1.0))
creator.create("OneMax", base.Fitness, weights=(1.0,))
creator.create("MaxMin", base.Fitness, weights=(2.0, -1.0))
creator.create("Constrained", base.ConstrainedFitness, weights=(-1.0, -1.0, -1.0))
creator.create("Rising", Individual, fitness=creator.OneMax, age=int)


@pytest.fixture
def toolbox():
    random.seed(1)
    return make_toolbox(SCENARIO)


def use_fitness(toolbox, kind):
    new = toolbox.individual

    def individual():
        (one := new()).fitness = kind()
        return one

    toolbox.register("individual", individual)


def objectives(toolbox, algorithm="nsga2", **settings):
    result = solve(SCENARIO, algorithm, toolbox=toolbox, **{"generations": 15} | settings)
    return [plan.objectives for plan in result.plans]


@pytest.mark.parametrize("algorithm", GENETIC)
def test_deaps_own_fitness_gives_the_same_plans_as_ours(toolbox, algorithm):
    expected = objectives(toolbox, algorithm)
    use_fitness(toolbox, creator.ThreeMin)
    assert objectives(toolbox, algorithm) == expected


@pytest.mark.parametrize("algorithm", GENETIC)
def test_a_maximised_value_is_followed_as_its_negative_would_be(algorithm):
    least, most = make_toolbox(SCENARIO), make_toolbox(SCENARIO)
    stock = least.evaluate
    least.register("evaluate", lambda one: stock(one)[:2])
    most.register("evaluate", lambda one: (-stock(one)[0], stock(one)[1]))
    use_fitness(most, creator.MaxMin)
    assert objectives(most, algorithm) == objectives(least, algorithm)
    start = solve(SCENARIO, generations=1, plans=3).plans
    plans = solve(SCENARIO, algorithm, toolbox=most, generations=2, start=start).plans
    assert plans[0].fitness == pytest.approx(plans[0].objectives[:2])
    # NSGA-II-cc keeps its clusters' centres, and so may lose an end of the front.
    assert plans[0].cost <= start[0].cost * (1.05 if algorithm == "nsga2-cc" else 1.001)


def test_a_created_type_keeps_its_fitness_and_its_attributes(toolbox):
    population = [creator.Rising(one.genes, one.layout) for one in toolbox.population(n=5)]
    for number, one in enumerate(population):
        one.fitness.values, one.age = (number,), number
    for twin in (toolbox.clone(population[3]), pickle.loads(pickle.dumps(population[3]))):
        assert (type(twin.fitness).__name__, twin.fitness.values, twin.age) == ("OneMax", (3,), 3)
    assert (
        tools.selBest(population, 1)[0] is toolbox.select_nsga2(population, 1)[0] is population[4]
    )


def test_a_subclass_of_our_fitness_is_cloned_whole(toolbox):
    class Noted(Fitness):
        weights = (1.0,)

    (one := toolbox.individual()).fitness = Noted((2.0,))
    one.fitness.notes = ["a"]
    twin = toolbox.clone(one).fitness
    assert (type(twin), twin.notes, twin.notes is one.fitness.notes) == (Noted, ["a"], False)
    assert twin > Noted((1.0,))


@pytest.mark.parametrize(
    ("kind", "message"),
    [(creator.OneMax, "has 1 weights, but"), (creator.Constrained, "DeltaPenalty instead")],
)
def test_a_fitness_that_cannot_work_is_refused_with_the_cause(toolbox, kind, message):
    use_fitness(toolbox, kind)
    with pytest.raises(InputError, match=message):
        objectives(toolbox)


def starts_low(individual):
    return individual[0].customers[0] < 2


def mended(individual):
    order = (twin := pickle.loads(pickle.dumps(individual)))[0].customers
    order[:] = np.roll(order, -order.argmin())
    return twin


@pytest.mark.parametrize("width", [1, 2, 3, 4])
@pytest.mark.parametrize(
    "penalty",
    [
        lambda width: tools.DeltaPenalty(starts_low, 1e9),
        lambda width: tools.DeltaPenalty(starts_low, (1e9,) * width, lambda one: 5),
        lambda width: tools.ClosestValidPenalty(starts_low, mended, 1e9, lambda a, b: 1),
    ],
)
def test_deaps_penalties_work_with_any_number_of_objectives(toolbox, width, penalty):
    stock = toolbox.evaluate

    def values(individual):
        assert starts_low(individual)
        return (*stock(individual), 1.0)[:width]

    toolbox.register("evaluate", values)
    toolbox.decorate("evaluate", penalty(width))
    breaking = next(one for one in iter(toolbox.individual, None) if not starts_low(one))
    assert [value >= 1e9 for value in toolbox.evaluate(breaking)] == [True] * width
    for plan in solve(SCENARIO, "nsga2", toolbox=toolbox, generations=5).plans:
        assert len(plan.fitness) == width and max(plan.fitness) < 1e9


def test_a_run_can_decorate_a_users_operator_which_is_still_checked(toolbox):
    seen = []

    def noting(function):
        @wraps(function)
        def noted(*arguments, **options):
            seen.append(options)
            return function(*arguments, **options)

        return noted

    def own(run):
        for name in ("mutate", "evaluate", "map"):
            run.toolbox.decorate(name, noting)
        population = run.first_population()
        for _ in run.generations():
            population = run.breed(population)
        return population

    toolbox.register("mutate", lambda individual, rate: (individual,), rate=0.5)
    before = toolbox.mutate
    result = solve(SCENARIO, own, toolbox=toolbox, generations=1, population=4, mutation_rate=1)
    assert (seen.count({"rate": 0.5}), result.evaluations, toolbox.mutate) == (4, 8, before)
    toolbox.register("mutate", lambda individual: individual)
    with pytest.raises(InputError, match="toolbox.mutate must return"):
        solve(SCENARIO, own, toolbox=toolbox, generations=1)


def sampling(evaluate_all):
    def own(run):
        for _ in run.generations():
            population = run.toolbox.population(n=10)
            list(evaluate_all(run.toolbox, population))
        return population

    return own


@pytest.mark.parametrize(
    "evaluate_all",
    [
        lambda toolbox, population: map(toolbox.evaluate, population),
        lambda toolbox, population: toolbox.map(toolbox.evaluate, population),
        lambda toolbox, population: toolbox.map(lambda one: toolbox.evaluate(one), population),
    ],
)
def test_evaluations_count_once_however_they_are_made(evaluate_all):
    assert solve(SCENARIO, sampling(evaluate_all), evaluations=95).evaluations == 100


def test_a_budget_of_evaluations_that_would_never_be_spent_is_refused(toolbox):
    with pytest.raises(InputError, match="No evaluation was counted"):
        solve(SCENARIO, sampling(lambda _, some: map(toolbox.evaluate, some)), evaluations=99)


def test_a_process_pool_can_be_the_map(toolbox):
    expected = objectives(toolbox, generations=2)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        toolbox.register("map", pool.map)
        assert objectives(toolbox, generations=2) == expected
        direct = sampling(lambda toolbox, population: pool.map(toolbox.evaluate, population))
        assert solve(SCENARIO, direct, generations=1).plans


def test_ten_objectives_are_thinned_and_keep_their_ends(toolbox):
    weights = np.random.default_rng(1).normal(size=(10, len(toolbox.individual().genes)))
    toolbox.register("evaluate", lambda individual: tuple(weights @ individual.genes))
    fronts = [
        np.array([plan.fitness for plan in solve(SCENARIO, "nsga2", toolbox=toolbox, **s).plans])
        for s in ({"generations": 5, "population": 300, "plans": count} for count in (40, 0))
    ]
    assert len(fronts[0]) == 40 < len(fronts[1])
    assert fronts[0].min(axis=0).tolist() == fronts[1].min(axis=0).tolist()


def test_ea_simple_converges_with_select_parents_and_logs_statistics(toolbox):
    statistics = tools.Statistics(operator.attrgetter("fitness.values"))
    statistics.register("median", np.median, axis=0)

    def last_median():
        random.seed(1)
        population = toolbox.population(n=60)
        log = algorithms.eaSimple(population, toolbox, 0.5, 0.2, 80, statistics, verbose=False)[1]
        return log.select("median")[-1]

    drifting = last_median()
    toolbox.register("select", toolbox.select_parents)
    assert (last_median() < drifting * (0.95, 0.8, 0.8)).all()


def test_a_checkpoint_goes_on_as_if_unbroken_and_history_and_halls_of_fame_work(toolbox):
    history, best = tools.History(), tools.HallOfFame(1)
    toolbox.decorate("mutate", history.decorator)

    def evolve(population):
        algorithms.eaMuPlusLambda(population, toolbox, 9, 9, 0.4, 0.5, 5, None, best, False)
        return population

    history.update(population := toolbox.population(n=9))
    saved = pickle.dumps((evolve(population), random.getstate()))
    unbroken = evolve(population)
    population, state = pickle.loads(saved)
    random.setstate(state)
    assert evolve(population) == unbroken
    assert best[0].fitness.values <= min(one.fitness.values for one in unbroken)
    assert len(history.genealogy_tree) > 9


SCRIPT = """
import numba, lrp_deap
from numba.experimental import jitclass

scenario = lrp_deap.read_scenario("R-2-3-8/9")
print([lrp_deap.solve(scenario, name, generations=3).plans[0].cost for name in ("nsga2", "memetic")])

@jitclass([("count", numba.int64)])
class Counter:
    def __init__(self):
        self.count = 7

print(Counter().count, numba.extending.is_jitted(numba.njit(lambda: 1)))
"""


@pytest.mark.slow
def test_a_users_jitclass_works_and_so_does_disabling_the_jit():
    Path("script.py").write_text(SCRIPT)
    costs = [solve(SCENARIO, name, generations=3).plans[0].cost for name in ("nsga2", "memetic")]
    command = [sys.executable, "script.py"]
    assert finish(command, NUMBA_DISABLE_JIT="0") == (0, f"{costs}\n7 True\n")
    assert finish(command, NUMBA_DISABLE_JIT="1") == (0, f"{costs}\n7 False\n")


@pytest.mark.slow
def test_the_kernels_compile_with_the_jit_disabled_and_a_script_is_told_why_it_waits():
    Path("script.py").write_text(SCRIPT)
    costs = [solve(SCENARIO, name, generations=3).plans[0].cost for name in ("nsga2", "memetic")]
    command = [sys.executable, "script.py"]
    notice = "Compiling the search for this machine. It takes up to a minute, once."
    ran = finish(command, NUMBA_DISABLE_JIT="1", NUMBA_CACHE_DIR="empty")
    assert ran == (0, f"{notice}\n{costs}\n7 False\n")


def test_keyword_arguments_reach_a_registered_map_during_a_run():
    scenario, sizes = lrp_deap.read_scenario("R-1-2-5"), []
    toolbox = lrp_deap.make_toolbox(scenario)
    toolbox.register("map", lambda f, items, chunksize=1: sizes.append(chunksize) or map(f, items))

    def own(run):
        population = run.first_population()
        for _ in run.generations():
            assert len(list(toolbox.map(toolbox.evaluate, population, chunksize=4))) == 100
            assert list(toolbox.map(abs, [-1], chunksize=5)) == [1]
        return population

    lrp_deap.solve(scenario, own, toolbox=toolbox, generations=1)
    assert sizes[-2:] == [4, 5]
