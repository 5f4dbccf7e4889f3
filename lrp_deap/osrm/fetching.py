"""`fetch_roads`: a scenario with the distances and durations of real roads."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np

from lrp_deap.files.places import refuse_overwriting, require_writable
from lrp_deap.files.problems import listed
from lrp_deap.files.saving import PathLike
from lrp_deap.files.scenarios.roads.writing import MOST_SITES, TABLE_FILES, write_road_tables
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import keeping_warnings, warn
from lrp_deap.model.roads import RoadMatrix
from lrp_deap.model.scenario import Scenario, require_scenario
from lrp_deap.osrm.journal import Journal
from lrp_deap.osrm.server import NoRoadNearError, Server
from lrp_deap.osrm.sites import doubts_of_moves, doubts_of_reach, places_by_id
from lrp_deap.osrm.tables import fetch_table


def fetch_roads(
    scenario: Scenario, osrm: str, *, out: PathLike | None = None, force: bool = False
) -> Scenario:
    """Get real road km and minutes from an OSRM server.

    Parameters
    ----------
    scenario
        The problem. Each of its sites needs a latitude and a longitude, which the server gets to
        see.
    osrm
        The server's URL. There is no default server.
    out
        A folder in which to write distances.csv and durations.csv. By default nothing is written.
    force
        Whether to overwrite earlier files. By default that is refused.

    Returns
    -------
    Scenario
        A copy with these roads, in place of any that it had.

    Examples
    --------
    >>> scenario = fetch_roads(scenario, "http://127.0.0.1:5000")  # doctest: +SKIP
    """
    return fetch(scenario, osrm, out, force, by_period=False)


def fetch(
    scenario: Scenario, osrm: str, out: PathLike | None, force: bool, by_period: bool
) -> Scenario:
    """With `by_period`, roads between sites that share no period may be left unreachable.

    That is done only for more sites than a table can hold, as a table may serve other periods.
    """
    require_scenario(scenario)
    server, by_id = Server(osrm), places_by_id(scenario)
    if out is not None:
        if len(by_id) > MOST_SITES:
            raise InputError(
                f"Tables of more than {MOST_SITES:,} sites would be too large to read back. "
                "solve --osrm needs none, and its result's scenario.json keeps the roads."
            )
        refuse_overwriting([Path(out, name) for name in TABLE_FILES.values()], force)
        require_writable(Path(out))
    numbers = {place: number for number, place in enumerate(dict.fromkeys(by_id.values()))}
    journal = Journal((server.address, list(numbers)))
    row_of = {name: numbers[place] for name, place in by_id.items()}
    groups = _periods_rows(scenario, row_of) if by_period and len(by_id) > MOST_SITES else []
    try:
        with closing(server):
            km, minutes, moved = fetch_table(server, list(numbers), journal, groups)
    except NoRoadNearError as error:
        names = [name for name, place in by_id.items() if place == error.place]
        raise InputError(
            f"The OSRM server {server.address} finds no road near {listed(names) or 'a site'} "
            '("NoSegment"). Does its map cover it, and are lat and lon the right way round?'
        ) from None
    ids, rows = list(by_id), np.array(list(row_of.values()))
    for values in (km, minutes):
        np.fill_diagonal(values, 0)
    distances, durations = (RoadMatrix(ids, values[np.ix_(rows, rows)]) for values in (km, minutes))
    with keeping_warnings() as doubts:
        for doubt in (
            *doubts_of_moves(dict(zip(ids, moved[rows].tolist(), strict=True))),
            *doubts_of_reach(
                ids, len({depot.road_id for depot in scenario.depots}), distances.values
            ),
        ):
            warn(doubt)
    scenario = replace(
        scenario, distances=distances, durations=durations, warnings=(*scenario.warnings, *doubts),
        depots=list(scenario.depots),  # any proposed sites stay, as the roads are theirs
    )  # fmt: skip
    if out is not None:
        write_road_tables(scenario, Path(out))
    journal.delete()
    return scenario


def _periods_rows(scenario: Scenario, row_of: dict[str, int]) -> list[np.ndarray]:
    always = [row_of[site.road_id] for site in (*scenario.depots, *scenario.sources)]
    return [
        np.unique([*always, *(row_of[c.road_id] for c in scenario.customers_in(period).values())])
        for period in scenario.periods
    ]
