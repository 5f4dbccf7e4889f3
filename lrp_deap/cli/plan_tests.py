"""What the commands that test one plan of a result share: `stress` and `alternatives`."""

import logging
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from typing import Any

from lrp_deap.files.places import save_elsewhere
from lrp_deap.files.results.result_folder import PAGE, ResultFolder
from lrp_deap.files.tables.writer import csv_line, write_csv

_log = logging.getLogger(__name__)
PASSED = ("carbon_price", "hour_price", "seconds", "workers", "seed")

Table = Sequence[Sequence[Any]]


def add_effort(parser: ArgumentParser) -> None:
    add = parser.add_argument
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


def goal_of(arguments: Namespace) -> str:
    return "at your prices" if arguments.carbon_price or arguments.hour_price else "for least cost"


def print_table(table: Table) -> None:
    print(*map(csv_line, _rounded(table)), sep="\n", flush=True)


def _rounded(table: Table) -> Table:
    """Figures stay numbers, as text with a minus sign would be guarded like a formula."""

    def rounded(cell: Any) -> Any:
        if not isinstance(cell, float):
            return cell
        return int(own) if (own := float(f"{cell:.12g}")).is_integer() else own

    return [list(map(rounded, row)) for row in table]


def finish(arguments: Namespace, name: str, table: Table, is_kept: bool) -> int:
    """Draw the page again or, if the folder could not keep the cases, save them elsewhere."""
    folder = ResultFolder(arguments.folder).path
    if not is_kept:
        other = save_elsewhere(name, lambda own: write_csv(own / f"{name}.csv", _rounded(table)))
        _log.error("error: The cases were saved in %s instead.", other.resolve() / f"{name}.csv")
        return 1
    if not arguments.no_report and (folder / PAGE).exists():
        from lrp_deap.report.write import write_report

        _log.info("Report: %s", write_report(folder))
    return 0
