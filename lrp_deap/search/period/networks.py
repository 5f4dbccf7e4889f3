"""Building a period's network from its scenario."""

from typing import NamedTuple

import numpy as np

from lrp_deap.kernels.matrices import Matrices, period_matrices
from lrp_deap.model.limits import search_limit
from lrp_deap.model.parts import Customer
from lrp_deap.model.scenario import Scenario
from lrp_deap.search.period.neighbours import find_addresses, nearest, stack_chance
from lrp_deap.search.routing.arrays import RULES, SITE, Network, new_record

# Any excess counts as at least this share of the mean order, or of the hours limit.
LOAD_STEP, HOURS_STEP = 0.01, 0.001


class MetricTest(NamedTuple):
    """Roads count as metric if few random detours are clearly shorter than the direct way."""

    detours: int = 4000
    shorter: float = 0.95
    few: float = 0.002


METRIC = MetricTest()


class Roads(NamedTuple):
    """What periods with the same places share: a network's first five fields, and more."""

    arrays: tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]
    max_hours: float
    hours_per_travel: float
    metric: bool
    addresses: np.ndarray


def build_network(scenario: Scenario, stops: list[Customer], roads: Roads) -> Network:
    vehicle = scenario.vehicle
    sites = _site_records(scenario, stops)
    sites["address"] = roads.addresses
    depots = len(scenario.depots)
    customers = len(sites) - depots
    rules = new_record(
        RULES,
        depots=depots,
        sites=len(sites),
        vehicles=min(vehicle.count or customers, customers),
        capacity=search_limit(vehicle.capacity),
        max_hours=roads.max_hours,
        hours_per_travel=roads.hours_per_travel,
        fixed_cost=vehicle.fixed_cost,
        cost_per_km=vehicle.cost_per_km,
        co2_per_km=vehicle.co2_per_km,
        co2_per_load_km=vehicle.co2_per_load_km,
        load_step=LOAD_STEP * (sites["demand"].sum() / max(customers, 1) or 1.0),
        hours_step=HOURS_STEP * (roads.max_hours if np.isfinite(roads.max_hours) else 1.0),
        stack_chance=stack_chance(roads.addresses[depots:]),
        metric=roads.metric,
    )
    return Network(*roads.arrays, sites, rules)


def build_roads(scenario: Scenario, stops: list[Customer]) -> Roads:
    matrices = period_matrices(scenario, stops)
    max_hours = search_limit(scenario.vehicle.max_hours)
    metric = True
    if scenario.distances or scenario.durations:
        metric = _looks_metric(matrices.km) and _looks_metric(matrices.travel)
        if np.isinf(matrices.km.max()):
            service = sum(customer.service_minutes for customer in scenario.customers) / 60
            matrices, max_hours = _bridge_missing_roads(matrices, service, max_hours)
            metric = False
    km, travel, hours_per_travel = matrices
    km_in = _transposed(km) if scenario.distances else km
    travel_in = km_in if travel is km else _transposed(travel)
    addresses = find_addresses(km, km_in, len(scenario.depots))
    arrays = km, km_in, travel, travel_in, nearest(km, km_in, len(scenario.depots), addresses)
    return Roads(arrays, max_hours, hours_per_travel, metric, addresses)


def _site_records(scenario: Scenario, stops: list[Customer]) -> np.ndarray:
    switching = any(depot.opening_cost or depot.closing_cost for depot in scenario.depots)
    switching |= scenario.keep_depots
    set_hashes = np.random.default_rng(0).integers(1, 2**43, len(scenario.depots)) * switching
    rows = [
        (0.0, 0.0, search_limit(depot.capacity), depot.cost, 0 if depot.must_open else set_hash, 0)
        for depot, set_hash in zip(scenario.depots, set_hashes, strict=True)
    ]
    for customer in stops:
        rows.append((customer.demand, customer.service_minutes / 60, 0.0, 0.0, 0, 0))
    return np.array(rows, dtype=SITE)


def _transposed(matrix: np.ndarray) -> np.ndarray:
    return matrix if np.array_equal(matrix, matrix.T) else np.ascontiguousarray(matrix.T)


def _looks_metric(matrix: np.ndarray) -> bool:
    start, via, end = np.random.default_rng(0).integers(len(matrix), size=(3, METRIC.detours))
    shortcuts = matrix[start, via] + matrix[via, end] < METRIC.shorter * matrix[start, end]
    return bool(shortcuts.mean() < METRIC.few)


def _bridge_missing_roads(
    matrices: Matrices, service_hours: float, max_hours: float
) -> tuple[Matrices, float]:
    """Make each missing road a leg that breaks the hours limit, so kernels meet no infinity."""
    km, travel, hours_per_travel = matrices
    missing = np.isinf(km)
    km[missing] = 0
    travel = km.copy() if travel is km else travel
    travel[missing] = 0
    longest_route = travel.max(axis=1).sum() * hours_per_travel + service_hours
    max_hours = min(max_hours, 1.01 * longest_route + 1e-9)
    km[missing] = 2 * km.max()
    travel[missing] = 2 * max_hours / hours_per_travel
    return Matrices(km, travel, hours_per_travel), max_hours
