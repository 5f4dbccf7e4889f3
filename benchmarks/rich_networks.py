"""The made-up networks again, with windows, ranges and vehicle types drawn on top."""

from dataclasses import replace

import numpy as np

from benchmarks.networks import SPEED_KMH, Shape, draw_network
from lrp_deap import Customer, Scenario, Vehicle

DAY_START = 5 * 60
RULES = (
    ("", "wide windows", "narrow windows", "morning windows"),
    ("", "", "range"),
    ("", "three sizes", "electric vans", "a few electric vans", "electric vans with homes"),
)
WINDOW_HOURS = {"wide windows": (4, 8), "narrow windows": (0.5, 2), "morning windows": (1, 3)}


def draw_rich_network(seed: int) -> tuple[Shape, Scenario]:
    (shape, scenario), rng = draw_network(seed), np.random.default_rng([seed, 2])
    while not any(words := [str(rng.choice(choices)) for choices in RULES]):
        pass
    windows, limited, types = words
    places = {customer.id: customer for customer in scenario.customers}
    trips = {name: _trip_km(scenario, shape, customer) for name, customer in places.items()}
    truck = replace(scenario.fleet[0], cost_per_hour=float(rng.choice([0, 20])))
    if limited:
        truck = replace(truck, max_km=max(250, rng.uniform(1.2, 1.6) * max(trips.values())))
    fleet = _fleet(scenario, truck, types, rng)
    times = {name: _window(windows, km / SPEED_KMH / 2, rng) for name, km in trips.items()}
    return shape._replace(rule=", ".join(filter(None, (shape.rule, *words)))), replace(
        scenario,
        customers=[replace(customer, **times[customer.id]) for customer in scenario.customers],
        vehicle=None if fleet else truck,
        vehicles=fleet,
        day_start_minutes=DAY_START,
    )


def _trip_km(scenario: Scenario, shape: Shape, customer: Customer) -> float:
    """Out and back from a near depot or, if only some may open or ship much, from a far one."""
    trips = np.array(
        [scenario.leg(d, customer)[0] + scenario.leg(customer, d)[0] for d in scenario.depots]
    )
    trips = trips[np.isfinite(trips)]
    share = 1.0 if shape.rule == "max_open_depots" else 0.5 if shape.room == "tight" else 0.2
    return float(np.quantile(trips, share)) if len(trips) else 600.0


def _window(kind: str, hours_there: float, rng: np.random.Generator) -> dict[str, float]:
    if not kind or rng.random() < 0.2:
        return {}
    earliest = 60 * (6.0 if kind == "morning windows" else rng.uniform(6, 14))
    latest = earliest + 60 * rng.uniform(*WINDOW_HOURS[kind])
    return {
        "earliest_minutes": earliest,
        "latest_minutes": max(latest, DAY_START + 75 * hours_there),
    }


def _fleet(
    scenario: Scenario, truck: Vehicle, kind: str, rng: np.random.Generator
) -> list[Vehicle]:
    def scaled(name: str, size: float, **keys: object) -> Vehicle:
        costs = {"fixed_cost": truck.fixed_cost * size**0.6, "cost_per_km": size**0.4}
        fuel = {"fuel_empty": 0.165 * size**0.5, "fuel_full": 0.377 * size**0.7}
        return replace(truck, id=name, capacity=truck.capacity * size, **(costs | fuel | keys))

    fleet = [replace(truck, id="truck")]
    electric = {"kwh_empty": 0.3, "kwh_full": 0.4, "co2_per_kwh": 0.2, "cost_per_km": 0.5}
    electric |= {"max_km": rng.uniform(100, 220), "fixed_cost": truck.fixed_cost + 30}
    size, peak = (
        rng.uniform(0.35, 0.7),
        max(len(scenario.customers_in(p)) for p in scenario.periods),
    )
    few = 1 + peak // 30
    if kind == "three sizes":
        return [
            *fleet,
            scaled("van", 0.4, speed_kmh=1.15 * SPEED_KMH),
            scaled("artic", 2, count=few),
        ]
    if kind == "electric vans with homes":
        homes = rng.choice(scenario.depots, min(4, len(scenario.depots) // 2), replace=False)
        return fleet + [
            scaled(f"e-van {d.id}", size, depot=d.id, count=few, **electric) for d in homes
        ]
    count = few if kind == "a few electric vans" else None
    return [*fleet, scaled("e-van", size, count=count, **electric)] if kind else []
