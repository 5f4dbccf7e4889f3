"""Judging a set of depots for a stage, by routing the stage's sampled periods with it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.design.basing import value_of_bases
from lrp_deap.search.design.design import Sample
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.period.front import ScoredSolutions
from lrp_deap.search.period.jobs import Job, PeriodSolution, run_temperatures
from lrp_deap.search.period.period import NO_ROUTES
from lrp_deap.search.period.refining import Outcome, Population, refine_each
from lrp_deap.search.period.runs import run_jobs_by_size
from lrp_deap.search.period.weighted import WeightedPeriod

Entry = tuple[int, bytes]  # a stage, and the flags of a set of depots


class Trial(NamedTuple):
    """`value` and `point` are those of the whole stage's routes, without the depots' own costs."""

    solutions: dict[int, list[PeriodSolution]]  # by period, best first
    value: float  # with penalties, if it has failed
    point: np.ndarray | None  # the objectives, or None if a period has no feasible solution


class Trials:
    """The trials whose routes are made for `weights`. `found` gets all feasible solutions.

    The fleet is not yet known, so each route pays a share of what its vehicle costs to own.
    Nor are any territories, so a visit pays a toll unless it comes from the nearest depot.
    """

    def __init__(self, horizon: Horizon, sample: Sample, weights: np.ndarray, moves: float) -> None:
        self.horizon, self.sample, self.weights = horizon, sample, weights
        self._weighted = {k: horizon.weighted_with(k, weights, None) for k in sample}
        self._periods = [
            [k for k in stage if k in sample and horizon.periods[k].size]
            for stage in horizon.switching.stages
        ]
        self.sizes = [sum(horizon.periods[k].size for k in own) for own in self._periods]
        params = horizon.params
        self.moves = float(np.clip(moves / sum(self.sizes) / params.trials, *params.trial_moves))
        self.made: dict[Entry, Trial] = {}
        self.found: list[tuple[int, ScoredSolutions]] = []
        self.count = 0
        self._charges = horizon.charges(weights) if horizon.ties.count else None

    def _periods_of(self, entry: Entry) -> dict[int, WeightedPeriod]:
        periods = {index: self._weighted[index] for index in self._periods[entry[0]]}
        if self._charges is None:
            return periods
        nearest = np.where(flags_of(entry), self._charges, np.inf).argmin(axis=1)
        toll = self.horizon.params.trial_toll
        return {
            k: own.leaning_to(nearest, toll * own.scales.stop_value) for k, own in periods.items()
        }

    def run(
        self, entries: Sequence[Entry], moves: float, budget: Budget, rng: np.random.Generator
    ) -> None:
        """Route from scratch with `moves` for each customer, so that all trials compare fairly."""
        jobs = {}
        for entry in entries:
            for index, weighted in self._periods_of(entry).items():
                temperatures = run_temperatures(weighted.route_legs, moves)
                jobs[entry, index] = weighted, Job(NO_ROUTES, flags_of(entry), temperatures, rng)
        self.count += len(entries)
        runs = run_jobs_by_size(jobs, moves, budget)
        self._note(entries, {key: ([best], scored) for key, (best, scored) in runs.items()})

    def refine(
        self, entries: Sequence[Entry], share: float, budget: Budget, rng: np.random.Generator
    ) -> None:
        """Spend a share of the budget on improving these trials."""
        populations = {
            (entry, index): Population(own, flags_of(entry), self.made[entry].solutions[index])
            for entry in entries
            for index, own in self._periods_of(entry).items()
        }
        self._note(entries, refine_each(populations, share, budget, rng))

    def _note(
        self, entries: Sequence[Entry], outcomes: Mapping[tuple[Entry, int], Outcome]
    ) -> None:
        for entry in entries:
            own = {index: outcomes[entry, index] for index in self._periods[entry[0]]}
            self.made[entry] = trial = self._trial(self._periods_of(entry), own)
            self.found += [(index, scored) for index, (_, scored) in own.items()]
            # A trial that leaves a depot unused is also a trial of the set without it.
            used = np.any([members[0].depots for members, _ in own.values()], axis=0)
            self.made.setdefault((entry[0], used.tobytes()), trial)

    def _trial(
        self, periods: Mapping[int, WeightedPeriod], outcomes: Mapping[int, Outcome]
    ) -> Trial:
        value, point = 0.0, np.zeros(3)
        for index, ((best, *_), scored) in outcomes.items():
            weighted, times = periods[index], self.sample[index]
            value += times * weighted.routes_value(best)
            if len(points := scored.points[:, :3]):
                point += times * weighted.routes_point(
                    best, points[(points @ self.weights).argmin()]
                )
        solutions = {index: members for index, (members, _) in outcomes.items()}
        bests = {index: members[0] for index, members in solutions.items()}
        value += (for_bases := value_of_bases(self.horizon, periods, bests, self.sample))
        point[0] += for_bases / self.weights[0] if self.weights[0] else 0
        feasible = all(members[0].feasible for members in solutions.values())
        return Trial(solutions, value, point if feasible else None)


def flags_of(entry: Entry) -> np.ndarray:
    return np.frombuffer(entry[1], bool)
