"""The way that each route takes along the roads."""

from collections.abc import Sequence
from contextlib import closing
from typing import Any, NamedTuple

import numpy as np

from lrp_deap.model.notices import warn
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.osrm.server import Place, Server, ServerError
from lrp_deap.osrm.sites import place_of
from lrp_deap.progress import counted

MOST_STOPS = 100  # in one request
# A vehicle may turn at a stop, as it does in the tables.
_OPTIONS = {"overview": "full", "geometries": "geojson", "continue_straight": "false"}


class Way(NamedTuple):
    places: list[Place]
    km: float


def fetch_ways(scenario: Scenario, plan: Plan, osrm: str) -> dict[tuple[str, int], Way]:
    """By period and the route's number from 1. Those without a road are left out, and named."""
    stops = {}
    for part in plan.periods:
        for number, route in enumerate(part.routes, 1):
            stops[part.period, number] = tuple(map(place_of, scenario.path(part.period, route)))
    found = {}
    with closing(Server(osrm)) as server:
        for places in counted(dict.fromkeys(stops.values()), "Fetching routes"):
            try:
                found[places] = _way(server, places)
            except ServerError as error:
                if error.code != "NoRoute":
                    raise
    if lost := [f'route {n} of period "{p}"' for (p, n), own in stops.items() if own not in found]:
        more = f" and {len(lost) - 10} more" * (len(lost) > 10)
        warn(f"OSRM finds no road for {', '.join(lost[:10])}{more}, so the map has straight lines.")
    return {key: found[places] for key, places in stops.items() if places in found}


def _way(server: Server, places: Sequence[Place]) -> Way:
    if len(places) <= MOST_STOPS:
        try:
            return server.ask("route", places, _OPTIONS, _read)
        except ServerError as error:
            if error.code != "TooBig" or len(places) == 2:
                raise
    half = len(places) // 2
    first, second = _way(server, places[: half + 1]), _way(server, places[half:])
    return Way(first.places + second.places[1:], first.km + second.km)


def _read(reply: dict[str, Any]) -> Way:
    route = reply["routes"][0]
    places = [(float(lon), float(lat)) for lon, lat in route["geometry"]["coordinates"]]
    if not (np.abs(places) <= (180, 90)).all() or not np.isfinite(km := route["distance"] / 1000):
        raise ValueError
    return Way(places * (2 if len(places) == 1 else 1), km)
