"""Routing one case of a stress test."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from lrp_deap.algorithms.preparation import compile_kernels
from lrp_deap.model.carrier import Carrier
from lrp_deap.model.copies import with_visits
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
from lrp_deap.stress.days import on_its_own_days
from lrp_deap.stress.keeping import can_drive, kept_design, usable_depots

DAYS_SHARE = 0.7  # of the budget, where delivery days are chosen first
WHOLE_SHARE = 0.7  # of the budget goes to serving all orders, and the rest to where that fails


def route_case(
    case: Case,
    scenario: Scenario,
    plans: Sequence[Plan],
    weights: np.ndarray,
    budget: Budget,
    rng: np.random.Generator,
) -> Plan:
    """Begin from the plans' routes. The outcome lacks the orders that cannot be served."""
    if scenario.days.movable:
        choose = partial(on_its_own_days, case, scenario, plans, weights, rng)
        scenario, start = budget.within(DAYS_SHARE, choose)
        plans = [start]
    parts = {label: PeriodPlan(label, case.designs[label].depots, ()) for label in scenario.periods}
    scenario, periods, tours = kept_design(case, scenario, plans, weights, budget, rng)
    busy = [period for period in periods if period.size]
    able = [period for period in busy if can_drive(case, period)]
    starts = [tours[period.label] for period in able]
    weighted = [held_to_design(period, weights) for period in able]
    depots = [usable_depots(case, period) for period in able]
    solutions = route_design(weighted, depots, starts, WHOLE_SHARE, budget, rng)
    lacking = {period.label: period for period in busy}
    for period, solution in zip(able, solutions, strict=True):
        if solution.feasible:
            parts[period.label] = period.plan(solution.giant_tour, parts[period.label].depots)
            del lacking[period.label]
    if lacking and not budget.threads.stop.is_set():
        parts |= _served_in_part(case, scenario, lacking, weights, budget, rng)
    return Plan(list(parts.values()))


def _served_in_part(
    case: Case,
    scenario: Scenario,
    failed: Mapping[str, Period],
    weights: np.ndarray,
    budget: Budget,
    rng: np.random.Generator,
) -> dict[str, PeriodPlan]:
    """Let a carrier take the orders that have none, and then drop what it took of those."""
    orders = [order for label in failed for order in scenario.customers_in(label).values()]
    unpriced = {(c.period, c.id) for c in orders if not scenario.may_go_by_carrier(c)}
    orders = [replace(c, carrier_cost=0) if (c.period, c.id) in unpriced else c for c in orders]
    carrier = scenario.carrier or Carrier(hours=0, co2_per_unit=0)
    relaxed = with_visits(
        scenario, orders, periods=list(failed), repeats={}, stages={}, carrier=carrier
    )
    with budget.paused():
        compile_kernels("memetic", False, form_of(relaxed))
    periods = prepare_periods(relaxed, budget.threads)
    for index, held in enumerate(failed.values()):
        if scenario.by_year:
            anywhere = np.full(held.depots * len(periods[index].based), held.size)
            periods[index] = periods[index].with_fleet(np.append(held.fleet["count"], anywhere))
        if len(held.based):
            periods[index] = periods[index].with_bases(
                held.based, held.network.bases[:, held.based]
            )
    weighted = [leaving_out(period, weights, _among(period, unpriced)) for period in periods]
    depots = [usable_depots(case, period) for period in periods]
    starts = [[NO_ROUTES, all_by_carrier(period)] for period in periods]
    parts = {}
    for period, solution in zip(
        periods, route_design(weighted, depots, starts, 1.0, budget, rng), strict=True
    ):
        part = period.plan(solution.giant_tour, case.designs[period.label].depots)
        carried = [name for name in part.by_carrier if (period.label, name) not in unpriced]
        parts[period.label] = replace(part, by_carrier=carried)
    return parts


def _among(period: Period, orders: Container[tuple[str, str]]) -> np.ndarray:
    return np.array([(period.label, name) in orders for name in period.ids[period.depots :]])
