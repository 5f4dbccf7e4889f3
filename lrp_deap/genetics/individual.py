"""The individual and its fitness. They are ordinary classes, so nothing in DEAP is global."""

import copy
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from deap import base

from lrp_deap.model.errors import InputError

# A plan that cannot be repaired gets this times (1 + how far it is off) in every objective.
INFEASIBLE = 1e60

# A row of a layout says where a period's vectors start in the genes, and where they end.
VEHICLES, DEPOTS, CUSTOMERS, STOP_LIMITS, KEPT_OPEN, END = range(6)


class Fitness(base.Fitness):
    """Any number of values, all minimised."""

    _values: tuple[float, ...] = ()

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
        return (-1.0,) * (len(self._values) or 3)

    @property
    def wvalues(self) -> tuple[float, ...]:
        return tuple([-value for value in self._values])

    def __deepcopy__(self, memo: Any) -> "Fitness":
        return Fitness(self._values)


class PeriodGenes(NamedTuple):
    """One period's vectors. They are views: change them in place."""

    vehicles: np.ndarray  # an order of 0 … K - 1
    depots: np.ndarray  # for each vehicle: its depot from 1, or 0 for idle
    customers: np.ndarray  # an order of 0 … n - 1
    stop_limits: np.ndarray  # for each vehicle: its most stops, or 0 for no limit
    kept_open: np.ndarray  # for each depot: 1 if it stays open even without a route


class Individual:
    """A sequence of `PeriodGenes`, which all lie in the one array `genes`."""

    def __init__(self, genes: np.ndarray, layout: np.ndarray) -> None:
        self.genes = genes
        self.layout = layout
        self.fitness = Fitness()

    def __len__(self) -> int:
        return len(self.layout)

    def __getitem__(self, period: int) -> PeriodGenes:
        if isinstance(period, slice):
            raise TypeError("An individual cannot be sliced; a period's vectors can.")
        a, b, c, d, e, end = self.layout[period].tolist()
        genes = self.genes
        return PeriodGenes(genes[a:b], genes[b:c], genes[c:d], genes[d:e], genes[e:end])

    def __iter__(self) -> Iterator[PeriodGenes]:
        return (self[period] for period in range(len(self)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Individual) and np.array_equal(self.genes, other.genes)

    def __repr__(self) -> str:
        return f"Individual({len(self)} periods, fitness {self.fitness})"


def clone(individual: Individual) -> Individual:
    """What `copy.deepcopy` gives, in a fraction of its time."""
    if len(individual.__dict__) > 3 or type(individual) is not Individual:
        return copy.deepcopy(individual)
    twin = Individual(individual.genes.copy(), individual.layout)
    twin.fitness._values = individual.fitness._values
    return twin


def fitness_matrix(individuals: Sequence[Individual]) -> np.ndarray:
    values = [individual.fitness._values for individual in individuals]
    width = len(values[0])
    flat = np.fromiter(chain.from_iterable(values), np.float64)
    if width == 0 or len(flat) != width * len(values):
        raise InputError("Every individual needs a fitness, with as many values, to be selected.")
    return flat.reshape(-1, width)


def gene_matrix(individuals: Sequence[Individual]) -> np.ndarray:
    return np.array([individual.genes for individual in individuals])
