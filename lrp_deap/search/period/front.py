"""The non-dominated solutions found for one period."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lrp_deap.kernels.pareto import nondominated, thin
from lrp_deap.search.period.period import NO_ROUTES, Period
from lrp_deap.search.period.weighted import WeightedPeriod

LEAST_PER_SET = 12  # solutions that each set of depots may keep
MOST_PENDING = 50  # runs whose giant tours wait to be filtered together


class ScoredSolutions(NamedTuple):
    """Feasible solutions: their objectives with the depots in use, and their `set_hash`."""

    points: np.ndarray
    giant_tours: Sequence[np.ndarray]


class PeriodFront:
    """Solutions compete only with those of the same `set_hash` (see `routing.arrays.Network`)."""

    def __init__(self, period: Period, capacity: int) -> None:
        self.period = period
        self.capacity = capacity
        self._points = np.empty((0, 4))
        self._giant_tours: list[np.ndarray] = []
        self._depots = np.empty((0, period.depots), dtype=bool)
        self._vehicles = np.empty((0, len(period.vehicles_used(NO_ROUTES))), np.int64)
        self._homes = np.empty((0, period.size * period.is_tied), np.int16)
        self._pending: list[ScoredSolutions] = []

    def add(self, scored: ScoredSolutions) -> None:
        self._pending.append(scored)
        if len(self._pending) >= MOST_PENDING:
            self.flush()

    def __len__(self) -> int:
        return len(self.scored.giant_tours)

    @property
    def scored(self) -> ScoredSolutions:
        self.flush()
        return ScoredSolutions(self._points, self._giant_tours)

    @property
    def points(self) -> np.ndarray:
        return self.scored.points[:, :3]

    @property
    def route_points(self) -> np.ndarray:
        """The objectives of the routes alone, without the depots that they use."""
        return self.points - self.depots @ self.period.network.running

    @property
    def set_hashes(self) -> np.ndarray:
        return self.scored.points[:, 3]

    @property
    def depots(self) -> np.ndarray:
        """A row of flags for each solution: the depots that it uses."""
        self.flush()
        return self._depots

    @property
    def vehicles(self) -> np.ndarray:
        """A row of counts for each solution: its `Period.vehicles_used`."""
        self.flush()
        return self._vehicles

    @property
    def homes(self) -> np.ndarray:
        """A row of `Period.homes` for each solution. It is empty unless the period is tied."""
        self.flush()
        return self._homes

    def nearest_to(self, depots: np.ndarray, weighted: WeightedPeriod) -> np.ndarray:
        """Find the solutions that differ least from these depots, and from any homes and fleet."""
        apart = (self.depots != depots).sum(axis=1) + weighted.strays(self.homes).sum(axis=1)
        if (held := weighted.period.held) is not None:
            lacking = np.maximum(self.vehicles - held, 0).sum(axis=1)
            apart = apart + lacking / (1 + lacking.max())
        return np.flatnonzero(apart == apart.min())

    def keep(self, rows: np.ndarray) -> None:
        self._points, self._depots = self._points[rows], self._depots[rows]
        self._vehicles, self._homes = self._vehicles[rows], self._homes[rows]
        self._giant_tours = [self._giant_tours[row] for row in rows]

    def flush(self) -> None:
        """Take in what was added, and drop what is dominated or beyond the capacity."""
        if not self._pending:
            return
        known = len(self._giant_tours)
        points = np.concatenate([self._points, *(scored.points for scored in self._pending)])
        giant_tours = self._giant_tours + [
            giant_tour for scored in self._pending for giant_tour in scored.giant_tours
        ]
        self._pending = []
        if len(points) == known:
            return
        groups = [np.flatnonzero(points[:, 3] == set_hash) for set_hash in np.unique(points[:, 3])]
        room = max(LEAST_PER_SET, self.capacity // len(groups))
        for index, rows in enumerate(groups):
            rows = rows[nondominated(points[rows, :3])] if rows[-1] >= known else rows
            groups[index] = (
                rows[thin(points[rows, :3], room, roughly=True)] if len(rows) > 2 * room else rows
            )
        rows = np.sort(np.concatenate(groups))
        # A new giant tour is copied, so that it does not keep its run's whole archive in memory.
        self._giant_tours = [
            giant_tours[row] if row < known else giant_tours[row].copy() for row in rows
        ]
        old = rows[rows < known]
        self._points, self._depots = points[rows], self._depots[old]
        self._vehicles, self._homes = self._vehicles[old], self._homes[old]
        if len(fresh := np.array(self._giant_tours[len(old) :])):
            self._depots = np.vstack([self._depots, self.period.depots_used(fresh)])
            self._vehicles = np.vstack([self._vehicles, self.period.vehicles_used(fresh)])
            homes = self.period.homes(fresh) if self.period.is_tied else fresh[:, :0]
            self._homes = np.vstack([self._homes, homes])
