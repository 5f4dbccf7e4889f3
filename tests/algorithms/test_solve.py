import random
import warnings

import moocore
import numpy as np
import pytest
from deap import algorithms, tools

from lrp_deap import (
    Customer,
    Depot,
    InputError,
    Scenario,
    Vehicle,
    check_plan,
    make_toolbox,
    read_scenario,
    solve,
)
from lrp_deap.algorithms.moead import spread_weights
from lrp_deap.algorithms.registry import ALGORITHMS, GENETIC
from tests.random_scenarios import random_scenario

SCENARIO = read_scenario("R-2-3-10/12")
SHORT = {"generations": 10, "population": 14}


def points(result):
    return np.array([plan.objectives for plan in result.plans])


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("seed", range(5))
def test_fronts_are_feasible_sorted_non_dominated_and_repeatable(algorithm, seed):
    scenario = random_scenario(seed)
    result = solve(scenario, algorithm, seed=seed, **SHORT)
    for plan in result.plans:
        check = check_plan(scenario, plan)
        assert check.feasible
        assert plan.objectives == (check.cost, check.time, check.co2)
    assert moocore.is_nondominated(points(result)).all()
    assert sorted(points(result)[:, 0]) == list(points(result)[:, 0])
    assert solve(scenario, algorithm, seed=seed, **SHORT).plans == result.plans


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", GENETIC)
def test_each_algorithm_beats_random_search_of_as_many_evaluations(algorithm):
    result = solve(SCENARIO, algorithm, generations=80, population=40)
    blind = solve(
        SCENARIO,
        "nsga2",
        generations=1,
        population=result.evaluations,
        crossover_rate=0,
        mutation_rate=0,
    )
    worst = 1.1 * np.vstack([points(result), points(blind)]).max(axis=0)
    assert moocore.hypervolume(points(result), ref=worst) > moocore.hypervolume(
        points(blind), ref=worst
    )


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("name", ["one-period", "two-periods", "capacitated", "switching"])
def test_no_plan_beats_an_exact_front(whole_data, name, algorithm):
    exact = np.loadtxt(whole_data / "exact" / f"{name}.front.csv", delimiter=",", skiprows=1)
    for point in points(
        solve(read_scenario(whole_data / "exact" / f"{name}.toml"), algorithm, generations=60)
    ):
        assert (exact <= point + 1e-5).all(axis=1).any()


def oddity(places, demands, **vehicle):
    customers = [
        Customer(f"c{k}", x=x, y=y, demand=q)
        for k, ((x, y), q) in enumerate(zip(places, demands, strict=True))
    ]
    return Scenario(
        depots=[Depot("D", x=0, y=0)],
        customers=customers,
        vehicle=Vehicle(**{"capacity": 10, **vehicle}),
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    ("scenario", "cost"),
    [
        (oddity([(3, 4)], [1]), 10),
        (oddity([(3, 4)] * 3, [5, 5, 5]), 20),
        (oddity([(0, 0)] * 3, [1, 2, 3]), 0),
        (oddity([(3, 4), (3, 4)], [0, 0]), 10),
        (oddity([(3, 4)] * 4, [0.1, 0.1, 0.2, 0.2], capacity=0.3, count=2), 20),
        (oddity([(0.003, 0.004), (0.006, 0.008)], [1, 1]), 0.02),
        (oddity([(3, 4), (6, 8)], [1, 1], cost_per_km=0, fuel_empty=0, fuel_full=0), 0),
    ],
)
def test_valid_oddities_just_work(scenario, cost, algorithm):
    assert solve(scenario, algorithm, **SHORT).plans[0].cost == pytest.approx(cost)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_registered_operator_is_called_or_named_in_a_warning(algorithm):
    toolbox, called = make_toolbox(SCENARIO), set()
    names = {name for name in vars(toolbox) if not name.startswith("_")}
    for name in names:
        stock = getattr(toolbox, name)
        toolbox.register(
            name, lambda *a, name=name, stock=stock, **k: called.add(name) or stock(*a, **k)
        )
    with pytest.warns(UserWarning, match="no use for") as caught:
        solve(SCENARIO, algorithm, toolbox=toolbox, **SHORT)
    warned = {word.strip(",.").removeprefix("toolbox.") for word in str(caught[0].message).split()}
    assert names - called == names & warned
    assert (
        algorithm == "memetic"
        or {"individual", "mate", "mutate", "evaluate", "map", "clone"} <= called
    )
    assert algorithm != "nsga2-cc" or {"select", "distance", "refill"} <= called


@pytest.mark.parametrize("algorithm", GENETIC)
@pytest.mark.parametrize("objectives", [1, 2, 4])
def test_a_registered_evaluate_decides_selection(algorithm, objectives):
    toolbox = make_toolbox(SCENARIO)

    def fitness(plan):
        return (-plan.cost, plan.time, plan.co2, -plan.co2)[:objectives]

    toolbox.register("evaluate", lambda individual: fitness(toolbox.decode(individual)))
    result = solve(SCENARIO, algorithm, toolbox=toolbox, **SHORT)
    assert all(plan.fitness == pytest.approx(fitness(plan)) for plan in result.plans)
    assert result.plans[-1].cost > solve(SCENARIO, algorithm, **SHORT).plans[0].cost + 10_000


def repeats_a_customer(individual):
    individual[0].customers[0] = individual[0].customers[1]
    return (individual,)


@pytest.mark.parametrize(
    ("name", "operator", "message"),
    [
        ("mutate", repeats_a_customer, "toolbox.mutate is not valid: `customers`"),
        ("mutate", lambda individual: individual, r"return \(individual,\)"),
        ("select_nsga2", lambda pool, k: pool[:3], "select_nsga2 must return 14 individuals"),
        ("evaluate", lambda individual: 5, "tuple of finite numbers"),
        ("evaluate", lambda individual: (float("nan"),), "tuple of finite numbers"),
    ],
)
def test_a_faulty_operator_is_named(name, operator, message):
    toolbox = make_toolbox(SCENARIO)
    toolbox.register(name, operator)
    with pytest.raises(InputError, match=message):
        solve(SCENARIO, "nsga2", toolbox=toolbox, **SHORT)


def test_deaps_own_selection_may_replace_the_clustering():
    toolbox = make_toolbox(SCENARIO)
    toolbox.register("select", tools.selNSGA2)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert solve(SCENARIO, "nsga2-cc", toolbox=toolbox, **SHORT).evaluations <= 11 * 14


def test_each_way_of_filling_up_and_each_budget():
    spent = {
        way: solve(SCENARIO, "nsga2-cc", refill=way, **SHORT).evaluations
        for way in ("children", "best", "random")
    }
    assert spent["best"] <= 11 * 14 < min(spent["children"], spent["random"])
    assert 500 <= solve(SCENARIO, "nsga2-cc", evaluations=500, population=14).evaluations < 528
    assert solve(SCENARIO, "nsga2", seconds=0.2).seconds >= 0.2


@pytest.mark.parametrize("algorithm", GENETIC)
def test_local_search_helps_the_papers_algorithms(algorithm):
    plain, improved = (
        points(solve(SCENARIO, algorithm, improve=flag, **SHORT)) for flag in (False, True)
    )
    assert (improved.min(axis=0) < plain.min(axis=0))[1:].all()


def test_solving_leaves_the_callers_random_numbers_alone():
    random.seed(5)
    expected = random.random()
    random.seed(5)
    solve(SCENARIO, "nsga2", **SHORT)
    assert random.random() == expected


def test_moead_has_as_many_distinct_weights_as_individuals():
    weights = spread_weights(100, 3)
    assert len(np.unique(weights, axis=0)) == 100
    assert weights.max(axis=0).tolist() == [1, 1, 1]


@pytest.mark.parametrize(
    "options",
    [
        {"algorithm": "nsga"},
        {"generations": 0},
        {"population": 1},
        {"seconds": float("nan")},
        {"seed": -1},
        {"workers": 0},
        {"plans": -1},
        {"objective": "money"},
        {"toolbox": make_toolbox(random_scenario(1))},
    ],
)
def test_bad_settings_are_refused(options):
    with pytest.raises(InputError):
        solve(SCENARIO, **options)


def test_one_of_deaps_loops_as_an_algorithm_has_its_evaluations_counted():
    def loop(run):
        return algorithms.eaMuPlusLambda(
            run.first_population(), run.toolbox, 14, 20, 0.5, 0.5, 3, verbose=False
        )

    with pytest.warns(UserWarning, match="never used run.generations"):
        assert solve(SCENARIO, lambda run: loop(run)[0], **SHORT).evaluations == 14 + 3 * 20
    with pytest.raises(InputError, match="first of its two results"):
        solve(SCENARIO, loop, **SHORT)


def test_evaluations_are_counted_once_whichever_map_makes_them():
    def own(run):
        population = run.first_population()
        run.toolbox.register("map", lambda *arguments: list(map(*arguments)))
        for _ in run.generations():
            population = run.evaluate(run.toolbox.population(n=14))
        return population

    assert solve(SCENARIO, own, generations=3, population=14).evaluations == 4 * 14


def test_a_start_from_another_scenario_gets_a_warning():
    with pytest.warns(UserWarning, match="none of this scenario's customers"):
        solve(SCENARIO, start=solve(random_scenario(1), **SHORT).plans, **SHORT)
