"""The individual. It is an ordinary class, so nothing in DEAP is global."""

import copy
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from lrp_deap.genetics.fitness import Fitness  # pickles name it as part of this module

# A plan that cannot be repaired gets this times (1 + how far it is off) in every objective.
INFEASIBLE = 1e60

# A row of a layout says where a period's vectors start in the genes, and where they end. With the
# working day's rules, `reloads` start at that `END`, and the row has one more number.
VEHICLES, DEPOTS, CUSTOMERS, STOP_LIMITS, KEPT_OPEN, END = range(6)


class PeriodGenes(NamedTuple):
    """One period's vectors. They are views: change them in place."""

    vehicles: np.ndarray  # an order of 0 … K - 1
    depots: np.ndarray  # for each vehicle: its depot from 1, or 0 for idle
    customers: np.ndarray  # an order of 0 … n - 1
    stop_limits: np.ndarray  # for each vehicle: its most stops, or 0 for no limit
    kept_open: np.ndarray  # for each depot: 1 if it stays open even without a route


class DayGenes(NamedTuple):
    """The same under the rules of the working day, with one more vector."""

    vehicles: np.ndarray
    depots: np.ndarray
    customers: np.ndarray
    stop_limits: np.ndarray
    kept_open: np.ndarray
    reloads: np.ndarray  # for each customer's number: 1 if its vehicle reloads before it


Genes = PeriodGenes | DayGenes


class Individual:
    """A sequence of `PeriodGenes`, which all lie in the one array `genes`.

    `recipe` is what `mutate_routes` last worked by. It is no part of the plan.
    """

    recipe: tuple[Any, ...] | None = None

    def __init__(self, genes: np.ndarray, layout: np.ndarray) -> None:
        self.genes = genes
        self.layout = layout
        if "fitness" not in vars(self):  # DEAP's creator sets its own first
            self.fitness = Fitness()

    def __len__(self) -> int:
        return len(self.layout)

    def __getitem__(self, period: int) -> Genes:
        if isinstance(period, slice):
            raise TypeError("An individual cannot be sliced; a period's vectors can.")
        a, b, c, d, e, end, *more = self.layout[period].tolist()
        genes = self.genes
        vectors = genes[a:b], genes[b:c], genes[c:d], genes[d:e], genes[e:end]
        return DayGenes(*vectors, genes[end : more[0]]) if more else PeriodGenes(*vectors)

    def __iter__(self) -> Iterator[Genes]:
        return (self[period] for period in range(len(self)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Individual) and np.array_equal(self.genes, other.genes)

    def __repr__(self) -> str:
        return f"Individual({len(self)} periods, fitness {self.fitness})"


def clone(individual: Individual) -> Individual:
    """Copy an individual as `copy.deepcopy` does, in a fraction of its time.

    Parameters
    ----------
    individual
        The individual to copy.
    """
    fitness = individual.fitness
    if type(individual) is not Individual or len(vars(individual)) > 3 + bool(individual.recipe):
        return copy.deepcopy(individual)
    twin = object.__new__(Individual)
    twin.genes, twin.layout = individual.genes.copy(), individual.layout
    if individual.recipe:
        twin.recipe = individual.recipe
    if type(fitness) is Fitness and len(fitness.__dict__) == 1:
        twin.fitness = Fitness(fitness._values)
    else:
        twin.fitness = copy.deepcopy(fitness)
    return twin


def gene_matrix(individuals: Sequence[Individual]) -> np.ndarray:
    return np.array([individual.genes for individual in individuals])
