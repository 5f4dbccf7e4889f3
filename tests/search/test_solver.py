"""The way in to the search: its strategy, its log, and the designs that it keeps or starts from."""

from dataclasses import replace

import numpy as np
import pytest

from lrp_deap import (
    Customer,
    Depot,
    InfeasibleError,
    Scenario,
    Vehicle,
    read_result,
    read_scenario,
    solve,
)
from lrp_deap.search.budget import Budget
from lrp_deap.search.design import screening
from lrp_deap.search.design.design import Design
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.horizon.ownership import Ownership
from lrp_deap.search.solver import Search
from lrp_deap.search.threads import Threads

# Two full loads lie at x = 0, so a depot at x drives 4 x km.
DEPOTS = Scenario(
    depots=[Depot(f"at {x}", x=x, y=0, cost=1) for x in (1, 2, 3)],
    customers=[Customer(name, x=0, y=0, demand=1) for name in "ab"],
    vehicle=Vehicle(capacity=1, ownership_cost=10),
)


def design(*flags, fleet=None):
    return Design(np.array([flags], bool), fleet and np.array([fleet]))


def search(*starts):
    return Search(Horizon(DEPOTS, (1, 0, 0)), 1, starts)


def test_a_design_to_start_from_is_tried_although_nothing_else_proposes_it(monkeypatch):
    def only_the_worst(pool, _, budget, __):
        pool.add(design(0, 0, 1).depots, budget)

    monkeypatch.setattr(screening, "propose", only_the_worst)
    monkeypatch.setattr(screening.Screening, "_expand", lambda *_: None)
    monkeypatch.setattr("lrp_deap.search.solver.explore", lambda *_: None)
    plans = [search(*starts).plan(Budget(Threads(), 20_000)) for starts in ([], [design(0, 1, 0)])]
    assert [plan.periods[0].depots for plan in plans] == [("at 3",), ("at 2",)]


def test_the_steps_are_printed_on_request_and_kept_in_the_result(command):
    flags = ("solve", "R-2-3-12/15", "--generations", 20, "--no-report")
    assert "Screen designs" not in command(*flags, "--out", "plain")[2]
    code, _, printed = command(*flags, "--out", "told", "--verbose")
    result = read_result("told")
    assert (code, [step.name for step in result.steps]) == (
        0,
        [
            *("Make a first plan", "Choose the strategy", "Screen designs", "Race them"),
            *("Route every period", "Explore", "Join the periods"),
        ],
    )
    assert all(str(step) in printed for step in result.steps)
    assert sum(step.moves for step in result.steps) == result.evaluations
    assert "2 of 2 periods" in result.steps[1].note


def test_a_steps_gain_is_what_the_best_plan_gained(monkeypatch):
    first, make = [], Search._make_first_plan

    def noting(own, *arguments):
        make(own, *arguments)
        first.append(own._horizon.least_values()[0])

    monkeypatch.setattr(Search, "_make_first_plan", noting)
    result = solve(read_scenario("R-1-5-60"), objective="cost", generations=20)
    left = np.prod([1 - step.gain / 100 for step in result.steps if step.gain])
    assert left < 0.999
    assert result.plans[0].cost == pytest.approx(left * first[-1], rel=1e-4)


def test_a_scant_budget_goes_to_the_cheapest_plan():
    result = solve(read_scenario("R-2-5-200/200"), evaluations=8000)
    assert "scant" in result.steps[1].note
    assert result.steps[0].moves > 0.8 * result.evaluations


def test_the_changes_to_a_fleet_grow_as_its_types_do():
    def changes(count):
        types = [Vehicle(f"v{k}", capacity=1, ownership_cost=1) for k in range(count)]
        scenario = replace(DEPOTS, vehicle=None, vehicles=types)
        ownership = Ownership(scenario, Horizon(scenario, None).periods)
        return len(ownership.changes(np.eye(count, dtype=int)[0], 1))

    assert (changes(20), changes(200)) == (40, 400)


@pytest.mark.parametrize("objective", ["time", "co2"])
def test_a_goal_without_cost_fits_no_fleet(objective):
    result = solve(DEPOTS, objective=objective, generations=100)
    assert result.plans[0].periods[0].routes[0].depot == "at 1"
    assert "Fit the fleets" not in [step.name for step in result.steps]


def test_periods_that_each_have_a_plan_but_no_common_depot_are_reported():
    scenario = Scenario(
        depots=[Depot("West", x=0, y=0, cost=1), Depot("East", x=500, y=0, cost=1)],
        customers=[Customer(str(x), x=x, y=0, demand=1, period=str(x)) for x in (1, 499)],
        vehicle=Vehicle(capacity=1, max_hours=1),
        keep_depots=True,
        max_open_depots=1,
    )
    with pytest.raises(InfeasibleError, match="The search found none"):
        solve(scenario, generations=20)
