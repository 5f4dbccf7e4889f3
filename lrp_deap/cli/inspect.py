"""`lrp-deap inspect`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable

from lrp_deap.cli import flags
from lrp_deap.model.errors import InputError
from lrp_deap.model.feasibility import require_possible
from lrp_deap.model.inspection import inspecting
from lrp_deap.report.inspection.sections import Section, sections, table_section

WIDEST_COLUMN = 40  # a longer cell pushes the rest of its row along


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_scenario(parser)


def run(arguments: Namespace) -> int:
    with inspecting() as inspector:
        try:
            scenario = flags.scenario_of(arguments)
        except InputError:
            # What was understood so far often shows the cause.
            _print(map(table_section, inspector.inspection().tables))
            raise
    _print(sections(scenario))
    require_possible(scenario)
    return 0


def _print(parts: Iterable[Section]) -> None:
    for title, header, rows in parts:
        lines = [[_on_one_line(cell) for cell in row] for row in (header, *rows)]
        widths = [min(max(map(len, cells)), WIDEST_COLUMN) for cells in zip(*lines, strict=True)]
        print(_on_one_line(title))
        for line in lines:
            print("  " + "  ".join(map(str.ljust, line, widths)).rstrip())
        print(flush=True)


def _on_one_line(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)
