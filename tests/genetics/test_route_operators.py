import pickle
import random
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from deap import algorithms, base, tools
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from lrp_deap import InfeasibleError, InputError, check_plan, make_toolbox, read_scenario, solve
from lrp_deap.genetics.fitness import Fitness
from lrp_deap.model.objectives import drive
from tests.enumeration import complete_front
from tests.random_scenarios import any_scenario

pytestmark = pytest.mark.filterwarnings("ignore:The table of distances lacks")
SEEDS = st.integers(0, 10**6)


def feasible_pair(seed):
    scenario = any_scenario(seed)
    random.seed(seed)
    toolbox = make_toolbox(scenario)
    with suppress(InfeasibleError):
        plans = solve(scenario, generations=3, workers=1).plans
        return scenario, toolbox, [toolbox.encode(plan) for plan in (plans[0], plans[-1])]
    assume(False)


def vary(toolbox, pair, turns):
    for turn in range(turns):
        if turn % 3 == 2:
            assert toolbox.mate_routes(*pair) == tuple(pair)
        else:
            assert toolbox.mutate_routes(pair[turn % 2])[0] is pair[turn % 2]
        yield from pair


@given(SEEDS)
def test_a_feasible_individual_stays_feasible_under_all_rules(seed):
    scenario, toolbox, pair = feasible_pair(seed)
    for individual in vary(toolbox, pair, 24):
        check = check_plan(scenario, toolbox.decode(individual))
        assert not check.violations
        assert toolbox.evaluate(individual) == pytest.approx((check.cost, check.time, check.co2))


@given(SEEDS)
@settings(max_examples=15)
def test_clones_are_untouched_and_a_fitness_is_never_stale(seed):
    _, toolbox, parents = feasible_pair(seed)
    for parent in parents:
        toolbox.mutate_routes(parent)
        parent.fitness.values = toolbox.evaluate(parent)
    before = [(one.genes.tobytes(), one.recipe, one.fitness.values) for one in parents]
    for child in vary(toolbox, list(map(toolbox.clone, parents)), 9):
        assert not child.fitness.valid or child.fitness.values == toolbox.evaluate(child)
        child.fitness.values = toolbox.evaluate(child)
    assert [(one.genes.tobytes(), one.recipe, one.fitness.values) for one in parents] == before


@given(SEEDS)
@settings(max_examples=15)
def test_a_pickled_toolbox_and_its_individuals_repeat_after_the_same_seed(seed):
    _, toolbox, pair = feasible_pair(seed)
    list(vary(toolbox, pair, 4))
    histories = []
    for own in (pickle.loads(pickle.dumps((toolbox, pair))), (toolbox, pair)):
        random.seed(seed)
        histories.append([one.genes.tobytes() for one in vary(*own, 9)])
    assert histories[0] == histories[1]


@given(SEEDS)
def test_measure_gives_each_routes_figures_as_the_plain_model_does(seed):
    scenario, toolbox, pair = feasible_pair(seed)
    (individual,) = toolbox.mutate_routes(pair[0])
    figures, plan = toolbox.measure(individual), toolbox.decode(individual)
    assert figures[:4] == (*plan.objectives, True)
    expected = []
    for index, part in enumerate(plan.periods):
        for route in part.routes:
            day = drive(scenario, part.period, route)
            expected.append((
                index, list(scenario.depots_by_id).index(route.depot), scenario.fleet.index(day.vehicle),
                len(route.customers), day.throughput, day.volume, day.km, day.hours, day.departure, day.schedule.starts[-1], len(route.trips),
            ))  # fmt: skip
    assert np.column_stack(figures[4:]) == pytest.approx(np.reshape(expected, (-1, 11)), abs=1e-6)


def test_the_operators_do_change_individuals():
    random.seed(1)
    toolbox = make_toolbox(read_scenario("R-2-4-15/20"))
    one, other = toolbox.population(n=2)
    before = toolbox.evaluate(one)
    assert min(np.divide(toolbox.evaluate(*toolbox.mutate_routes(one)), before)) < 0.8
    children = [toolbox.mate_routes(*map(toolbox.clone, (one, other)))[0] for _ in range(10)]
    assert sum(child not in (one, other) for child in children) >= 8


def test_seeds_differ_and_hold_the_cheapest_plan():
    random.seed(1)
    scenario = read_scenario("R-1-2-5")
    toolbox = make_toolbox(scenario)
    seeds = toolbox.seeds(25)
    assert len({one.genes.tobytes() for one in seeds}) == 25
    assert all(toolbox.measure(one).feasible and not one.fitness.valid for one in seeds)
    cheapest = min(point[0] for point in complete_front(scenario))
    assert min(toolbox.evaluate(one)[0] for one in seeds) == pytest.approx(cheapest)
    assert toolbox.seeds(0) == []
    with pytest.raises(InputError, match="n"):
        toolbox.seeds(-1)


def test_seeds_of_an_impossible_scenario_say_why():
    scenario = read_scenario("R-1-2-30")
    scenario = replace(scenario, vehicle=replace(scenario.vehicle, count=1))
    with pytest.raises(InfeasibleError, match=r"vehicle\.count"):
        make_toolbox(scenario).seeds(3)


def test_deaps_own_loop_finds_each_objectives_optimum_from_random_individuals():
    random.seed(1)
    scenario = read_scenario("R-1-3-6")
    toolbox = make_toolbox(scenario)
    toolbox.register("mate", toolbox.mate_routes)
    toolbox.register("mutate", toolbox.mutate_routes)
    toolbox.register("select", tools.selNSGA2)
    last, _ = algorithms.eaMuPlusLambda(
        toolbox.population(n=20), toolbox, 20, 20, 0.3, 0.7, 25, verbose=False
    )
    least = np.min([one.fitness.values for one in last], axis=0)
    assert least == pytest.approx(np.min(list(complete_front(scenario)), axis=0))


@given(st.lists(st.integers(0, 2), min_size=6, max_size=6))
def test_dominance_is_deaps(values):
    one, other = Fitness(values[:3]), Fitness(values[3:])
    assert one.dominates(other) == base.Fitness.dominates(one, other)


def test_a_toolbox_pickled_without_the_operators_gains_them():
    toolbox = make_toolbox(read_scenario("R-1-2-5"))
    for name in ("measure", "seeds", "mate_routes", "mutate_routes"):
        del toolbox._stock[name], vars(toolbox)[name]
    loaded = pickle.loads(pickle.dumps(toolbox))
    assert loaded.measure(*loaded.mutate_routes(loaded.individual())).feasible
