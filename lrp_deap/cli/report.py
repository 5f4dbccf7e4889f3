"""`lrp-deap report`."""

from argparse import ArgumentParser, Namespace


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "folder", metavar="DIR", help="the folder of a result, a study or a comparison"
    )


def run(arguments: Namespace) -> int:
    from lrp_deap.report.write import write_report

    print(write_report(arguments.folder))
    return 0
