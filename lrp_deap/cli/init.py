"""`lrp-deap init`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from lrp_deap.cli import flags
from lrp_deap.files.scenarios.drafting.draft import write_draft
from lrp_deap.files.scenarios.template import write_template


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="the folder for the scenario's files")
    parser.add_argument(
        "--from", dest="files", nargs="+", action="extend", type=Path, metavar="FILE",
        help="write scenario.toml for these tables, such as orders, customers and postcodes, in "
        "place of an example",
    )  # fmt: skip
    flags.add_force(parser)


def run(arguments: Namespace) -> int:
    if arguments.files:
        path, tasks = write_draft(Path(arguments.folder), arguments.files, arguments.force)
        print(f"Wrote {path}. Open it in a text editor, and check what each column is taken for.")
        print(*(f"- {task}" for task in tasks), "Then run `lrp-deap inspect` on it.", sep="\n")
        return 0
    workbook, toml, *tables = write_template(arguments.folder, force=arguments.force)
    print(f"Fill in {workbook}, or {toml} with {', '.join(table.name for table in tables)}.")
    print("Both solve as they stand, with `lrp-deap solve FILE`.")
    return 0
