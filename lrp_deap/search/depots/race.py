"""Racing the best designs in rounds, with fewer of them and more effort in each."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.pool import PeriodSet, Pool
from lrp_deap.search.depots.screening import feasible_designs, measured_values
from lrp_deap.search.period.jobs import PeriodSolution
from lrp_deap.search.period.refining import Population, refine_each
from lrp_deap.search.period.router import Router


class Round(NamedTuple):
    most: int  # designs
    margin: float  # how far behind the best they may be, as a share of its routes' value
    share: float  # of what is left, for a full field
    least_moves: int  # for each customer: a shorter run would tell nothing new


ROUNDS = (Round(16, 0.08, 0.2, 80), Round(6, 0.025, 0.35, 250), Round(3, 0.012, 0.55, 800))
FINAL_MARGIN = 0.005


class Race:
    """The solutions of each period and set that is still in the race, best first."""

    def __init__(
        self,
        pool: Pool,
        routers: Sequence[Router],
        runs: dict[PeriodSet, PeriodSolution],
        values: np.ndarray,
    ) -> None:
        self._pool, self._routers, self._values = pool, routers, values
        self.populations = {entry: [run] for entry, run in runs.items()}

    def run(self, effort: float, budget: Budget, rng: np.random.Generator) -> list[np.ndarray]:
        """The winner, and the second if it is close. `effort` scales the rounds' shares."""
        sizes = [estimator.period.size for estimator in self._pool.estimators]
        for most, margin, share, least_moves in ROUNDS:
            affordable = int(effort * share * budget.left / sum(sizes) / least_moves)
            if affordable >= 2:
                entries = self.entries(self.leaders(min(most, affordable), margin, budget))
                if (field := sum(sizes[period] for period, _ in entries) / sum(sizes)) > 1:
                    fullness = min(1.0, field / min(most, affordable)) ** 0.5
                    self.advance(entries, effort * share * fullness, budget, rng)
        return sorted(self.leaders(2, FINAL_MARGIN, budget), key=lambda rows: not self._holds(rows))

    def entries(self, designs: list[np.ndarray]) -> list[PeriodSet]:
        entries = (entry for rows in designs for entry in enumerate(rows.tolist()))
        return [entry for entry in dict.fromkeys(entries) if entry in self.populations]

    def advance(
        self, entries: list[PeriodSet], share: float, budget: Budget, rng: np.random.Generator
    ) -> None:
        """Refine these. The others are out."""
        populations = [
            Population(self._routers[entry[0]], self.populations[entry]) for entry in entries
        ]
        self.populations = dict(
            zip(entries, refine_each(populations, share, budget, rng), strict=True)
        )
        self._values = measured_values(self._pool, self._bests())

    def leaders(self, most: int, margin: float, budget: Budget) -> list[np.ndarray]:
        """The best designs, with as many runs as `most` different ones have; one is feasible."""
        values = self._values
        ranked = self._pool.designs(values, budget)
        routes_value = values[np.arange(len(values)), ranked.rows[0]].sum()
        leaders = [ranked.rows[0]]
        if not self._holds(leaders[0]):
            leaders += list(feasible_designs(self._pool, self._bests(), budget)[:1])
        entries = set(self.entries(leaders))
        room = most * len(self.entries(leaders[:1]))
        for rows in ranked.rows[ranked.losses / (abs(routes_value) or 1.0) <= margin]:
            wider = entries.union(self.entries([rows]))
            # A set that opens a depot and leaves it unused is no rival of the set without it.
            if len(entries) < len(wider) <= room and not self._repeats(rows, leaders):
                leaders, entries = [*leaders, rows], wider
        return leaders

    def _bests(self) -> dict[PeriodSet, PeriodSolution]:
        return {entry: own[0] for entry, own in self.populations.items()}

    def _holds(self, rows: np.ndarray) -> bool:
        return all(self.populations[entry][0].feasible for entry in self.entries([rows]))

    def _repeats(self, rows: np.ndarray, others: list[np.ndarray]) -> bool:
        def used(rows: np.ndarray) -> list[bytes]:
            return [self.populations[entry][0].depots.tobytes() for entry in self.entries([rows])]

        return used(rows) in map(used, others)
