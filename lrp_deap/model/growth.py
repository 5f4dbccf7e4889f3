"""`order_growth`: more or fewer orders in each period, whose total demand follows."""

import zlib
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from itertools import chain, count

import numpy as np

from lrp_deap.model.orders import by_order
from lrp_deap.model.parts import Customer

Order = Sequence[Customer]  # one customer's rows in one period
CHOICE, LEAST_CHOICE = 5, 20  # orders to choose from: for each that is wanted, and at least
COPY_MARK = "+"  # a further customer at the place of "Mill" is "Mill+1"


def grown(
    rows: Sequence[Customer], labels: Sequence[str], factor: float, seed: int, ids: Container[str]
) -> list[Customer]:
    """Give the rows of one stage's periods, with so many times the orders.

    A copy of a customer gets none of the `ids`.
    """
    by_period: dict[str, list[Order]] = {label: [] for label in labels}
    for (label, _), order in by_order(rows).items():
        by_period[label].append(order)
    stage, changed, seen = _Stage(list(chain(*by_period.values())), ids), list[Order](), 0
    for label, orders in by_period.items():
        # What one period loses in rounding, the next makes up.
        before, after = (round(abs(factor - 1) * own) for own in (seen, seen + len(orders)))
        seen += len(orders)
        rng = np.random.default_rng([seed, zlib.crc32(label.encode(errors="replace"))])
        sizes = _stratified_sizes(orders, after - before, rng)
        if factor < 1:
            lost = set(map(id, stage.matching(sizes, orders, rng)))
            changed += (order for order in orders if id(order) not in lost)
        else:
            changed += [*orders, *stage.further(label, orders, sizes, rng)]
    return list(chain(*changed))


def original_of(copy: str) -> str:
    return copy.rpartition(COPY_MARK)[0]


def _size(order: Order) -> float:
    return sum(row.throughput * row.order_chance for row in order)


def _stratified_sizes(
    orders: Sequence[Order], number: int, rng: np.random.Generator
) -> list[float]:
    """Draw sizes that are spread as those of the orders, and have their mean."""
    if not number:
        return []
    sizes = np.sort(list(map(_size, orders)), kind="stable")
    drawn = sizes[((np.arange(number) + rng.random()) * len(sizes) / number).astype(int)]
    return (drawn * sizes.mean() / drawn.mean() if drawn.any() else drawn).tolist()


class _Stage:
    """Draws from a stage's orders. It makes up the demand by which earlier draws fell short."""

    def __init__(self, orders: Sequence[Order], ids: Container[str]) -> None:
        self._ids, self._lacking = ids, 0.0
        self._by_customer: dict[str, list[Order]] = defaultdict(list)
        for order in orders:
            self._by_customer[order[0].road_id].append(order)

    def matching(
        self, sizes: Sequence[float], orders: Sequence[Order], rng: np.random.Generator
    ) -> Iterator[Order]:
        """Take a different order for each size, from the largest, of as nearly that size as any."""
        pool = sorted((orders[k] for k in rng.permutation(len(orders))), key=_size)
        for left, size in reversed(list(enumerate(sorted(sizes), 1))):
            place = bisect_left(pool, wanted := size + self._lacking / left, key=_size)
            near = range(max(0, place - 1), min(len(pool), place + 1))
            order = pool.pop(min((abs(_size(pool[k]) - wanted), k) for k in near)[1])
            self._lacking += size - _size(order)
            yield order

    def further(
        self, label: str, orders: Sequence[Order], sizes: list[float], rng: np.random.Generator
    ) -> Iterator[Order]:
        """Add orders of customers who have none in the period, and then copies of any."""
        present, sizes = {order[0].road_id for order in orders}, rng.permutation(sizes).tolist()
        names, copy = [name for name in self._by_customer if name not in present], 0
        while sizes:
            own, sizes = sizes[: len(names)], sizes[len(names) :]
            for order in self.matching(own, self._drawn(names, len(own), rng), rng):
                yield self._moved(order, label, copy)
            names, copy = list(self._by_customer), copy + 1

    def _drawn(self, names: Sequence[str], wanted: int, rng: np.random.Generator) -> list[Order]:
        """Draw an order each of some of these customers. One who orders often is the likelier."""
        if not wanted:
            return []
        orders = [self._by_customer[name] for name in names]
        counts = np.array(list(map(len, orders)))
        number = min(len(names), max(LEAST_CHOICE, CHOICE * wanted))
        chosen = rng.choice(len(names), number, replace=False, p=counts / counts.sum())
        return [
            orders[k][turn] for k, turn in zip(chosen, rng.integers(counts[chosen]), strict=True)
        ]

    def _moved(self, order: Order, label: str, copy: int) -> Order:
        """It keeps today's depot, but has no part in today's routes."""
        name = order[0].road_id
        if copy:
            names = (f"{name}{COPY_MARK}{'0' * zeros}{copy}" for zeros in count())
            name = next(own for own in names if own not in self._ids)
        return [
            replace(
                row, id=name + row.id.removeprefix(row.road_id), part_of=row.part_of and name,
                period=label, today_route=None, today_vehicle=None, today_stop=None,
            )
            for row in order
        ]  # fmt: skip
