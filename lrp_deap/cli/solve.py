"""`lrp-deap solve`."""

import logging
import threading
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from lrp_deap.cli import flags
from lrp_deap.cli.interrupts import on_interrupt
from lrp_deap.files.results.plan_reader import read_plans
from lrp_deap.files.results.result import FILES, Result, checker_of
from lrp_deap.files.saving import new_results_folder, refuse_overwriting, require_writable
from lrp_deap.files.scenarios.roads.reading import skipping_roads
from lrp_deap.files.scenarios.roads.writing import MOST_SITES, TABLE_FILES, write_road_tables
from lrp_deap.model.depot_rules import what_if
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import keeping_warnings
from lrp_deap.model.plan import OBJECTIVES
from lrp_deap.model.rules import rules_in_force

_log = logging.getLogger(__name__)
_OWN_FLAGS = ("objective", "carbon_price", "hour_price", "open", "close", "plans")


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_scenario(parser)
    add = parser.add_argument
    add(
        "--out", metavar="DIR", help="the folder for the result (default: a new one under results/)"
    )
    add(
        "--algorithm", metavar="NAME", default="memetic",
        help="memetic, which is the default solver; the paper's nsga2-cc, nsga2, picea-g, "
        "mopso or moead; or your own as module:function",
    )  # fmt: skip
    add(
        "--objective",
        choices=OBJECTIVES,
        help="find only the best plan for this objective, and no front",
    )
    add(
        "--carbon-price", type=float, metavar="P",
        help="find only the best plan if a tonne of CO2 is worth this much money",
    )  # fmt: skip
    add(
        "--hour-price",
        type=float,
        metavar="H",
        help="find only the best plan if an hour of customers' waiting is worth this much "
        "money; it may be given together with --carbon-price",
    )
    for flag, when in (("--open", "every"), ("--close", "no")):
        add(
            flag, nargs="+", action="extend", default=[], metavar="ID",
            help=f"have these depots open in {when} period, whatever the scenario says",
        )  # fmt: skip
    add(
        "--plans",
        type=int,
        metavar="N",
        help="the most plans to keep, or 0 for all that were found (default: 200)",
    )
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
    add("--osrm", metavar="URL", help="get roads from this OSRM server, which sees all positions")
    flags.add_search(parser)
    flags.add_force(parser)


def run(arguments: Namespace) -> int:
    fetches = arguments.osrm is not None
    with skipping_roads(fetches):
        scenario = flags.scenario_of(arguments)
    rules = rules_in_force(what_if(scenario, arguments.open, arguments.close))
    sizes = [
        f"{sum(len(scenario.customers_in(label)) for label in labels) / len(labels):.0f} ({name})"
        for name, labels in scenario.stated_periods.items()
    ]
    _log.info(
        "%s: %d depots; customers in each period: %s%s",
        scenario.name,
        len(scenario.depots),
        ", ".join(sizes[:12]) + ", ..." * (len(sizes) > 12),
        "".join(f"; {rule}" for rule in rules),
    )
    if arguments.out:
        names = (*FILES, *TABLE_FILES.values()) if fetches else FILES
        refuse_overwriting([Path(arguments.out, name) for name in names], arguments.force)
    require_writable(Path(arguments.out or "results"))
    with keeping_warnings() as doubts:
        start = read_plans(arguments.start, scenario) if arguments.start else []
        baselines = read_plans(arguments.baseline, scenario) if arguments.baseline else []
    if len(baselines) > 1:
        raise InputError(
            f"{arguments.baseline}: has {len(baselines)} plans, but a baseline is one."
        )

    # Imported late, so that bad input is refused before numba is loaded.
    from lrp_deap.algorithms.solve import solve, with_roads

    scenario = with_roads(scenario, arguments.osrm) if fetches else scenario
    stop = threading.Event()

    def stop_early() -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()
        _log.warning("Stopping, to save the best front so far. Interrupt again to quit at once.")

    with on_interrupt(stop_early):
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
        folder = result.save(
            arguments.out or new_results_folder(scenario.name), force=arguments.force
        )
        if fetches and scenario.distances and len(scenario.distances.ids) <= MOST_SITES:
            write_road_tables(scenario, folder)
    _print_summary(result)
    if count := len(result.warnings):
        print(f"Check the {count} warning{'s' * (count > 1)} above, which the result keeps.")
    print(f"Results: {folder}")
    if not arguments.no_report:
        from lrp_deap.report.write import write_result_report

        print(f"Report:  {write_result_report(result, folder)}")
    return 0


def _print_summary(result: Result) -> None:
    from lrp_deap.report.choosing.abatement import abatement_curve, first_step_in_words
    from lrp_deap.report.choosing.changes import given_up_in_words
    from lrp_deap.report.choosing.choices import against_baseline, highlights
    from lrp_deap.report.choosing.scope import co2_in_words, span_in_words
    from lrp_deap.report.choosing.words import in_money

    plans, scenario = result.plans, result.scenario
    count = f"{len(plans)} plan{'s' * (len(plans) > 1)}"
    early = ", stopped early" * result.interrupted
    print(f"{result.scenario.name}: {count} by {result.algorithm} in {result.seconds:.1f} s{early}")
    print(f"{'':9}{'plan':>5}{in_money('cost', scenario):>16}{'time (h)':>14}{'CO2 (kg)':>14}")
    ends = highlights(plans) if len(plans) > 1 else {"best": 0}
    rows = [(name, str(index + 1), plans[index]) for name, index in ends.items()]
    for name, number, plan in rows + (
        [("baseline", "", result.baseline)] if result.baseline else []
    ):
        print(f"{name:9}{number:>5}{plan.cost:16,.2f}{plan.time:14,.2f}{plan.co2:14,.2f}")
    if result.baseline:
        print(f"Plan 1: {against_baseline(plans[0], result.baseline)}")
    if given_up := given_up_in_words(scenario, plans[0]):
        print(f"Plan 1 {given_up}.")
    if (curve := abatement_curve(result)).main_steps:
        print(first_step_in_words(result, curve))
    print(f"The totals are for {span_in_words(scenario)}. {co2_in_words(scenario)}")
