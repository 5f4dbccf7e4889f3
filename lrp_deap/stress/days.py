"""Choosing a case's delivery days afresh, for the design that it keeps."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from lrp_deap.model.dating import on_days
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.search.budget import Budget
from lrp_deap.search.days.routing import schedule_of
from lrp_deap.search.days.runs import Schedule, Terms
from lrp_deap.search.days.sweeps import anneal_schedule, value_of
from lrp_deap.search.days.table import make_table
from lrp_deap.search.design.given_design import held_to_design
from lrp_deap.search.period.jobs import WARM, run_temperatures
from lrp_deap.stress.cases import Case
from lrp_deap.stress.keeping import roughly_held, usable_depots


def on_its_own_days(
    case: Case,
    scenario: Scenario,
    plans: Sequence[Plan],
    weights: np.ndarray,
    rng: np.random.Generator,
    budget: Budget,
) -> tuple[Scenario, Plan]:
    """Go on from the best of the plans' days. Give the plain scenario, and routes for it.

    If the design cannot serve all orders, the days are those on which it comes nearest to that.
    """
    periods, longest = roughly_held(case, scenario, budget), scenario.days.longest_wait
    weighted = {k: held_to_design(own, weights) for k, own in enumerate(periods) if own.size}
    depots = {index: usable_depots(case, periods[index]) for index in weighted}
    terms = Terms(table := make_table(scenario, periods), weighted, depots, longest)
    found = [
        budget.within(0, partial(anneal_schedule, terms, own, WARM, rng=rng))
        for own in (schedule_of(scenario, table, periods, plan, longest) for plan in plans)
    ]

    def best() -> Schedule:
        return min(found, key=lambda own: (not own.is_feasible, value_of(terms, own)))

    heat = run_temperatures(0, budget.left / len(table.orders))
    found.append(anneal_schedule(terms, best(), heat, budget, rng))
    choice, solutions, _ = best()
    parts = [periods[index].plan(own.giant_tour, ()) for index, own in solutions.items()]
    return on_days(scenario, choice[: len(scenario.days.movable)].tolist()), Plan(parts)
