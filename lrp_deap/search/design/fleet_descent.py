"""Which fleet to own, for one weighting and given depots: a descent over the vehicles' counts.

Each fleet is imposed through the types' counts, and only the periods that it affects are routed
again. A solution found under one fleet counts for every other that can run it.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.estimate import CALL_MOVES
from lrp_deap.search.design.design import Choice, Design, Sample, best_designs, nearest_start
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.period.front import ScoredSolutions
from lrp_deap.search.period.jobs import SHAKING, Job, PeriodSolution, run_temperatures
from lrp_deap.search.period.runs import run_jobs_by_size
from lrp_deap.search.period.weighted import WeightedPeriod


def fit_fleets(
    horizon: Horizon, choices: list[Choice], sample: Sample, rng: Generator, budget: Budget
) -> list[Choice]:
    """Give each design a fleet, if its aim counts cost and the budget lasts."""
    priced = [choice for choice in choices if choice.aim.weights[0]]
    hints = best_designs(horizon, np.array([choice.aim.weights for choice in priced]))
    descents = {own.aim: FleetDescent(horizon, sample, own) for own in priced}
    tasks = list(zip(descents.values(), hints, rng.spawn(len(priced)), strict=True))
    efforts = [aim.effort for aim in descents]
    budget.divide(1.0, lambda task, part: FleetDescent.run(*task, part), tasks, efforts)
    for descent in descents.values():
        for index, scored in descent.found:
            horizon.fronts[index].add(scored)
    fleets = {aim: descent.ranked[0] for aim, descent in descents.items() if descent.ranked}
    return [c._replace(design=Design(c.design.depots, fleets.get(c.aim))) for c in choices]


class _Known(NamedTuple):
    solution: PeriodSolution
    vehicles: np.ndarray
    value: float  # of its routes, for all that its period stands for


class FleetDescent:
    """Judges fleets for a choice of depots on a `sample`. `found` gets the solutions by period."""

    def __init__(self, horizon: Horizon, sample: Sample, choice: Choice) -> None:
        self._horizon, self._sample, self._weights = horizon, sample, choice.aim.weights
        self._ownership = horizon.ownership
        self._depots = choice.design.depots[horizon.stage_of]
        self._known: dict[int, list[_Known]] = {index: [] for index in sample}
        self._tried: set[bytes] = set()
        self.ranked: list[np.ndarray] = []  # the fleets tried, best first
        self.found: list[tuple[int, ScoredSolutions]] = []

    def run(self, hint: Design, rng: Generator, budget: Budget) -> None:
        """Begin with the fleets that the busiest and the usual period want, and the `hint`'s."""
        horizon, params, ownership = self._horizon, self._horizon.params, self._ownership
        size = sum(horizon.periods[index].size for index in self._sample)
        moves = float(np.clip(budget.left / size / params.fleets, *params.trial_moves))
        if budget.left < moves * size:
            return
        free = {k: horizon.weighted_with(k, self._weights, None) for k in self._sample}
        self._route(free, None, moves, budget, rng)
        if not all(self._known.values()):
            return
        used = np.array([known.vehicles for (known,) in self._known.values()])
        times = [self._sample[k] * horizon.periods[k].repeats for k in self._sample]
        usual = np.round(np.average(used, axis=0, weights=times)).astype(np.int64)
        self._rank(peak := ownership.needed(used))
        self._route(self._held(peak, list(self._sample)), peak, moves, budget, rng)
        for fleet in (ownership.needed(usual[None]), hint.fleet):
            if fleet is not None and ownership.may_do(fleet):
                self._try(fleet, moves, budget, rng)
        step = max(1, round(params.first_step * self.ranked[0][ownership.priced].sum()))
        while step and budget.left > 0:
            step = step if self._descend(step, moves, budget, rng) else step // 2

    def _descend(self, step: int, moves: float, budget: Budget, rng: Generator) -> bool:
        """Try each change, and repeat it while it gains. Say whether any did."""
        first = self.ranked[0]
        for change in self._ownership.changes(first, step):
            while (fleet := self._ownership.changed(self.ranked[0], change)) is not None:
                if not self._try(fleet, moves, budget, rng):
                    break
        return bool((self.ranked[0] != first).any())

    def _try(self, fleet: np.ndarray, moves: float, budget: Budget, rng: Generator) -> bool:
        """Say whether a new fleet is the best.

        It routes the periods in which the best one's routes exceed it, or were held back.
        """
        if fleet.tobytes() in self._tried or budget.left <= 0:
            return False
        leader, affected = self.ranked[0], []
        for index in self._sample:
            used = self._best(index, leader).vehicles
            if (used > fleet).any() or (used >= leader)[fleet > leader].any():
                affected.append(index)
        self._route(self._held(fleet, affected), leader, moves, budget, rng)
        budget.spend(CALL_MOVES * len(self._sample))
        self._rank(fleet)
        return self.ranked[0] is fleet

    def _held(self, fleet: np.ndarray, indices: list[int]) -> dict[int, WeightedPeriod]:
        return {index: self._horizon.weighted(index, self._weights, fleet) for index in indices}

    def _route(
        self,
        periods: Mapping[int, WeightedPeriod],
        leader: np.ndarray | None,
        moves: float,
        budget: Budget,
        rng: Generator,
    ) -> None:
        """Route from the best solutions under the `leader`, or else from those of the fronts."""
        jobs = {}
        for index, weighted in periods.items():
            depots = self._depots[index]
            if leader is None:
                start = nearest_start(self._horizon, index, depots, weighted)
                job = Job(start, depots, run_temperatures(weighted.route_legs, moves), rng)
            else:
                job = Job(self._best(index, leader).solution, depots, SHAKING, rng)
            jobs[index] = weighted, job
        for index, (solution, scored) in run_jobs_by_size(jobs, moves, budget).items():
            self.found.append((index, scored))
            if solution.feasible:
                weighted, times = periods[index], self._sample[index]
                vehicles = weighted.period.vehicles_used(solution.giant_tour)
                charges = self._weights[0] * np.sum(weighted.route_charges * vehicles)
                value = times * (weighted.routes_value(solution) - charges)
                self._known[index].append(_Known(solution, vehicles, value))

    def _best(self, index: int, fleet: np.ndarray) -> _Known:
        fitting = (known for known in self._known[index] if (known.vehicles <= fleet).all())
        return min(fitting, key=lambda known: known.value)

    def _rank(self, tried: np.ndarray) -> None:
        """Rank the best fleets so far again, and this one with them."""
        self._tried.add(tried.tobytes())
        fleets = [*self.ranked[: self._horizon.params.fleets], tried]
        values = self._weights[0] * self._ownership.cost(counts := np.array(fleets))
        for known in self._known.values():
            fits = (np.array([own.vehicles for own in known]) <= counts[:, None]).all(axis=2)
            values += np.where(fits, [own.value for own in known], np.inf).min(axis=1)
        self.ranked = [fleets[row] for row in np.argsort(values, kind="stable")]
