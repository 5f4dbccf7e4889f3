"""What a run of the routing kernel is asked to do, and what comes of it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.routing.state import CARRIED, SITE_MASK


class Temperatures(NamedTuple):
    """A run's first and last temperature, in units of a typical leg's value."""

    first: float
    last: float
    roaming: float = 0.0  # if set, the share of positions to overlook, so as to meet more solutions

    def at(self, budget: Budget) -> tuple[float, float]:
        """Give the temperature now, and its factor for each move, to cool over what is left."""
        now = self.first * (self.last / self.first) ** budget.progress()
        return now, (self.last / now) ** (1 / max(1.0, budget.left))


WARM = Temperatures(0.3, 0.05)  # repairs a solution, and keeps its shape
SHAKING = Temperatures(0.7, 0.06)  # settles one whose depots or routes were changed
LONG = Temperatures(2.4, 0.04)  # for a run that has all the budget
# With fewer moves for each customer it could not cool in time, so it starts cooler.
LONG_MOVES = 200
HOT = (0.7, 4.0)  # a hot run starts between these
# A run that may have to drop a route starts at most so hot, or at a degree for so many moves.
HOTTEST, MOVES_PER_DEGREE = 12.0, 3.0


def hot_temperatures(rng: np.random.Generator) -> Temperatures:
    """Hot enough to forget the start. What suits a scenario varies, so it is drawn."""
    return Temperatures(HOT[0] * (HOT[1] / HOT[0]) ** rng.random(), WARM.last)


def roaming_temperatures(rng: np.random.Generator) -> Temperatures:
    """Stay warm, and overlook up to half of the positions and vehicle types."""
    return Temperatures(2 * SHAKING.first, WARM.first, roaming=rng.uniform(0.05, 0.55))


def run_temperatures(route_legs: float, moves_per_customer: float) -> Temperatures:
    """Start as hot as the moves allow, and as it takes to drop a route worth `route_legs`."""
    for_stops = LONG.first * min(1.0, moves_per_customer / LONG_MOVES) ** 0.5
    for_routes = min(route_legs, HOTTEST, moves_per_customer / MOVES_PER_DEGREE)
    first = max(SHAKING.first, for_stops, for_routes)
    return Temperatures(first, LONG.last * max(1.0, first / LONG.first))


@dataclass(frozen=True, eq=False)
class PeriodSolution:
    """One period's routes. `value` includes the depots in use and, if infeasible, a penalty."""

    giant_tour: np.ndarray
    depots: np.ndarray
    value: float
    feasible: bool
    penalties: tuple[float, ...]  # as the run had adapted them

    @property
    def rank(self) -> tuple[bool, float]:
        return not self.feasible, self.value

    @cached_property
    def links(self) -> np.ndarray:
        """For each customer, a number for the two sites beside it, or 0 if it has none."""
        giant_tour, depots = (
            self.giant_tour[self.giant_tour >= 0].astype(np.int64) & SITE_MASK,
            len(self.depots),
        )
        home = giant_tour[
            np.maximum.accumulate(np.where(giant_tour < depots, np.arange(len(giant_tour)), 0))
        ]
        before, after = np.roll(giant_tour, 1), np.roll(giant_tour, -1)
        after = np.where(after < depots, home, after)
        carried = np.count_nonzero(self.giant_tour <= CARRIED)
        links = np.zeros(depots + np.count_nonzero(giant_tour >= depots) + carried, np.int64)
        links[giant_tour] = np.minimum(before, after) << 32 | np.maximum(before, after)
        return links[depots:]


class Job:
    """A run to make: from a solution or a partial giant tour, using only `depots`.

    With `focus`, moves centre on those customers. `vehicles` limits the routes further. The seed
    is drawn here, so that it does not matter which thread makes the run, or when.
    """

    def __init__(
        self,
        start: PeriodSolution | np.ndarray,
        depots: np.ndarray,
        temperatures: Temperatures,
        rng: np.random.Generator,
        focus: np.ndarray | None = None,
        vehicles: int | None = None,
    ) -> None:
        self.giant_tour = start.giant_tour if isinstance(start, PeriodSolution) else start
        self.penalties = start.penalties if isinstance(start, PeriodSolution) else None
        self.depots, self.temperatures = depots, temperatures
        self.focus, self.vehicles = focus, vehicles
        self.seed = int(rng.integers(2**63))
