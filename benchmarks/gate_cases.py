"""The gate's sample of every kind of scenario and goal.

Only public names are used, so that an earlier release can make the same scenarios.
"""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.billed_networks import draw_billed_network
from benchmarks.day_networks import draw_day_network
from benchmarks.instances import latency_scenario, records, rich_scenario
from benchmarks.networks import draw_network
from benchmarks.rich_networks import draw_rich_network
from lrp_deap import Scenario, read_scenario

YEAR = "orders/iowa-2021.toml"  # in DATA
COST, TIME, FRONT = {"objective": "cost"}, {"objective": "time"}, dict[str, Any]()
PUBLIC = {
    "One period, depots to choose": (
        *("coord100-10-1", "coord100-10-3b", "coord200-10-3", "coordP122112", "coordP133222"),
        *("200-15-1c", "300-20-4e", "400-25-1e", "500-30-2e", "600-30-1a"),
    ),
    "Least time": ("coord100-10-2", "coordP122112", "coordP131222"),
    "Windows and types": ("R112", "RC208", "MD-PR11A", "SD-PR05", "X115-HVRP", "X167-FSMF"),
}
WORKING_DAY = ("open-C4", "pickups-r101", "trips-R205")
SMALL = ("R-3-5-20/30/25", "C2-5-5-20/30/40/35/25", "RC-2-8-60/45")
# What draws a network, and how many it draws for one plan and for a front.
DRAWN = {
    "Networks": (draw_network, 12, 6),
    "Networks with rules": (draw_rich_network, 4, 2),
    "Networks with a working day": (draw_day_network, 3, 1),
    "The whole bill": (draw_billed_network, 10, 4),
}


class Case(NamedTuple):
    kind: str
    name: str
    scenario: Callable[[], Scenario]
    goal: dict[str, Any]  # the settings of `solve` that say what is sought


def cases(data: Path, seed: int) -> list[Case]:
    """List the cases that `data` has files for, and those that `seed` draws."""
    small = [Case("Small fronts", name, partial(read_scenario, name), FRONT) for name in SMALL]
    return [*_from_files(data), *_drawn(seed), *small]


def draw_prices(seed: int) -> dict[str, float]:
    """None, one or both, from slight to dominant."""
    rng = np.random.default_rng([seed, 1])
    prices = np.array([200, 1]) * 40 ** rng.random(2) * (rng.random(2) < 0.45)
    return dict(zip(("carbon_price", "hour_price"), prices.round().tolist(), strict=True))


def _from_files(data: Path) -> Iterator[Case]:
    known = {record["name"]: record for record in records(data)}
    for kind, names in PUBLIC.items():
        for record in (known[name] for name in names if name in known):
            goal = TIME if kind == "Least time" else COST
            yield Case(kind, record["name"], partial(_public, record, goal), goal)
    files = [("The working day", f"day/{name}.toml", COST) for name in WORKING_DAY]
    files += [("A real year, one plan", YEAR, COST), ("A real year, the front", YEAR, FRONT)]
    for kind, name, goal in files:
        if (path := data / name).exists():
            yield Case(kind, path.stem, partial(read_scenario, path), goal)


def _public(record: dict[str, str], goal: dict[str, Any]) -> Scenario:
    if record["set"] in ("windows", "fleets"):
        return rich_scenario(Path(record["file"]))
    scenario = read_scenario(record["file"])
    return latency_scenario(scenario, record) if goal == TIME else scenario


def _drawn(seed: int) -> Iterator[Case]:
    for kind, (draw, single, fronts) in DRAWN.items():
        first = seed * (single + fronts)
        for number in range(first, first + single + fronts):
            scenario = partial(lambda draw, number: draw(number)[1], draw, number)
            if number < first + single:
                yield Case(f"{kind}, one plan", str(number), scenario, draw_prices(number))
            else:
                yield Case(f"{kind}, the front", str(number), scenario, FRONT)
