"""The customers that keep one depot throughout a stage: how territories link the periods.

*Territories* are an array with the depot of each such customer, stage after stage. One that goes
only by carrier may have `UNTIED` in its place.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from lrp_deap.costs.pricing import route_value
from lrp_deap.costs.segments import new_segment
from lrp_deap.kernels.compiling import uncompiled
from lrp_deap.search.period.period import UNTIED, Period
from lrp_deap.search.period.weighted import WeightedPeriod


class Ties:
    """`reached` says for each tied period which depots can serve each of its customers."""

    def __init__(
        self, periods: Sequence[Period], stages: Sequence[range], reached: Sequence[np.ndarray]
    ) -> None:
        self.periods = {index: period for index, period in enumerate(periods) if period.is_tied}
        ends = np.maximum.accumulate(
            [1 + max(periods[k].ties.max(initial=UNTIED) for k in stage) for stage in stages]
        )
        self.count = int(ends[-1])
        self.spans = list(map(slice, [0, *ends], ends))  # of each stage's customers
        self.stage_of = np.repeat(np.arange(len(stages)), np.diff(ends, prepend=0))
        # By customer: a site of its own, its mean order, and the depots that can serve all orders.
        self._sites = np.zeros((self.count, 2), np.int64)
        self.permitted = np.ones((self.count, periods[0].depots), bool)
        visits, self._orders = np.zeros((2, self.count))
        for index, period in self.periods.items():
            rows = np.flatnonzero(period.ties != UNTIED)
            own, driven = period.ties[rows], rows[~period.optional[rows]]
            self._sites[own, 0], self._sites[own, 1] = index, period.customers[rows]
            np.add.at(visits, own, 1)
            np.add.at(self._orders, own, period.network.sites["demand"][period.customers[rows]])
            np.logical_and.at(self.permitted, period.ties[driven], reached[index][driven])
        self._orders /= visits

    def of(self, homes: Mapping[int, np.ndarray]) -> np.ndarray:
        """Give the territories of a plan, from the `Period.homes` of its periods."""
        territories = np.full(self.count, UNTIED, np.int16)
        for index in self.periods.keys() & homes.keys():
            driven = homes[index] != UNTIED
            territories[self.periods[index].ties[driven]] = homes[index][driven]
        return territories

    def of_tours(self, giant_tours: Mapping[int, np.ndarray]) -> np.ndarray:
        tied = self.periods.keys() & giant_tours.keys()
        return self.of({index: self.periods[index].homes(giant_tours[index]) for index in tied})

    @cached_property
    def _ways(self) -> np.ndarray:
        """The km and the travel from each depot to each customer and back."""
        ways = np.empty((2, *self.permitted.shape))
        for index in np.unique(self._sites[:, 0]).tolist():
            own, period = self._sites[:, 0] == index, self.periods[index]
            network, cells = (
                period.network,
                np.s_[period.locations[self._sites[own, 1]], : period.depots],
            )
            ways[0, own] = network.km[cells] + network.km_in[cells]
            ways[1, own] = network.travel[cells] + network.travel_in[cells]
        return ways

    def charges(self, weighted: WeightedPeriod) -> np.ndarray:
        """Estimate what a visit from each depot is worth, at the rates of any one busy period.

        A depot that cannot serve all of a customer's orders is dearer than any that can.
        """
        period, orders, (km, travel) = weighted.period, self._orders[:, None], self._ways
        hours = period.fleet["pace"][period.typical_type] * travel
        share = np.maximum(orders / period.typical_capacity, 1 / period.most_stops)
        trip = uncompiled(new_segment)(
            km=share * km, duration=share * hours, latency=hours / 2, load_km=orders * km / 2
        )
        charges = uncompiled(route_value)(weighted.rates[period.typical_type], trip, 0)
        charges += weighted.per_unit * orders
        return charges + ~self.permitted * (1 + 2 * charges.max())

    def nearest(self, charges: np.ndarray, depots: np.ndarray) -> np.ndarray:
        """Give each customer the cheapest of the `depots` that are open in its stage."""
        return np.where(depots[self.stage_of], charges, np.inf).argmin(axis=1).astype(np.int16)

    def adapted(
        self, territories: np.ndarray, charges: np.ndarray, depots: np.ndarray
    ) -> np.ndarray:
        """Fit territories to other depots. A new depot gets the customers that it is nearest to."""
        nearest, rows = self.nearest(charges, depots), np.arange(self.count)
        in_use = np.zeros((len(depots), depots.shape[1] + 1), bool)  # the last is for `UNTIED`
        in_use[self.stage_of, territories] = True
        is_kept = depots[self.stage_of, territories] & self.permitted[rows, territories]
        is_kept &= (territories != UNTIED) & in_use[self.stage_of, nearest]
        return np.where(is_kept, territories, nearest)

    def moved(
        self,
        territories: np.ndarray,
        charges: np.ndarray,
        depots: np.ndarray,
        rng: np.random.Generator,
    ) -> np.ndarray:
        """Give a few customers that lie alike another depot, likelier one that is hardly dearer."""
        rows, territories = np.arange(self.count), territories.copy()
        dearer = (charges + 1e-9) / (charges[rows, territories, None] + 1e-9)
        dearer[~(depots[self.stage_of] & self.permitted)] = dearer[rows, territories] = np.inf
        odds = np.maximum(dearer, 1) ** 2 * (1 - rng.random(dearer.shape))
        first, depot = np.unravel_index(odds.argmin(), odds.shape)
        if np.isfinite(odds[first, depot]):
            fellows = (territories == territories[first]) & (self.stage_of == self.stage_of[first])
            own = np.flatnonzero(fellows & self.permitted[:, depot])
            apart = np.abs(charges[own] - charges[first]).sum(axis=1) - (own == first)
            territories[own[np.argsort(apart, kind="stable")[: rng.geometric(0.5)]]] = depot
        return territories
