"""The best plans that the periods' fronts make up, by dynamic programming over their states.

A *state* is what all periods of a stage share: a set of open depots, and any territories. Ownership
is a maximum over the periods and does not add up, so each candidate fleet is followed through them
by itself.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lrp_deap.kernels.compiling import lean_kernel
from lrp_deap.search.depots.sets import distinct
from lrp_deap.search.depots.switching import Switching
from lrp_deap.search.depots.trellis import Trellis
from lrp_deap.search.horizon.ownership import Ownership
from lrp_deap.search.horizon.ties import Ties
from lrp_deap.search.period.front import PeriodFront
from lrp_deap.search.period.period import UNTIED

MOST_CANDIDATES = 256  # states of one stage
ALL_FLEETS = 36  # if there are no more, all are candidates
FEW_PERIODS = 12  # with more, neither all fleets nor a stage's every choice of idle depots are


class PlanChoices(NamedTuple):
    """For each plan and period, the row in that period's front and the flags of open depots."""

    solutions: np.ndarray
    open_depots: np.ndarray

    def only(self, rows: np.ndarray | Sequence[int]) -> "PlanChoices":
        return PlanChoices(self.solutions[rows], self.open_depots[rows])


def together(choices: Sequence[PlanChoices]) -> PlanChoices:
    return PlanChoices(*map(np.concatenate, zip(*choices, strict=True)))


class PeriodStates(NamedTuple):
    """A period's states. `fits[s, r]` says whether solution r of its front can run in state s."""

    states: np.ndarray
    fits: np.ndarray
    running: np.ndarray  # what each state's depots add to the objectives
    points: np.ndarray  # the solutions' objectives, without their depots
    set_hashes: np.ndarray  # equal for solutions that need the same depots, homes and vehicles
    territories: np.ndarray  # each state's, as a row of the graph's for its stage

    def only(self, rows: np.ndarray) -> "PeriodStates":
        return PeriodStates(
            self.states[rows],
            self.fits[rows],
            self.running[rows],
            self.points,
            self.set_hashes,
            self.territories[rows],
        )

    def values(self, weights: np.ndarray) -> "PeriodValues":
        usable = np.flatnonzero(self.fits.any(axis=0))
        order = usable[np.argsort(self.set_hashes[usable], kind="stable")]
        firsts = np.flatnonzero(np.diff(self.set_hashes[order], prepend=-1))
        by_set = np.minimum.reduceat(weights @ self.points[order].T, firsts, axis=1)
        fits = self.fits[:, order[firsts]]
        return PeriodValues(self.set_hashes[order[firsts]], fits, by_set, least_where(fits, by_set))


class PeriodValues(NamedTuple):
    """The least values of a period's routes. The last two arrays have a row for each weighting."""

    set_hashes: np.ndarray  # of the solutions that fit some state
    fits: np.ndarray  # by state and set
    by_set: np.ndarray
    by_state: np.ndarray


def least_where(flags: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Give, for each row of `values` and each row of `flags`, the least value that is flagged."""
    least = np.empty((len(flags), len(values)))
    _fill_least(np.ascontiguousarray(flags), np.ascontiguousarray(values.T), least)
    return least.T


@lean_kernel
def _fill_least(flags: np.ndarray, values: np.ndarray, least: np.ndarray) -> None:
    for row in range(len(flags)):
        for weighting in range(values.shape[1]):
            least[row, weighting] = np.inf
        for column in range(flags.shape[1]):
            for weighting in range(values.shape[1] if flags[row, column] else 0):
                least[row, weighting] = min(least[row, weighting], values[column, weighting])


class Branch(NamedTuple):
    """The plans that one fleet can run."""

    fleet: np.ndarray
    by_period: list[PeriodStates]


class StateGraph:
    """`switching` prices the steps between states, and `ownership` the fleets."""

    def __init__(self, switching: Switching, ownership: Ownership, ties: Ties) -> None:
        self.switching, self.ownership, self._ties = switching, ownership, ties
        self._kept = np.empty((0, depots := len(switching.at_start)), dtype=bool)
        self.fleets = np.empty((0, len(ownership.least)), np.int64)
        # By tied stage: rows of the flags of some depots, and then of territories that use them.
        self.territories = {
            number: np.empty((0, depots + span.stop - span.start), np.int16)
            for number, span in enumerate(ties.spans)
            if span.stop > span.start
        }

    def remember(self, depots: Mapping[int, np.ndarray], territories: np.ndarray) -> None:
        """Note the depots by period, and the territories, of solutions made to run in one plan."""
        for number, stage in enumerate(self.switching.stages):
            if not (used := [depots[k] for k in stage if k in depots]):
                continue
            if len(stage) > 1:
                self._kept = distinct(np.vstack([self._kept, np.any(used, axis=0)]))
            if number in self.territories:
                row = np.append(np.any(used, axis=0), territories[self._ties.spans[number]])
                self.territories[number] = distinct(np.vstack([self.territories[number], row]))

    def remember_fleets(self, fleets: np.ndarray) -> None:
        if self.ownership.is_choice:
            self.fleets = np.unique(np.vstack([self.fleets, fleets]), axis=0)

    def fleets_needed(self, fronts: Sequence[PeriodFront], solutions: np.ndarray) -> np.ndarray:
        """Give the fleet of each plan, from its row in each period's front."""
        return self.ownership.needed(
            {k: fronts[k].vehicles[own] for k, own in enumerate(solutions.T)}
        )

    def steps(self, by_period: Sequence[PeriodStates]) -> list[np.ndarray]:
        """Give the money to go from each state into each of the next stage, from the start on."""
        states = [by_period[stage.start].states for stage in self.switching.stages]
        pairs = pairwise([self.switching.at_start[None], *states])
        return [self.switching.between(before, after) for before, after in pairs]

    def branches(self, fronts: Sequence[PeriodFront]) -> list[Branch]:
        """List the candidate fleets that can run some plan. No front may be empty."""
        by_period, fleets = self._period_states(fronts), self.ownership.largest[None]
        if self.ownership.is_choice:
            ownership = self.ownership
            largest = ownership.needed(
                {k: own.vehicles.max(axis=0) for k, own in enumerate(fronts)}
            )
            every = ownership.up_to(largest, ALL_FLEETS * (len(fronts) <= FEW_PERIODS))
            fleets = np.unique([*self.fleets, largest], axis=0) if every is None else every
            fleets = fleets[ownership.lacking(fleets) == 0]
        branches = (self._branch(fronts, by_period, fleet) for fleet in fleets)
        return [branch for branch in branches if branch is not None]

    def _branch(
        self, fronts: Sequence[PeriodFront], by_period: list[PeriodStates], fleet: np.ndarray
    ) -> Branch | None:
        kept = []
        for stage in self.switching.stages:
            own = [by_period[k] for k in stage]
            if self.ownership.is_choice:
                limits = self.ownership.in_period(stage.start, fleet)
                within = [(fronts[k].vehicles <= limits).all(axis=1) for k in stage]
                own = [s._replace(fits=s.fits & rows) for s, rows in zip(own, within, strict=True)]
            usable = np.all([own_states.fits.any(axis=1) for own_states in own], axis=0)
            if not usable.any():
                return None
            kept += own if usable.all() else [own_states.only(usable) for own_states in own]
        return Branch(fleet, kept)

    def _period_states(self, fronts: Sequence[PeriodFront]) -> list[PeriodStates]:
        if not self.switching.links_periods:
            # One state stands for all, and each solution pays for its own depots.
            anything, free = self.switching.at_start[None], np.zeros((1, 3))
            fitting, none = [np.ones((1, len(front)), bool) for front in fronts], np.zeros(1, int)
            return [
                PeriodStates(anything, fits, free, front.points, front.set_hashes, none)
                for fits, front in zip(fitting, fronts, strict=True)
            ]
        by_period = []
        for number, sets in enumerate(self._candidates(fronts)):
            states, rows = self._with_territories(number, sets)
            closed = (~states).astype(np.float32)
            for front in map(fronts.__getitem__, self.switching.stages[number]):
                fits = closed @ front.depots.T == 0
                fits &= self._agree(number, front)[rows] if front.period.is_tied else True
                running = states @ front.period.network.running
                by_period.append(
                    PeriodStates(states, fits, running, front.route_points, front.set_hashes, rows)
                )
        return by_period

    def _with_territories(self, stage: int, sets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Give a stage's states and their territories. Each has its own depots, and some more."""
        if stage not in self.territories:
            return sets, np.zeros(len(sets), int)
        own = self.territories[stage][:, : sets.shape[1]] != 0
        rows, wider = np.nonzero((own <= sets[:, None]).all(axis=2).T)
        further = sets[wider].sum(axis=1) - own[rows].sum(axis=1)
        # Further depots would be idle, which pays only if it saves closing and opening them.
        switches = self.switching.opening.any() or self.switching.closing.any()
        order = np.argsort(further, kind="stable")[(further == 0).sum() :][
            : MOST_CANDIDATES * switches
        ]
        states, rows = np.vstack([own, sets[wider[order]]]), np.append(range(len(own)), rows[order])
        allowed = states.sum(axis=1) <= self.switching.most_open
        return states[allowed], rows[allowed].astype(int)

    def _agree(self, stage: int, front: PeriodFront) -> np.ndarray:
        """Say for each of a stage's territories which of a period's solutions keep them."""
        tied = front.period.ties != UNTIED
        _, firsts, own = np.unique(front.set_hashes, return_index=True, return_inverse=True)
        columns = front.period.depots + front.period.ties[tied] - self._ties.spans[stage].start
        wanted, homes = self.territories[stage][:, None, columns], front.homes[firsts][:, tied]
        return ((wanted == homes) | (homes == UNTIED)).all(axis=2)[:, own]

    def _candidates(self, fronts: Sequence[PeriodFront]) -> list[np.ndarray]:
        """List each stage's states: sets in use, with idle depots where those may pay."""
        switching, used = self.switching, [distinct(front.depots) for front in fronts]
        met, times = np.unique(np.vstack([*used, switching.at_start]), axis=0, return_counts=True)
        common = met[np.argsort(-times, kind="stable")[: MOST_CANDIDATES // 2]]
        cheap = switching.running[..., 0].min(axis=0) < switching.opening + switching.closing
        candidates = []
        for stage in switching.stages:
            own, may_idle = used[stage.start], met.any(axis=0) & cheap
            if len(stage) > 1:
                own = distinct(np.vstack([self._kept, common]))
                may_idle = met.any(axis=0) & (len(stage) <= FEW_PERIODS)
            states = _with_idle_depots(own, may_idle)
            states = distinct(np.vstack([own, common])) if states is None else states
            candidates.append(states[states.sum(axis=1) <= switching.most_open])
        return candidates

    def best_plans(self, fronts: Sequence[PeriodFront], weights: np.ndarray) -> PlanChoices:
        """Find the best plan for each weighting."""
        if self.switching.links_periods or self.ownership.is_choice:
            branches = self.branches(fronts)
            trellises = [self.trellis(branch, weights) for branch in branches]
            winners = np.argmin([trellis.best_values() for trellis in trellises], axis=0)
            plans = [self._best_of(branches[k], trellises[k], weights) for k in np.unique(winners)]
            own = np.unique(winners, return_inverse=True)[1]
            rows, states = together(plans).only(own * len(weights) + np.arange(len(weights)))
        else:
            rows = np.stack([(front.points @ weights.T).argmin(axis=0) for front in fronts], axis=1)
        if not self.switching.links_periods:
            states = np.stack(
                [f.depots[own] for f, own in zip(fronts, rows.T, strict=True)], axis=1
            )
        return PlanChoices(rows, states)

    def _best_of(self, branch: Branch, trellis: Trellis, weights: np.ndarray) -> PlanChoices:
        paths = np.repeat(trellis.best_paths(), list(map(len, self.switching.stages)), axis=1)
        pairs = list(zip(branch.by_period, paths.T, strict=True))
        rows = [
            np.where(own_states.fits[own], weights @ own_states.points.T, np.inf).argmin(axis=1)
            for own_states, own in pairs
        ]
        states = [own_states.states[own] for own_states, own in pairs]
        return PlanChoices(np.stack(rows, axis=1), np.stack(states, axis=1))

    def trellis(self, branch: Branch, weights: np.ndarray) -> Trellis:
        """Value each stage's states by their depots and the best solutions that can run in them."""
        by_period = [
            own.values(weights).by_state + weights @ own.running.T for own in branch.by_period
        ]
        own = [np.sum(by_period[s.start : s.stop], axis=0) for s in self.switching.stages]
        first, *steps = self.steps(branch.by_period)
        own[0] += weights[:, :1] * (first + self.ownership.cost(branch.fleet))
        return Trellis(own, steps, weights[:, 0])


def _with_idle_depots(sets: np.ndarray, may_idle: np.ndarray) -> np.ndarray | None:
    """The sets with every choice of idle depots added, or None if those are too many."""
    for depot in np.flatnonzero(may_idle):
        wider = sets.copy()
        wider[:, depot] = True
        sets = distinct(np.vstack([sets, wider]))
        if len(sets) > MOST_CANDIDATES:
            return None
    return sets


def most_promising(values: np.ndarray, count: int) -> np.ndarray:
    """The `count` columns of `values` that come nearest to first place in some row."""
    ranks = values.argsort(axis=1, kind="stable").argsort(axis=1)
    return np.sort(np.argsort(ranks.min(axis=0), kind="stable")[:count])
