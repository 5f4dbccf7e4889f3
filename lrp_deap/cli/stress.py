"""`lrp-deap stress`."""

import logging
import threading
from argparse import ArgumentParser, Namespace

from lrp_deap.cli import flags, pick
from lrp_deap.files.places import require_writable, save_elsewhere
from lrp_deap.files.results.result_folder import PAGE, ResultFolder
from lrp_deap.files.results.stress_file import StressCase, read_stress_tests
from lrp_deap.files.scenarios.reader import read_scenario
from lrp_deap.files.tables.writer import csv_line, write_csv
from lrp_deap.interrupts import stopping_early

_log = logging.getLogger(__name__)
_CASES = ("demand", "outages", "redraw")
_PASSED = (*_CASES, "carbon_price", "hour_price", "seconds", "workers", "seed")


def add_arguments(parser: ArgumentParser) -> None:
    pick.add_choice(parser)
    add = parser.add_argument
    add(
        "--demand", type=float, nargs="+", action="extend", metavar="F",
        help="add a case for each F, in which all orders are multiplied by it (default without"
        " any case: 0.8 1.2 1.5, and --outages)",
    )  # fmt: skip
    add(
        "--outages",
        action="store_true",
        help="add a case for each open depot, in which it ships nothing",
    )
    add(
        "--orders",
        metavar="SCENARIO",
        help="add a case with that scenario's customers and periods, such as another year's; "
        "the plan must have the same depots in all periods",
    )
    add(
        "--redraw",
        type=int,
        metavar="N",
        help="add a case with N fresh samples of the uncertain demand",
    )
    add(
        "--seconds",
        type=float,
        metavar="S",
        help="the most search time for each case (default: an effort that suits the size)",
    )
    add(
        "--workers",
        type=int,
        metavar="N",
        help="how many threads to use (default: one for each core)",
    )
    add("--seed", type=int, metavar="N", help="the seed of the random numbers (default: 1)")
    add("--no-report", action="store_true", help="do not draw report.html again")
    add("--quiet", action="store_true", help="print no progress and no notices")


def run(arguments: Namespace) -> int:
    from lrp_deap.report.choosing.resilience import weakest_in_words
    from lrp_deap.stress.stress_plan import stress_plan

    result, index = pick.read_chosen(arguments)
    require_writable(folder := ResultFolder(arguments.folder).path)
    orders = read_scenario(arguments.orders) if arguments.orders else None
    goal = "at your prices" if arguments.carbon_price or arguments.hour_price else "for least cost"
    _log.info(
        'Testing the design of plan %d. Each case is routed again %s, so even "as planned" may '
        "differ from the plan.", index + 1, goal,
    )  # fmt: skip
    with stopping_early(stop := threading.Event(), "Stopping, to keep the cases that are done."):
        rows = stress_plan(
            result, result.plans[index], orders=orders, out=folder, progress=not arguments.quiet,
            stop=stop, **flags.given(arguments, _PASSED),
        )  # fmt: skip
    table = [StressCase._fields, *([row.case, *(f"{v:.12g}" for v in row[1:])] for row in rows)]
    print(*map(csv_line, table), sep="\n", flush=True)
    if not stop.is_set() and (words := weakest_in_words(result.scenario, rows)):
        _log.info("%s", words)
    kept = {row[1:] for test in read_stress_tests(folder) for row in test.cases}
    if not kept.issuperset(row[1:] for row in rows):
        other = save_elsewhere("stress", lambda own: write_csv(own / "stress.csv", table))
        _log.error("error: The cases were saved in %s instead.", other.resolve() / "stress.csv")
        return 1
    if rows and not arguments.no_report and (folder / PAGE).exists():
        from lrp_deap.report.write import write_report

        _log.info("Report: %s", write_report(folder))
    return 0 if rows else 1
