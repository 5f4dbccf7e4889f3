"""Warnings about positions that are valid but probably wrong."""

import warnings
from collections.abc import Iterator, Sequence
from itertools import islice
from statistics import median
from typing import Any, NamedTuple

from lrp_deap.model.roads import straight_km
from lrp_deap.model.scenario import Scenario

MOST_WARNINGS = 10
FAR_KM = 100
FAR_TIMES = 6  # the distance from the middle within which three quarters of the sites lie


class _Point(NamedTuple):
    lat: float
    lon: float


def warn_of_odd_positions(scenario: Scenario) -> None:
    sites = {
        (site.id, site.lat, site.lon): site
        for site in reversed((*scenario.depots, *scenario.customers))
        if site.lat is not None
    }
    for message in islice(_oddities(list(sites.values())[::-1]), MOST_WARNINGS):
        warnings.warn(message, stacklevel=2)


def _oddities(sites: Sequence[Any]) -> Iterator[str]:
    if not sites:
        return
    middle = _Point(median(site.lat for site in sites), median(site.lon for site in sites))
    distances = [straight_km(middle, site) for site in sites]
    usual = min(sorted(distances)[(len(sites) - 1) * 3 // 4], 3 * median(distances))
    far = max(FAR_KM, FAR_TIMES * usual)
    for site, km in zip(sites, distances, strict=True):
        where = f"{site.place}: lat {site.lat:g}, lon {site.lon:g}"
        if site.lat == site.lon == 0:
            yield f"{where} is in the Atlantic, and usually stands for a missing position."
        elif (
            km > far
            and abs(site.lon) <= 90
            and straight_km(middle, _Point(site.lon, site.lat)) < far
        ):
            yield f"{where} look swapped: the other way round, it lies among the others."
        elif km > far:
            yield f"{where} is {km:,.0f} km from the middle of the others. Is that right?"
    # Hardly anyone lives here, but these are the Americas' and Asia's longitudes.
    if not -56 < middle.lat < 72:
        yield f"The sites lie near a pole (lat {middle.lat:g}). Are lat and lon swapped?"
