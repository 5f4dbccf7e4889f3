"""Flags that several commands share."""

from argparse import ArgumentParser, Namespace
from typing import Any

from lrp_deap.files.scenarios.reader import read_scenario
from lrp_deap.model.roads import ROUNDINGS
from lrp_deap.model.scenario import Scenario


def add_scenario(parser: ArgumentParser) -> None:
    parser.add_argument(
        "scenario", metavar="SCENARIO",
        help="a TOML file, a workbook, a benchmark file, or a name such as R-3-5-20/30/25",
    )  # fmt: skip
    parser.add_argument(
        "--unrounded", action="store_true", help="do not round a benchmark's distances"
    )
    parser.add_argument(
        "--rounding", choices=tuple(ROUNDINGS), help="round straight distances by this rule instead"
    )
    parser.add_argument(
        "--ignore-windows",
        action="store_true",
        help="drop customers' windows and depots' hours, and what a benchmark file says of its"
        " fleet",
    )
    add_solomon(parser)


def scenario_of(arguments: Namespace) -> Scenario:
    names = ("unrounded", "rounding", "ignore_windows", "solomon")
    return read_scenario(arguments.scenario, **given(arguments, names))


def add_solomon(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--solomon", metavar="DIR", help="cut paper-style scenarios from Solomon's files in DIR"
    )


def add_force(parser: ArgumentParser) -> None:
    parser.add_argument("--force", action="store_true", help="overwrite earlier files")


SEARCH = (
    "seed",
    "generations",
    "evaluations",
    "seconds",
    "population",
    "crossover_rate",
    "mutation_rate",
    "operators",
    "refill",
    "improve",
    "plans",
    "workers",
)


def add_search(parser: ArgumentParser) -> None:
    """The flags in SEARCH. Each is None unless it is given."""
    add = parser.add_argument
    add(
        "--seed",
        type=int,
        metavar="N",
        help="the seed of the random draws; without --seconds, the same seed gives the same "
        "plans on any number of workers (default: 1)",
    )
    add(
        "--generations",
        type=int,
        metavar="N",
        help="how many generations to breed; for memetic it scales an effort that suits the "
        "scenario's size (default: 1000, unless another budget is given)",
    )
    add(
        "--evaluations",
        type=int,
        metavar="N",
        help="stop after evaluating this many plans or, for memetic with the stock objectives,"
        " after this many moves",
    )
    add(
        "--seconds",
        type=float,
        metavar="S",
        help="stop after this much search time, which leaves out reading, compiling, checking "
        "and writing",
    )
    add(
        "--population",
        type=int,
        metavar="N",
        help="how many individuals a genetic algorithm keeps (default: 100)",
    )
    for flag, event in (
        ("--crossover-rate", "crosses two parents"),
        ("--mutation-rate", "mutates a child"),
    ):
        add(flag, type=float, metavar="P", help=f"the chance that it {event} (default: 0.7)")
    add(
        "--operators",
        choices=("paper", "complete", "routes"),
        help="whether it uses the paper's crossover and mutation, those with further mutations "
        "that can reach every plan, or memetic's operators on whole routes (default: paper)",
    )
    add(
        "--plans",
        type=int,
        metavar="N",
        help="the most plans to keep, or 0 for all that were found (default: 200)",
    )
    add(
        "--refill",
        choices=("children", "best", "random"),
        help="whether nsga2-cc fills its population up with children of its cluster centres, "
        "the best of the rest, or random plans (default: children)",
    )
    add(
        "--improve",
        action="store_true",
        default=None,
        help="put one in fifty of a genetic algorithm's children through memetic's search",
    )
    add(
        "--workers",
        type=int,
        metavar="N",
        help="how many threads memetic uses or, in a study, how many processes make runs "
        "(default: one for each core)",
    )
    add("--no-report", action="store_true", help="skip the figures and report.html")
    add("--quiet", action="store_true", help="print no progress and no notices")


def given(arguments: Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}
