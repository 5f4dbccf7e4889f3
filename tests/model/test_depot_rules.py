from dataclasses import replace

import pytest

from lrp_deap import (
    Customer,
    Depot,
    InfeasibleError,
    InputError,
    PeriodPlan,
    Plan,
    Route,
    Scenario,
    Vehicle,
    check_plan,
)
from lrp_deap.model.depot_rules import what_if
from lrp_deap.model.feasibility import require_possible

SCENARIO = Scenario(
    depots=[
        Depot("A", x=0, y=0, cost=10, capacity=9, closing_cost=7, open_at_start=True),
        Depot("B", x=100, y=0, cost=20, capacity=3, opening_cost=5),
    ],
    customers=[Customer("c", x=0, y=0, demand=2, period=period) for period in "12"],
    vehicle=Vehicle(capacity=9),
)


def plan(*depots_by_period):
    return Plan(
        [
            PeriodPlan(period, depots, [Route(depots[0], ["c"])])
            for period, depots in zip("12", depots_by_period, strict=True)
        ]
    )


def test_each_broken_rule_is_named_with_its_period():
    assert check_plan(what_if(SCENARIO, ["B"], ["A"]), plan("B", "A")).violations == (
        'Period "2": depot "A" is open, but has must_close.',
        'Period "2": depot "B" is closed, but has must_open.',
    )
    (cause,) = check_plan(replace(SCENARIO, keep_depots=True), plan("A", "AB")).violations
    assert cause.startswith('Period "1": depot "B" is closed, but open in another period.')


def test_a_depot_that_must_close_pays_its_closing_cost():
    check = check_plan(replace(what_if(SCENARIO, [], ["A"]), keep_depots=True), plan("B", "B"))
    assert check.feasible
    assert check.cost == 7 + 5 + 2 * (20 + 200)


def test_a_depot_cannot_have_both_rules():
    with pytest.raises(InputError, match="Choose one"):
        Depot("A", must_open=True, must_close=True)


@pytest.mark.parametrize(
    ("opened", "closed", "rule"), [([], ["A"], "must_close"), (["B"], [], "must_open and")]
)
def test_depots_that_cannot_open_are_left_out_of_the_bounds(opened, closed, rule):
    heavy = replace(SCENARIO, customers=[Customer("c", x=0, y=0, demand=5)], periods=())
    far = replace(SCENARIO, vehicle=Vehicle(capacity=9, max_hours=1))
    for scenario, cause in ((heavy, r"any depot's capacity \(3\)"), (far, "shortest visit takes")):
        require_possible(scenario := replace(scenario, max_open_depots=1))
        with pytest.raises(InfeasibleError, match=rf"(?s){rule}.* 1 of the 2 depots.*{cause}"):
            require_possible(what_if(scenario, opened, closed))
