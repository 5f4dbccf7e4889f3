"""`lrp-deap compare`."""

import logging
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from lrp_deap.cli import flags, plan_tests
from lrp_deap.files.places import new_results_folder, refuse_overwriting
from lrp_deap.files.results.result_folder import COMPARISON, FRONT, PAGE
from lrp_deap.model.errors import InputError

if TYPE_CHECKING:
    from lrp_deap.whatifs.comparison import Comparison

_GOAL = ("objective", "carbon_price", "hour_price")
_SOLVING = ("seed", "generations", "evaluations", "seconds", "workers", "shard")
_log = logging.getLogger(__name__)


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "sources", nargs="*", metavar="SCENARIO",
        help="a scenario as for solve; or two or more result folders, to set side by side unsolved",
    )  # fmt: skip
    add(
        "--cases", metavar="FILE",
        help="a TOML file with a [[case]] for each what-if, or a table with the columns case, key "
        "and value",
    )  # fmt: skip
    add(
        "--vary", action="append", default=[], metavar="KEY=V,V",
        help="add a case for each value of a key, such as vehicles.*.fuel_price=x1.3,x2; several "
        "make every combination",
    )  # fmt: skip
    add("--out", metavar="DIR", help="the folder, new or to resume (default: under results/)")
    flags.add_reading(parser)
    flags.add_goal(parser)
    flags.add_budget(parser)
    flags.add_running(parser)
    flags.add_shards(parser, "case's search")
    flags.add_force(parser)


def run(arguments: Namespace) -> int:
    from lrp_deap.study.entries import split_vary
    from lrp_deap.whatifs.compare import UnfinishedError, comparison_status

    if (arguments.status or arguments.merge) and not arguments.out:
        raise InputError("--status and --merge need the comparison's folder: give --out DIR.")
    if arguments.status:
        print(
            status := comparison_status(arguments.out, arguments.cases, split_vary(arguments.vary))
        )
        return int(not status.complete)
    try:
        comparison = _side_by_side(arguments) if arguments.sources[1:] else _solved(arguments)
    except UnfinishedError as error:
        _show(error.comparison, arguments)
        _log.error("error: %s", error.status)
        return 1
    _show(comparison, arguments)
    return 0


def _solved(arguments: Namespace) -> "Comparison":
    from lrp_deap.study.entries import split_vary
    from lrp_deap.whatifs.compare import compare

    if arguments.sources and Path(arguments.sources[0]).is_dir():
        raise InputError(
            f"{arguments.sources[0]} is a folder. Give a scenario, or several results."
        )
    if arguments.set and not arguments.sources:
        raise InputError("--set changes the scenario, so give that too.")
    vary = split_vary(arguments.vary)
    scenarios = (Namespace(**vars(arguments), scenario=own) for own in arguments.sources)
    return compare(
        next(map(flags.scenario_of, scenarios), None), arguments.cases, vary=vary,
        out=arguments.out, merge=arguments.merge, progress=not arguments.quiet,
        **flags.given(arguments, (*_GOAL, *_SOLVING)),
    )  # fmt: skip


def _side_by_side(arguments: Namespace) -> "Comparison":
    from lrp_deap.whatifs.compare import write_tables
    from lrp_deap.whatifs.existing import side_by_side

    names = ("cases", "vary", "set", "merge", *_SOLVING[:4], "shard")
    if given := [name for name in names if getattr(arguments, name)]:
        raise InputError(f"--{given[0]} needs one scenario. Results are compared as they are.")
    comparison = side_by_side(arguments.sources, **flags.given(arguments, _GOAL))
    if out := arguments.out and Path(arguments.out):
        if any((out / name).exists() for name in (FRONT, COMPARISON, "study.json")):
            raise InputError(f"{out} holds other results. Choose another folder.")
        refuse_overwriting([out / "compare.csv", out / "compare.xlsx", out / PAGE], arguments.force)
    write_tables(comparison := replace(comparison, folder=out or new_results_folder("compared")))
    return comparison


def _show(comparison: "Comparison | None", arguments: Namespace) -> None:
    from lrp_deap.report.choosing.what_ifs import findings
    from lrp_deap.whatifs.comparison import case_table

    if arguments.shard or comparison is None:
        _log.info("Shard %d/%d has ended. After the last one, use --merge.", *arguments.shard)
        return
    plan_tests.print_table(case_table(comparison))
    _log.info("%s", "\n".join([*findings(comparison), f"Results: {comparison.folder}"]))
    if not arguments.no_report:
        from lrp_deap.report.write import write_comparison_report

        _log.info("Report:  %s", write_comparison_report(comparison))
