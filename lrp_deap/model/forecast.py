"""Uncertain demand, and the samples that stand for it.

A period whose demand is uncertain becomes several drawn periods in one stage. So a plan has the
same depots and fleet in all of them, and routes of its own in each.
"""

import unicodedata
import zlib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_PERIODS
from lrp_deap.model.orders import scaled_order
from lrp_deap.model.parts import Customer

LEAST_CENTRED = 5  # so many draws or more are scaled to have exactly their mean


class Drawn(NamedTuple):
    """The scenario's attributes of these names, once its samples are drawn."""

    customers: tuple[Customer, ...]
    periods: tuple[str, ...]
    repeats: dict[str, float]
    stages: dict[str, str]


@dataclass(frozen=True)
class Forecast:
    """What a scenario stated before its samples were drawn."""

    customers: tuple[Customer, ...]
    periods: tuple[str, ...]
    repeats: Mapping[str, float] = field(hash=False)
    stages: Mapping[str, str] = field(hash=False)
    demand_cv: Mapping[str, float] = field(hash=False)
    samples: int
    sample_seed: int

    @cached_property
    def labels(self) -> dict[str, list[str]]:
        """The labels of each uncertain period's samples."""
        uncertain = {order.period for order in self.customers if order.is_uncertain}
        own = [p for p in self.periods if p in uncertain or self.demand_cv.get(p)]
        if (count := len(self.periods) + len(own) * (self.samples - 1)) > MAX_PERIODS:
            most = 1 + (MAX_PERIODS - len(self.periods)) // max(len(own), 1)
            raise InputError(
                f"samples: {self.samples:,} for each of {len(own)} uncertain periods make "
                f"{count:,} periods, more than the limit of {MAX_PERIODS}. Give at most {most}, or "
                "let fewer periods stand for the others through repeats."
            )
        return {label: [f"{label}#{k + 1}" for k in range(self.samples)] for label in own}

    def draw(self) -> Drawn:
        rows: dict[str, list[Customer]] = {label: [] for label in self.periods}
        for order in self.customers:
            rows.setdefault(order.period, []).append(order)
        customers: list[Customer] = []
        repeats, stages = dict(self.repeats), dict(self.stages)
        for label, orders in rows.items():
            if not (labels := self.labels.get(label)):
                customers += orders
                continue
            customers += self._orders(label, orders)
            repeats |= dict.fromkeys(labels, repeats.pop(label, 1.0) / self.samples)
            unused = label + "#" * (label in self.stages.values())
            stages |= dict.fromkeys(labels, stages.pop(label, unused))
        periods = (own for label in self.periods for own in self.labels.get(label, [label]))
        return Drawn(tuple(customers), tuple(periods), repeats, stages)

    def _orders(self, period: str, orders: Sequence[Customer]) -> list[Customer]:
        """Each order has draws of its own, which do not change if others are added."""
        shared = _gamma(self._generator(period), self.samples, self.demand_cv.get(period, 0))
        by_sample: list[list[Customer]] = [[] for _ in shared]
        seen: Counter[str] = Counter()
        for order in orders:
            seen[order.id] += 1
            rng = self._generator(period, order.id, str(seen[order.id]))
            (placed,) = np.nonzero(_strata(rng, self.samples) < order.order_chance)
            spread = order.demand_sd and order.demand_sd / (order.demand or order.pickup)
            for k, factor in zip(placed, _gamma(rng, len(placed), spread), strict=True):
                certain = {"order_chance": 1.0, "demand_sd": 0.0, "period": self.labels[period][k]}
                by_sample[k].append(scaled_order(order, factor * shared[k], **certain))
        return [order for own in by_sample for order in own]

    def _generator(self, *names: str) -> np.random.Generator:
        composed = (unicodedata.normalize("NFC", name) for name in names)
        keys = (zlib.crc32(name.encode(errors="replace")) for name in composed)
        return np.random.default_rng([self.sample_seed, *keys])

    def with_draws(self, samples: int, sample_seed: int) -> "Forecast":
        return replace(self, samples=samples, sample_seed=sample_seed)


def _strata(rng: np.random.Generator, count: int) -> np.ndarray:
    """Draw one number from each of so many equal parts of 0 to 1, in random order."""
    return (rng.permutation(count) + rng.random(count)) / count


def _gamma(rng: np.random.Generator, count: int, spread: float) -> np.ndarray:
    """Draw factors with a mean of 1 and this standard deviation."""
    if spread < 1e-6:
        return np.ones(count)
    from scipy.special import gammaincinv  # late, as most scenarios need not wait for scipy

    factors = gammaincinv(spread**-2, _strata(rng, count)) * spread**2
    return factors / factors.mean() if count >= LEAST_CENTRED and factors.any() else factors
