"""Loads, service times and vehicles' figures that look like another unit."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from lrp_deap.model.scenario import Scenario

# Orders in tonnes against a capacity in kg: the largest fills so much of a vehicle, or the mean
# one and a whole period so much.
TINY_LARGEST, TINY_MEAN, TINY_PERIOD = 0.001, 0.004, 0.02
_DEPOT = re.compile(r"(?<!home )\b(dep[oó]t|dep[oó]sito|warehouse)\b", re.IGNORECASE)
LATEST_WINDOW = 30 * 1440  # minutes
MANY_PARTS = 50  # of a split order
LONGEST_SERVICE = 240  # minutes, as the median


class Usual(NamedTuple):
    """A vehicle's key is doubted from `low` to `high`."""

    low: float
    high: float
    unit: str
    likely: str


_ANY = float("inf")
_DOUBTED = {
    "speed_kmh": Usual(160, _ANY, "km/h", "another unit"),
    "max_hours": Usual(180, 900, "hours", "minutes"),
    "reload_minutes": Usual(600, _ANY, "minutes", "seconds"),
    "max_km": Usual(20_000, 900_000, "km", "metres"),
    **dict.fromkeys(("fuel_empty", "fuel_full"), Usual(3, _ANY, "litres a km", "l/100 km")),
    **dict.fromkeys(("kwh_empty", "kwh_full"), Usual(5, _ANY, "kWh a km", "kWh/100 km or Wh/km")),
    "co2_per_litre": Usual(100, _ANY, "kg", "grams"),
    "co2_per_kwh": Usual(5, _ANY, "kg", "grams"),
    "co2_per_km": Usual(10, _ANY, "kg", "grams"),
}


def doubts_of_fleet(scenario: Scenario, stated: Collection[str]) -> Iterator[str]:
    figures = Counter(
        replace(vehicle, id="any") for vehicle in scenario.vehicles if vehicle.count is None
    )
    if len(figures) < figures.total():
        yield (
            "Some vehicle types differ only in their ids, and each may run any number of routes. "
            "If each row is one vehicle, give the setting vehicle.count as 1."
        )
    if scenario.carrier and not any(map(scenario.may_go_by_carrier, scenario.customers)):
        yield (
            "The carrier takes no order, as it has no price. Give carrier.fixed_cost, "
            "carrier.cost_per_unit or the customers' column carrier_cost."
        )
    for key, usual in _DOUBTED.items():
        values = [
            (vehicle.key(key), getattr(vehicle, key))
            for vehicle in scenario.fleet
            if key not in stated and (key != "co2_per_km" or vehicle.has_flat_co2)
        ]
        if f"supply.{key}" not in stated:
            values.append((f"supply.{key}", getattr(scenario.supply, key, None)))
        odd = [(name, value) for name, value in values if usual.low <= (value or 0) <= usual.high]
        for name, value in odd[:1]:
            yield (
                f"{name} is {value:,g}, which counts as {usual.unit} but "
                f"looks like {usual.likely}. If so, convert it, or in a table put the unit in "
                "brackets after its name."
            )


def doubts_of_orders(scenario: Scenario, stated: Collection[str]) -> Iterator[str]:
    customers, capacity = scenario.customers, max(vehicle.capacity for vehicle in scenario.fleet)
    start = scenario.start_minutes
    shares = [max(customer.demand, customer.pickup) / capacity for customer in customers]
    totals = (sum(c.throughput for c in scenario.dated_in(p)) for p in scenario.periods)
    few = sum(shares) <= TINY_MEAN * len(shares) and max(totals) <= TINY_PERIOD * capacity
    units = 'Give both in one unit; headers such as "demand (kg)" and "capacity (kg)" confirm it.'
    if not {"demand", "capacity"} <= set(stated):
        if any(shares) and (max(shares) <= TINY_LARGEST or few):
            yield (
                f"the largest order is {max(shares) * capacity:g}, and a vehicle's capacity "
                f"{capacity:,.10g}. Is the demand in tonnes, and the capacity in kg? {units}"
            )
        parts = Counter((customer.period, customer.road_id) for customer in customers)
        if median(parts.values()) >= MANY_PARTS:
            yield (
                f"a usual order is split into {median(parts.values()):,g} loads. Is the demand in "
                f"kg, and the vehicle's capacity in tonnes? {units}"
            )
    first, *others = customers
    alone_empty = not (first.throughput or first.volume) and all(c.throughput for c in others)
    if len(others) > 2 and (alone_empty or _DEPOT.search(first.id)):
        yield (
            f'the first row, "{first.id}", looks like a depot, but is visited as a customer. If it '
            "is a depot, move it to the depots' table."
        )
    late = next((c for c in customers if (c.earliest_minutes or 0) > start + LATEST_WINDOW), None)
    if late:
        days = ((late.earliest_minutes or 0) - start) / 1440
        yield (
            f'the window of "{late.id}" opens {days:,.0f} days after the day starts. A bare number '
            "counts from midnight: is it a date, or in another unit?"
        )
    service = median(customer.service_minutes for customer in customers)
    if service and not 1 <= service <= LONGEST_SERVICE and "service_minutes" not in stated:
        unit, short = ("hours", "h") if service < 1 else ("seconds", "s")
        yield (
            f"a usual stop takes {service:,g} minutes. If that is {unit}, name the column "
            f'"service ({short})"; if not, "service (min)".'
        )
