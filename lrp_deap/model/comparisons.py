"""What a result keeps of its comparisons: with today, with other depots, and with less waiting."""

import math
from collections.abc import Sequence
from typing import NamedTuple

TODAY, BETTER_ROUTES = "today", "better routes"
BETTER_TERRITORIES, BETTER_DEPOTS = "better territories", "better depots"
BETTER_DAYS = "better days"
FREEDOMS = {
    TODAY: "Nothing",
    BETTER_ROUTES: "The routes and the fleet. Each order keeps today's depot",
    BETTER_TERRITORIES: "Also which of today's depots serves whom",
    BETTER_DAYS: "Also the delivery days",
    BETTER_DEPOTS: "Everything",
}
AS_PLANNED = "as planned"
CLOSE_CALL = 1.0  # the gap in per cent, below which a decision on a depot is one


class Saving(NamedTuple):
    """The cheapest plan that was found with one more freedom. `note` names any limit it breaks."""

    step: str
    cost: float
    time: float
    co2: float
    note: str = ""


class Patience(NamedTuple):
    """The best plan that was found if no order waits for more than `wait` periods.

    `vehicles` is the fleet that it needs. `loads` and `routes` have an entry for each period.
    """

    wait: int
    cost: float
    time: float
    co2: float
    vehicles: int
    loads: tuple[float, ...]
    routes: tuple[int, ...]


class Alternative(NamedTuple):
    """The best plan that was found for a case. Its figures are None if none was feasible.

    `gap` is the per cent by which it is worse than "as planned". `depots` open in some period.
    """

    case: str
    cost: float | None
    time: float | None
    co2: float | None
    gap: float | None
    depots: tuple[str, ...]

    @property
    def depot(self) -> str:
        """The depot whose decision goes the other way."""
        return self.case.partition(" ")[2]

    def rank(self) -> float:
        return math.inf if self.gap is None else self.gap


class DepotTest(NamedTuple):
    """The alternatives to the plan with this number, at these prices.

    A test that `is_quick` is `solve`'s own. If it routed only so many `sampled` periods, its
    figures are the plan's, changed in proportion to those of the sample.
    """

    plan: int
    carbon_price: float | None
    hour_price: float | None
    cases: Sequence[Alternative]
    is_quick: bool = False
    sampled: int = 0
