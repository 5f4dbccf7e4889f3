"""The paper's crossover and mutation. Each changes one period, and draws from `random`."""

from random import getrandbits

import numpy as np

from lrp_deap.genetics.individual import CUSTOMERS, DEPOTS, END, KEPT_OPEN, VEHICLES, Individual
from lrp_deap.genetics.validity import WRONG_LENGTH, invalid, period_fault
from lrp_deap.kernels.compiling import inner_kernel, kernel, lean_kernel
from lrp_deap.kernels.draws import below


def mate(one: Individual, other: Individual) -> tuple[Individual, Individual]:
    """Cross a random period's vehicles, depots and customers, each between two cuts, in place.

    The two orders get an order crossover, and the depots swap their stretches. `stop_limits` and
    `kept_open` are not the paper's, and neither this nor `mutate` changes them.

    Parameters
    ----------
    one, other
        The two parents, which become the children.
    """
    if fault := _cross(one.genes, other.genes, one.layout, getrandbits(63)):
        raise invalid(fault)
    return one, other


def mutate(individual: Individual) -> tuple[Individual]:
    """Reverse a stretch of each of a random period's three vectors, in place.

    Reversal cannot bring back a depot that the population has lost, so one vehicle's depot is
    also drawn afresh. That step is not the paper's.

    Parameters
    ----------
    individual
        The individual to change.
    """
    if fault := _mutate(individual.genes, individual.layout, getrandbits(63)):
        raise invalid(fault)
    return (individual,)


@inner_kernel
def _stretch(rng: np.ndarray, length: int) -> tuple[int, int]:
    """Draw the start and the end of a stretch of one or more genes, if there are any."""
    one, other = below(rng, length), below(rng, length)
    return min(one, other), min(length, max(one, other) + 1)


@kernel
def _cross(one: np.ndarray, other: np.ndarray, layout: np.ndarray, seed: int) -> int:
    """Do what `mate` says to two arrays of genes. Return a `validity` fault, or 0."""
    if len(one) != layout[-1, -1] or len(other) != len(one):
        return WRONG_LENGTH
    rng = np.full(1, seed, np.uint64)
    starts = layout[below(rng, len(layout))]
    seen = np.zeros((2, len(one)), np.bool_)
    fault = max(period_fault(one, starts, seen[0]), period_fault(other, starts, seen[1]))
    if fault:
        return fault
    for vector in (VEHICLES, DEPOTS, CUSTOMERS):
        # Each vector ends where the next one starts.
        ours, theirs = (
            one[starts[vector] : starts[vector + 1]],
            other[starts[vector] : starts[vector + 1]],
        )
        start, stop = _stretch(rng, len(ours))
        if vector == DEPOTS:
            for index in range(start, stop):
                ours[index], theirs[index] = theirs[index], ours[index]
        else:
            cross_orders(ours, theirs, start, stop)
    return 0


@kernel
def cross_orders(one: np.ndarray, other: np.ndarray, start: int, stop: int) -> None:
    """Each keeps its head less the other's stretch, then takes that stretch, then its own rest."""
    scratch = np.zeros((3, len(one)), one.dtype)
    for side in range(2):
        own, donor = (one, other) if side == 0 else (other, one)
        child, given, filled = scratch[side], scratch[2], 0
        for index in range(start, stop):
            given[donor[index]] = side + 1  # each side has its own mark, so none is cleared
        for index in range(len(own) + 1):
            if index == start:
                for source in range(start, stop):
                    child[filled] = donor[source]
                    filled += 1
            if index < len(own) and given[own[index]] != side + 1:
                child[filled] = own[index]
                filled += 1
    for index in range(len(one)):
        one[index], other[index] = scratch[0, index], scratch[1, index]


@kernel
def _mutate(genes: np.ndarray, layout: np.ndarray, seed: int) -> int:
    """Do what `mutate` says to an array of genes. Return a `validity` fault, or 0."""
    if len(genes) != layout[-1, -1]:
        return WRONG_LENGTH
    rng = np.full(1, seed, np.uint64)
    starts = layout[below(rng, len(layout))]
    for vector in (VEHICLES, DEPOTS, CUSTOMERS):
        start, stop = _stretch(rng, starts[vector + 1] - starts[vector])
        reverse(genes, starts[vector] + start, starts[vector] + stop)
    vehicle = below(rng, starts[DEPOTS] - starts[VEHICLES])
    genes[starts[DEPOTS] + vehicle] = below(rng, starts[END] - starts[KEPT_OPEN] + 1)
    return 0


@lean_kernel
def reverse(genes: np.ndarray, start: int, stop: int) -> None:
    for offset in range((stop - start) // 2):
        left, right = start + offset, stop - 1 - offset
        genes[left], genes[right] = genes[right], genes[left]
