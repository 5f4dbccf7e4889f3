"""Our fitness, and reading any of DEAP's as values to minimise."""

import copy
from collections.abc import Sequence
from itertools import chain
from operator import le, lt, mul, neg
from typing import Any, NamedTuple

import numpy as np
from deap import base

from lrp_deap.model.errors import InputError

_ALL = slice(None)


class Fitness(base.Fitness):
    """Any number of values, all minimised. A subclass may set `weights`, as in DEAP."""

    _values: tuple[float, ...] = ()
    _width = 3  # how many values it will have

    def __init__(self, values: Sequence[float] = ()) -> None:
        self._values = tuple(values)

    @property
    def values(self) -> tuple[float, ...]:
        return self._values

    @values.setter
    def values(self, values: Sequence[float]) -> None:
        self._values = tuple(values)

    @values.deleter
    def values(self) -> None:
        self._values = ()

    @property
    def valid(self) -> bool:
        return bool(self._values)

    @property
    def weights(self) -> tuple[float, ...]:
        return (-1.0,) * (len(self._values) or self._width)

    @property
    def wvalues(self) -> tuple[float, ...]:
        if type(self) is Fitness:
            return tuple(map(neg, self._values))
        return tuple(map(mul, self._values, self.weights))

    def dominates(self, other: Any, obj: slice = _ALL) -> bool:
        """As in DEAP, whose own selections spend most of their time here."""
        if obj is not _ALL or not (type(self) is type(other) is Fitness):
            return bool(super().dominates(other, obj))
        own, others = self._values, other._values
        return all(map(le, own, others)) and any(map(lt, own, others))

    def __deepcopy__(self, memo: Any) -> "Fitness":
        twin = object.__new__(type(self))
        twin.__dict__.update(copy.deepcopy(vars(self), memo))
        return twin


class StandIn(NamedTuple):
    """What DEAP's selections need of an individual, for a row of values."""

    row: int
    fitness: Fitness


def stand_ins(values: np.ndarray) -> list[StandIn]:
    return [StandIn(row, Fitness(own)) for row, own in enumerate(values.tolist())]


def signs(fitness: base.Fitness) -> np.ndarray:
    """For each value: 1 if it is minimised, and -1 if it is maximised."""
    return np.where(np.array(fitness.weights) > 0, -1.0, 1.0)


def fitness_matrix(individuals: Sequence[Any]) -> np.ndarray:
    """A row for each, in which less is better."""
    fitnesses = [individual.fitness for individual in individuals]
    if set(map(type, fitnesses)) == {Fitness}:
        values = [fitness._values for fitness in fitnesses]
    else:
        values = list(map(_minimised, fitnesses))
    widths = set(map(len, values))
    if len(widths) > 1 or 0 in widths:
        raise InputError("Every individual needs a fitness, with as many values, to be selected.")
    return np.fromiter(chain.from_iterable(values), np.float64).reshape(-1, *widths)


def _minimised(fitness: base.Fitness) -> tuple[float, ...]:
    if isinstance(fitness, base.ConstrainedFitness):
        raise InputError(
            "These selections cannot see a ConstrainedFitness's violations. Register a "
            'function as "violation", or decorate evaluate with tools.DeltaPenalty instead.'
        )
    return tuple(-v if w > 0 else v for v, w in zip(fitness.values, fitness.weights, strict=False))
