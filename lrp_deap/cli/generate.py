"""`lrp-deap generate`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from lrp_deap.cli import flags
from lrp_deap.files.places import refuse_overwriting
from lrp_deap.files.saving import safe_name
from lrp_deap.files.scenarios.generator import generate_scenario
from lrp_deap.files.scenarios.toml_writer import write_generated


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "name",
        metavar="NAME",
        help="the family, periods, depots and each period's customers, as in R-3-5-20/30/25",
    )
    parser.add_argument("--out", metavar="FILE", help="the TOML file to write (default: NAME.toml)")
    flags.add_solomon(parser)
    flags.add_force(parser)


def run(arguments: Namespace) -> int:
    scenario = generate_scenario(arguments.name, solomon=arguments.solomon)
    path = Path(arguments.out or f"{safe_name(scenario.name)}.toml")
    refuse_overwriting([path], arguments.force)
    write_generated(scenario, path)
    print(path)
    return 0
