"""The km and minutes between some places, asked for in blocks."""

import logging
import math
from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from lrp_deap.osrm.journal import Journal
from lrp_deap.osrm.server import NoRoadNearError, Place, Server, ServerError
from lrp_deap.progress import phase

BLOCK_SIDE = 100  # what a server allows by default; it is halved until this one does
DECIMALS = 4  # of km and minutes, which keeps the tenths of metres that OSRM gives
NEGATIVE_NOISE = 1000  # metres or seconds: between near points OSRM may give a little below 0
MOST_METRES = 1e9


class RoadTable(NamedTuple):
    """With inf where there is no road, and nan for what is not known yet."""

    km: np.ndarray
    minutes: np.ndarray
    moved_km: np.ndarray  # from each place to its road

    def fill(self, rows: np.ndarray, columns: np.ndarray, block: Sequence[np.ndarray]) -> None:
        cells = np.ix_(rows, columns)
        self.km[cells], self.minutes[cells], self.moved_km[rows] = block


def fetch_table(
    server: Server, places: Sequence[Place], journal: Journal, groups: Sequence[np.ndarray] = ()
) -> RoadTable:
    """If only the roads within some `groups` of places are needed, the others may be left inf."""
    size, side = len(places), BLOCK_SIDE
    table = RoadTable(np.full((size, size), np.nan), np.full((size, size), np.nan), np.zeros(size))
    if not groups or _requests(groups) >= _requests([np.arange(size)]):
        groups = [np.arange(size)]
    for rows, columns, *block in journal.entries():
        table.fill(rows, columns, block)
    if share := _share_known(table, groups):
        logging.getLogger(__name__).info("Going on from %.0f %% of the roads.", 100 * share)
    while True:
        try:
            _fetch_missing(server, places, _blocks(groups, side), table, journal)
            break
        except NoRoadNearError:
            raise
        except ServerError as error:
            if error.code == "TooBig" and side > 1:
                side = math.ceil(min(side, size) / 2)
            elif share := _share_known(table, groups):
                kept = f"{100 * share:.0f} % of the roads are kept: run it again to go on."
                raise ServerError(f"{error} {kept}") from None
            else:
                raise
    for values in (table.km, table.minutes):
        np.nan_to_num(values, copy=False, nan=np.inf, posinf=np.inf)
    return table


def _requests(groups: Sequence[np.ndarray]) -> int:
    return sum(math.ceil(len(group) / BLOCK_SIDE) ** 2 for group in groups)


def _blocks(groups: Sequence[np.ndarray], side: int) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """Give the rows and the columns of each request, by a name for the journal."""
    parts = (np.array_split(group, math.ceil(len(group) / side)) for group in groups)
    blocks = (block for own in parts for block in product(own, own))
    return {f"{side}-{len(groups)}-{number}": block for number, block in enumerate(blocks)}


def _share_known(table: RoadTable, groups: Sequence[np.ndarray]) -> float:
    unknown = sum(np.isnan(table.km[row, group]).sum() for group in groups for row in group)
    return 1 - unknown / sum(len(group) ** 2 for group in groups)


def _fetch_missing(
    server: Server,
    places: Sequence[Place],
    blocks: dict[str, tuple[np.ndarray, np.ndarray]],
    table: RoadTable,
    journal: Journal,
) -> None:
    with phase("Fetching roads") as advance:
        for done, (name, (rows, columns)) in enumerate(blocks.items(), 1):
            if np.isnan(table.km[np.ix_(rows, columns)]).any():
                block = _fetch_block(server, places, rows, columns)
                table.fill(rows, columns, block)
                journal.add(name, [rows, columns, *block])
            advance(done / len(blocks))


def _fetch_block(
    server: Server, places: Sequence[Place], rows: np.ndarray, columns: np.ndarray
) -> RoadTable:
    asked = np.union1d(rows, columns)
    options = {"annotations": "distance,duration", "generate_hints": "false"}
    for key, own in (("sources", rows), ("destinations", columns)):
        options[key] = ";".join(map(str, asked.searchsorted(own)))
    # The server wants at least two.
    positions = [places[index] for index in asked] * (2 if len(asked) == 1 else 1)
    return server.ask("table", positions, options, partial(_read, (len(rows), len(columns))))


def _read(shape: tuple[int, int], reply: dict[str, Any]) -> RoadTable:
    metres, seconds = (_numbers(reply[key], shape) for key in ("distances", "durations"))
    no_road = np.isnan(metres) | np.isnan(seconds)
    metres[no_road] = seconds[no_road] = np.inf
    moved = _numbers([point.get("distance", 0) for point in reply["sources"]], shape[:1])
    return RoadTable((metres / 1000).round(DECIMALS), (seconds / 60).round(DECIMALS), moved / 1000)


def _numbers(cells: Any, shape: tuple[int, ...]) -> np.ndarray:
    """With nan for null."""
    values = np.array(cells, dtype=float)
    if values.shape != shape or ((values < -NEGATIVE_NOISE) | (values > MOST_METRES)).any():
        raise ValueError
    return np.maximum(values, 0)
