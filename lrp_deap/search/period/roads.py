"""The matrices that some periods share, as the kernels need them."""

from typing import NamedTuple

import numpy as np

from lrp_deap.kernels.locations import Locations
from lrp_deap.kernels.matrices import Matrices, location_matrices, pace
from lrp_deap.model.limits import search_limit
from lrp_deap.model.scenario import Scenario
from lrp_deap.search.period.neighbours import find_addresses

SAMPLE = 50  # about as many locations give the usual pace


class MetricTest(NamedTuple):
    """Roads count as metric if few random detours are clearly shorter than the direct way."""

    detours: int = 4000
    shorter: float = 0.95
    few: float = 0.002


METRIC = MetricTest()


class Roads(NamedTuple):
    """`arrays` are a network's first four fields. `addresses` are by location."""

    locations: Locations
    arrays: tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]
    max_hours: float
    metric: bool
    addresses: np.ndarray
    travel_per_km: float


def build_roads(scenario: Scenario, locations: Locations) -> Roads:
    matrices = location_matrices(scenario, locations)
    max_hours = max(search_limit(vehicle.max_hours) for vehicle in scenario.fleet)
    metric, usual = True, _travel_per_km(matrices)
    if scenario.distances or scenario.durations:
        metric = _looks_metric(matrices.km) and _looks_metric(matrices.travel)
        if np.isinf(matrices.km.max()):
            matrices, max_hours = _bridge_missing_roads(matrices, scenario, max_hours)
            metric = False
    km, travel = matrices
    km_in = _transposed(km) if scenario.distances or not metric else km
    travel_in = km_in if travel is km else _transposed(travel)
    addresses = find_addresses(km, km_in, len(scenario.depots))
    return Roads(locations, (km, km_in, travel, travel_in), max_hours, metric, addresses, usual)


def _travel_per_km(matrices: Matrices) -> float:
    """As the median of some roads that exist."""
    km, travel = (m[:: 1 + len(m) // SAMPLE, :: 1 + len(m) // SAMPLE] for m in matrices)
    real = (km > 0) & (travel > 0) & np.isfinite(km)
    return float(np.median(travel[real] / km[real])) if real.any() else 1.0


def _transposed(matrix: np.ndarray) -> np.ndarray:
    return matrix if np.array_equal(matrix, matrix.T) else np.ascontiguousarray(matrix.T)


def _looks_metric(matrix: np.ndarray) -> bool:
    start, via, end = np.random.default_rng(0).integers(len(matrix), size=(3, METRIC.detours))
    shortcuts = matrix[start, via] + matrix[via, end] < METRIC.shorter * matrix[start, end]
    return bool(shortcuts.mean() < METRIC.few)


def _bridge_missing_roads(
    matrices: Matrices, scenario: Scenario, max_hours: float
) -> tuple[Matrices, float]:
    """Make each missing road a leg that breaks the hours limit, so kernels meet no infinity."""
    km, travel = matrices
    paces = [pace(scenario, vehicle) for vehicle in scenario.fleet]
    standing = sum(map(scenario.service_minutes_of, scenario.customers)) / 60
    standing += max(customer.earliest_minutes or 0 for customer in scenario.customers) / 60
    missing = np.isinf(km)
    km[missing] = 0
    travel = km.copy() if travel is km else travel
    travel[missing] = 0
    longest_route = travel.max(axis=1).sum() * max(paces) + standing
    reloading = [vehicle.reload_minutes / 60 for vehicle in scenario.fleet if vehicle.max_trips > 1]
    longest_route += len(km) * (travel.max() * max(paces) + max(reloading)) if reloading else 0
    max_hours = min(max_hours, 1.01 * longest_route + 1e-9)
    km[missing] = 2 * km.max()
    travel[missing] = 2 * max_hours / min(paces)
    return Matrices(km, travel), max_hours
