"""The public instances that a folder's best-known.csv lists."""

import csv
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from lrp_deap import Scenario


def records(folder: Path, *families: str) -> list[dict[str, str]]:
    """The rows of best-known.csv whose file starts with one of `families`, if any are given."""
    with (folder / "best-known.csv").open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if row["file"].startswith(families or "")]


def schneider_records(data: Path) -> list[dict[str, str]]:
    more = records(data / "depots/schneider")
    return records(data, "schneider") + [
        r | {"file": f"depots/schneider/{r['file']}"} for r in more
    ]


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
