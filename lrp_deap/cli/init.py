"""`lrp-deap init`."""

from argparse import ArgumentParser, Namespace

from lrp_deap.cli import flags
from lrp_deap.files.scenarios.template import write_template


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="the folder for the example's files")
    flags.add_force(parser)


def run(arguments: Namespace) -> int:
    workbook, toml, *tables = write_template(arguments.folder, force=arguments.force)
    print(f"Fill in {workbook}, or {toml} with {', '.join(table.name for table in tables)}.")
    print("Both solve as they stand, with `lrp-deap solve FILE`.")
    return 0
