"""Delivery days: the orders whose periods a plan chooses, and what it may choose."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import chain
from typing import Any, NamedTuple

from lrp_deap.model.orders import by_order
from lrp_deap.model.parts import Customer

Option = tuple[int, ...]  # the periods of an order's visits, by their indices


class MovableOrder(NamedTuple):
    """An order that may wait, or a recurring customer. A plan takes one of its `options`.

    The first is that of the scenario's `customers`. For an order that may wait, each further one is
    a period later. `parts` are those of one visit.
    """

    parts: Sequence[Customer]
    options: tuple[Option, ...]

    @property
    def waits(self) -> bool:
        return not self.parts[0].patterns

    @property
    def periods(self) -> list[int]:
        """All in which it may be visited."""
        return sorted(set(chain.from_iterable(self.options)))


class Days:
    """The `movable` orders among some visits. `may_wait` holds for those that do not say."""

    def __init__(
        self,
        visits: Sequence[Customer],
        periods: Sequence[str],
        runs: Sequence[range],
        may_wait: int,
    ) -> None:
        """Orders wait only within one of the `runs` of periods."""
        self._periods, self._index = periods, {label: k for k, label in enumerate(periods)}
        waiting = may_wait or any(row.may_wait for row in visits)
        self.movable = [
            *(self._waiting(visits, runs, may_wait) if waiting else ()),
            *self._recurring([row for row in visits if row.patterns]),
        ]

    def _waiting(
        self, visits: Sequence[Customer], runs: Sequence[range], may_wait: int
    ) -> Iterator[MovableOrder]:
        ends = [run.stop for run in runs for _ in run]
        orders = by_order([row for row in visits if not row.patterns]).values()
        next_order, found = dict[str, int](), []
        for parts in sorted(orders, key=lambda own: self._index[own[0].period])[::-1]:
            own, name = self._index[parts[0].period], parts[0].road_id
            most = min(wait_of(part, may_wait) for part in parts)
            end, next_order[name] = (
                min(own + most + 1, ends[own], next_order.get(name, ends[own])),
                own,
            )
            found += [MovableOrder(parts, _one_of(own, end))] if end > own + 1 else []
        return reversed(found)

    def _recurring(self, visits: Sequence[Customer]) -> Iterator[MovableOrder]:
        customers = defaultdict(list)
        for row in visits:
            customers[row.road_id, row.patterns].append(row)
        for (_, patterns), rows in customers.items():
            placed = sorted({self._index[row.period] for row in rows})
            others = (tuple(map(self._index.__getitem__, own)) for own in patterns)
            if len(options := tuple(dict.fromkeys([tuple(placed), *others]))) > 1:
                yield MovableOrder([row for row in rows if row.period == rows[0].period], options)

    @cached_property
    def numbers(self) -> dict[str, dict[str, int]]:
        """By period and id, the index of each movable order that may be visited then."""
        numbers: dict[str, dict[str, int]] = {label: {} for label in self._periods}
        for number, order in enumerate(self.movable):
            for index in order.periods:
                for part in order.parts:
                    numbers[self._periods[index]][part.id] = number
        return numbers

    @cached_property
    def longest_wait(self) -> int:
        return max((len(order.options) - 1 for order in self.movable if order.waits), default=0)

    def visits(self) -> Iterator[tuple[str, Customer]]:
        """Give each visit that a movable order may get, with its period."""
        for order in self.movable:
            for label in map(self._periods.__getitem__, order.periods):
                for part in order.parts:
                    yield label, part if order.waits else altered(part, period=label)


@cache
def _one_of(first: int, end: int) -> tuple[Option, ...]:
    return tuple((index,) for index in range(first, end))


def wait_of(order: Customer, may_wait: int) -> int:
    """Give the periods that an order may wait, under the scenario's setting."""
    return 0 if order.patterns else may_wait if order.may_wait is None else order.may_wait


def altered(order: Customer, **changes: Any) -> Customer:
    """Do what `replace` does, ten times as fast, for changes that need no checking."""
    vars(copy := object.__new__(type(order))).update(vars(order), **changes)
    return copy
