"""`lrp-deap alternatives`."""

import logging
import threading
from argparse import ArgumentParser, Namespace
from dataclasses import replace

from lrp_deap.cli import flags, pick, plan_tests
from lrp_deap.files.places import require_writable
from lrp_deap.files.results.alternatives_file import alternative_rows, read_depot_tests
from lrp_deap.files.results.result_folder import ResultFolder
from lrp_deap.interrupts import stopping_early
from lrp_deap.model.comparisons import DepotTest

_log = logging.getLogger(__name__)


def add_arguments(parser: ArgumentParser) -> None:
    pick.add_choice(parser)
    plan_tests.add_effort(parser)


def run(arguments: Namespace) -> int:
    from lrp_deap.algorithms.comparing.alternatives import alternatives
    from lrp_deap.report.choosing.sureness import runner_up_in_words

    result, index = pick.read_chosen(arguments)
    require_writable(folder := ResultFolder(arguments.folder).path)
    _log.info("Testing the depots of plan %d, %s.", index + 1, plan_tests.goal_of(arguments))
    with stopping_early(stop := threading.Event(), "Stopping, to keep the cases that are done."):
        rows = alternatives(
            result, result.plans[index], out=folder, progress=not arguments.quiet, stop=stop,
            **flags.given(arguments, plan_tests.PASSED),
        )  # fmt: skip
    plan_tests.print_table(table := alternative_rows(rows))
    if not rows[1:]:
        _log.info("No depot was tested.")
        return int(stop.is_set())
    test = DepotTest(index + 1, arguments.carbon_price, arguments.hour_price, rows)
    _log.info("%s", runner_up_in_words(replace(result, depot_tests=(test,)), index))
    kept = {row for own in read_depot_tests(folder, len(result.plans)) for row in own.cases}
    return plan_tests.finish(arguments, "alternatives", table, kept.issuperset(rows))
