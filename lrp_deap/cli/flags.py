"""Flags that several commands share."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Any

from lrp_deap.files.scenarios.reader import read_changed
from lrp_deap.model.changes import key_and_value
from lrp_deap.model.errors import InputError
from lrp_deap.model.plan import OBJECTIVES
from lrp_deap.model.roads import ROUNDINGS
from lrp_deap.model.scenario import Scenario


def add_scenario(parser: ArgumentParser) -> None:
    parser.add_argument(
        "scenario", metavar="SCENARIO",
        help="a TOML file, a workbook, a benchmark file, or a name such as R-3-5-20/30/25",
    )  # fmt: skip
    add_reading(parser)


def add_reading(parser: ArgumentParser) -> None:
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
    add_set(parser)
    add_solomon(parser)


def add_set(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE",
        help="change a setting, as in detour=1.4, or cells, as in depots.Leeds.must_close=yes or "
        "vehicles.*.fuel_price=x1.3; it may be repeated",
    )  # fmt: skip


def changes_of(arguments: Namespace) -> dict[str, str]:
    changes = dict(key_and_value("--set", text) for text in arguments.set)
    if len(changes) < len(arguments.set):
        raise InputError("--set: a key is given twice.")
    return changes


def scenario_of(arguments: Namespace) -> Scenario:
    names = ("unrounded", "rounding", "ignore_windows", "solomon")
    return read_changed(arguments.scenario, changes_of(arguments), **given(arguments, names))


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


def add_budget(parser: ArgumentParser) -> None:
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


def add_search(parser: ArgumentParser) -> None:
    """The flags in SEARCH. Each is None unless it is given."""
    add_budget(parser)
    add = parser.add_argument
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
    add_running(parser)


def add_running(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--workers",
        type=int,
        metavar="N",
        help="how many threads memetic uses or, in a study or a comparison, how many processes "
        "(default: one for each core)",
    )
    add("--no-report", action="store_true", help="skip the figures and report.html")
    add("--quiet", action="store_true", help="print no progress and no notices")


def add_shards(parser: ArgumentParser, noun: str) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    add("--shard", type=_shard, metavar="I/N", help="make only part I of N, and no tables")
    add("--merge", action="store_true", help=f"make no {noun}; write the tables and the report")
    add("--status", action="store_true", help="say what is done, missing and failed")


def _shard(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r"(\d+)/(\d+)", text)):
        raise ArgumentTypeError(f'"{text}" is not of the form I/N, such as 2/8')
    return int(match[1]), int(match[2])


def add_goal(parser: ArgumentParser) -> None:
    add = parser.add_argument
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


def given(arguments: Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}
