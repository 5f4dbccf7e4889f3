"""Searching for one plan in each of several versions of a scenario."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from time import perf_counter as clock

import numpy as np

from lrp_deap.algorithms.memetic import effort_for_days
from lrp_deap.algorithms.outsourcing import can_drive, plans_without_routes
from lrp_deap.algorithms.preparation import compile_search
from lrp_deap.model.check import Checker
from lrp_deap.model.copies import with_visits
from lrp_deap.model.dating import days_in, on_days, on_patterns
from lrp_deap.model.errors import InfeasibleError
from lrp_deap.model.feasibility import require_possible
from lrp_deap.model.parts import Customer
from lrp_deap.model.plan import Plan, with_depots
from lrp_deap.model.scenario import Scenario
from lrp_deap.progress import phase
from lrp_deap.search.budget import Budget
from lrp_deap.search.day_solver import DaySearch
from lrp_deap.search.design.completion import NoSolutionError
from lrp_deap.search.design.design import Design, design_like
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.horizon.settled import ForCarrierAlone
from lrp_deap.search.solver import Search
from lrp_deap.search.threads import Threads

Opened = Mapping[str, Collection[str]]  # the depots, by period


@dataclass(frozen=True)
class Searcher:
    """Each search has these `seconds`, and the moves that `moves_for` gives for its horizon."""

    threads: Threads
    seed: int
    weights: np.ndarray
    moves_for: Callable[[Horizon], float]
    seconds: float = math.inf

    @property
    def is_stopped(self) -> bool:
        return self.threads.stop.is_set()

    def value(self, plan: Plan) -> float:
        return float(self.weights @ plan.objectives)

    def best(
        self, name: str, scenario: Scenario, starts: Sequence[Plan], like: Plan | None = None
    ) -> Plan | None:
        """Search on from the `starts`, and try depots `like` another plan's.

        The plan is not checked. It is None if no feasible one was found.
        """
        with suppress(InfeasibleError, NoSolutionError):
            require_possible(scenario)
            if not can_drive(scenario):
                plans = filter(
                    None, map(Checker(scenario).feasible, plans_without_routes(scenario))
                )
                return min(plans, key=self.value, default=None)
            compile_search(scenario)
            began = clock()
            horizon = Horizon(on_days(scenario), self.weights.tolist(), self.threads)
            seconds = max(0.0, self.seconds - (clock() - began))
            moves = self.moves_for(horizon) * effort_for_days(scenario)
            given: list[Plan | Design] = [*starts, *([design_like(horizon, like)] if like else [])]
            budget = Budget(self.threads, moves, seconds)
            with phase(name) as advance, budget.reporting(advance):
                if scenario.days.movable:
                    return DaySearch(scenario, horizon, self.seed, given).last_level(budget)
                return Search(horizon, self.seed, given).plan(budget)
        return None

    def best_keeping(
        self, name: str, scenario: Scenario, opened: Opened, starts: Sequence[Plan]
    ) -> Plan | None:
        """Do the same with exactly these depots open.

        If they differ among a recurring customer's periods, all keep the first start's patterns.
        """
        sets = [frozenset(opened[label]) for label in scenario.periods]
        if any(len({sets[k] for k in own.periods}) > 1 for own in scenario.days.movable):
            scenario = on_patterns(scenario, days_in(scenario, starts[0] if starts else Plan([])))
        found = self.best(name, _keeping(scenario, opened), starts)
        in_order = {p: [d for d in scenario.depots_by_id if d in own] for p, own in opened.items()}
        return found and with_depots(found, in_order)


def _keeping(scenario: Scenario, opened: Opened) -> Scenario:
    """Open each of the depots throughout, but let it serve only in its own periods."""
    ever = set().union(*opened.values())
    depots = [
        replace(d, must_open=d.id in ever, must_close=d.id not in ever) for d in scenario.depots
    ]

    def limited(order: Customer) -> Customer:
        if len(own := opened[order.period]) == len(ever):
            return order
        allowed = sorted(filter(order.allows_depot, own))
        return replace(order, depots=allowed) if allowed else ForCarrierAlone(**vars(order))

    visits = list(map(limited, scenario.customers))
    return with_visits(scenario, visits, depots=depots, max_open_depots=None)
