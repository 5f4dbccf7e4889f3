"""The non-dominated routings found for one period."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lrp_deap.kernels.pareto import nondominated, thin
from lrp_deap.search.period.period import Period

LEAST_PER_SET = 12  # routings that each set of depots may keep
MOST_PENDING = 50  # runs whose tours wait to be filtered together


class ScoredTours(NamedTuple):
    """Feasible routings: cost (with the depots in use), time, CO2 and `set_hash`, and the tours."""

    points: np.ndarray
    tours: Sequence[np.ndarray]


class PeriodFront:
    """Routings compete only with those of the same `set_hash` (see `routing.arrays.SITE`)."""

    def __init__(self, period: Period, capacity: int) -> None:
        self.period = period
        self.capacity = capacity
        self._points = np.empty((0, 4))
        self._tours: list[np.ndarray] = []
        self._depots = np.empty((0, period.depots), dtype=bool)
        self._pending: list[ScoredTours] = []

    def add(self, scored: ScoredTours) -> None:
        self._pending.append(scored)
        if len(self._pending) >= MOST_PENDING:
            self.flush()

    def __len__(self) -> int:
        return len(self.scored.tours)

    @property
    def scored(self) -> ScoredTours:
        self.flush()
        return ScoredTours(self._points, self._tours)

    @property
    def points(self) -> np.ndarray:
        return self.scored.points[:, :3]

    @property
    def set_hashes(self) -> np.ndarray:
        return self.scored.points[:, 3]

    @property
    def depots(self) -> np.ndarray:
        """A row of flags for each routing: the depots that it uses."""
        self.flush()
        return self._depots

    def nearest_to(self, depots: np.ndarray) -> np.ndarray:
        """The rows of the routings whose depots differ least from these."""
        apart = (self.depots != depots).sum(axis=1)
        return np.flatnonzero(apart == apart.min())

    def keep(self, rows: np.ndarray) -> None:
        self._points, self._depots = self._points[rows], self._depots[rows]
        self._tours = [self._tours[row] for row in rows]

    def flush(self) -> None:
        """Take in what was added, and drop what is dominated or beyond the capacity."""
        if not self._pending:
            return
        known = len(self._tours)
        points = np.concatenate([self._points, *(scored.points for scored in self._pending)])
        tours = self._tours + [tour for scored in self._pending for tour in scored.tours]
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
        # A new tour is copied, so that it does not keep its run's whole archive in memory.
        self._tours = [tours[row] if row < known else tours[row].copy() for row in rows]
        old = rows[rows < known]
        fresh = self._tours[len(old) :]
        new_depots = [self.period.depots_used(np.array(fresh))] if fresh else []
        self._points, self._depots = points[rows], np.vstack([self._depots[old], *new_depots])
