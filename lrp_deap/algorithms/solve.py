"""`solve`: one run of one algorithm, from a scenario to a checked front."""

import threading
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import asdict, replace
from typing import Any

from lrp_deap import scoop_job
from lrp_deap.algorithms.comparing.after_search import STEPS, Compared, Comparing, leaving_time
from lrp_deap.algorithms.comparing.patience import patience_of
from lrp_deap.algorithms.comparing.savings import Today
from lrp_deap.algorithms.context import RunContext
from lrp_deap.algorithms.exact import exact, require_provable
from lrp_deap.algorithms.memory import require_memory
from lrp_deap.algorithms.preparation import compile_for_run, compile_search, prepare_workers
from lrp_deap.algorithms.registry import BUILT_IN, Algorithm, find_algorithm, memetic
from lrp_deap.algorithms.request import Request, count_workers
from lrp_deap.algorithms.run import Run
from lrp_deap.algorithms.running import keeps_days, run_algorithm
from lrp_deap.algorithms.settings import Settings
from lrp_deap.algorithms.sharing import maps_on_scoop
from lrp_deap.files.results.result import Result, checker_of
from lrp_deap.genetics.days import ONE_CHOICE_OF_DAYS
from lrp_deap.genetics.individual import Individual
from lrp_deap.genetics.toolbox import (
    Toolbox,
    codec_of,
    judges_plans,
    make_toolbox,
    objective_names_of,
    users_operators,
)
from lrp_deap.interrupts import stopping_early
from lrp_deap.model.check import Checker
from lrp_deap.model.dating import warn_of_idle_patience
from lrp_deap.model.depot_rules import changes_by_flags, what_if
from lrp_deap.model.design import warn_of_short_stages
from lrp_deap.model.errors import InputError
from lrp_deap.model.feasibility import require_possible
from lrp_deap.model.notices import keeping_warnings, warn
from lrp_deap.model.plan import Plan
from lrp_deap.model.rules import form_of
from lrp_deap.model.scenario import Scenario, require_scenario
from lrp_deap.model.supply import warn_of_straight_supply
from lrp_deap.model.today import has_history
from lrp_deap.progress import showing_progress


def solve(
    scenario: Scenario,
    algorithm: str | Algorithm = "memetic",
    *,
    toolbox: Toolbox | None = None,
    seed: int = 1,
    generations: int | None = None,
    evaluations: int | None = None,
    seconds: float | None = None,
    population: int = 100,
    crossover_rate: float = 0.7,
    mutation_rate: float = 0.7,
    refill: str = "children",
    improve: bool = False,
    objective: str | None = None,
    carbon_price: float | None = None,
    hour_price: float | None = None,
    open: Iterable[str] = (),
    close: Iterable[str] = (),
    plans: int = 200,
    workers: int | None = None,
    start: Sequence[Plan] | Plan = (),
    baseline: Plan | None = None,
    progress: bool = False,
    stop: threading.Event | None = None,
    osrm: str | None = None,
    operators: str = "paper",
    callback: Callable[[Run, list[Individual]], object] | None = None,
    today: bool = False,
) -> Result:
    """Search for the front of plans, and check each of them. Nothing is written.

    The same seed and settings give the same plans on any number of workers, unless `seconds` is
    given. The search ends at the first of `generations`, `evaluations` and `seconds`. At the
    default effort, "memetic" also tests the depots of the cheapest plan and of the best buy,
    unless it chooses delivery days.

    Parameters
    ----------
    scenario
        The problem, from `read_scenario` or built in Python.
    algorithm
        "memetic", the default solver; "exact", which proves the front of a tiny scenario; one of
        the paper's "nsga2-cc", "nsga2", "picea-g", "mopso" and "moead"; "nsga3", "spea2" or
        "sms-emoa"; or your own, as a function of a run or as "module:function".
    toolbox
        A toolbox from `make_toolbox` for this scenario, with any operators of your own. With an
        `evaluate` or a `violation` of your own, "memetic" evolves its front under that, through
        `toolbox.map`. It cannot be combined with `open`, `close` or `osrm`, which change the
        scenario.
    seed
        The seed of all random draws. The default is 1.
    generations
        How many generations to breed. For "memetic" it scales an effort that suits the scenario's
        size. It is 1000 if no budget is given.
    evaluations
        How many plans to evaluate or, for "memetic" with the stock `evaluate`, how many moves to
        make. By default there is no such limit.
    seconds
        How long to search, without compiling and checking. By default there is no such limit.
    population
        How many individuals a genetic algorithm keeps, from 2 to 10,000. The default is 100.
    crossover_rate, mutation_rate
        The chance that a genetic algorithm crosses two parents, and that it mutates a child. Both
        are 0.7 by default.
    refill
        How "nsga2-cc" fills its population up: with "children" of its cluster centres, which is the
        default, with the "best" of the rest, or with "random" individuals.
    improve
        Whether a genetic algorithm puts 2 % of its children through the default solver's search. By
        default it does not.
    objective
        "cost", "time" or "co2", to seek only the best plan for that one. By default the whole front
        is sought.
    carbon_price, hour_price
        The money that a tonne of CO2 and an hour of customers' waiting are worth. With either, only
        the best plan at these prices is sought, and the other is 0 by default. They cannot be
        combined with `objective`.
    open, close
        The ids of depots that must be open in every period, and of those open in none. They
        overrule the depots' `must_open` and `must_close`.
    plans
        The most plans to return. The default is 200, and 0 returns all that were found.
    workers
        How many threads "memetic" uses. By default it has one for each core.
    start
        Earlier plans to begin from. Their customers need not be today's.
    baseline
        Today's routes, to compare the front with. A depot that they use in any period of a stage
        is open in all of it. The result's `savings` then say where the saving comes from.
    today
        Whether to compare with today although no order has a `today_depot`. Today's depots are
        then those that are `open_at_start`, or else those with `must_open`, and its routes are the
        cheapest that are found. By default only a `baseline` or a `today_depot` leads to that.
    progress
        Whether to show a progress bar on stderr. It is off by default.
    stop
        A `threading.Event` that ends the search early when it is set, with the best front so far.
        With an `evaluate` of your own, Ctrl-C does the same. So does the end of SCOOP's job.
    osrm
        The URL of an OSRM server from which to fetch real roads first. By default nothing is
        fetched.
    operators
        A genetic algorithm's `mate` and `mutate`, unless you have registered your own. They are
        those of the "paper" by default; "complete" ones, which can reach every feasible plan; or
        those on "routes", which are `mate_routes` and `mutate_routes`.
    callback
        A function that is called after each generation, with the run and a list of the individuals
        that it would return then. "exact" has no generations, and "memetic" has them only with an
        `evaluate` or a `violation` of your own.

    Returns
    -------
    Result
        Its `plans` are sorted by cost.

    Raises
    ------
    InputError
        If an argument is wrong.
    InfeasibleError
        If no plan meets the constraints, or none was found.

    Examples
    --------
    >>> result = solve(read_scenario("R-3-5-20/30/25"), generations=50)
    >>> cheapest = result.plans[0]
    """
    settings = Settings(
        generations=generations, evaluations=evaluations, seconds=seconds, population=population,
        crossover_rate=crossover_rate, mutation_rate=mutation_rate, refill=refill, improve=improve,
        objective=objective, carbon_price=carbon_price, hour_price=hour_price, plans=plans,
        operators=operators, seed=seed,
    )  # fmt: skip
    request = Request(
        settings=settings, toolbox=toolbox, workers=count_workers(workers), open=open, close=close,
        start=_plans(start), baseline=baseline, stop=stop or threading.Event(), osrm=osrm,
        callback=callback, today=today,
    )  # fmt: skip
    with showing_progress(progress), _outlasting_scoop(request):
        return carry_out(scenario, algorithm, request)[0]


def _outlasting_scoop(request: Request) -> AbstractContextManager[None]:
    """Under SCOOP, the end of the job stops this search and any that the script starts later."""
    if not scoop_job.is_running():
        return nullcontext()
    if scoop_job.ended.is_set():
        warnings.warn("SCOOP's job has ended, so this search stops at once.", stacklevel=3)
        request.stop.set()
    toolbox = request.toolbox
    own_map = isinstance(toolbox, Toolbox) and "map" in users_operators(toolbox)
    if (
        toolbox
        and own_map
        and maps_on_scoop(toolbox)
        and (cause := scoop_job.why_workers_cannot_start())
    ):
        raise InputError(cause)
    return stopping_early(request.stop, waits_for_scoop=own_map)


def carry_out(
    as_given: Scenario, algorithm: str | Algorithm, request: Request
) -> tuple[Result, RunContext]:
    """Do what `solve` says, and give the run's bookkeeping too."""
    name = algorithm if isinstance(algorithm, str) else getattr(algorithm, "__name__", "own")
    search = find_algorithm(algorithm) if isinstance(algorithm, str) else algorithm
    require_scenario(as_given)
    as_given = as_given if request.osrm is None else with_roads(as_given, request.osrm)
    scenario, settings = _solvable(as_given, search, name, request), request.settings
    with keeping_warnings() as doubts:
        is_wanted = request.baseline or request.today or has_history(as_given)
        today = Today(as_given, request.baseline) if is_wanted and request.compares else None
        _check_start(scenario, request.start)
        warn_of_straight_supply(scenario)
        warn_of_short_stages(scenario)
        warn_of_idle_patience(scenario)
    if search is memetic and request.toolbox and judges_plans(request.toolbox):
        prepare_workers(request.toolbox)
    stock_name = name if search in BUILT_IN.values() else "nsga2-cc"
    if scenario.days.movable:
        compile_search(scenario)
        doubts += [ONE_CHOICE_OF_DAYS] * keeps_days(search, request.toolbox)
    compile_for_run(stock_name, settings, request.toolbox, form_of(scenario))
    if search not in (memetic, exact):
        request = replace(request, toolbox=request.toolbox or make_toolbox(scenario))
    checker, ours = Checker(scenario), search is memetic and not judges_plans(request.toolbox)
    if ours:
        request = replace(request, settings=leaving_time(settings, today))
    with keeping_warnings() as faults:
        (plans, seconds), context = run_algorithm(checker, search, name, request)
    compared = Compared(plans, (), ())
    if request.compares:
        with keeping_warnings() as later:
            compared = Comparing(checker, context, ours).compare(plans, today)
        doubts += later
    if ours and request.compares:
        seconds += sum(step.seconds for step in context.steps if step.name in STEPS)
        context.end_history(compared.plans, seconds)
    result = Result(
        scenario=scenario,
        plans=compared.plans,
        algorithm=name,
        seed=settings.seed,
        settings=asdict(settings) | {"start_plans": len(request.start)},
        evaluations=context.evaluations,
        seconds=seconds,
        interrupted=request.stop.is_set(),
        history=tuple(context.history),
        steps=tuple(context.steps),
        baseline=today.baseline if today else None,
        baseline_is_made=bool(today and today.is_made and today.baseline),
        savings=compared.savings,
        depot_tests=compared.depot_tests,
        patience=tuple(
            patience_of(checker, context.levels, compared.plans, settings.goal or (1, 0, 0))
        ),
        changes={**as_given.changes} | changes_by_flags(as_given, scenario),
        warnings=(*scenario.warnings, *doubts, *faults),
        objective_names=objective_names_of(request.toolbox),
        proven=search is exact and not faults,
    )
    checker_of(result, checker)
    return result, context


def _solvable(as_given: Scenario, search: Algorithm, name: str, request: Request) -> Scenario:
    """Apply `open` and `close`, and refuse what is known beforehand not to work."""
    scenario = what_if(as_given, request.open, request.close)
    if request.toolbox is not None and scenario != as_given:
        raise InputError(
            "A toolbox is bound to its scenario, so it cannot follow open and close. Set "
            "must_open or must_close on the depots, and make the toolbox for that scenario."
        )
    check_toolbox(scenario, request.toolbox)
    if search is exact:
        require_provable(scenario, request.toolbox, request.settings)
    if request.callback and search in (memetic, exact) and not judges_plans(request.toolbox):
        warnings.warn(f"{name} has no generations here, so callback is never called.", stacklevel=4)
    require_memory(scenario, name, request.settings.population)
    require_possible(scenario)
    return scenario


def with_roads(scenario: Scenario, osrm: str) -> Scenario:
    from lrp_deap.osrm.fetching import fetch

    require_memory(scenario, fetches_roads=True)
    return fetch(scenario, osrm, out=None, force=False, by_period=True)


def check_toolbox(scenario: Scenario, toolbox: Toolbox | None) -> None:
    require_scenario(scenario)
    if toolbox is None:
        return
    if not isinstance(toolbox, Toolbox) or codec_of(toolbox).as_given != scenario:
        raise InputError("The toolbox must come from lrp_deap.make_toolbox for this scenario.")


def _plans(start: Any) -> Sequence[Plan]:
    plans = [start] if isinstance(start, Plan) or not isinstance(start, Iterable) else list(start)
    if start is not None and not all(isinstance(plan, Plan) for plan in plans):
        raise InputError("start: give plans, such as a result's `plans` or those of `read_plans`.")
    return [] if start is None else plans


def _check_start(scenario: Scenario, start: Sequence[Plan]) -> None:
    served = {name for plan in start[:1] for part in plan.periods for name in part.visited}
    if start and served.isdisjoint(customer.id for customer in scenario.customers):
        warn("The plans to start from have none of this scenario's customers.")
