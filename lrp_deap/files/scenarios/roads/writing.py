"""A scenario's roads as square tables, in a folder that the setting `roads` can name."""

import math
from collections.abc import Iterator
from pathlib import Path

from lrp_deap.files.replacing import replacing
from lrp_deap.files.tables.writer import write_csv
from lrp_deap.model.roads import RoadMatrix
from lrp_deap.model.scenario import Scenario
from lrp_deap.progress import counted

TABLE_FILES = {"distances": "distances.csv", "durations": "durations.csv"}
MOST_SITES = 4400  # at ten bytes a cell, a table stays within MAX_FILE_BYTES
_CORNERS = {"distances": "km", "durations": "minutes"}


def write_road_tables(scenario: Scenario, folder: Path) -> None:
    with replacing(folder) as new:
        fill_road_tables(scenario, new)


def fill_road_tables(scenario: Scenario, new: Path) -> None:
    for role, name in TABLE_FILES.items():
        write_csv(new / name, _rows(getattr(scenario, role), role), for_excel=True)


def _rows(roads: RoadMatrix, role: str) -> Iterator[list[object]]:
    yield [_CORNERS[role], *roads.ids]
    for name, row in zip(counted(roads.ids, f"Writing the {role}"), roads.values, strict=True):
        yield [name, *("unreachable" if value == math.inf else value for value in row.tolist())]
