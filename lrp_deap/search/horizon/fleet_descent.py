"""Which fleet to own, for one weighting and given depots: a descent over the vehicles' counts.

Each fleet is imposed through the types' counts, and only the periods that it affects are routed
again. A solution found under one fleet counts for every other that can run it.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.horizon.sampling import balanced_sample
from lrp_deap.search.period.front import ScoredSolutions
from lrp_deap.search.period.jobs import SHAKING, Job, PeriodSolution
from lrp_deap.search.period.runs import run_jobs_by_size


class DescentEffort(NamedTuple):
    fleets: int = 24  # that it aims to try
    moves: tuple[int, int] = (10, 150)  # of a run, for each customer, at least and at most
    periods: tuple[int, int] = (8, 40)  # in the sample that stands for more
    busiest: int = 2  # periods with the most routes, which that sample has too
    first_step: float = 0.125  # as a share of the vehicles
    finalists: int = 3  # which are run again while the budget lasts
    final_rounds: int = 2


EFFORT = DescentEffort()


class _Known(NamedTuple):
    solution: PeriodSolution
    vehicles: np.ndarray
    value: float  # of its routes, for all that its period stands for


class FleetDescent:
    """`starts` are feasible solutions of all busy periods. Their stages' depots stay open.

    `found` gets, by period, the solutions that are worth keeping. The `moves` that it will have
    decide how many periods it looks at.
    """

    def __init__(
        self,
        horizon: Horizon,
        weights: np.ndarray,
        starts: Mapping[int, PeriodSolution],
        moves: float,
    ) -> None:
        self._horizon, self._weights, self._starts = horizon, weights, starts
        self._ownership, periods = horizon.ownership, horizon.periods
        self._depots = horizon.open_depots({k: own.depots for k, own in starts.items()})
        used = {k: periods[k].vehicles_used(starts[k].giant_tour) for k in horizon.busy}
        busiest = sorted(used, key=lambda k: -used[k].sum())[: EFFORT.busiest]
        affordable = moves / EFFORT.fleets / EFFORT.moves[0] / horizon.size * len(used)
        count = int(np.clip(affordable, *EFFORT.periods))
        self._times = balanced_sample(horizon, horizon.busy, count, busiest)
        self._known: dict[int, list[_Known]] = {index: [] for index in self._times}
        self._tried: dict[bytes, np.ndarray] = {}
        self.found: list[tuple[int, ScoredSolutions]] = []
        vehicles, repeats = np.array(list(used.values())), [periods[k].repeats for k in used]
        usual = np.round(np.average(vehicles, axis=0, weights=repeats)).astype(np.int64)
        self._firsts = [self._ownership.needed(own) for own in (vehicles, usual[None])]

    def run(
        self, hints: Sequence[np.ndarray], rng: np.random.Generator, budget: Budget
    ) -> np.ndarray:
        """Find the best fleet, beginning with that of the starts and with the `hints`."""
        size = sum(self._horizon.periods[index].size for index in self._times)
        moves = float(np.clip(budget.left / size / EFFORT.fleets, *EFFORT.moves))
        self._route(self._firsts[0], list(self._times), moves, budget, rng)
        for fleet in filter(self._ownership.may_do, [*hints, self._firsts[1]]):
            self._try(fleet, moves, budget, rng)
        step = max(1, round(EFFORT.first_step * self._ranked()[0][self._ownership.priced].sum()))
        while step and budget.left > 0:
            step = step if self._descend(step, moves, budget, rng) else step // 2
        for _ in range(EFFORT.final_rounds):
            share = min(2 * moves, budget.left / size / EFFORT.finalists)
            for fleet in self._ranked()[: EFFORT.finalists] if share >= EFFORT.moves[0] else ():
                self._route(fleet, list(self._times), share, budget, rng)
        return self._ranked()[0]

    def solutions(self, fleet: np.ndarray) -> dict[int, PeriodSolution]:
        """Give the best solutions under a fleet that was tried, and the starts of other periods."""
        bests = {index: self._best(index, fleet) for index in self._times}
        return {**self._starts, **{k: best.solution for k, best in bests.items() if best}}

    @property
    def fleets(self) -> np.ndarray:
        return np.array(self._ranked())

    def _descend(self, step: int, moves: float, budget: Budget, rng: np.random.Generator) -> bool:
        """Try each change, and repeat it while it gains. Say whether any did."""
        first = self._ranked()[0]
        for change in self._ownership.changes(step):
            while (fleet := self._ownership.changed(self._ranked()[0], change)) is not None:
                if not self._try(fleet, moves, budget, rng) or (self._ranked()[0] != fleet).any():
                    break
        return bool((self._ranked()[0] != first).any())

    def _try(
        self, fleet: np.ndarray, moves: float, budget: Budget, rng: np.random.Generator
    ) -> bool:
        """Route a new fleet's periods, if the best one's routes exceed it or were held back."""
        if fleet.tobytes() in self._tried or budget.left <= 0:
            return False
        leader, affected = self._ranked()[0], []
        for index in self._times:
            used = best.vehicles if (best := self._best(index, leader)) else leader
            if (used > fleet).any() or (used >= leader)[fleet > leader].any():
                affected.append(index)
        self._route(fleet, affected, moves, budget, rng)
        return True

    def _route(
        self,
        fleet: np.ndarray,
        indices: list[int],
        moves: float,
        budget: Budget,
        rng: np.random.Generator,
    ) -> None:
        horizon, tasks = self._horizon, {}
        leader = self._ranked()[0] if self._tried else fleet
        for index in indices:
            best = self._best(index, leader if fleet.tobytes() not in self._tried else fleet)
            start = best.solution if best else self._starts[index]
            job = Job(start, self._depots[index], SHAKING, rng)
            tasks[index] = horizon.weighted(index, self._weights, fleet), job
        self._tried[fleet.tobytes()] = fleet
        for index, (solution, scored) in run_jobs_by_size(tasks, moves, budget).items():
            weighted = tasks[index][0]
            self.found.append((index, scored))
            if solution.feasible:
                value = solution.value - weighted.depot_values @ solution.depots
                vehicles = weighted.period.vehicles_used(solution.giant_tour)
                self._known[index].append(_Known(solution, vehicles, self._times[index] * value))

    def _best(self, index: int, fleet: np.ndarray) -> _Known | None:
        fitting = (known for known in self._known[index] if (known.vehicles <= fleet).all())
        return min(fitting, key=lambda known: known.value, default=None)

    def _ranked(self) -> list[np.ndarray]:
        """List the fleets tried, best first."""
        fleets = np.array(list(self._tried.values()))
        values = self._weights[0] * self._ownership.cost(fleets)
        for known in self._known.values():
            vehicles = np.reshape([own.vehicles for own in known], (-1, fleets.shape[1]))
            fits = (vehicles <= fleets[:, None]).all(axis=2)
            values += np.where(fits, [own.value for own in known], np.inf).min(
                axis=1, initial=np.inf
            )
        return list(fleets[np.argsort(values, kind="stable")])
