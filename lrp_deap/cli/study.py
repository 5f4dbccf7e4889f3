"""`lrp-deap study`."""

from argparse import ArgumentParser, Namespace
from typing import Any

from lrp_deap.cli import flags
from lrp_deap.model.errors import InputError

QUICK: dict[str, Any] = {"scenarios": ["R-3-5-20/30/25", "RC-5-5-20/30/40/35/25"], "runs": 3}
QUICK_GENERATIONS = 100
_DESIGN = (
    "scenarios",
    "algorithms",
    "toolbox",
    "runs",
    "solomon",
    "distribute",
    "shard",
    "reference",
)


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--out",
        metavar="DIR",
        help="the study's folder, new or to resume (default: under results/)",
    )
    add(
        "--scenarios",
        nargs="+",
        metavar="SCENARIO",
        help="scenario files or paper-style names (default: the paper's eight)",
    )
    add(
        "--algorithms", nargs="+", metavar="NAME",
        help="algorithms as for solve; NAME[KEY=VALUE,label=TEXT] gives one settings and a label "
        "of its own, and NAME@module:function a toolbox (default: the paper's five and memetic)",
    )  # fmt: skip
    add(
        "--vary", action="append", default=[], metavar="KEY=V,V",
        help="run each algorithm with each of these values of a setting, such as population=20,50, "
        "or of a scenario's key, such as depots.*.cost=x1,x2; several make every combination",
    )  # fmt: skip
    add(
        "--reference", metavar="DIR",
        help="take the indicators' scale and reference fronts from another study, or from a folder "
        "with a front SCENARIO.csv for each scenario",
    )  # fmt: skip
    add(
        "--toolbox",
        metavar="MODULE:FUNCTION",
        help="a function that makes every algorithm's toolbox from a scenario",
    )
    add(
        "--runs",
        type=int,
        metavar="N",
        help="how often each algorithm runs on each scenario (default: 10)",
    )
    add(
        "--quick",
        action="store_true",
        help="make a small study of 2 scenarios and 3 runs of 100 generations",
    )
    add(
        "--distribute",
        choices=("runs", "evaluations"),
        help="whether the workers get whole runs, or one run's evaluations (default: runs)",
    )
    flags.add_set(parser)
    flags.add_solomon(parser)
    flags.add_search(parser)
    flags.add_shards(parser, "runs")


def run(arguments: Namespace) -> int:
    from lrp_deap.study.entries import parse_vary
    from lrp_deap.study.run_study import run_study
    from lrp_deap.study.status import StudyError, study_status

    options = flags.given(arguments, (*_DESIGN, *flags.SEARCH))
    options |= {"vary": parse_vary(arguments.vary), "changes": flags.changes_of(arguments)}
    if arguments.quick:
        budgeted = options.keys() & {"evaluations", "seconds"}
        options = QUICK | ({} if budgeted else {"generations": QUICK_GENERATIONS}) | options
    if (arguments.status or arguments.merge) and not arguments.out:
        raise InputError("--status and --merge need the study's folder: give --out DIR.")
    try:
        if arguments.status:
            status = study_status(arguments.out)
        else:
            status = run_study(
                arguments.out, progress=not arguments.quiet, merge=arguments.merge, **options
            )
    except StudyError as error:
        status = error.status
    print("Shard {}/{}: ".format(*arguments.shard) if arguments.shard else "", status, sep="")
    if not (arguments.status or arguments.shard):
        print(f"\n{(status.folder / 'tables' / 'ranks.md').read_text(encoding='utf-8')}")
        assert status.analysis
        for note in filter(None, (status.analysis.feasibility_note, status.analysis.runs_note)):
            print(note)
        print(f"Results: {status.folder}", flush=True)
        if not arguments.no_report:
            from lrp_deap.report.write import write_study_report

            print(f"Report:  {write_study_report(status.folder, status.analysis)}")
    return 0 if status.complete else 1
