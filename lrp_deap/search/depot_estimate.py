"""A cheap estimate of what routing from a set of depots is worth.

Each customer is charged its share of a trip out and back, and the depots' capacities are met by
the Lagrangian bound of the transport problem. It leaves out the travel between customers, which
depends little on the depots.
"""

import numpy as np

from lrp_deap.search import depot_sets
from lrp_deap.search.compiling import lean_kernel
from lrp_deap.search.router import Router

PRICE_ROUNDS = 30


class DepotEstimate:
    """Customers are pooled into groups, so an estimate's time does not grow with their number."""

    def __init__(self, router: Router) -> None:
        period, prices = router.period, router.prices
        network, depots, rules = period.network, period.depots, period.network.rules
        demand = network.sites["demand"][depots:]
        service = network.sites["service_hours"][depots:]
        out, back = network.km[:depots, depots:], network.km_in[:depots, depots:]
        hours_out = network.travel[:depots, depots:] * rules["hours_per_travel"]
        hours_back = network.travel_in[:depots, depots:] * rules["hours_per_travel"]
        share = np.maximum(demand / rules["capacity"], service / rules["max_hours"])
        overtime = np.maximum(0, hours_out + service + hours_back - rules["max_hours"])
        charges = (
            prices["km"] * np.maximum(share, 1 / period.size) * (out + back)
            + prices["waiting"] * hours_out
            + prices["load_km"] * demand * out
            + router.scales.penalties[1] * np.minimum(overtime, rules["max_hours"])
        )
        self._router = router
        self._charges = np.array([np.bincount(period.groups, row) for row in charges])
        self._demands = np.bincount(period.groups, demand)
        self._capacities = np.minimum(period.depot_capacities, period.demand * (1 + 1e-9))
        # About how many of the kernel's moves take as long as one estimate.
        self.moves_each = 5 if period.depot_capacities.min() < period.demand else 1

    def greedy_set(self) -> np.ndarray:
        """Open the depot that gains most, while one gains or the capacity falls short."""
        period, prices = self._router.period, self._router.depot_prices
        flags = np.zeros(period.depots, dtype=bool)
        least = self._charges.max(axis=0)
        while flags.sum() < period.most_open:
            gains = np.maximum(0, least - self._charges).sum(axis=1) - prices
            gains[flags] = -np.inf
            if gains.max() <= 0 and depot_sets.allowed(period, flags):
                break
            flags[gains.argmax()] = True
            least = np.minimum(least, self._charges[gains.argmax()])
        return depot_sets.or_roomiest(period, flags)

    def __call__(self, sets: np.ndarray) -> np.ndarray:
        """The estimate for each row of depot flags, without the depots' own costs."""
        values = np.empty(len(sets))
        scratch = np.empty((4, max(self._charges.shape)))
        _estimate(self._charges, self._demands, self._capacities, sets, scratch, values)
        return values


@lean_kernel
def _estimate(
    charges: np.ndarray,
    demands: np.ndarray,
    capacities: np.ndarray,
    sets: np.ndarray,
    scratch: np.ndarray,
    values: np.ndarray,
) -> None:
    least, chosen, tolls, loads = scratch[0], scratch[1], scratch[2], scratch[3]
    depots, groups = charges.shape
    for row in range(len(sets)):
        for depot in range(depots):
            tolls[depot] = 0.0
        best, step = 0.0, 0.0
        for _ in range(PRICE_ROUNDS):
            for group in range(groups):
                least[group] = np.inf
            bound = 0.0
            for depot in range(depots):
                loads[depot] = 0.0
                if sets[row, depot]:
                    toll = tolls[depot]
                    bound -= toll * capacities[depot]
                    for group in range(groups):
                        charge = charges[depot, group] + toll * demands[group]
                        chosen[group] = depot if charge < least[group] else chosen[group]
                        least[group] = min(charge, least[group])
            total = 0.0
            for group in range(groups):
                bound += least[group]
                loads[int(chosen[group])] += demands[group]
                total += demands[group]
            best = max(best, bound)
            norm = 0.0
            for depot in range(depots):
                if sets[row, depot] and (loads[depot] > capacities[depot] or tolls[depot] > 0):
                    norm += (loads[depot] - capacities[depot]) ** 2
            if norm == 0:
                break
            step = 0.88 * step if step else 0.6 * bound / total
            for depot in range(depots):
                over = (loads[depot] - capacities[depot]) / norm**0.5
                tolls[depot] = max(0.0, tolls[depot] + step * over) if sets[row, depot] else 0.0
        values[row] = best
