"""A short search on one period of a given plan, for the toolbox's `improve`."""

import random

import numpy as np

from lrp_deap.model.plan import PeriodPlan, Plan
from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.sets import allowed_or_largest
from lrp_deap.search.design.design import Design
from lrp_deap.search.design.exploring import other_depots
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.period.jobs import WARM, Job
from lrp_deap.search.period.runs import run_job

DEPOT_CHANCE = 0.3  # that another set of depots is tried too


def improved_period(
    horizon: Horizon,
    index: int,
    part: PeriodPlan,
    weights: np.ndarray,
    kept: Design,
    moves_per_customer: float,
    rng: np.random.Generator,
) -> PeriodPlan:
    """Anneal a period's routes within the `kept` fleet and territories. Idle depots stay open."""
    weighted = horizon.weighted(index, weights, kept.fleet).tied_to(kept.territories)
    period = weighted.period
    giant_tour = period.giant_tour(part.routes, part.by_carrier)
    sets = [allowed_or_largest(period, period.depots_used(giant_tour))]
    if random.random() < DEPOT_CHANCE:  # an operator of the toolbox, so it draws as DEAP does
        sets.append(other_depots(horizon.estimate(index, weighted), sets[0], rng))
    jobs = [Job(giant_tour, depots, WARM, rng) for depots in sets]
    moves = moves_per_customer * period.size
    runs = [run_job(weighted, job, Budget(horizon.threads, moves))[0] for job in jobs]
    best = min(runs, key=lambda run: run.rank)
    idle = set(part.depots) - {route.depot for route in part.routes}
    depots = [*period.depot_ids(best.depots), *idle]
    return period.plan(best.giant_tour, depots)


def design_to_keep(horizon: Horizon, plan: Plan, weights: np.ndarray) -> Design:
    """Give the plan's territories, and its fleet unless more vehicles are free to have."""
    ownership, periods, fleet = horizon.ownership, horizon.periods, None
    holds_fleet = ownership.is_rationed or (ownership.is_choice and weights[0])
    indices = range(len(periods)) if holds_fleet else horizon.ties.periods
    tours = {index: periods[index].giant_tour(plan.periods[index].routes) for index in indices}
    if holds_fleet:
        fleet = ownership.needed({k: periods[k].vehicles_used(own) for k, own in tours.items()})
        fleet = fleet if ownership.may_do(fleet) else None
    return Design(np.empty(0), fleet, horizon.ties.of_tours(tours))
