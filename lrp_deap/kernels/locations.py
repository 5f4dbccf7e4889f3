"""The locations that are the rows of a period's matrices: its own, or those of all periods."""

from collections.abc import Iterable
from functools import cached_property

from lrp_deap.model.parts import Customer
from lrp_deap.model.scenario import Scenario

# Below so many cells in all, periods keep their own matrices, which suit the processor's cache.
LEAST_SHARED_CELLS = 4_000_000
MOST_LOCATIONS = 60_000  # with the depots, a location's number fits 16 bits


class Locations:
    """The matrices have the depots first, and then the locations of `customers`."""

    def __init__(self, scenario: Scenario, customers: Iterable[Customer]) -> None:
        self._depots, self._by_key = len(scenario.depots), {_key(c): c for c in customers}
        self.size = self._depots + len(self._by_key)

    @cached_property
    def customers(self) -> list[Customer]:
        """One for each location."""
        return _near_together(list(self._by_key.values()))

    @cached_property
    def _rows(self) -> dict[tuple[object, ...], int]:
        return {_key(customer): row for row, customer in enumerate(self.customers, self._depots)}

    def row(self, customer: Customer) -> int:
        return self._rows[_key(customer)]


def locations_by_period(scenario: Scenario) -> list[Locations]:
    """Periods that share matrices get the same object."""
    numbers: dict[tuple[object, ...], int] = {}
    periods = [scenario.customers_in(period).values() for period in scenario.periods]
    keys = [
        tuple(sorted({numbers.setdefault(_key(c), len(numbers)) for c in customers}))
        for customers in periods
    ]
    distinct, depots = dict(zip(keys, periods, strict=True)), len(scenario.depots)
    apart = sum((depots + len(key)) ** 2 for key in distinct)
    if (
        apart > max(LEAST_SHARED_CELLS, (depots + len(numbers)) ** 2)
        and len(numbers) <= MOST_LOCATIONS
    ):
        return [Locations(scenario, scenario.customers)] * len(periods)
    own = {key: Locations(scenario, customers) for key, customers in distinct.items()}
    return [own[key] for key in keys]


def _key(customer: Customer) -> tuple[object, ...]:
    return customer.part_of or customer.id, customer.x, customer.y, customer.lat, customer.lon


def _near_together(customers: list[Customer]) -> list[Customer]:
    """The customers, halved again and again along their longer side.

    Neighbours on the map then lie close in the matrices, which spares the processor's cache.
    """
    if len(customers) <= 8:
        return customers
    axes = [[c.x or c.lon or 0.0 for c in customers], [c.y or c.lat or 0.0 for c in customers]]
    along = max(axes, key=lambda values: max(values) - min(values))
    ordered = [customers[k] for k in sorted(range(len(customers)), key=along.__getitem__)]
    half = len(ordered) // 2
    return _near_together(ordered[:half]) + _near_together(ordered[half:])
