"""`stress_plan`."""

import math
import threading
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from lrp_deap.algorithms.memetic import effort_for_days, searching
from lrp_deap.algorithms.preparation import compile_search
from lrp_deap.algorithms.request import count_workers
from lrp_deap.algorithms.settings import Settings
from lrp_deap.files.places import cause_of
from lrp_deap.files.results.result import Result, checker_of
from lrp_deap.files.results.result_folder import ResultFolder
from lrp_deap.files.results.result_reader import folder_holding
from lrp_deap.files.results.stress_file import Details, StressCase, StressTest, keep_stress_test
from lrp_deap.files.saving import PathLike
from lrp_deap.files.scenarios.stored import fingerprint
from lrp_deap.model.errors import InputError
from lrp_deap.model.fields import whole_number
from lrp_deap.model.notices import warn
from lrp_deap.model.plan import Plan, price_weights
from lrp_deap.model.scenario import Scenario
from lrp_deap.progress import phase, showing_progress
from lrp_deap.search.budget import Budget
from lrp_deap.stress.cases import Case, Wanted, list_cases
from lrp_deap.stress.designs import FixedDesign
from lrp_deap.stress.outcome import outcome_of
from lrp_deap.stress.routing import route_case

# The moves of a case: so many for each visit or, if that is less, a base × visits to a power.
MOVES_PER_VISIT, BASE_MOVES, GROWTH = 1500, 150_000, 0.3


def stress_plan(
    result: Result,
    plan: Plan,
    *,
    demand: Iterable[float] = (),
    outages: bool = False,
    orders: Scenario | None = None,
    redraw: int | None = None,
    carbon_price: float | None = None,
    hour_price: float | None = None,
    seconds: float | None = None,
    workers: int | None = None,
    seed: int = 1,
    out: PathLike | None = None,
    progress: bool = False,
    stop: threading.Event | None = None,
    order_growth: Iterable[float] = (),
) -> list[StressCase]:
    """Keep a plan's depots and owned fleet, and route it again for each of some cases.

    If no case is asked for, they are 0.8, 1.2 and 1.5 times the demand, and the outages. What
    cannot be served is left out, and counted. Any delivery days are chosen afresh in each case.
    Ctrl-C keeps the cases that are done.

    Parameters
    ----------
    result
        A result of `solve` or `read_result`.
    plan
        One of its plans, as from `pick_plan`.
    demand
        Factors on every order's demand, volume and pickup. Each is a case.
    order_growth
        Factors on the number of orders, as for a scenario. Each is a case.
    outages
        Whether each open depot in turn ships nothing, while its own cost and CO2 go on.
    orders
        A scenario whose customers and periods make a case, such as another year's.
    redraw
        How many fresh samples of the uncertain demand make a case.
    carbon_price, hour_price
        The money that a tonne of CO2 and an hour of waiting are worth when the cases are routed. By
        default they are routed for least cost.
    seconds
        How long to search for each case. By default, the effort suits the scenario's size.
    workers
        How many threads to use. By default there is one for each core.
    seed
        The seed of the search, and of any fresh samples. The default is 1.
    out
        The result's folder, in which to keep the cases for its page. If that fails, a warning says
        so and the test goes on. By default nothing is written.
    progress
        Whether to show each case's progress on stderr. It is off by default.
    stop
        A `threading.Event` that ends the test early when it is set.

    Returns
    -------
    list
        "as planned" and then each case, as a named tuple of `case`, `cost`, `time`, `co2`,
        `unserved_orders` and `unserved_demand`. All are totals for the whole horizon.

    Examples
    --------
    >>> result = solve(read_scenario("R-1-3-12"), objective="cost", generations=20)
    >>> [row.case for row in stress_plan(result, result.plans[0], demand=[1.2])]
    ['as planned', 'demand x1.2']
    """
    wanted = Wanted(_factors(demand), _factors(order_growth), outages, orders, redraw)
    settings = Settings(seconds=seconds, carbon_price=carbon_price, hour_price=hour_price)
    folder = folder_holding(result, plan, out)
    if not (planned := checker_of(result).check(plan)).feasible:
        raise InputError(f"The plan does not fit this result. {planned.violations[0]}")
    seed = whole_number("seed", seed, 0)
    cases = list_cases(result.scenario, FixedDesign(result.scenario, plan, planned), wanted, seed)
    digests = {case.label: fingerprint(case.scenario()) for case in cases if case.has_own_orders}
    rows, details = list[StressCase](), dict[str, Details]()
    with showing_progress(progress), suppress(KeyboardInterrupt):
        threads = count_workers(workers), stop or threading.Event()
        for case, scenario, routed in _routed(cases, plan, settings, seed, *threads):
            row, details[case.label] = outcome_of(case, scenario, routed)
            rows.append(row)
            if folder:
                number = result.plans.index(plan) + 1
                _keep(folder, StressTest(number, carbon_price, hour_price, rows, digests, details))
    return rows


def _factors(given: Any) -> list[float]:
    return list(given) if isinstance(given, Iterable) else [given]


def _keep(folder: ResultFolder, test: StressTest) -> None:
    try:
        keep_stress_test(folder, test)
    except (OSError, InputError) as error:
        warn(f"A case could not be kept for the page. {cause_of(error)}")


def _routed(
    cases: list[Case],
    plan: Plan,
    settings: Settings,
    seed: int,
    workers: int,
    stop: threading.Event,
) -> Iterator[tuple[Case, Scenario, Plan]]:
    weights = np.array(price_weights(settings.carbon_price, settings.hour_price))
    for number, case in enumerate(cases, 1):
        scenario = case.scenario()
        compile_search(scenario)
        visits = len(scenario.customers)
        moves = (
            math.inf
            if settings.seconds
            else min(MOVES_PER_VISIT * visits, BASE_MOVES * visits**GROWTH)
            * effort_for_days(scenario)
        )
        with (
            phase(f"Case {number} of {len(cases)}, {case.label}") as advance,
            searching(workers, stop) as threads,
            (budget := Budget(threads, moves, settings.seconds or math.inf)).reporting(advance),
        ):
            routed = route_case(
                case, scenario, [plan], weights, budget, np.random.default_rng(seed)
            )
        if stop.is_set():
            return
        yield case, scenario, routed
