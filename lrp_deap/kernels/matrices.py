"""Distances and travel times as arrays, between the depots and some locations."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from lrp_deap.kernels.compiling import lean_kernel
from lrp_deap.kernels.locations import Locations
from lrp_deap.model.parts import Site
from lrp_deap.model.roads import TENTHS_SLACK, RoadMatrix, positions, straight_matrix
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.vehicle import Vehicle

ROWS_AT_ONCE = 128  # keeps the temporary arrays far smaller than the matrix
_ROUNDINGS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "none": lambda km: km,
    "nearest": lambda km: np.floor(km + 0.5),
    "up": np.ceil,
    "down": np.floor,
    "tenths": lambda km: np.floor(10 * km + TENTHS_SLACK) / 10,
    "nearest_tenth": lambda km: np.floor(10 * km + 0.5) / 10,
}


class Matrices(NamedTuple):
    """A leg takes `travel[i, j]` × its vehicle's `pace` in hours, and inf where there is no road.

    Without durations `travel` is the `km` array itself, which halves the memory.
    """

    km: np.ndarray
    travel: np.ndarray


def pace(scenario: Scenario, vehicle: Vehicle) -> float:
    """The hours for a unit of `Matrices.travel`."""
    return vehicle.duration_factor / 60 if scenario.durations else 1 / vehicle.speed_kmh


def location_matrices(scenario: Scenario, locations: Locations) -> Matrices:
    sites = [*scenario.depots, *locations.customers]
    km = (
        _selected(scenario.distances, sites)
        if scenario.distances
        else _straight_km(scenario, sites)
    )
    np.fill_diagonal(km, 0)
    if scenario.durations is None:
        return Matrices(km, km)
    minutes = _selected(scenario.durations, sites)
    no_road = np.isinf(km) | np.isinf(minutes)
    km[no_road] = minutes[no_road] = np.inf
    return Matrices(km, minutes)


def _selected(roads: RoadMatrix, sites: Sequence[Site]) -> np.ndarray:
    """Nothing lies between a site and itself, or between two positions of one id."""
    ids = [site.road_id for site in sites]
    values, rows = roads.select(ids), np.array([roads.index[name] for name in ids])
    values[rows[:, None] == rows] = 0
    return values


def _straight_km(scenario: Scenario, sites: Sequence[Site]) -> np.ndarray:
    km, points = np.empty((len(sites), len(sites))), positions(sites)
    for first in range(0, len(sites), ROWS_AT_ONCE):
        rows = slice(first, first + ROWS_AT_ONCE)
        straight = straight_matrix(points[rows], points, sites[0].lat is not None, _arcsin)
        km[rows] = _ROUNDINGS[scenario.rounding](straight * scenario.detour)
    return km


@lean_kernel
def _arcsin(values: np.ndarray) -> np.ndarray:
    """Do what `repeatable.arcsin` does, in place and quickly enough for 10,000 places."""
    for row in range(values.shape[0]):
        for column in range(values.shape[1]):
            values[row, column] = math.asin(values[row, column])
    return values
