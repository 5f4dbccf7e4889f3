"""`lrp-deap stress`."""

import logging
import threading
from argparse import ArgumentParser, Namespace

from lrp_deap.cli import flags, pick, plan_tests
from lrp_deap.files.places import require_writable
from lrp_deap.files.results.result_folder import ResultFolder
from lrp_deap.files.results.stress_file import StressCase, StressTest, read_stress_tests
from lrp_deap.files.scenarios.reader import read_scenario
from lrp_deap.interrupts import stopping_early

_log = logging.getLogger(__name__)
_CASES = ("demand", "order_growth", "outages", "redraw")
_PASSED = (*_CASES, *plan_tests.PASSED)


def add_arguments(parser: ArgumentParser) -> None:
    pick.add_choice(parser)
    add = parser.add_argument
    add(
        "--demand", type=float, nargs="+", action="extend", metavar="F",
        help="add a case for each F, in which all orders are multiplied by it (default without"
        " any case: 0.8 1.2 1.5, and --outages)",
    )  # fmt: skip
    add(
        "--order-growth", type=float, nargs="+", action="extend", metavar="F",
        help="add a case for each F, in which there are so many times the orders",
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
    plan_tests.add_effort(parser)


def run(arguments: Namespace) -> int:
    from lrp_deap.report.choosing.resilience import outlook_in_words
    from lrp_deap.stress.stress_plan import stress_plan

    result, index = pick.read_chosen(arguments)
    require_writable(folder := ResultFolder(arguments.folder).path)
    orders = read_scenario(arguments.orders) if arguments.orders else None
    _log.info(
        'Testing the design of plan %d. Each case is routed again %s, so even "as planned" may '
        "differ from the plan.", index + 1, plan_tests.goal_of(arguments),
    )  # fmt: skip
    with stopping_early(stop := threading.Event(), "Stopping, to keep the cases that are done."):
        rows = stress_plan(
            result, result.plans[index], orders=orders, out=folder, progress=not arguments.quiet,
            stop=stop, **flags.given(arguments, _PASSED),
        )  # fmt: skip
    plan_tests.print_table(table := [StressCase._fields, *rows])
    tests = [test for test in read_stress_tests(folder) if test.plan == index + 1]
    details = {case: own for test in tests for case, own in test.details.items()}
    words = outlook_in_words(result.scenario, StressTest(index + 1, None, None, rows, {}, details))
    if words and not stop.is_set():
        _log.info("%s", words)
    kept = {row[1:] for test in tests for row in test.cases}
    is_kept = kept.issuperset(row[1:] for row in rows)
    return plan_tests.finish(arguments, "stress", table, is_kept) if rows else 1
