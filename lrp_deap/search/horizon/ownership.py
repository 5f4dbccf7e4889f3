"""The vehicles that a plan has to buy: how the fleet links the periods.

A *fleet* is a number of vehicles for each type, which no period may exceed. A type that costs
nothing to own always has its whole count, and no type has fewer than the firm owns already.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np

from lrp_deap.costs.pricing import ownership_cost
from lrp_deap.costs.records import daily_capacities, type_records
from lrp_deap.kernels.compiling import uncompiled
from lrp_deap.model.scenario import Scenario
from lrp_deap.search.period.period import Period


class Ownership:
    """Prices fleets, and finds those near one."""

    def __init__(self, scenario: Scenario, periods: Sequence[Period]) -> None:
        self._types = type_records(scenario, max(period.size for period in periods))
        self.priced = self._types["ownership_cost"] > 0
        self.is_choice = bool(self.priced.any())
        self.largest = self._types["count"].copy()
        self.least = np.where(
            self.priced, np.minimum(self._types["owned"], self.largest), self.largest
        )
        self._peak_load = max(period.least_load for period in periods)
        self._needs_one = any(period.least_size for period in periods)

    def cost(self, fleets: np.ndarray) -> np.ndarray:
        return uncompiled(ownership_cost)(self._types, fleets).sum(axis=-1)

    def needed(self, vehicles: np.ndarray) -> np.ndarray:
        """Give the least fleet for these routes of each type. Periods are the last axis but one."""
        return np.maximum(vehicles.max(axis=-2, initial=0), self.least)

    def spread_over(self, share: float) -> np.ndarray:
        """Give each type's ownership cost for a period that is this share of the horizon."""
        return share * self._types["ownership_cost"]

    def may_do(self, fleet: np.ndarray) -> bool:
        """Say whether a fleet has a vehicle, and the room, for what no carrier takes."""
        has_room = fleet @ daily_capacities(self._types) >= self._peak_load
        return bool(has_room and (fleet.any() or not self._needs_one))

    def up_to(self, largest: np.ndarray, most: int) -> np.ndarray | None:
        """List all fleets up to this one, unless there are more than `most`."""
        if np.prod(largest - self.least + 1.0) > most:
            return None
        return np.array(list(product(*map(range, self.least, largest + 1))))

    def changes(self, fleet: np.ndarray, step: int) -> np.ndarray:
        """List the ways to drop, to add, and to replace `step` vehicles of a type in a fleet.

        They are replaced one for one, and by as many as carry the same.
        """
        units, capacities = np.eye(len(fleet), dtype=np.int64), self._types["capacity"]
        bought, priced = np.flatnonzero(fleet > self.least), np.flatnonzero(self.priced)
        changes = [*(-step * units[bought]), *(step * units[priced])]
        for old, new in product(bought, priced):
            small, large = sorted((old, new), key=lambda row: capacities[row])
            alike = step * capacities[large] / capacities[small]
            for count in sorted({step, int(alike), int(np.ceil(alike))}) if old != new else ():
                swap = count * units[small] - step * units[large]
                changes.append(swap if large == old else -swap)
        return np.array(changes)

    def changed(self, fleet: np.ndarray, change: np.ndarray) -> np.ndarray | None:
        """Apply a change as far as the counts allow. Give None if that is no usable new fleet."""
        other = np.clip(fleet + change, self.least, self.largest)
        return other if (other != fleet).any() and self.may_do(other) else None
