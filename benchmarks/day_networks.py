"""The made-up networks again, with rules of the working day drawn on top."""

from dataclasses import replace

import numpy as np

from benchmarks.networks import MEAN_ORDER, Shape, draw_network
from lrp_deap import Carrier, Customer, Scenario

RULES = (
    ("", "trips", "trips"),
    ("", "", "pickups", "open routes", "hired drivers"),
    ("", "", "shifts of the day"),
    ("", "a carrier for some", "a carrier for all"),
)
DAY_START = 5 * 60


def draw_day_network(seed: int) -> tuple[Shape, Scenario]:
    (shape, scenario), rng = draw_network(seed), np.random.default_rng([seed, 5])
    while not any(words := [str(rng.choice(choices)) for choices in RULES]):
        pass
    trips, ends, shifts, carried = words
    van, customers = replace(scenario.fleet[0], id="van"), list(scenario.customers)
    if trips:
        smaller = max(van.capacity / 2, *(order.demand for order in customers))
        van = replace(van, capacity=smaller, fixed_cost=van.fixed_cost + 100)
        van = replace(van, max_trips=int(rng.integers(2, 5)), reload_minutes=25)
    if ends == "pickups":  # the throughput stays, as the depots were sized for it
        customers = [_partly_collected(order, rng.choice([0, 0.3, 0.5, 1])) for order in customers]
    fleet = [replace(van, returns=ends != "open routes")]
    if ends == "hired drivers":
        fleet += [replace(van, id="hired", returns=False, cost_per_km=1.6, max_trips=1)]
    if shifts:
        hours = {"shift_start_minutes": 8 * 60, "shift_end_minutes": 13 * 60}
        fleet += [replace(van, id="mornings", fixed_cost=0.6 * van.fixed_cost, **hours)]
    # About what an order costs from a depot that is not the nearest.
    price = (van.fixed_cost / van.max_trips + 150) * MEAN_ORDER / van.capacity * rng.uniform(0.7, 2)
    rates = {"fixed_cost": 10 + price / 2, "cost_per_unit": price / 2 / MEAN_ORDER}
    carrier = Carrier(hours=12, co2_per_unit=0.15, **rates if carried.endswith("all") else {})
    if carried.endswith("some"):
        offers = {c.id: price * rng.uniform(0.5, 2) * (rng.random() < 0.4) for c in customers}
        customers = [replace(c, carrier_cost=offers[c.id] or None) for c in customers]
    return shape._replace(rule=", ".join(filter(None, (shape.rule, *words)))), replace(
        scenario, customers=customers, vehicle=None, vehicles=fleet,
        carrier=carrier if carried else None, day_start_minutes=DAY_START if shifts else None,
    )  # fmt: skip


def _partly_collected(order: Customer, share: float) -> Customer:
    pickup = float(np.floor(share * order.demand))
    return replace(order, demand=order.demand - pickup, pickup=pickup)
