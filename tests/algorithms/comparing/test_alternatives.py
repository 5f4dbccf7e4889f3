"""Alternatives against enumeration, and the test that `solve` makes itself."""

import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from lrp_deap import (
    Customer,
    Depot,
    InfeasibleError,
    PeriodPlan,
    Plan,
    Route,
    Scenario,
    Vehicle,
    alternatives,
    read_result,
    solve,
)
from lrp_deap.algorithms import memetic
from lrp_deap.algorithms.comparing import alternatives as module
from lrp_deap.model.comparisons import DepotTest
from lrp_deap.model.depot_rules import what_if
from lrp_deap.report.choosing.sureness import runner_up_in_words, verdicts
from tests.enumeration import complete_front
from tests.random_scenarios import tied_scenario
from tests.tiny_goals import tiny_scenario

# One load lies at 0, so a depot at x costs 2 x, and 10 more to be open. Only D can carry nothing.
LINE = Scenario(
    depots=[Depot(n, x=x, y=0, cost=10, capacity=int(n != "D")) for n, x in zip("ABCD", (45, 45.25, 60, 1), strict=True)],
    customers=[Customer("a", x=0, y=0, demand=1)], vehicle=Vehicle(capacity=1), max_open_depots=1,
)  # fmt: skip


def wrong_alternatives(scenario, seed):
    """List the cases that differ from the enumerated best, or give None if there is no plan."""
    prices = {"carbon_price": 300.0 * (seed % 2), "hour_price": 5.0 * (seed % 3)}
    weights = np.array([1, prices["hour_price"], prices["carbon_price"] / 1000])
    try:
        result = solve(scenario, generations=module.GENERATIONS, workers=1, **prices)
    except InfeasibleError:
        return None
    rows, wrong = alternatives(result, result.plans[0], workers=1, **prices), []
    free = [d.id for d in scenario.depots if not (d.must_open or d.must_close)]
    assert sorted(row.depot for row in rows[1:]) == sorted(free)
    for row in rows:
        ids = [[row.depot] * row.case.startswith(verb) for verb in ("open", "close")]
        values = complete_front(what_if(scenario, *ids)) @ weights
        least = values.min() if len(values) else None
        found = None if row.gap is None else weights @ row[1:4]
        wrong += [(row.case, found, least)] * (found != pytest.approx(least))
    return wrong


@pytest.mark.slow
@pytest.mark.parametrize(
    ("draw", "seed"),
    [*((tiny_scenario, k) for k in (3, 4, 8)), (lambda k: tied_scenario(k, 3, 2), 1)],
)
def test_every_alternative_is_the_enumerated_one(draw, seed, monkeypatch):
    monkeypatch.setattr(module, "GENERATIONS", 60)
    assert len((scenario := draw(seed)).depots) > 1
    assert wrong_alternatives(scenario, seed) == []


def test_the_command_prints_the_contracts_table_and_keeps_it_for_the_page(command):
    solve(LINE, objective="cost", generations=5).save("r")
    code, out, error = command("alternatives", "r", "--seconds", 0.05)
    cells = [line.split(",") for line in out.splitlines()]
    assert (code, cells[0]) == (0, ["case", "cost", "time", "co2", "gap", "depots"])
    assert [(row[0], row[1], row[4], row[5]) for row in cells[1:]] == [
        ("as planned", "100", "0", "A"), ("close A", "100.5", "0.5", "B"), ("open B", "100.5", "0.5", "B"),
        ("open C", "130", "30", "C"), ("open D", "", "", ""),
    ]  # fmt: skip
    assert "has B in place of A" in error
    (test,) = read_result("r").depot_tests
    assert [own.verdict for own in verdicts(test)] == [
        "close call", "close call", "not worth having", "no plan found with it"
    ]  # fmt: skip

    Path("r/alternatives.json").write_text("{")
    with pytest.warns(UserWarning, match="opens without it"):
        assert read_result("r").depot_tests == ()
    assert command("alternatives", "r", "--seconds", 0.05)[0] == 0
    assert Path("r/alternatives.damaged").read_text() == "{"
    solve(LINE, objective="cost", generations=5).save("r", force=True)
    assert not list(Path("r").glob("alternatives.*"))


def test_as_planned_keeps_each_periods_depots_idle_ones_too_and_a_better_case_is_below_0():
    orders = [replace(LINE.customers[0], period=label) for label in "12"]
    scenario = replace(LINE, customers=orders, max_open_depots=None)
    parts = [
        PeriodPlan("1", ["C"], [Route("C", ["a"])]),
        PeriodPlan("2", ["A", "C"], [Route("C", ["a"])]),
    ]
    rows = alternatives(solve(scenario, generations=5), Plan(parts), seconds=0.05)
    assert rows[0].cost == (10 + 120) + (20 + 90)
    assert (rows[1].case, rows[1].gap) == ("close C", pytest.approx(100 * (200 / 240 - 1)))


def test_a_gap_below_0_is_printed_as_a_number(command):
    result = solve(LINE, close="A", objective="cost", generations=5)
    replace(result, scenario=LINE).save("r")
    assert ",-0.497512438,A" in command("alternatives", "r", "--seconds", 0.02)[1]


def test_of_many_closed_depots_the_twelve_most_promising_are_tried():
    depots = [Depot(f"at {x}", x=x, y=0, cost=10, opening_cost=x) for x in range(30, 0, -1)]
    result = solve(replace(LINE, depots=depots), objective="cost", generations=5)
    rows = alternatives(result, result.plans[0], seconds=0.02)
    assert {row.case for row in rows[1:]} == {"close at 1", *(f"open at {x}" for x in range(2, 14))}


def test_a_quick_test_on_a_sample_does_not_claim_that_a_near_design_is_better():
    result = solve(replace(LINE, depots=LINE.depots[:2]), objective="cost", generations=5)
    planned, other, _ = alternatives(result, result.plans[0], seconds=0.02)
    test = DepotTest(1, None, None, [planned, other._replace(cost=99.5, gap=-0.5)], True, 6)
    words = runner_up_in_words(replace(result, depot_tests=(test,)), 0)
    assert "B in place of A" in words and "close call" in words and "better" not in words


def test_a_test_that_is_stopped_claims_nothing():
    (stop := threading.Event()).set()
    result = solve(replace(LINE, depots=LINE.depots[::2]), objective="cost", generations=5)
    assert [row.case for row in alternatives(result, result.plans[0], stop=stop)] == ["as planned"]
    assert "not been tested" in runner_up_in_words(result, 0)


def test_solve_tests_the_depots_at_the_default_effort_and_a_better_plan_joins_the_front(
    monkeypatch,
):
    monkeypatch.setattr(memetic, "EFFORT", memetic.Effort(per_customer=500_000))

    def poor_search(_, budget):
        budget.spend(int(budget.left))
        return Plan([PeriodPlan("1", ["C"], [Route("C", ["a"])])])

    searches = iter([poor_search])
    plan = memetic.Search.plan
    monkeypatch.setattr(memetic.Search, "plan", lambda *own: next(searches, plan)(*own))
    result = solve(LINE, objective="cost", workers=1)
    (test,) = result.depot_tests
    assert (result.plans[0].cost, result.history[-1][2], test.is_quick) == (100, 100, True)
    assert [(row.case, row.gap) for row in test.cases[:2]] == [("as planned", 0), ("close A", 0.5)]
    assert result.steps[-1].moves < 0.2 * 500_000
    assert solve(LINE, objective="cost", generations=20).depot_tests == ()
