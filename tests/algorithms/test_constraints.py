"""A user's `violation`, named objectives, the figures of stops, and the callback."""

import random
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from lrp_deap import (
    InfeasibleError,
    InputError,
    make_toolbox,
    plot_front,
    read_result,
    read_scenario,
    solve,
    write_report,
)
from lrp_deap.algorithms.registry import BUILT_IN
from lrp_deap.model.objectives import drive
from tests.algorithms.objectives import cost_and_longest_day, fair_toolbox
from tests.random_scenarios import any_scenario, with_working_day
from tests.report.pages import table
from tests.study.operators import random_search

SCENARIO = read_scenario("R-2-3-8/9")
SMALL = {"generations": 25, "population": 20}
EACH = pytest.mark.parametrize("algorithm", [name for name in BUILT_IN if name != "exact"])


def limited(hours, toolbox=None):
    toolbox = toolbox or make_toolbox(SCENARIO)
    toolbox.register("violation", lambda one: max(0, toolbox.measure(one).hours.max() - hours))
    return toolbox


def longest(plan):
    return max(drive(SCENARIO, p.period, route).hours for p in plan.periods for route in p.routes)


@EACH
@pytest.mark.parametrize("own_evaluate", [False, True])
def test_each_algorithm_works_its_way_to_a_constraint_that_no_random_plan_meets(
    algorithm, own_evaluate
):
    toolbox = limited(5, fair_toolbox(SCENARIO) if own_evaluate else None)
    random.seed(1)
    assert all(map(toolbox.violation, toolbox.population(n=200)))
    result = solve(
        SCENARIO,
        algorithm,
        toolbox=toolbox,
        operators="complete",
        population=20,
        evaluations=200 if algorithm == "memetic" else 3000,
    )
    assert max(map(longest, result.plans)) <= 5 + 1e-9
    assert (result.plans[0].fitness is not None) == own_evaluate


@EACH
def test_a_constraint_that_no_plan_meets_is_infeasible(algorithm):
    with pytest.raises(InfeasibleError, match="The least violation was"):
        solve(SCENARIO, algorithm, toolbox=limited(0.1), generations=2, population=6)


@pytest.mark.parametrize("unit", [1e-20, 1, 1e20])
def test_plans_rank_by_their_violation_and_behind_all_that_meet_it(unit):
    toolbox = make_toolbox(SCENARIO)
    toolbox.register("violation", lambda one: unit * max(0, one[0].customers[0] - 2))

    def check(run):
        ranked = toolbox.select_nsga2(run.first_population(), 40)
        amounts = list(map(toolbox.violation, ranked))
        assert amounts == sorted(amounts) and len(set(amounts)) == 6
        return [*ranked, *run.generations()][:40]

    solve(SCENARIO, check, toolbox=toolbox, population=40, generations=1)


@pytest.mark.parametrize("amount", [-1, float("nan"), None, (0,), "0"])
def test_a_wrong_violation_is_named(amount):
    (toolbox := make_toolbox(SCENARIO)).register("violation", lambda _: amount)
    with pytest.raises(InputError, match="toolbox.violation returned"):
        solve(SCENARIO, "nsga2", toolbox=toolbox, generations=1)


@pytest.mark.parametrize("names", ["cost", ("a", "A"), ("a", ""), (1, 2), 5])
def test_wrong_names_are_refused(names):
    with pytest.raises(InputError, match="objective_names"):
        make_toolbox(SCENARIO, objective_names=names)


def named(*names):
    toolbox = make_toolbox(SCENARIO, objective_names=names)
    toolbox.register("evaluate", cost_and_longest_day, toolbox.measure)
    return toolbox


def test_there_must_be_a_name_for_each_value():
    with pytest.raises(InputError, match="for the names"):
        solve(SCENARIO, "nsga2", toolbox=named("a", "b", "c"), generations=1)


def test_names_reach_the_table_the_figures_and_the_page_as_text(command):
    name = "=<b>longest $day$"
    solve(SCENARIO, "nsga2", toolbox=named("cost", name), operators="complete", **SMALL).save("r")
    result = read_result("r")
    assert result.objective_names == ("cost", name)
    assert list(table("r/front.csv")[0]) == [
        "plan",
        "cost",
        "time",
        "co2",
        "cost (own)",
        f"'{name}",
    ]
    page = write_report("r").read_text(encoding="utf-8")
    assert "=&lt;b&gt;longest $day$</th>" in page and name not in page
    assert Path("r/figures/own-objectives.png").exists()
    dots = plot_front(result, y=name).collections[0].get_offsets()
    assert np.allclose(dots, [(plan.cost, longest(plan)) for plan in result.plans])
    assert name in command("pick", "r")[1]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", range(24))
def test_each_stops_times_are_those_of_the_plain_model(seed):
    scenario = with_working_day(any_scenario(seed), seed) if seed % 2 else any_scenario(seed)
    toolbox = make_toolbox(scenario)
    random.seed(seed)
    individual = min(toolbox.population(n=30), key=toolbox.evaluate)
    figures, plan = toolbox.measure(individual), toolbox.decode(individual)
    routes = [(part.period, route) for part in plan.periods for route in part.routes]
    stops = [
        (k, period, name) for k, (period, route) in enumerate(routes) for name in route.customers
    ]
    orders = [scenario.customers[index] for index in figures.stop_customer]
    assert [(k, c.period, c.id) for k, c in zip(figures.stop_route, orders, strict=True)] == stops
    if figures.feasible:
        schedules = [drive(scenario, *pair).schedule for pair in routes]
        assert figures.stop_arrival == pytest.approx(
            [h for own in schedules for h in own.arrivals], abs=1e-6
        )
        assert figures.stop_start == pytest.approx(
            [h for own in schedules for h in own.starts], abs=1e-6
        )


@pytest.mark.parametrize("algorithm", ["nsga2-cc", "moead", "sms-emoa", random_search])
def test_the_callback_gets_each_generations_population(algorithm):
    seen = []

    def note(run, population):
        seen.append((run.settings.seed, min(one.fitness.values[0] for one in population)))

    result = solve(SCENARIO, algorithm, seed=7, callback=note, **SMALL)
    assert len(seen) == 25 and seen[-1] == (7, pytest.approx(result.plans[0].cost))


def test_the_history_shows_no_plan_that_was_thrown_away():
    """NSGA-II-cc does lose its cheapest plans."""
    result = solve(read_scenario("R-3-5-20/30/25"), "nsga2-cc", generations=60, population=10)
    assert result.history[-1][2:] == pytest.approx(
        np.min([p.objectives for p in result.plans], axis=0)
    )
    assert any(later[2] > earlier[2] for earlier, later in pairwise(result.history))
