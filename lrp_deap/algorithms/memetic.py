"""The default solver: the compiled search of `lrp_deap.search`, within a run's budget."""

import math
import random
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from lrp_deap.algorithms.run import Run, context_of
from lrp_deap.algorithms.settings import GENERATIONS, Settings
from lrp_deap.collecting import seldom_collecting
from lrp_deap.genetics.toolbox import Toolbox, users_operators
from lrp_deap.model.dating import on_days
from lrp_deap.model.plan import Plan
from lrp_deap.model.rules import is_rich
from lrp_deap.model.scenario import Scenario
from lrp_deap.search.budget import Budget
from lrp_deap.search.day_solver import DaySearch
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.solver import Search, explaining_failure
from lrp_deap.search.threads import Threads


class Effort(NamedTuple):
    """The default moves: seconds for tens of customers, and under a minute for ten thousand."""

    per_customer: int = 40_000
    all_rich_plans: int = 120_000  # in its place for `plans=0`, as types multiply a front's points
    # Or, if that is less, `base` × customers ** `growth`.
    base: int = 1_150_000
    growth: float = 0.16
    # A front gets so many times the moves if each design needs routes of its own.
    for_fleets: float = 2.0
    for_long_stages: float = 3.0
    for_territories: float = 1.5  # also for one plan, but not on top of long stages
    for_days: float = 2.0  # also for one plan
    long_stage_customer: int = 1200  # but long stages raise them to at most so many a customer


EFFORT = Effort()
MOST_PAUSED = 0.03  # of a deadline, for noting fronts, as the search cannot make that time up


def memetic(run: Run, seed: int | None = None) -> list[Plan]:
    scenario, settings, context = run.scenario, run.settings, context_of(run)
    request = context.request
    counting = threading.Lock()

    def share() -> float:
        return max(context.evaluations / moves, context.seconds / (settings.seconds or math.inf))

    def count(made: int) -> None:
        with counting:
            context.evaluations += made
            context.effort.moves += made
            context.on_progress(min(1.0, share()))

    def record(front_points: Callable[[], np.ndarray]) -> None:
        if context.history_is_due:
            context.record(search.least_values())
        has_time = context.paused_seconds < MOST_PAUSED * (settings.seconds or math.inf)
        if has_time and context.moment_is_due(share()):
            context.keep_moment(front_points)

    with searching(request.workers, request.stop) as threads:
        threads.on_moves = count
        horizon = Horizon(on_days(scenario), settings.goal, threads)
        moves = moves_for(settings, horizon, is_rich(scenario), effort_for_days(scenario))
        seconds = (settings.seconds or math.inf) - context.seconds
        budget = Budget(threads, moves, max(0.0, seconds))
        seed = random.getrandbits(64) if seed is None else seed
        given = horizon, seed, request.start, context.on_step
        search = DaySearch(scenario, *given) if scenario.days.movable else Search(*given)
        with explaining_failure(scenario):
            if settings.goal:
                plans = [search.plan(budget)]
            else:
                plans = search.front(settings.plans, budget, record)
    context.vouched_for = len(plans)
    context.levels = search.levels if isinstance(search, DaySearch) else {}
    return plans + _users_improvements(request.toolbox, plans)


@contextmanager
def searching(workers: int, stop: threading.Event | None) -> Iterator[Threads]:
    # After each small matrix product, BLAS's own threads would spin on the cores that workers need.
    with threadpool_limits(1, "blas"), seldom_collecting(), closing(Threads(workers, stop)) as own:
        yield own


def effort_for_days(scenario: Scenario) -> float:
    return EFFORT.for_days if scenario.days.movable else 1.0


def moves_for(
    settings: Settings, horizon: Horizon, rich: bool = False, factor: float = 1.0
) -> float:
    each = EFFORT.all_rich_plans if rich and not settings.plans else EFFORT.per_customer
    usual = min(each * horizon.size, EFFORT.base * horizon.size**EFFORT.growth)
    if not settings.goal:
        for_stages = min(EFFORT.for_long_stages * usual, EFFORT.long_stage_customer * horizon.size)
        usual *= EFFORT.for_fleets if horizon.ownership.is_choice else 1.0
        usual = max(usual, for_stages * horizon.has_long_stages)
    if horizon.ties.count and (settings.goal or not horizon.has_long_stages):
        usual *= EFFORT.for_territories
    usual *= factor
    scaled = usual * settings.generations / GENERATIONS if settings.generations else math.inf
    return min(scaled, settings.evaluations or math.inf)


def _users_improvements(toolbox: Toolbox | None, plans: list[Plan]) -> list[Plan]:
    """The kernel cannot call a user's `improve`, so that gets its turn on each final plan."""
    if toolbox is None or "improve" not in users_operators(toolbox):
        return []
    return [toolbox.decode(*toolbox.improve(toolbox.encode(plan))) for plan in plans]
