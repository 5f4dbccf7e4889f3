"""The moves between days, each held against the checker."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from lrp_deap import Customer, Depot, PeriodPlan, Plan, Scenario, Vehicle
from lrp_deap.algorithms.outsourcing import can_drive
from lrp_deap.model.check import Checker
from lrp_deap.model.dating import days_in
from lrp_deap.search.budget import Budget
from lrp_deap.search.days.annealing import anneal_days
from lrp_deap.search.days.routing import DayRouter
from lrp_deap.search.days.runs import SpanRun
from lrp_deap.search.days.sweeps import linked_periods
from lrp_deap.search.days.table import make_table
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.period.jobs import WARM
from lrp_deap.search.threads import Threads
from tests.random_scenarios import days_scenario

OF_THE_DESIGN = ("depots", "opening", "closing", "ownership")


def router_for(scenario, weights):
    horizon = Horizon(scenario, weights)
    table = make_table(scenario, horizon.periods)
    return DayRouter(scenario, horizon, table, np.array(weights), scenario.days.longest_wait)


def routes_value(check, weights):
    cost = sum(own for kind, own in check.cost_by_kind.items() if kind not in OF_THE_DESIGN)
    return weights @ (cost, check.time, check.co2 - check.co2_by_kind.get("depots", 0))


@pytest.mark.slow
@given(st.integers(0, 10**6))
def test_after_each_move_the_value_and_the_limits_are_the_checkers(seed):
    scenario, rng = days_scenario(seed, most_customers=8), np.random.default_rng(seed)
    assume(can_drive(scenario))
    router = router_for(scenario, (rng.random(3) * (1, 5, 1)).tolist())
    draft, checker = router.draft_of(None, Budget(Threads(), 0), rng), Checker(scenario)
    terms = router.terms(draft.design._replace(fleet=router.horizon.ownership.largest))
    start = draft.schedule._replace(territories=draft.design.territories)
    run = SpanRun(terms, start, range(len(scenario.periods)), WARM, rng)
    controls = run.span.controls
    controls["temperature"], controls["cooling"] = 30, 1
    for _ in range(40):
        assume(anneal_days(run.span, run.orders, 1))
        now = run.schedule(is_best=False)
        plan = router.plan(draft._replace(schedule=now))
        faults = [own for part in plan.periods for own in checker.period(part).violations]
        assert bool(faults) == (controls["broken"] > 0), faults
        assert days_in(scenario, plan) == now.choice[: len(scenario.days.movable)].tolist()
        check = checker.check(plan)
        assert check.complete
        if not faults and controls["value"] < 1e5:  # so it pays no toll for leaving a territory
            assert controls["value"] == pytest.approx(routes_value(check, router.weights), abs=1e-6)
            assert not [own for own in check.violations if "territories" in own]


@pytest.mark.slow
def test_sweeps_carry_orders_over_every_cut():
    """Two far shops order on alternate days, so every pair of days needs only one trip."""
    days = [f"{day:02}" for day in range(60)]
    orders = [Customer("ab"[day % 2], x=100, y=0, demand=1, period=days[day]) for day in range(60)]
    scenario = Scenario(
        depots=[Depot("D", x=0, y=0)], customers=orders, vehicle=Vehicle(capacity=2),
        keep_depots=True, may_wait=1,
    )  # fmt: skip
    router, rng = router_for(scenario, [1.0, 0, 0]), np.random.default_rng(1)
    assert linked_periods(router.table) == [(range(60), True)]
    draft = router.draft_of(Plan([PeriodPlan("00", ["D"], [])]), Budget(Threads(), 0), rng)
    draft = router.anneal(draft.design, draft.schedule, WARM, Budget(Threads(), 30_000), rng)
    check = Checker(scenario).check(router.plan(draft))
    assert check.feasible
    assert draft.value == pytest.approx(check.cost)
    assert check.cost <= 33 * 200
    with_pattern = replace(
        scenario, periods=days, customers=[*orders, Customer("c", x=1, y=1, demand=1, visits=2)]
    )
    assert linked_periods(router_for(with_pattern, [1.0, 0, 0]).table) == [(range(60), False)]
