"""The transport problem: the least charge for serving all groups from depots with capacities.

Each group starts at its cheapest depot. An overloaded depot then sheds load along the cheapest
chain of depots that ends at one with room, which raises the tolls of the full ones (successive
shortest paths).
"""

from typing import NamedTuple

import numpy as np

from lrp_deap.kernels.compiling import inner_kernel, lean_kernel

_OPEN_DEPOT = np.dtype(
    [(name, "f8") for name in ("room", "toll", "apart")]
    + [(name, "i8") for name in ("depot", "giver", "group", "settled")]
)


class _Work(NamedTuple):
    opened: np.ndarray  # with the depot and group from which the cheapest chain reaches each
    rates: np.ndarray  # by group and open depot: the charge for a unit of demand
    flows: np.ndarray  # by open depot and group


def transport_values(
    charges: np.ndarray,
    demands: np.ndarray,
    capacities: np.ndarray,
    sets: np.ndarray,
    cutoffs: np.ndarray,
) -> tuple[np.ndarray, int]:
    """The least charge for each row of depot flags, and about how many steps that took.

    It is infinite if the depots cannot ship the demand, or once it is above the row's cutoff.
    """
    most, groups = int(sets.sum(axis=1).max(initial=0)), len(demands)
    work = _Work(np.empty(most, _OPEN_DEPOT), np.empty((groups, most)), np.empty((most, groups)))
    values = np.array(cutoffs, dtype=float)
    return values, _solve_each(charges, demands, capacities, sets, work, values)


@lean_kernel
def _solve_each(
    charges: np.ndarray,
    demands: np.ndarray,
    capacities: np.ndarray,
    sets: np.ndarray,
    work: _Work,
    values: np.ndarray,
) -> int:
    """`values` holds the cutoffs at first."""
    opened, steps = work.opened, 0
    rounding = 1e-12 * demands.sum()
    for row in range(len(sets)):
        count = 0
        for depot in range(len(capacities)):
            if sets[row, depot]:
                opened[count].depot, opened[count].room = depot, capacities[depot]
                opened[count].toll = 0.0
                count += 1
        value = _assign_to_cheapest(charges, demands, work, count) if count else np.inf
        steps += (2 * count + 4) * len(demands)
        for source in range(count):
            while opened[source].room < -rounding and value <= values[row]:
                target, visited = _cheapest_chain(work, count, source, rounding)
                steps += visited * (2 * len(demands) + count)
                if not visited:
                    value = np.inf
                    break
                value += _shift(work, source, target) * opened[source].toll
        values[row] = value if value <= values[row] else np.inf
    return steps


@inner_kernel
def _assign_to_cheapest(charges: np.ndarray, demands: np.ndarray, work: _Work, count: int) -> float:
    value = 0.0
    for group in range(len(demands)):
        best, least = 0, np.inf
        per_unit = 1 / demands[group] if demands[group] > 0 else 0.0
        for index in range(count):
            charge = charges[work.opened[index].depot, group]
            work.rates[group, index], work.flows[index, group] = charge * per_unit, 0.0
            if charge < least:
                best, least = index, charge
        work.flows[best, group] = demands[group]
        work.opened[best].room -= demands[group]
        value += least
    return value


@inner_kernel
def _cheapest_chain(work: _Work, count: int, source: int, rounding: float) -> tuple[int, int]:
    """Dijkstra's algorithm to a depot with room: that depot, and the number passed (0: none)."""
    opened, rates = work.opened, work.rates
    for index in range(count):
        opened[index].apart, opened[index].settled = np.inf, 0
    here, visited, opened[source].apart = source, 0, 0.0
    while opened[here].room <= rounding:
        opened[here].settled = 1
        visited += 1
        for group in range(len(rates)):
            if work.flows[here, group] > 0:
                start = opened[here].apart - rates[group, here] - opened[here].toll
                for index in range(count):
                    taker = opened[index]
                    apart = start + rates[group, index] + taker.toll
                    if apart < taker.apart and not taker.settled:
                        taker.apart, taker.giver, taker.group = apart, here, group
        least = np.inf
        for index in range(count):
            if opened[index].apart < least and not opened[index].settled:
                here, least = index, opened[index].apart
        if least == np.inf:
            return source, 0
    for index in range(count):
        if opened[index].settled:
            opened[index].toll += opened[here].apart - opened[index].apart
    return here, visited


@inner_kernel
def _shift(work: _Work, source: int, target: int) -> float:
    """Move as much as the chain allows, and return the amount."""
    opened, flows = work.opened, work.flows
    amount, here = min(-opened[source].room, opened[target].room), target
    while here != source:
        giver, group = opened[here].giver, opened[here].group
        # A depot that hands on the very group that it receives limits nothing.
        if giver == source or opened[giver].group != group:
            amount = min(amount, flows[giver, group])
        here = giver
    here = target
    while here != source:
        flows[here, opened[here].group] += amount
        flows[opened[here].giver, opened[here].group] -= amount
        here = opened[here].giver
    opened[source].room += amount
    opened[target].room -= amount
    return amount
