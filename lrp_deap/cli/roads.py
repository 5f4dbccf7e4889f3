"""`lrp-deap roads`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from lrp_deap.cli import flags
from lrp_deap.files.scenarios.reader import read_scenario
from lrp_deap.files.scenarios.roads.reading import skipping_roads
from lrp_deap.files.scenarios.roads.writing import TABLE_FILES


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("scenario", metavar="SCENARIO", help="a TOML file or a workbook, with lat and lon")
    add(
        "--osrm",
        metavar="URL",
        required=True,
        help="the URL of the OSRM server, which sees all positions",
    )
    add("--out", metavar="DIR", required=True, help="the folder for the two tables")
    flags.add_force(parser)
    add("--quiet", action="store_true", help="print no progress and no notices")


def run(arguments: Namespace) -> int:
    from lrp_deap.osrm.fetching import fetch_roads

    with skipping_roads():
        scenario = read_scenario(arguments.scenario)
    fetch_roads(scenario, arguments.osrm, out=arguments.out, force=arguments.force)
    print(*(Path(arguments.out, name) for name in TABLE_FILES.values()), sep="\n")
    print("To use them, give the scenario the setting roads: the path from it to that folder.")
    return 0
