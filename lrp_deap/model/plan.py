"""A plan: for each period, the open depots and the routes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from itertools import pairwise

OBJECTIVES = ("cost", "time", "co2")


def price_weights(carbon_price: float | None, hour_price: float | None) -> tuple[float, ...]:
    """The weights on the objectives, for a price of a tonne of CO2 and of an hour's waiting."""
    return 1.0, hour_price or 0.0, (carbon_price or 0.0) / 1000


@dataclass(frozen=True)
class Route:
    """One vehicle's day: from a depot, past customers in order, and usually back.

    Parameters
    ----------
    depot
        The id of its depot.
    customers
        The ids of its customers, in order.
    vehicle
        The id of its type, where the scenario names types.
    reloads
        After how many customers it goes back to reload. (3, 7) means after the third and the
        seventh. By default it makes one trip.

    Examples
    --------
    >>> route = Route("Leeds", ["Otley", "Ilkley", "Selby"], reloads=[2])
    """

    depot: str
    customers: Sequence[str]
    vehicle: str | None = None
    reloads: Sequence[int] = ()

    def __post_init__(self) -> None:
        if type(self.customers) is not tuple:
            object.__setattr__(self, "customers", tuple(self.customers))
        if type(self.reloads) is not tuple:
            object.__setattr__(self, "reloads", tuple(self.reloads))

    @property
    def trips(self) -> list[Sequence[str]]:
        """The customers of each trip from the depot."""
        if not self.reloads:
            return [self.customers]
        cuts = pairwise((0, *self.reloads, len(self.customers)))
        return [self.customers[start:end] for start, end in cuts]


@dataclass(frozen=True)
class PeriodPlan:
    """What a plan does in one period.

    Parameters
    ----------
    period
        The period's label.
    depots
        The ids of the open depots, in any order. They need not have a route.
    routes
        The routes that are driven.
    by_carrier
        The ids of the customers whose orders go by carrier, in any order.

    Examples
    --------
    >>> monday = PeriodPlan("Monday", ["Leeds"], [Route("Leeds", ["Otley"])], by_carrier=["Whitby"])
    """

    period: str
    depots: Sequence[str] = field(compare=False)
    routes: Sequence[Route]
    by_carrier: Sequence[str] = field(default=(), compare=False)
    _open: frozenset[str] = field(init=False, repr=False)
    _carried: frozenset[str] = field(default=frozenset(), init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "depots", tuple(self.depots))
        object.__setattr__(self, "_open", frozenset(self.depots))
        object.__setattr__(self, "routes", tuple(self.routes))
        if self.by_carrier != ():
            object.__setattr__(self, "by_carrier", tuple(self.by_carrier))
            object.__setattr__(self, "_carried", frozenset(self.by_carrier))

    @property
    def visited(self) -> list[str]:
        """The ids of the customers on its routes, and then of those that go by carrier."""
        return [*(name for route in self.routes for name in route.customers), *self.by_carrier]

    @property
    def identity(self) -> tuple[object, ...]:
        """A quick key for caches that keep the part alive. Equal parts mostly share routes."""
        return self.period, self.depots, id(self.routes), id(self.by_carrier)


@dataclass(frozen=True)
class Plan:
    """The open depots and the routes of every period.

    Two plans are equal if their `periods` are. The attribute `objectives` has the cost, time and
    CO2 as a tuple.

    Parameters
    ----------
    periods
        A `PeriodPlan` for each period of the scenario.
    cost, time, co2
        The money, the hours of customers' waiting and the kg of CO2, over the whole horizon. They
        are NaN by default; `check_plan` works them out.
    fitness
        The values of your own `evaluate`, all to be minimised. It is None if there was none.

    Examples
    --------
    >>> plan = Plan([PeriodPlan("1", ["Leeds"], [Route("Leeds", ["Otley", "Ilkley"])])])
    """

    periods: Sequence[PeriodPlan]
    _: KW_ONLY
    cost: float = field(default=math.nan, compare=False)
    time: float = field(default=math.nan, compare=False)
    co2: float = field(default=math.nan, compare=False)
    fitness: tuple[float, ...] | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "periods", tuple(self.periods))

    @property
    def objectives(self) -> tuple[float, float, float]:
        """Cost, time in hours and CO2 in kg."""
        return self.cost, self.time, self.co2


def depots_by_period(plan: Plan) -> dict[str, frozenset[str]]:
    return {part.period: frozenset(part.depots) for part in plan.periods}


def depots_of(plan: Plan) -> set[str]:
    """Give the depots that are open in some period."""
    return {name for part in plan.periods for name in part.depots}


def with_depots(plan: Plan, opened: Mapping[str, Sequence[str]]) -> Plan:
    """Give the plan's routes with these depots open in each period. It is not scored."""
    return Plan([replace(part, depots=opened.get(part.period, ())) for part in plan.periods])
