"""Prodhon's format, which the Prins, Barreto and Tuzun instances have."""

import re
from itertools import islice
from pathlib import Path
from typing import Any

from lrp_deap.files.problems import shown
from lrp_deap.files.scenarios.benchmarks.parts import (
    HUNDREDTHS_UP,
    make_customers,
    make_depots,
    reading,
    refuse_too_many,
)
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.vehicle import Vehicle

_OTHER = " It starts like Prodhon's format, but may be another problem's, which is not supported."


def read_prodhon(path: Path, text: str) -> Scenario:
    lines = (
        (number, match[0].split())
        for number, match in enumerate(re.finditer(r"[^\n]*\n?", text), 1)
        if match[0].strip()
    )

    longer: list[int] = []

    def take(count: int, what: str, width: int = 1) -> list[Any]:
        rows = []
        for number, cells in islice(lines, count):
            try:
                values = [float(cells[k]) for k in range(width)]
            except (ValueError, IndexError):
                found = shown(" ".join(cells))
                raise InputError(f"line {number}: {found} is not {what}.{_OTHER}") from None
            longer.extend([number] * (len(cells) > width))
            rows.append(values if width > 1 else values[0])
        if len(rows) < count:
            cause = _OTHER if longer else " Is it cut off?"
            raise InputError(f"the file ends where {what} should be.{cause}")
        return rows

    with reading(path, "Prodhon"):
        customers, depots = map(int, take(2, "a count"))
        refuse_too_many(customers, depots)
        depot_places = take(depots, "a depot's x and y", 2)
        places = take(customers, "a customer's x and y", 2)
        (capacity,) = take(1, "the vehicle's capacity")
        capacities, demands = take(depots, "a depot's capacity"), take(customers, "a demand")
        costs = take(depots, "a depot's cost")
        (fixed_cost,), (real,) = take(1, "a route's cost"), take(1, "the last value, 0 or 1")
        if real not in (0, 1) or next(lines, None):
            raise InputError(
                f"the file should end with 0 or 1 after a route's cost. Check its counts.{_OTHER}"
            )
        if longer:
            warn(
                f"{path.name}: ignored further columns in {len(longer)} lines, from {longer[0]} on."
            )
        return Scenario(
            name=path.stem,
            depots=make_depots(depot_places, cost=costs, capacity=capacities),
            customers=make_customers(places, demand=demands),
            vehicle=Vehicle(capacity=capacity, fixed_cost=fixed_cost),
            **({} if real else HUNDREDTHS_UP),
        )
