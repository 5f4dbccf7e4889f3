"""Made-up networks of many shapes, each from a seed. Faults hide among instances that are alike."""

from typing import Any, NamedTuple

import numpy as np

from lrp_deap import Customer, Depot, RoadMatrix, Scenario, Vehicle

SIDE_KM, SPEED_KMH, MEAN_ORDER = 300, 60, 100
MOST_VISITS = 5000  # over all periods


class Shape(NamedTuple):
    periods: int
    depots: int
    customers: int
    land: str
    trend: str
    sizes: str  # of the depots
    room: str
    roads: str
    rule: str

    def __str__(self) -> str:
        words = (self.land, self.trend * (self.periods > 1), self.sizes, self.room, self.roads)
        return ", ".join(filter(None, (*words, self.rule)))


def draw_network(seed: int) -> tuple[Shape, Scenario]:
    rng = np.random.default_rng(seed)
    shape = _draw_shape(rng)
    towns = rng.uniform(0, SIDE_KM, (rng.integers(3, 10), 2))
    homes, places = (
        draw_places(shape.land, towns, n, rng) for n in (shape.depots, shape.customers)
    )
    orders = _orders(shape, places, rng)
    vehicle: dict[str, Any] = {
        "capacity": max(orders.max(), MEAN_ORDER * round(log_uniform(rng, 5, 30))),
        "fixed_cost": rng.choice([0, 80, 200]),
        "speed_kmh": SPEED_KMH,
    }
    service = float(rng.choice([5, 12, 25]))
    ids = [f"d{k}" for k in range(shape.depots)] + [f"c{k}" for k in range(shape.customers)]
    km = _roads(shape, np.vstack([homes, places]), rng)
    if shape.rule == "shifts":  # short enough that no depot reaches everyone
        trips = km[: shape.depots, shape.depots :] + km[shape.depots :, : shape.depots].T
        farthest = trips.min(axis=0)[np.isfinite(trips.min(axis=0))].max()
        vehicle["max_hours"] = max(5.0, rng.uniform(1.2, 1.6) * farthest / SPEED_KMH + 1)
    peak = orders.sum(axis=1).max()
    capacities = _capacities(shape, peak, orders.max(), rng)
    # Depots make up from about a tenth to over half of the cost.
    transport = peak / vehicle["capacity"] * (vehicle["fixed_cost"] + 100) + 6 * shape.customers
    costs = capacities ** rng.uniform(0.6, 0.9) * rng.uniform(0.8, 1.25, shape.depots)
    costs *= log_uniform(rng, 0.15, 1.5) * transport / peak * capacities.sum() / costs.sum()
    switching = rng.choice([0, 1, 2, 6])
    depots = [
        Depot(
            ids[k], x=x, y=y, cost=costs[k], opening_cost=switching * costs[k],
            closing_cost=switching * costs[k] / 2, open_at_start=k < 2,
            capacity=None if shape.sizes == "unlimited" else capacities[k],
        )
        for k, (x, y) in enumerate(homes)
    ]  # fmt: skip
    customers = [
        Customer(f"c{k}", x=x, y=y, demand=demand, service_minutes=service, period=str(period))
        for period, demands in enumerate(orders, 1)
        for k, ((x, y), demand) in enumerate(zip(places, demands, strict=True))
        if demand
    ]
    fewest = int(np.searchsorted(np.cumsum(np.sort(capacities)[::-1]), 1.05 * peak)) + 1
    return shape, Scenario(
        name=f"network-{seed}",
        depots=depots,
        customers=customers,
        vehicle=Vehicle(**vehicle),
        max_open_depots=fewest + int(rng.integers(2)) if shape.rule == "max_open_depots" else None,
        keep_depots=shape.rule == "keep_depots",
        distances=None if shape.roads == "straight" else RoadMatrix(ids, km),
    )


def _draw_shape(rng: np.random.Generator) -> Shape:
    periods = int(rng.choice([1, 1, 1, 2, 4, 4, 6, 12, 26, 52]))
    depots = int(rng.choice([5, 10, 20, 40, 120, 500] if periods <= 4 else [5, 10, 20, 40]))
    customers = min(round(log_uniform(rng, 60, 1000)), MOST_VISITS // periods)
    choices = (
        ("towns", "countryside", "mixed"),
        ("growth", "decline", "seasons", "migration"),
        ("equal", "uneven", "uneven", "uneven", "unlimited"),
        ("tight", "loose"),
        ("straight", "straight", "asymmetric", "missing roads"),
        ("", "", "shifts", "shifts", "max_open_depots", "keep_depots" * (periods > 1)),
    )
    return Shape(periods, depots, customers, *(str(rng.choice(words)) for words in choices))


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(low * (high / low) ** rng.random())


def draw_places(land: str, towns: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    sizes = 1 / np.arange(1, len(towns) + 1)
    urban = rng.choice(towns, count, p=sizes / sizes.sum()) + rng.normal(0, 12, (count, 2))
    share = {"towns": 0.95, "mixed": 0.6, "countryside": 0.0}[land]
    return np.where(rng.random((count, 1)) < share, urban, rng.uniform(0, SIDE_KM, (count, 2)))


def _orders(shape: Shape, places: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Whole numbers by period and customer, and 0 for no visit."""
    when = np.linspace(0, 1, shape.periods)[:, None]
    east = places[:, 0] / SIDE_KM - 0.5
    level = {
        "growth": 0.6 + 0.8 * when,
        "decline": 1.4 - 0.8 * when,
        "seasons": 1 + 0.35 * np.sin(2 * np.pi * (when * rng.uniform(0.7, 2) + rng.random())),
        "migration": np.exp(3 * (when - 0.5) * east),
    }[shape.trend]
    usual = rng.gamma(spread := rng.choice([2, 8]), MEAN_ORDER / spread, shape.customers)
    orders = np.ceil(usual * level * rng.uniform(0.85, 1.15, (shape.periods, shape.customers)))
    visits = rng.random(orders.shape) < rng.choice([1.0, 0.75]) if shape.periods > 1 else True
    return orders * visits


def _capacities(shape: Shape, peak: float, order: float, rng: np.random.Generator) -> np.ndarray:
    """With tight depots, many must open, and all together have little to spare."""
    needed = rng.uniform(0.35, 0.75) * min(shape.depots, 20) if shape.room == "tight" else 1.8
    sizes = np.ones(shape.depots)
    if shape.sizes == "uneven":
        sizes = rng.uniform(2, 4) ** rng.choice(3, shape.depots, p=[0.45, 0.35, 0.2])
        sizes *= rng.uniform(0.8, 1.25, shape.depots) ** rng.integers(2)
    return np.ceil(np.maximum(sizes / sizes.mean() * peak / needed, 1.5 * order))


def _roads(shape: Shape, sites: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Asymmetric roads climb hills, and cross a river by one bridge."""
    km = np.linalg.norm(sites[:, None] - sites, axis=2)
    if shape.roads == "straight":
        return km
    west = sites[:, 0] < rng.uniform(0.3, 0.7) * SIDE_KM
    to_bridge = np.linalg.norm(sites - [SIDE_KM / 2, rng.uniform(0, SIDE_KM)], axis=1)
    km = np.where(west[:, None] == west, km, to_bridge[:, None] + to_bridge)
    height = 12 * np.sin(sites / 30).sum(axis=1)
    km = km * rng.uniform(1.2, 1.3, km.shape) + np.maximum(0, height - height[:, None])
    if shape.roads == "missing roads":
        km[rng.random(km.shape) < 0.15] = np.inf
    np.fill_diagonal(km, 0)
    return km
