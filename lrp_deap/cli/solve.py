"""`lrp-deap solve`."""

import logging
import threading
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from lrp_deap.cli import flags
from lrp_deap.files.places import (
    RESULTS,
    cause_of,
    claiming,
    new_results_folder,
    refuse_open_files,
    require_writable,
    save_elsewhere,
)
from lrp_deap.files.results.plan_reader import read_plans
from lrp_deap.files.results.result import Result, checker_of, save_result
from lrp_deap.files.results.result_folder import ResultFolder, files_of_result, require_room
from lrp_deap.files.scenarios.roads.reading import skipping_roads
from lrp_deap.files.scenarios.roads.writing import MOST_SITES, TABLE_FILES
from lrp_deap.interrupts import stopping_early
from lrp_deap.model.comparisons import Saving
from lrp_deap.model.depot_rules import what_if
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import keeping_warnings
from lrp_deap.model.plan import Plan
from lrp_deap.model.rules import rules_in_force
from lrp_deap.model.scenario import Scenario, has_outlook

_log = logging.getLogger(__name__)
_OWN_FLAGS = ("objective", "carbon_price", "hour_price", "open", "close", "today")


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_scenario(parser)
    add = parser.add_argument
    add(
        "--out", metavar="DIR", help="the folder for the result (default: a new one under results/)"
    )
    add(
        "--algorithm", metavar="NAME", default="memetic",
        help="memetic, which is the default solver; exact, for tiny scenarios; the paper's "
        "nsga2-cc, nsga2, picea-g, mopso or moead; nsga3, spea2 or sms-emoa; or your own as "
        "module:function",
    )  # fmt: skip
    flags.add_goal(parser)
    for flag, when in (("--open", "every"), ("--close", "no")):
        add(
            flag, nargs="+", action="extend", default=[], metavar="ID",
            help=f"have these depots open in {when} period, whatever the scenario says",
        )  # fmt: skip
    add("--verbose", action="store_true", help="print each step of memetic, with its time and gain")
    add(
        "--start",
        metavar="FRONT",
        help="begin from the plans of a front file, a result folder or a stop list, even if "
        "the customers have changed since",
    )
    add(
        "--baseline",
        metavar="FILE",
        help="a stop list to compare with, such as today's routes; it may break limits, but "
        "must serve every customer",
    )
    add(
        "--today",
        action="store_true",
        help="compare with the depots that are open at the start, although no order has a "
        "today_depot",
    )
    add("--osrm", metavar="URL", help="get roads from this OSRM server, which sees all positions")
    flags.add_search(parser)
    flags.add_force(parser)


def run(arguments: Namespace) -> int:
    with skipping_roads(arguments.osrm is not None):
        scenario = flags.scenario_of(arguments)
    _announce(scenario, arguments)
    with _reserving_folder(arguments):
        stop = threading.Event()
        result = _solved(scenario, arguments, stop)
        with stopping_early(stop):
            folder, trouble = _save(result, arguments)
    _print_summary(result)
    if count := len(result.warnings):
        print(f"Check the {count} warning{'s' * (count > 1)} above, which the result keeps.")
    print(f"Results: {folder.path}", flush=True)
    if trouble:
        _log.error("error: %s The result was saved in %s instead.", trouble, folder.path.resolve())
    if not arguments.no_report:
        from lrp_deap.report.write import write_result_report

        try:
            print(f"Report:  {write_result_report(result, folder)}")
        except (OSError, InputError) as error:
            _log.error(
                "error: %s The result is saved, and `lrp-deap report` draws its page.",
                cause_of(error),
            )
            return 1
    return 1 if trouble else 0


def _announce(scenario: Scenario, arguments: Namespace) -> None:
    rules = rules_in_force(what_if(scenario, arguments.open, arguments.close))
    sizes = [
        f"{sum(len(scenario.dated_in(label)) for label in labels) / len(labels):.0f} ({name})"
        for name, labels in scenario.stated_periods.items()
    ]
    _log.info(
        "%s: %d depots; customers in each period: %s%s",
        scenario.name,
        len(scenario.depots),
        ", ".join(sizes[:12]) + ", ..." * (len(sizes) > 12),
        "".join(f"; {rule}" for rule in rules),
    )


@contextmanager
def _reserving_folder(arguments: Namespace) -> Iterator[None]:
    """Refuse now whatever is known to stand in the way of saving."""
    if not arguments.out:
        require_writable(RESULTS)
        yield
        return
    with claiming(out := Path(arguments.out)) as claimed:
        if not (claimed or arguments.force):
            raise InputError(f"Another solve is going to save in {out}. Choose another place.")
        require_room(out, arguments.force, (*TABLE_FILES.values(),) * (arguments.osrm is not None))
        refuse_open_files(files_of_result(out))
        require_writable(out)
        yield


def _solved(scenario: Scenario, arguments: Namespace, stop: threading.Event) -> Result:
    with keeping_warnings() as doubts:
        start = read_plans(arguments.start, scenario) if arguments.start else []
        baselines = _read_baseline(arguments.baseline, scenario) if arguments.baseline else []
    if len(baselines) > 1:
        raise InputError(
            f"{arguments.baseline}: has {len(baselines)} plans, but a baseline is one."
        )

    # Imported late, so that bad input is refused before numba is loaded.
    from lrp_deap.algorithms.solve import solve, with_roads

    scenario = scenario if arguments.osrm is None else with_roads(scenario, arguments.osrm)
    with stopping_early(stop, "Stopping, to save the best front so far."):
        result = solve(
            scenario,
            arguments.algorithm,
            start=start,
            baseline=baselines[0] if baselines else None,
            progress=not arguments.quiet,
            stop=stop,
            **flags.given(arguments, (*flags.SEARCH, *_OWN_FLAGS)),
        )
    checker = checker_of(result)
    checker_of(result := replace(result, warnings=(*result.warnings, *doubts)), checker)
    return result


def _read_baseline(path: str, scenario: Scenario) -> list[Plan]:
    """A firm's stop list is for the periods as they were stated."""
    if has_outlook(scenario):
        with suppress(InputError):
            return read_plans(
                path, replace(scenario, order_growth=1, typical_periods=None, years=())
            )
    return read_plans(path, scenario)


def _save(result: Result, arguments: Namespace) -> tuple[ResultFolder, str]:
    """Give the folder that has the result, and any reason why it is not the one asked for."""
    name, roads = result.scenario.name, result.scenario.distances
    with_roads = bool(arguments.osrm is not None and roads and len(roads.ids) <= MOST_SITES)
    save = partial(save_result, result, force=arguments.force, with_roads=with_roads)
    try:
        return ResultFolder(save(Path(arguments.out or new_results_folder(name)))), ""
    except (OSError, InputError) as error:
        return ResultFolder(save_elsewhere(name, save)), cause_of(error)


def _print_summary(result: Result) -> None:
    from lrp_deap.algorithms.highlights import highlights
    from lrp_deap.report.choosing.abatement import abatement_curve, first_step_in_words
    from lrp_deap.report.choosing.changes import moving_in_words, setup_of
    from lrp_deap.report.choosing.decision import decision_lines, what_if_in_words
    from lrp_deap.report.choosing.savings import actuals_in_words, dearer_in_words
    from lrp_deap.report.choosing.scope import proof_in_words, scope_in_words
    from lrp_deap.report.choosing.words import in_money

    plans, scenario = result.plans, result.scenario
    count = f"{len(plans)} plan{'s' * (len(plans) > 1)}"
    early = ", stopped early" * result.interrupted
    print(f"{result.scenario.name}: {count} by {result.algorithm} in {result.seconds:.1f} s{early}")
    width = max([9, *(len(row.step) for row in result.savings[:-1])])
    print(
        f"{'':{width}}{'plan':>5}{in_money('cost', scenario):>16}{'time (h)':>14}{'CO2 (kg)':>14}"
    )
    ends = highlights(plans) if len(plans) > 1 else {"best": 0}
    rows: list[tuple[str, str, Plan | Saving]]
    rows = [(name, str(index + 1), plans[index]) for name, index in ends.items()]
    rows += [(row.step, "", row) for row in result.savings[:-1]]
    for name, number, plan in rows:
        print(f"{name:{width}}{number:>5}{plan.cost:16,.2f}{plan.time:14,.2f}{plan.co2:14,.2f}")
    if result.proven:
        print(proof_in_words(result))
    print(*filter(None, [what_if_in_words(result), *decision_lines(result, 0)]), sep="\n")
    for words in (*dearer_in_words(result), *actuals_in_words(result)):
        print(words)
    if moving := moving_in_words(scenario, setup_of(scenario, plans[0]), "Plan 1"):
        print(moving)
    if (curve := abatement_curve(result)).main_steps:
        print(first_step_in_words(result, curve))
    print(scope_in_words(scenario))
