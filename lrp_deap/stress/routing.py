"""Routing one case of a stress test."""

from collections.abc import Container, Sequence
from dataclasses import replace

import numpy as np

from lrp_deap.algorithms.preparation import compile_kernels
from lrp_deap.model.carrier import Carrier
from lrp_deap.model.plan import PeriodPlan, Plan
from lrp_deap.model.rules import form_of
from lrp_deap.model.scenario import Scenario
from lrp_deap.search.budget import Budget
from lrp_deap.search.design.given_design import (
    all_by_carrier,
    held_to_design,
    leaving_out,
    route_design,
)
from lrp_deap.search.period.period import NO_ROUTES, Period, prepare_periods
from lrp_deap.stress.cases import Case

WHOLE_SHARE = 0.7  # of the budget goes to serving all orders, and the rest to where that fails


def route_case(
    case: Case,
    scenario: Scenario,
    plan: Plan,
    weights: np.ndarray,
    budget: Budget,
    rng: np.random.Generator,
) -> Plan:
    """Begin from the plan's routes. The outcome lacks the orders that cannot be served."""
    parts = {label: PeriodPlan(label, case.depots[label], ()) for label in scenario.periods}
    busy = [period for period in prepare_periods(scenario, budget.threads) if period.size]
    able = [period for period in busy if period.most_routes and _usable(case, period).any()]
    earlier = {part.period: part for part in plan.periods}
    starts = [[_start(period, earlier.get(period.label))] for period in able]
    weighted = [held_to_design(period, weights) for period in able]
    depots = [_usable(case, period) for period in able]
    solutions = route_design(weighted, depots, starts, WHOLE_SHARE, budget, rng)
    lacking = dict.fromkeys(period.label for period in busy)
    for period, solution in zip(able, solutions, strict=True):
        if solution.feasible:
            parts[period.label] = period.plan(solution.giant_tour, case.depots[period.label])
            del lacking[period.label]
    if lacking and not budget.threads.stop.is_set():
        parts |= _served_in_part(case, scenario, list(lacking), weights, budget, rng)
    return Plan(list(parts.values()))


def _start(period: Period, part: PeriodPlan | None) -> np.ndarray:
    return period.giant_tour(part.routes, part.by_carrier) if part else NO_ROUTES


def _usable(case: Case, period: Period) -> np.ndarray:
    names = set(case.depots[period.label]) - {case.out_of_use}
    return np.array([name in names for name in period.ids[: period.depots]])


def _served_in_part(
    case: Case,
    scenario: Scenario,
    labels: Sequence[str],
    weights: np.ndarray,
    budget: Budget,
    rng: np.random.Generator,
) -> dict[str, PeriodPlan]:
    """Let a carrier take the orders that have none, and then drop what it took of those."""
    orders = [order for label in labels for order in scenario.customers_in(label).values()]
    unpriced = {(c.period, c.id) for c in orders if not scenario.may_go_by_carrier(c)}
    orders = [replace(c, carrier_cost=0) if (c.period, c.id) in unpriced else c for c in orders]
    relaxed = replace(
        scenario, periods=labels, repeats={}, stages={}, forecast=None, split_orders=False,
        carrier=scenario.carrier or Carrier(hours=0, co2_per_unit=0), customers=orders,
        derivation=None,
    )  # fmt: skip
    with budget.paused():
        compile_kernels("memetic", False, form_of(relaxed))
    periods = prepare_periods(relaxed, budget.threads)
    weighted = [leaving_out(period, weights, _among(period, unpriced)) for period in periods]
    depots = [_usable(case, period) for period in periods]
    starts = [[NO_ROUTES, all_by_carrier(period)] for period in periods]
    parts = {}
    for period, solution in zip(
        periods, route_design(weighted, depots, starts, 1.0, budget, rng), strict=True
    ):
        part = period.plan(solution.giant_tour, case.depots[period.label])
        carried = [name for name in part.by_carrier if (period.label, name) not in unpriced]
        parts[period.label] = replace(part, by_carrier=carried)
    return parts


def _among(period: Period, orders: Container[tuple[str, str]]) -> np.ndarray:
    return np.array([(period.label, name) in orders for name in period.ids[period.depots :]])
