"""`alternatives`."""

import math
import threading
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from lrp_deap.algorithms.comparing.flipping import Flip, Flipping, flips_of
from lrp_deap.algorithms.comparing.searching import Searcher
from lrp_deap.algorithms.memetic import moves_for, searching
from lrp_deap.algorithms.outsourcing import can_drive
from lrp_deap.algorithms.preparation import compile_search
from lrp_deap.algorithms.request import count_workers
from lrp_deap.algorithms.settings import Settings
from lrp_deap.files.places import cause_of
from lrp_deap.files.results.alternatives_file import keep_depot_test
from lrp_deap.files.results.result import Result, checker_of
from lrp_deap.files.results.result_reader import folder_holding
from lrp_deap.files.saving import PathLike
from lrp_deap.model.comparisons import Alternative, DepotTest
from lrp_deap.model.dating import days_in, on_days
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn
from lrp_deap.model.plan import Plan, price_weights
from lrp_deap.model.scenario import Scenario
from lrp_deap.progress import showing_progress
from lrp_deap.search.horizon.horizon import Horizon

MOST_OPENED = 12
GENERATIONS = 500  # of each case, where a solve has 1000; it begins from good plans
AGAIN = 0.7  # of that, for each further search of a case


def alternatives(
    result: Result,
    plan: Plan,
    *,
    carbon_price: float | None = None,
    hour_price: float | None = None,
    seconds: float | None = None,
    workers: int | None = None,
    seed: int = 1,
    out: PathLike | None = None,
    progress: bool = False,
    stop: threading.Event | None = None,
) -> list[Alternative]:
    """Find the best plan if one depot's decision went the other way, for each depot in turn.

    The case "close ID" has a depot of the plan closed in all periods, and "open ID" has another
    open in all. Everything else is free. Depots with `must_open` or `must_close` are skipped, and
    of more than twelve others only the most promising are tried. Ctrl-C keeps the cases that are
    done.

    Parameters
    ----------
    result
        A result of `solve` or `read_result`.
    plan
        One of its plans, as from `pick_plan`.
    carbon_price, hour_price
        The money that a tonne of CO2 and an hour of waiting are worth. By default the cases are
        judged by their cost alone.
    seconds
        How long to search for each case. By default, the effort suits the scenario's size.
    workers
        How many threads to use. By default there is one for each core.
    seed
        The seed of the search. The default is 1.
    out
        The result's folder, in which to keep the cases for its page. If that fails, a warning says
        so. By default nothing is written.
    progress
        Whether to show each case's progress on stderr. It is off by default.
    stop
        A `threading.Event` that ends the test early when it is set.

    Returns
    -------
    list
        Named tuples of `case`, `cost`, `time`, `co2`, `gap` and `depots`. The first is "as
        planned", which keeps the plan's depots and gets the same search as the rest. The others
        are sorted by `gap`, the per cent by which they are worse than that. A case without a
        feasible plan has None for its figures.

    Examples
    --------
    >>> result = solve(read_scenario("R-1-3-12"), objective="cost", generations=20)
    >>> planned, runner_up, *others = alternatives(result, result.plans[0], seconds=0.1)
    >>> planned.gap
    0.0
    """
    settings = Settings(
        generations=None if seconds else GENERATIONS, seconds=seconds, seed=seed,
        carbon_price=carbon_price or 0, hour_price=hour_price,
    )  # fmt: skip
    folder, checker = folder_holding(result, plan, out), checker_of(result)
    if not (check := checker.check(plan)).feasible:
        raise InputError(f"The plan does not fit this result. {check.violations[0]}")
    weights, plan = np.array(price_weights(carbon_price, hour_price)), check.score(plan)
    with showing_progress(progress), searching(count_workers(workers), stop) as threads:
        effort = partial(moves_for, settings)
        searcher = Searcher(threads, settings.seed, weights, effort, seconds or math.inf)
        flipping, flips = Flipping(checker), _flips(result.scenario, plan, searcher)
        flipping.found += [plan, *(own for own in result.plans if own.periods)]
        flipping.keep(searcher, plan, [plan])
        tried = flipping.flip(searcher, flips, plan, [plan])
        with suppress(KeyboardInterrupt):
            if not seconds:
                again = replace(searcher, seed=seed + 1, moves_for=lambda own: effort(own) * AGAIN)
                flipping.look_again(again, tried, plan)
    rows = flipping.alternatives(plan, weights, tried)
    if folder and len(rows) > 1:
        try:
            test = DepotTest(result.plans.index(plan) + 1, carbon_price, hour_price, rows)
            keep_depot_test(folder, test)
        except (OSError, InputError) as error:
            warn(f"The cases could not be kept for the page. {cause_of(error)}")
    return rows


def _flips(scenario: Scenario, plan: Plan, searcher: Searcher) -> list[Flip]:
    compile_search(scenario)
    dated = on_days(scenario, days_in(scenario, plan))
    horizon = Horizon(dated, None, searcher.threads) if can_drive(scenario) else None
    return flips_of(scenario, horizon, plan, searcher.weights, MOST_OPENED)
