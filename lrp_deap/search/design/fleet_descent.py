"""Which fleet to own, for one weighting and given depots: a descent over the vehicles' counts.

Each fleet is imposed through the types' counts, and only the periods that it affects are routed
again. A solution found under one fleet counts for every other that can run it.
"""

from collections.abc import Callable, Mapping
from itertools import chain, takewhile
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.estimate import CALL_MOVES
from lrp_deap.search.design.design import Choice, Design, Sample, best_designs, nearest_start
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.horizon.ownership import Ownership
from lrp_deap.search.period.front import ScoredSolutions
from lrp_deap.search.period.jobs import SHAKING, Job, PeriodSolution, run_temperatures
from lrp_deap.search.period.runs import run_jobs_by_size
from lrp_deap.search.period.weighted import WeightedPeriod


def fit_fleets(
    horizon: Horizon, choices: list[Choice], sample: Sample, rng: Generator, budget: Budget
) -> list[Choice]:
    """Give each design a fleet, if its aim needs one and the budget lasts.

    One for which there are too few vehicles gives way to the best design so far.
    """
    ownership, has_plan = horizon.ownership, horizon.has_plan()
    priced = [choice for choice in choices if choice.aim.weights[0] or ownership.is_rationed]
    all_weights = np.array([choice.aim.weights for choice in priced])
    hints = best_designs(horizon, all_weights) if has_plan else [own.design for own in priced]
    descents = {own.aim: FleetDescent(horizon, sample, own) for own in priced}
    tasks = list(zip(descents.values(), hints, rng.spawn(len(priced)), strict=True))
    efforts = [aim.effort for aim in descents]
    budget.divide(1.0, lambda task, part: FleetDescent.run(*task, part), tasks, efforts)
    for descent in descents.values():
        for index, scored in descent.found:
            horizon.fronts[index].add(scored)
    fitted = {}
    for choice, hint in zip(priced, hints, strict=True):
        fleet = next(iter(descents[choice.aim].ranked), None)
        is_lost = ownership.is_rationed and (fleet is None or ownership.lacking(fleet))
        design = hint if is_lost and has_plan else choice.design._replace(fleet=fleet)
        fitted[choice.aim] = choice._replace(design=design)
    return [fitted.get(choice.aim, choice) for choice in choices]


def descend(
    ownership: Ownership,
    depots: np.ndarray,
    usefulness: np.ndarray,
    first_step: float,
    best: Callable[[], np.ndarray],
    becomes_best: Callable[[np.ndarray], bool],
    goes_on: Callable[[], bool],
) -> None:
    """Try each change to the `best` fleet, and repeat it while it gains. If none does, halve them.

    The `first_step` is a share of the vehicles, and the open `depots` are by period.
    """
    step = max(1, round(first_step * ownership.counts(best())[ownership.priced].sum()))
    while step and goes_on():
        shifts = ownership.shifts(best(), depots) if step == 1 else []
        first, changes = best(), map(ownership.as_change, shifts)
        for change in takewhile(
            lambda _: goes_on(), chain(ownership.changes(first, step), changes)
        ):
            while (fleet := ownership.changed(best(), change, usefulness)) is not None:
                if not becomes_best(fleet):
                    break
        step = step if (best() != first).any() else step // 2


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
        self._territories, self._usefulness = choice.design.territories, np.empty(0)
        self._known: dict[int, list[_Known]] = {index: [] for index in sample}
        self._tried: set[bytes] = set()
        self.ranked: list[np.ndarray] = []  # the fleets tried, best first
        self.found: list[tuple[int, ScoredSolutions]] = []

    def run(self, hint: Design, rng: Generator, budget: Budget) -> None:
        """Begin with the fleets that the busiest and the usual period want, and the `hint`'s."""
        horizon, params, ownership = self._horizon, self._horizon.params, self._ownership
        size = sum(horizon.periods[index].size for index in self._sample)
        moves = float(np.clip(budget.left / size / params.fleets, *params.trial_moves))
        if budget.left < moves * size and not ownership.is_rationed:
            return
        free = {k: horizon.weighted_with(k, self._weights, None) for k in self._sample}
        self._route(free, None, moves, budget, rng)
        # A short run may fail by bad luck, which is no reason to leave the fleet unchosen.
        if failed := {k: free[k] for k, known in self._known.items() if not known}:
            self._route(failed, None, moves + params.race_moves, budget, rng)
        if not all(self._known.values()):
            return
        used = {index: known.vehicles for index, (known,) in self._known.items()}
        times = {index: self._sample[index] * horizon.periods[index].repeats for index in used}
        self._usefulness = ownership.usefulness(used, times, self._depots)
        self._rank(peak := ownership.stationed(ownership.needed(used), self._usefulness))
        self._route(self._held(peak, list(self._sample)), peak, moves, budget, rng)
        for counts in (peak, ownership.usual(used, times), hint.fleet):
            if counts is not None:
                change = np.zeros_like(peak)
                wanted = np.minimum(ownership.counts(counts), ownership.counts(ownership.largest))
                ownership.counts(change)[:] = wanted - ownership.counts(peak)
                if (fleet := ownership.changed(peak, change, self._usefulness)) is not None:
                    self._try(fleet, moves, budget, rng)
        descend(
            ownership, self._depots, self._usefulness, params.first_step, lambda: self.ranked[0],
            lambda fleet: self._try(fleet, moves, budget, rng), lambda: self._goes_on(budget),
        )  # fmt: skip

    def _goes_on(self, budget: Budget) -> bool:
        """A fleet above the counts is of no use, so then only a deadline ends the descent."""
        return budget.left > 0 or bool(budget.has_time and self._ownership.lacking(self.ranked[0]))

    def _try(self, fleet: np.ndarray, moves: float, budget: Budget, rng: Generator) -> bool:
        """Say whether a new fleet is the best.

        It routes the periods in which the best one's routes exceed it, or were held back.
        """
        if fleet.tobytes() in self._tried or not self._goes_on(budget):
            return False
        leader, is_felt = self.ranked[0], self._ownership.is_felt
        affected = [
            k for k in self._sample if is_felt(k, self._best(k, leader).vehicles, fleet, leader)
        ]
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
            depots, weighted = self._depots[index], weighted.tied_to(self._territories)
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
                charges = self._weights[0] * weighted.charges_for(vehicles)
                value = times * (weighted.routes_value(solution) - charges)
                self._known[index].append(_Known(solution, vehicles, value))

    def _best(self, index: int, fleet: np.ndarray) -> _Known:
        limits = self._ownership.in_period(index, fleet)
        fitting = (known for known in self._known[index] if (known.vehicles <= limits).all())
        return min(fitting, key=lambda known: known.value)

    def _rank(self, tried: np.ndarray) -> None:
        """Rank the best fleets so far again, and this one with them."""
        self._tried.add(tried.tobytes())
        fleets = [*self.ranked[: self._horizon.params.fleets], tried]
        values = self._weights[0] * self._ownership.cost(counts := np.array(fleets))
        for index, known in self._known.items():
            limits = self._ownership.in_period(index, counts)
            fits = (np.array([own.vehicles for own in known]) <= limits[:, None]).all(axis=2)
            values += np.where(fits, [own.value for own in known], np.inf).min(axis=1)
        order = np.lexsort([values, self._ownership.lacking(counts), np.isinf(values)])
        self.ranked = [fleets[row] for row in order]
