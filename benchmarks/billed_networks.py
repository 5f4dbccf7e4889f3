"""Made-up networks with the whole bill: long horizons of unlike days, supply and owned fleets."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from benchmarks.networks import (
    MEAN_ORDER,
    SIDE_KM,
    SPEED_KMH,
    draw_network,
    draw_places,
    log_uniform,
)
from lrp_deap import Customer, Depot, Scenario, Source, Supply, Vehicle

# Successive seeds take these in turn.
KINDS = (
    ("days",),
    ("supply",),
    ("fleet",),
    ("days", "supply"),
    ("supply", "fleet"),
    ("days", "fleet"),
)
TRUNK = Supply(
    capacity=240 * MEAN_ORDER, fixed_cost=60, cost_per_km=1.3, fuel_empty=0.25, fuel_full=0.37
)


class BilledShape(NamedTuple):
    periods: int
    depots: int
    visits: int
    words: str


def draw_billed_network(seed: int) -> tuple[BilledShape, Scenario]:
    rng, kinds = np.random.default_rng([seed, 3]), KINDS[seed % len(KINDS)]
    if "days" in kinds:
        scenario, words = _unlike_days(seed, rng)
    elif "fleet" in kinds:
        scenario, words = _typical_days(seed, rng)
    else:
        shape, scenario = draw_network(seed)
        repeats = {label: float(rng.choice([1, 5, 20])) for label in scenario.periods}
        scenario, words = replace(scenario, repeats=repeats), str(shape)
    scenario = _with_supply(scenario, rng) if "supply" in kinds else scenario
    scenario = _with_fleet(scenario, rng) if "fleet" in kinds else scenario
    sizes = len(scenario.periods), len(scenario.depots), len(scenario.customers)
    return BilledShape(*sizes, f"{' + '.join(kinds)}: {words}"), scenario


def _unlike_days(seed: int, rng: np.random.Generator) -> tuple[Scenario, str]:
    """Each weekday serves mostly its own region, and demand follows the season."""
    days, places = int(rng.choice([20, 60, 150, 300])), int(rng.choice([150, 400]))
    stages = int(rng.choice([1, 1, 2, 3]))
    region = rng.random((5, 2)) * SIDE_KM
    scenario, positions, land = _firm(seed, places, int(rng.choice([8, 15, 30])), rng)
    weekday = np.linalg.norm(positions[:, None] - region, axis=2).argmin(axis=1)
    chances = np.where(np.arange(days)[:, None] % 5 == weekday, 0.7, 0.08)
    season = 1 + 0.3 * np.sin(np.linspace(0, 2 * np.pi, days) + rng.uniform(0, 6))
    scenario = _with_orders(
        scenario, positions, chances, season * rng.lognormal(0, 0.15, days), rng
    )
    by_stage = np.array_split(scenario.periods, stages)
    depots = [replace(d, opening_cost=0.15 * days * d.cost * (stages > 1)) for d in scenario.depots]
    named = {label: f"stage {n}" for n, own in enumerate(by_stage) for label in own.tolist()}
    return replace(
        scenario, depots=depots, stages=named
    ), f"{land}, {stages} stage{'s' * (stages > 1)}"


def _typical_days(seed: int, rng: np.random.Generator) -> tuple[Scenario, str]:
    """A quiet, a usual, a busy and a peak day stand for a year."""
    places = int(rng.choice([70, 130, 220]))
    scenario, positions, land = _firm(seed, places, int(rng.choice([3, 6, 12])), rng)
    chances = np.array([[0.45], [0.65], [0.8], [0.95]]) * np.ones(places)
    scenario = _with_orders(scenario, positions, chances, np.array([0.8, 1, 1.2, 1.6]), rng)
    repeats = dict(zip(scenario.periods, 250 * rng.dirichlet([5, 9, 3, 1]), strict=True))
    return replace(scenario, repeats=repeats, keep_depots=True), land


def _firm(
    seed: int, places: int, depots: int, rng: np.random.Generator
) -> tuple[Scenario, np.ndarray, str]:
    """Make a scenario without its orders, and its customers' positions."""
    land, towns = (
        str(rng.choice(["towns", "countryside", "mixed"])),
        rng.uniform(0, SIDE_KM, (7, 2)),
    )
    homes, positions = (draw_places(land, towns, count, rng) for count in (depots, places))
    costs = log_uniform(rng, 80, 500) * rng.uniform(0.7, 1.4, depots)
    vehicle = Vehicle(
        capacity=MEAN_ORDER * round(log_uniform(rng, 8, 25)), fixed_cost=150, speed_kmh=SPEED_KMH,
        cost_per_hour=rng.choice([0, 25]), max_hours=rng.choice([12, 16]),
    )  # fmt: skip
    candidates = [Depot(f"d{k}", x=x, y=y, cost=costs[k]) for k, (x, y) in enumerate(homes)]
    farthest = np.linalg.norm(positions[:, None] - homes, axis=2).min(axis=1).max()
    vehicle = replace(
        vehicle, max_hours=max(vehicle.max_hours or 0, 2.2 * farthest / SPEED_KMH + 1)
    )
    nobody = [Customer("c", x=0, y=0, demand=0)]
    return (
        Scenario(name=f"billed-{seed}", depots=candidates, customers=nobody, vehicle=vehicle),
        positions,
        land,
    )


def _with_orders(
    scenario: Scenario,
    positions: np.ndarray,
    chances: np.ndarray,
    levels: np.ndarray,
    rng: np.random.Generator,
) -> Scenario:
    sizes = np.outer(levels, rng.gamma(3, MEAN_ORDER / 3, len(positions)))
    sizes = np.ceil(sizes * rng.uniform(0.7, 1.3, sizes.shape)).clip(1, scenario.fleet[0].capacity)
    customers = [
        Customer(
            f"c{k}",
            x=positions[k, 0],
            y=positions[k, 1],
            demand=sizes[day, k],
            service_minutes=12,
            period=str(day + 1),
        )
        for day, k in np.argwhere(rng.random(sizes.shape) < chances)
    ]
    return replace(scenario, customers=customers, periods=())


def _with_supply(scenario: Scenario, rng: np.random.Generator) -> Scenario:
    shares = [0.7, 0.3] if rng.random() < 0.5 else [None, None]
    positions = rng.uniform(-0.5 * SIDE_KM, 1.5 * SIDE_KM, (2, 2))
    depots = [
        replace(
            depot, co2=depot.cost * rng.uniform(0.03, 0.2), cost_per_unit=rng.uniform(0.01, 0.08),
            co2_per_unit=rng.uniform(0.001, 0.01),
        )
        for depot in scenario.depots
    ]  # fmt: skip
    sources = [Source(f"s{k}", x=x, y=y, share=shares[k]) for k, (x, y) in enumerate(positions)]
    return replace(scenario, depots=depots, sources=sources, supply=TRUNK)


def _with_fleet(scenario: Scenario, rng: np.random.Generator) -> Scenario:
    """Trucks are hired by the day or bought, and so may be electric vans."""
    days, hired = sum(map(scenario.repeats_of, scenario.periods)), scenario.fleet[0]
    hired = replace(hired, id="hired", fixed_cost=rng.uniform(180, 320))
    truck = replace(
        hired,
        id="truck",
        fixed_cost=20,
        ownership_cost=days * rng.uniform(70, 130),
        owned=rng.integers(3),
    )
    van = replace(
        truck,
        id="e-van",
        capacity=truck.capacity * rng.uniform(0.4, 0.7),
        cost_per_km=0.5,
        max_km=250,
        ownership_cost=days * rng.uniform(60, 120),
        owned=0,
        kwh_empty=0.26,
        kwh_full=0.34,
        co2_per_kwh=0.2,
    )
    return replace(scenario, vehicle=None, vehicles=[hired, truck, van][: rng.choice([2, 3, 3])])
