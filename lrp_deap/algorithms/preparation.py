"""What comes before a run's clock starts: compiling."""

import threading
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from lrp_deap.algorithms.context import RunContext
from lrp_deap.algorithms.registry import BUILT_IN
from lrp_deap.algorithms.request import Request
from lrp_deap.algorithms.run import Run
from lrp_deap.algorithms.seeding import seeded
from lrp_deap.algorithms.settings import Settings
from lrp_deap.algorithms.sharing import Sharing
from lrp_deap.files.scenarios.generator import generate_scenario
from lrp_deap.genetics.toolbox import Toolbox, codec_of, judges_plans
from lrp_deap.kernels.caching import compiling_in_turn
from lrp_deap.kernels.locations import locations_by_period
from lrp_deap.kernels.matrices import location_matrices
from lrp_deap.kernels.pareto import thin
from lrp_deap.model.parts import Customer, Depot
from lrp_deap.model.rules import Form, form_of
from lrp_deap.model.scenario import Scenario


@cache
def compile_kernels(algorithm: str, improve: bool = False, form: Form = Form.BASIC) -> None:
    """Compile, or load from the cache, all that an algorithm needs, by a tiny run.

    `form` is that of the scenario to come.
    """
    generations = 20 if algorithm == "memetic" else 2  # enough to reach each of its steps
    settings = Settings(generations=generations, population=4, improve=improve)
    tiny = _tiny(Form.BASIC if algorithm == "exact" else form)
    with compiling_in_turn(), seeded(0):
        BUILT_IN.get(algorithm, BUILT_IN["nsga2-cc"])(
            Run(tiny, RunContext(Request(settings=settings)))
        )
        on_earth = Scenario(
            depots=[Depot("D", lat=0, lon=0)],
            customers=[Customer("a", lat=0, lon=1, demand=1)],
            vehicle=tiny.vehicle,
        )
        location_matrices(on_earth, *locations_by_period(on_earth))
        if algorithm == "memetic":
            thin(np.vstack([np.eye(3), [0.4, 0.4, 0.4], [0.3, 0.5, 0.5]]), 4)


@cache
def compile_days(form: Form) -> None:
    """Do the same for the moves between days."""
    customers = [replace(row, visits=1) for row in _tiny(form).customers]
    tiny = replace(_tiny(form), customers=customers, periods=["1", "2"])
    settings = Settings(generations=1, objective="cost")
    with compiling_in_turn(), seeded(0):
        BUILT_IN["memetic"](Run(tiny, RunContext(Request(settings=settings))))


def compile_search(scenario: Scenario) -> None:
    """Compile all that the default solver needs for this scenario."""
    compile_kernels("memetic", False, form_of(scenario))
    if scenario.days.movable:
        compile_days(form_of(scenario))


def _tiny(form: Form) -> Scenario:
    tiny = generate_scenario("R-1-2-6")
    rules: dict[str, Any] = {"max_stops": 6 if form else None, "max_trips": 1 + (form is Form.DAY)}
    depots = [replace(depot, opening_cost=1) for depot in tiny.depots]
    return replace(tiny, depots=depots, vehicle=replace(tiny.fleet[0], **rules))


def compile_for_run(
    algorithm: str, settings: Settings, toolbox: Toolbox | None, form: Form
) -> None:
    """Compile all that this run will need, so that none of it counts as its time."""
    on_routes = algorithm not in ("memetic", "exact") and settings.operators == "routes"
    if on_routes or (algorithm == "memetic" and judges_plans(toolbox)):
        compile_for_own_objectives(form)
    compile_kernels(algorithm, settings.improve, form)
    if toolbox and judges_plans(toolbox):
        with compiling_in_turn(), seeded(0):
            (codec := codec_of(toolbox)).measure(codec.individual())


def compile_for_own_objectives(form: Form = Form.BASIC) -> None:
    """The operators on routes set limits of their own, so they may need the rich form too."""
    for own in {form, max(form, Form.RICH)}:
        compile_kernels("memetic", False, own)
    compile_kernels("nsga2", False, form)


def prepare_workers(toolbox: Toolbox) -> None:
    """Have the workers of `toolbox.map` load their kernels too, while this process does."""
    if (sharing := Sharing(toolbox)).workers > 1:
        sharing.map(_prepare_worker, range(2 * sharing.workers))


def _prepare_worker(toolbox: Toolbox, _: int) -> None:
    if threading.current_thread() is threading.main_thread():  # threads share the root's kernels
        compile_for_own_objectives(form_of(codec_of(toolbox).scenario))
