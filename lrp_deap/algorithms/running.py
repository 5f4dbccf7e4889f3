"""Running an algorithm once all is ready, from its first individuals to its checked front."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

import numpy as np

from lrp_deap import scoop_job
from lrp_deap.algorithms.context import Moment, RunContext
from lrp_deap.algorithms.front import as_plans, checked_front
from lrp_deap.algorithms.outsourcing import can_drive, plans_without_routes
from lrp_deap.algorithms.registry import BUILT_IN, Algorithm, memetic
from lrp_deap.algorithms.request import Request
from lrp_deap.algorithms.run import Run
from lrp_deap.algorithms.seeding import seed_numba, seeded
from lrp_deap.collecting import seldom_collecting
from lrp_deap.genetics.effort import counting
from lrp_deap.genetics.individual import Individual
from lrp_deap.genetics.toolbox import (
    Toolbox,
    codec_of,
    judges_plans,
    users_operators,
    with_operators,
)
from lrp_deap.genetics.watching import noting_survivors, watching
from lrp_deap.model.check import Checker
from lrp_deap.model.errors import InfeasibleError, InputError
from lrp_deap.model.plan import Plan
from lrp_deap.progress import phase


class Outcome(NamedTuple):
    """The seconds are the search's, without checking."""

    plans: tuple[Plan, ...]
    seconds: float


def keeps_days(search: Algorithm, toolbox: Toolbox | None) -> bool:
    """Say whether a run is held to the toolbox's choice of delivery days."""
    improves = toolbox is not None and "improve" in users_operators(toolbox)
    return search is not memetic or judges_plans(toolbox) or improves


def run_algorithm(
    checker: Checker, search: Algorithm, name: str, request: Request
) -> tuple[Outcome, RunContext]:
    """The context's history and moments end with the plans. Only a study's run may have none."""
    settings = request.settings
    plans: tuple[Plan, ...] = ()
    scenario = checker.scenario
    if request.toolbox is not None and keeps_days(search, request.toolbox):
        scenario = codec_of(request.toolbox).scenario if scenario.days.movable else scenario
    if request.toolbox is not None:
        seed_numba(settings.seed % 2**32)
    try:
        with phase(name) as on_progress, seeded(settings.seed):
            run = Run(scenario, context := RunContext(request, on_progress))
            context.on_step = context.note_step
            with _observed(search, name, context):
                try:
                    found = _search(search, name, run, context)
                finally:
                    seconds, cpu_seconds = context.seconds, context.cpu_seconds
                # Earlier plans that still hold are never lost to the search's thinning.
                found += () if judges_plans(request.toolbox) else request.start
                candidates = as_plans(run, found)
        with seldom_collecting():
            solver = "default solver" if search is memetic else "exact solver"
            plans = checked_front(checker, candidates, context.vouched_for, settings, solver)
    except InfeasibleError:
        if not request.in_study:
            raise
    points = np.array([(*plan.objectives, *(plan.fitness or ())) for plan in plans])
    context.moments.append(Moment(context.evaluations, cpu_seconds, points))
    if plans:
        context.end_history(plans, seconds)
    return Outcome(plans, seconds), context


@contextmanager
def _observed(search: Algorithm, name: str, context: RunContext) -> Iterator[None]:
    """Ready the toolbox for this run, and count what its operators spend."""
    toolbox, is_own = context.request.toolbox, search not in BUILT_IN.values()
    with ExitStack() as stack:
        stack.enter_context(counting(context.effort))
        if toolbox and search is not memetic:
            stack.enter_context(with_operators(toolbox, context.request.settings.operators))
        if toolbox:
            stack.enter_context(watching(toolbox, name, context.called, context.count, is_own))
        if toolbox and is_own:
            stack.enter_context(noting_survivors(toolbox, context.guess_population))
        yield


def _search(search: Algorithm, name: str, run: Run, context: RunContext) -> list[Individual | Plan]:
    if not can_drive(run.scenario):
        return [*plans_without_routes(run.scenario)]
    try:
        outcome = search(run)
    except KeyboardInterrupt:
        keeps_front = judges_plans(context.request.toolbox) or scoop_job.ended.is_set()
        if not (keeps_front and (outcome := context.population)):
            raise
        context.request.stop.set()
    found = list(outcome) if isinstance(outcome, Iterable) else []
    if not found or not all(isinstance(item, Individual | Plan) for item in found):
        raise InputError(
            f"{name} must return a list of individuals or plans. From one of DEAP's loops, that "
            "is the first of its two results."
        )
    if search not in BUILT_IN.values():
        context.drop_wrong_guesses(found)
        if not context.followed_budget:
            warnings.warn(
                f"{name} never used run.generations(), so it may not have kept to the budget.",
                stacklevel=5,
            )
    return found
