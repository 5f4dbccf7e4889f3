"""The sites whose roads are asked for, and those among them that a planner should look at."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from lrp_deap.files.problems import listed, shown
from lrp_deap.model.errors import InputError
from lrp_deap.model.parts import Site
from lrp_deap.model.scenario import Scenario
from lrp_deap.osrm.server import Place

FAR_KM = 0.5  # from a road
OFF_THE_MAP_KM = 10
MOST_NAMED = 200


def place_of(site: Site) -> Place:
    if site.lon is None or site.lat is None:
        raise InputError(f"{site.place}: has no lat and lon, which roads from OSRM need.")
    return round(site.lon, 6), round(site.lat, 6)


def places_by_id(scenario: Scenario) -> dict[str, Place]:
    """The depots come first, and the sources last."""
    places = {depot.road_id: place_of(depot) for depot in scenario.depots}
    # A customer who orders in none of these samples or typical periods may do so in others.
    for customer in (*scenario.customers, *scenario.stated.customers):
        if customer.road_id in scenario.depots_by_id:
            raise InputError(
                f"{customer.place}: a depot has the same id, and road tables go by id. Rename one."
            )
        if places.setdefault(customer.road_id, place := place_of(customer)) != place:
            raise InputError(
                f"{customer.place}: lies elsewhere in another period, and road tables go by id. "
                "Give each position its own id."
            )
    for source in scenario.sources:
        if places.setdefault(source.id, place := place_of(source)) != place:
            raise InputError(
                f"{source.place}: a site elsewhere has the same id, and road tables go by id. "
                "Rename one."
            )
    return places


def doubts_of_moves(moved_km: Mapping[str, float]) -> Iterator[str]:
    far = sorted((name for name, km in moved_km.items() if km > FAR_KM), key=lambda n: -moved_km[n])
    if far:
        named = ", ".join(f"{shown(name)} by {moved_km[name]:,.1f} km" for name in far[:MOST_NAMED])
        more = f" and {len(far) - MOST_NAMED:,} more" * (len(far) > MOST_NAMED)
        hint = " Does the server's map cover them, and are lat and lon the right way round?"
        yield (
            f"OSRM moved these sites to reach a road, and that way is not counted: {named}{more}."
            + hint * (moved_km[far[0]] > OFF_THE_MAP_KM)
        )


def doubts_of_reach(ids: Sequence[str], depots: int, km: np.ndarray) -> Iterator[str]:
    """Of the customers without a way from some depot and back, and of the depots without any."""
    round_trips = np.isfinite(km[:depots, depots:]) & np.isfinite(km[depots:, :depots]).T
    served = round_trips.any(axis=0) | ~round_trips.any()  # or else the depots are to blame
    fine = np.append(round_trips.any(axis=1), served)
    if stranded := [ids[row] for row in np.flatnonzero(~fine).tolist()]:
        yield (
            f"On OSRM's map, these sites cannot be both reached and left: "
            f"{listed(stranded, MOST_NAMED)}. Move each a little, onto a through road."
        )
