"""Scenarios in the paper's style, such as R-3-5-20/30/25: family, periods, depots, customers."""

import math
import random
import re
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

from lrp_deap.files.saving import PathLike
from lrp_deap.files.scenarios.benchmarks.solomon import read_solomon
from lrp_deap.files.text import read_text
from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_CUSTOMERS_PER_PERIOD, MAX_DEPOTS, MAX_PERIODS
from lrp_deap.model.parts import Customer, Depot
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.vehicle import Vehicle

SOLOMON_FILES = {"R": "r101", "C1": "c101", "C2": "c201", "RC": "rc101"}
PAPER_SIZES = ("3-5-20/30/25", "5-5-20/30/40/35/25")
PAPER_SCENARIOS = tuple(f"{family}-{size}" for size in PAPER_SIZES for family in SOLOMON_FILES)

DEPOT_COST = 5000  # the paper's; the vehicle and the service time are ours
CAPACITY = 70
SERVICE_MINUTES = 30

_NAME = re.compile(r"(R|C1|C2|RC)-(\d{1,9})-(\d{1,9})-(\d{1,9}(?:[/_]\d{1,9})*)")
_CLUSTERS = 8
_SPREAD_KM = {"C1": 4, "C2": 9, "RC": 4}

Order = tuple[float, float, float]  # x, y and demand


def is_paper_name(name: str) -> bool:
    return bool(_NAME.fullmatch(name))


def generate_scenario(name: str, *, solomon: PathLike | None = None) -> Scenario:
    """Make a scenario in the paper's style. The same name always gives the same scenario.

    Parameters
    ----------
    name
        The family (R, C1, C2 or RC), the periods, the depots and each period's customers, as in
        "R-3-5-20/30/25".
    solomon
        A folder with Solomon's files r101, c101, c201 and rc101, from which a paper-style scenario
        takes its customers. By default they are generated.

    Returns
    -------
    Scenario
        The problem.

    Examples
    --------
    >>> len(generate_scenario("C1-2-4-10/15").customers)
    25
    """
    family, depots, sizes = _parse(name)
    windows = list(_windows(sizes))
    needed = windows[-1].stop
    orders = (
        _solomon_orders(Path(solomon), family, needed) if solomon else _own_orders(family, needed)
    )
    busiest = max(sum(orders[k][2] for k in window) for window in windows)
    return Scenario(
        name=name.replace("_", "/"),
        depots=[
            Depot(f"D{number}", x=x, y=y, cost=DEPOT_COST)
            for number, (x, y) in enumerate(islice(_depot_places(orders), depots), 1)
        ],
        customers=[
            Customer(
                str(k + 1), x=orders[k][0], y=orders[k][1], demand=orders[k][2],
                service_minutes=SERVICE_MINUTES, period=str(period),
            )
            for period, window in enumerate(windows, 1)
            for k in window
        ],
        vehicle=Vehicle(
            capacity=CAPACITY,
            count=max(1, round(math.ceil(busiest / CAPACITY) * 5 / 3)),
            fixed_cost=200,
            cost_per_km=5,
        ),
    )  # fmt: skip


def _parse(name: str) -> tuple[str, int, list[int]]:
    if not (match := _NAME.fullmatch(name)):
        raise InputError(
            f'"{name}" is not a name such as R-3-5-20/30/25: a family (R, C1, C2 or RC), the '
            "numbers of periods and of depots, and each period's customers."
        )
    periods, depots = int(match[2]), int(match[3])
    sizes = [int(size) for size in re.split("[/_]", match[4])]
    if len(sizes) != periods:
        raise InputError(f'"{name}" has {periods} periods, but customers for {len(sizes)}.')
    for what, number, most in (
        ("periods", periods, MAX_PERIODS),
        ("depots", depots, MAX_DEPOTS),
        *(("customers a period", size, MAX_CUSTOMERS_PER_PERIOD) for size in sizes),
    ):
        if not 1 <= number <= most:
            raise InputError(f'"{name}" has {number:,} {what}; the limits are 1 and {most:,}.')
    return match[1], depots, sizes


def _windows(sizes: list[int]) -> Iterator[range]:
    """Each period's part of the list. It grows, or else five come and the oldest go."""
    end = before = 0
    for size in sizes:
        end += size - before if size > before else min(5, size)
        before = size
        yield range(end - size, end)


def _own_orders(family: str, needed: int) -> list[Order]:
    # Only random() is used, as Python keeps its sequence the same in every version.
    draw = random.Random(f"lrp-deap {family}").random
    centres = [(12 + 76 * draw(), 12 + 76 * draw()) for _ in range(_CLUSTERS)]
    orders: list[Order] = []
    for index in range(needed):
        place = [100 * draw(), 100 * draw()]
        if family != "R" and (family != "RC" or index % 2):
            # Three uniform draws add up to nearly a normal one.
            place = [
                middle + 2 * _SPREAD_KM[family] * (draw() + draw() + draw() - 1.5)
                for middle in centres[int(draw() * _CLUSTERS)]
            ]
        x, y = (round(min(100, max(0, km)), 1) for km in place)
        orders.append((x, y, 2 + int(26 * draw())))
    return orders


def _solomon_orders(folder: Path, family: str, needed: int) -> list[Order]:
    stem = SOLOMON_FILES[family]
    path = next((p for p in sorted(folder.glob("*")) if p.stem.lower() == stem), None)
    if path is None:
        raise InputError(f"{folder}: has no {stem}.txt, which the family {family} is cut from.")
    customers = read_solomon(path, read_text(path), ignore_windows=True).customers
    if len(customers) < needed:
        raise InputError(f"{path}: has {len(customers)} customers, but this size needs {needed}.")
    return [(customer.x or 0, customer.y or 0, customer.demand) for customer in customers[:needed]]


def _depot_places(orders: list[Order]) -> Iterator[tuple[float, float]]:
    """The middle of the customers' area, the middles of its quarters, then anywhere in it."""
    xs, ys, _ = zip(*orders, strict=True)
    draw = random.Random("lrp-deap depots").random
    first = [(0.5, 0.5), (0.25, 0.25), (0.75, 0.25), (0.25, 0.75), (0.75, 0.75)]
    for index in count():
        across, up = first[index] if index < len(first) else (draw(), draw())
        yield (
            round(min(xs) + across * (max(xs) - min(xs)), 1),
            round(min(ys) + up * (max(ys) - min(ys)), 1),
        )
