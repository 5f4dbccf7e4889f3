"""A cheap estimate of what routing from a set of depots is worth.

Each group of customers is charged its share of trips out and back, and groups are assigned to
depots within their capacities. That leaves out most travel between customers, which depends little
on the depots.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.charges import carrier_charges, group_charges
from lrp_deap.search.depots.groups import Groups, binding_reaches
from lrp_deap.search.depots.sets import allowed, neighbours
from lrp_deap.search.depots.transport import transport_values
from lrp_deap.search.period.weighted import WeightedPeriod

STEPS_PER_MOVE = 2500  # of these kernels, that take as long as one move of the routing kernel
CALL_MOVES = 20  # likewise for the Python around one call
# What is added where a depot cannot serve a group, as a multiple of all other charges and a depot.
OUT_OF_REACH = 10.0


class Estimate:
    """For one period under one weighting. `charges` has a row for each depot.

    Its last columns stand for customers whom only some depots can serve: they have no demand, and
    are forbidden to the others. `carrier_charges` has what the carrier asks for each column.
    """

    def __init__(
        self, weighted: WeightedPeriod, groups: Groups, charges: np.ndarray | None = None
    ) -> None:
        self.weighted, self.period, self.groups = weighted, weighted.period, groups
        self.group_charges = group_charges(weighted, groups) if charges is None else charges
        unserved = self.group_charges.max(axis=0).sum() + weighted.dearest_depot
        self.charges = np.hstack([self.group_charges, np.zeros(groups.reaches.T.shape)])
        prices = carrier_charges(weighted, groups)
        forbidden = np.hstack([(groups.out_of_reach == 1) & np.isinf(prices), ~groups.reaches.T])
        self.charges[forbidden] += OUT_OF_REACH * (unserved or 1.0)
        self.demands = np.append(groups.demand, np.zeros(len(groups.reaches)))
        self.carrier_charges = np.append(prices, np.full(len(groups.reaches), np.inf))
        self._all_charges, self._capacities = self.charges, self.period.depot_capacities
        if len(groups.carrier):  # it is one more depot, which is always open and has no limit
            own = np.nan_to_num(self.carrier_charges, posinf=2 * OUT_OF_REACH * (unserved or 1.0))
            own *= self.period.least_size > 0 or np.isfinite(self.carrier_charges)
            self._all_charges = np.vstack([self.charges, own])
            self._capacities = np.append(self._capacities, np.inf)

    def __call__(
        self, sets: np.ndarray, budget: Budget, cutoffs: np.ndarray | float = np.inf
    ) -> np.ndarray:
        """The estimate for each row of depot flags, without the depots' own costs.

        It is infinite for a set that is not allowed, and may be for one above its cutoff.
        """
        period, rows = self.period, allowed(self.period, sets)
        values = np.where(rows, 0.0, np.inf)
        if period.size:
            sets, cutoffs = sets[rows], np.broadcast_to(cutoffs, len(rows))[rows]
            carrier = np.ones((len(sets), len(self._capacities) - period.depots), bool)
            shipping, steps = transport_values(
                self._all_charges,
                self.demands,
                self._capacities,
                np.hstack([sets, carrier]),
                cutoffs,
            )
            values[rows] = shipping
            budget.spend(CALL_MOVES + steps // STEPS_PER_MOVE)
        return values

    def neighbours(self, flags: np.ndarray, most: int, rng: np.random.Generator) -> np.ndarray:
        return neighbours(self.period, flags, self.groups.nearness, most, rng)


def mean_estimate(
    estimates: Sequence[Estimate],
    times: np.ndarray | None = None,
    reaches: np.ndarray | None = None,
) -> Estimate:
    """Give the mean of several periods, which may count so many `times` each.

    A set of depots must do for the busiest of them, and have one of each of any `reaches`.
    """
    busiest = max(estimates, key=lambda estimate: (estimate.period.demand, estimate.period.size))
    if len(estimates) == 1:
        return busiest
    mean = partial(np.average, axis=0, weights=times)
    reaches = np.vstack([own.groups.reaches for own in estimates]) if reaches is None else reaches
    bills = np.array([own.period.repeats * own.groups.carrier for own in estimates])
    groups = busiest.groups._replace(
        demand=mean([estimate.groups.demand for estimate in estimates]),
        carrier=mean(bills) / busiest.period.repeats if bills.size else bills[0],
        out_of_reach=np.max([estimate.groups.out_of_reach for estimate in estimates], axis=0),
        reaches=binding_reaches(reaches),
    )
    return Estimate(busiest.weighted, groups, mean([own.group_charges for own in estimates]))
