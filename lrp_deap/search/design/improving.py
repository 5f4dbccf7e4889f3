"""A short search on one period of a given plan, for the toolbox's `improve`."""

import random

import numpy as np

from lrp_deap.model.plan import PeriodPlan, Plan
from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.sets import allowed_or_largest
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
    fleet: np.ndarray | None,
    moves_per_customer: float,
    rng: np.random.Generator,
) -> PeriodPlan:
    """Anneal a period's routes for these weights and any fleet. Its idle depots stay open."""
    weighted = horizon.weighted(index, weights, fleet)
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


def fleet_to_keep(horizon: Horizon, plan: Plan, weights: np.ndarray) -> np.ndarray | None:
    """Give the plan's fleet, unless more vehicles would cost nothing under these weights."""
    if not (horizon.ownership.is_choice and weights[0]):
        return None
    pairs = zip(horizon.periods, plan.periods, strict=True)
    used = [period.vehicles_used(period.giant_tour(part.routes)) for period, part in pairs]
    fleet = horizon.ownership.needed(np.array(used))
    return fleet if horizon.ownership.may_do(fleet) else None
