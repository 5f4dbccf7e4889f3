"""What waiting saves: the best plan for each limit on it."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from lrp_deap.model.check import Checker
from lrp_deap.model.comparisons import Patience
from lrp_deap.model.plan import Plan


def patience_of(
    checker: Checker, levels: Mapping[int, Plan], front: Sequence[Plan], weights: Sequence[float]
) -> Iterator[Patience]:
    """A plan of the `front` takes a level's place if it is better, and waits no longer."""
    plans = [*front, *filter(None, map(checker.feasible, levels.values()))]
    plans.sort(key=lambda plan: float(np.dot(weights, plan.objectives)))
    for wait in sorted(levels):
        if plan := next((own for own in plans if _longest_wait(checker, own) <= wait), None):
            yield patience_in(checker, plan, wait)


def _longest_wait(checker: Checker, plan: Plan) -> int:
    return max(checker.period(part).moved.longest_wait for part in plan.periods)


def patience_in(checker: Checker, plan: Plan, wait: int) -> Patience:
    parts, check = {part.period: part for part in plan.periods}, checker.check(plan)
    loads, routes = [], []
    for label in checker.scenario.periods:
        part, orders = parts.get(label), checker.scenario.customers_in(label)
        loads.append(math.fsum(orders[name].throughput for name in (part.visited if part else ())))
        routes.append(len(part.routes) if part else 0)
    vehicles = sum(check.fleet.values())
    return Patience(wait, check.cost, check.time, check.co2, vehicles, tuple(loads), tuple(routes))
