"""The public instances that a folder's best-known.csv lists."""

import csv
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from lrp_deap import Scenario, read_scenario


def records(folder: Path, *families: str) -> list[dict[str, str]]:
    """The rows of best-known.csv whose file starts with one of `families`, if any are given."""
    with (folder / "best-known.csv").open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if row["file"].startswith(families or "")]


def schneider_records(data: Path) -> list[dict[str, str]]:
    more = records(data / "depots/schneider")
    return records(data, "schneider") + [
        r | {"file": f"depots/schneider/{r['file']}"} for r in more
    ]


def rich_instances(data: Path, pattern: str) -> list[tuple[Path, float]]:
    """The instances in rich/ whose names match, each with its record in the file's own unit."""
    found = []
    for solution in sorted(data.glob("rich/*/*.sol")):
        if re.search(pattern, solution.stem):
            stated = solution.read_text().split()[-1]
            # A whole number is in thousandths. The fleets' other values are hundredths of the cost.
            factor = 0.001 if stated.isdigit() else 100 if solution.parent.name == "fleets" else 1
            path = next(p for end in (".vrp", ".txt") if (p := solution.with_suffix(end)).exists())
            found.append((path, factor * float(stated)))
    return found


def in_tenths(path: Path) -> bool:
    """Whether the instance's record has distances cut to one decimal, and not unrounded ones."""
    return not path.name.startswith(("MD-", "SD-", "X"))


def rich_scenario(path: Path) -> Scenario:
    return read_scenario(path, rounding="tenths" if in_tenths(path) else "none")


def latency_scenario(scenario: Scenario, record: Mapping[str, str]) -> Scenario:
    """The latency location-routing problem, for which the `time` records stand."""
    return replace(
        scenario,
        depots=[replace(depot, capacity=None) for depot in scenario.depots],
        vehicle=replace(scenario.vehicle, speed_kmh=1, count=int(record["time_vehicles"])),
        max_open_depots=int(record["time_max_depots"]),
        detour=1,
        rounding="none",
    )
