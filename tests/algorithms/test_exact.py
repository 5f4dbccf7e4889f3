import random
import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from lrp_deap import (
    InfeasibleError,
    InputError,
    RoadMatrix,
    make_toolbox,
    read_result,
    read_scenario,
    solve,
)
from tests.enumeration import complete_front, missing
from tests.places import ROOT
from tests.random_scenarios import random_scenario, with_depot_rules, with_whole_bill

GOALS = [
    ({"objective": "cost"}, (1, 0, 0)),
    ({"objective": "time"}, (0, 1, 0)),
    ({"objective": "co2"}, (0, 0, 1)),
    ({"carbon_price": 3000, "hour_price": 40}, (1, 40, 3)),
]


def drawn(seed):
    """It has every rule that `exact` knows, each now and then."""
    rng, scenario = random.Random(seed), random_scenario(seed, most_customers=4, most_periods=3)
    scenario = with_depot_rules(scenario, seed) if seed % 2 else scenario
    scenario = with_whole_bill(scenario, seed) if seed % 3 else scenario
    limits = {
        "max_km": rng.uniform(80, 250),
        "max_stops": rng.randint(1, 3),
        "volume": 9,
        "cost_per_hour": 20,
    }
    vehicle = replace(scenario.fleet[0], **{k: v for k, v in limits.items() if rng.random() < 0.25})
    ids = list(scenario.depots_by_id)
    customers = [
        replace(
            c, volume=rng.uniform(1, 6), depots=rng.sample(ids, 1) if rng.random() < 0.1 else ()
        )
        for c in scenario.customers
    ]
    if scenario.distances and seed % 4 < 2:
        km = scenario.distances.values.copy()
        km[tuple(rng.sample(range(len(km)), 2))] = np.inf
        scenario = replace(scenario, distances=RoadMatrix(scenario.distances.ids, km))
    return replace(scenario, vehicle=vehicle, customers=customers)


@pytest.mark.filterwarnings("ignore:The table of distances")
@pytest.mark.parametrize("seed", range(30))
def test_it_agrees_with_brute_force_under_every_goal(seed):
    scenario = drawn(seed)
    try:
        expected = complete_front(scenario)
    except ValueError:  # some period cannot be served
        expected = []
    if not len(expected):
        with pytest.raises(InfeasibleError):
            solve(scenario, "exact")
        return
    result = solve(scenario, "exact", plans=0)
    assert result.proven and not missing(expected, result.plans)
    assert all(np.isclose(plan.objectives, expected).all(axis=1).any() for plan in result.plans)
    for goal, weights in GOALS:
        (plan,) = solve(scenario, "exact", **goal).plans
        assert np.dot(plan.objectives, weights) == pytest.approx(
            (expected @ weights).min(), abs=1e-5
        )
        assert np.isclose(plan.objectives, expected).all(axis=1).any()


def gives_the_known_fronts(folder):
    for path in (paths := list(folder.glob("*.toml"))):
        known = np.loadtxt(path.with_suffix(".front.csv"), delimiter=",", skiprows=1)[:, -3:]
        plans = solve(read_scenario(path), "exact", plans=0).plans
        assert len(plans) == len(known) and not missing(known + 1e-4, plans), path.name
    return len(paths)


def test_it_gives_the_benchmarks_exact_fronts():
    assert gives_the_known_fronts(ROOT / "benchmarks/scenarios/exact") == 4


def test_it_gives_the_further_exact_fronts(whole_data):
    assert gives_the_known_fronts(whole_data / "exact") == 4


def test_the_result_says_what_is_proven(command):
    solving = ("solve", "R-1-3-7", "--algorithm", "exact", "--no-report", "--force", "--out", "r")
    assert "proven to be the whole Pareto front" in command(*solving)[1]
    assert read_result("r").proven and len(read_result("r").plans) == 24
    assert "With --plans 0 you get all" in command(*solving, "--plans", 5)[1]
    assert "proven to be the best" in command(*solving, "--carbon-price", 100)[1]
    assert not solve(read_scenario("R-1-3-7"), "nsga2", generations=1).proven


@pytest.mark.parametrize(
    ("scenario", "cause"),
    [
        ("R-3-5-20/30/25", "a period has 30 customers"),
        ("R-1-3-14", "Give an objective or a price"),
        ("R-1-12-6", "12 depots may open"),
        ("R-4-3-10/10/10/10", "it has 40 visits"),
        (
            ROOT / "scenarios/yorkshire-electric.xlsx",
            "does not know these rules: several vehicle types",
        ),
    ],
)
def test_what_it_cannot_prove_is_refused_with_the_cause(command, scenario, cause):
    for words in (
        ["solve", scenario, "--algorithm"],
        ["study", "--scenarios", scenario, "--algorithms"],
    ):
        code, _, error = command(*words, "exact", "--out", "r")
        assert (code, cause in error, Path("r").exists()) == (2, True, False)


def test_it_refuses_an_own_objective_and_has_nothing_to_give_when_stopped():
    toolbox = make_toolbox(scenario := read_scenario("R-1-3-7"))
    toolbox.register("violation", lambda _: 0)
    with pytest.raises(InputError, match="only cost, time and CO2"):
        solve(scenario, "exact", toolbox=toolbox)
    (stop := threading.Event()).set()
    with pytest.raises(KeyboardInterrupt):
        solve(scenario, "exact", stop=stop)
