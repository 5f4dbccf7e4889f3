"""All periods of a scenario during a search: their fronts, and the weightings for them."""

from collections.abc import Mapping, Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from lrp_deap import repeatable
from lrp_deap.model.scenario import Scenario
from lrp_deap.search.depots.estimate import Estimate
from lrp_deap.search.depots.groups import Groups, binding_reaches, group_customers
from lrp_deap.search.depots.switching import Switching
from lrp_deap.search.horizon.ownership import Ownership
from lrp_deap.search.horizon.settled import without_settled_depots
from lrp_deap.search.horizon.states import StateGraph
from lrp_deap.search.period.front import PeriodFront, ScoredSolutions
from lrp_deap.search.period.jobs import PeriodSolution
from lrp_deap.search.period.period import NO_ROUTES, Period, prepare_periods
from lrp_deap.search.period.weighted import WeightedPeriod
from lrp_deap.search.threads import Threads


class KeepLimits(NamedTuple):
    """What a search keeps of each period."""

    archive: int = 64  # solutions, in one run
    solutions: tuple[int, int] = (50, 1000)  # in its front, at least and at most
    sites: float = 1e6  # in all those solutions
    full_periods: int = 12  # with more periods, they share the sites of so many


KEPT = KeepLimits()
# Stages are long if they hold most of the periods, and at least so many periods and customers.
LONG_STAGE_PERIODS, LONG_STAGE_CUSTOMERS = 10, 1000
TIE_BREAK = 1e-9
LEAST_RANGE = 0.01  # of an objective, as a share of its least value
# Samples of the whole front: the three ends, and mixtures in quarters.
_SAMPLE_SHARES = np.array([(a, b, 4 - a - b) for a in range(5) for b in range(5 - a)]) / 4
# Prices that a planner might choose, and how likely that is. A price is given as what the cheapest
# plan's time and its CO2 are then worth, in multiples of its cost.
_LIKELY = {
    (0.3, 0.3): 1.0, (0.3, 0): 1.0, (0, 0.3): 1.0,
    (1, 1): 0.7, (1, 0.1): 0.7, (0.05, 1): 0.7,
    (4, 1): 0.4, (1, 4): 0.4,
}  # fmt: skip
LIKELY_PRICES = np.array([(1, *pair) for pair in _LIKELY])
LIKELIHOODS = np.array(list(_LIKELY.values()))
# Prices on CO2 alone, so close together that each design which pays has one of its own.
CARBON_PRICES = np.array(
    [(1, 0, multiple) for multiple in (0, *repeatable.geomspace(0.02, 10, 56))]
)


class Horizon:
    """`goal` is the only weighting sought, or None for the whole front."""

    def __init__(
        self, scenario: Scenario, goal: Sequence[float] | None, threads: Threads | None = None
    ) -> None:
        self.goal = None if goal is None else np.array(goal, dtype=float)
        self.ends = np.eye(3) if self.goal is None else self.goal[None]
        scenario, self.settled = without_settled_depots(scenario)
        self.threads = threads or Threads()
        self._scenario = scenario
        periods = prepare_periods(scenario, self.threads)
        self.ownership = Ownership(scenario, periods)
        self._set_periods(periods, group_customers(periods, self.threads), scenario.stage_spans)

    def _set_periods(
        self, periods: list[Period], groups: list[Groups], stages: list[range]
    ) -> None:
        self.periods, self.groups = periods, groups
        running = np.array([period.network.running for period in periods])
        self.switching = Switching(self._scenario, running, stages)
        self.graph = StateGraph(self.switching, self.ownership)
        self.has_long_stages = _has_long_stages(periods, stages)
        self._repeats = sum(period.repeats for period in periods if period.size)
        self.busy = [index for index, period in enumerate(self.periods) if period.size]
        self.size = sum(period.size for period in self.periods)
        sites = min(1.0, KEPT.full_periods / len(self.periods)) * KEPT.sites
        self.fronts = [
            PeriodFront(period, int(np.clip(sites / (period.size + 1), *KEPT.solutions)))
            for period in self.periods
        ]
        for front in self.fronts:
            if not front.period.size:
                front.add(ScoredSolutions(np.zeros((1, 4)), [NO_ROUTES]))

    def sampled(self, times: Mapping[int, float]) -> "Horizon":
        """Make a horizon of some periods of each stage, which count so many `times` each."""
        periods: list[Period] = []
        groups: list[Groups] = []
        stages = []
        for stage in self.switching.stages:
            own = [index for index in stage if index in times]
            stages.append(range(len(periods), len(periods) + len(own)))
            # The depots run for the whole stage, and must reach the customers of all its periods.
            whole = sum(self.periods[index].repeats for index in stage)
            scale = whole / sum(times[index] * self.periods[index].repeats for index in own)
            periods += [self.periods[k].standing_for(times[k], scale * times[k]) for k in own]
            reaches = binding_reaches(np.vstack([self.groups[index].reaches for index in stage]))
            groups += [self.groups[own[0]]._replace(reaches=reaches)]
            groups += [self.groups[index] for index in own[1:]]
        sample = copy(self)
        sample._set_periods(periods, groups, stages)
        return sample

    def linked_periods(self, weights: np.ndarray) -> list[list[range]]:
        """List the groups of stages whose depots must be chosen together.

        That is all of them, or each stage, or each period as if it were a stage.
        """
        switching, period = self.switching, self.periods[0]
        if weights[0] and (switching.opening.any() or switching.closing.any()):
            return [list(switching.stages)]
        if period.most_open < period.depots or (switching.running @ weights).any():
            return [[own] for own in switching.stages if any(self.periods[k].size for k in own)]
        return [[range(index, index + 1)] for index in self.busy]

    def has_plan(self) -> bool:
        if not all(map(len, self.fronts)):
            return False
        return not self.switching.has_stages or bool(self.graph.branches(self.fronts))

    def open_depots(self, used: Mapping[int, np.ndarray]) -> dict[int, np.ndarray]:
        """Give each of some periods the depots that any of its stage uses."""
        opened: dict[int, np.ndarray] = {}
        for stage in self.switching.stages:
            if own := [index for index in stage if index in used]:
                flags = np.array([used[index] for index in own]).max(axis=0)
                opened |= dict.fromkeys(own, flags)
        return opened

    def remember(self, solutions: Mapping[int, PeriodSolution]) -> None:
        """Note the design of solutions, by period, that were made to run in one plan."""
        self.graph.remember({index: solution.depots for index, solution in solutions.items()})
        if not self.ownership.is_choice:
            return
        used = {k: self.periods[k].vehicles_used(own.giant_tour) for k, own in solutions.items()}
        fleet = self.ownership.needed(np.array(list(used.values())))
        # Where a run has failed, the fleet grows to that of the nearest solution that is known.
        for index, solution in solutions.items():
            if not solution.feasible and len(front := self.fronts[index]):
                fleet = np.maximum(
                    fleet, front.vehicles[front.nearest_to(solution.depots, fleet)[0]]
                )
        self.graph.remember_fleets(fleet)

    def estimate(self, index: int, weighted: WeightedPeriod) -> Estimate:
        return Estimate(weighted, self.groups[index])

    def weighted(
        self,
        index: int,
        weights: np.ndarray,
        fleet: np.ndarray | None = None,
        archives: bool = True,
        ownership_share: float = 0.0,
    ) -> WeightedPeriod:
        """Weigh a period, with at most this `fleet`.

        Each route is charged the `ownership_share` of what its vehicle costs to own.
        """
        period = self.periods[index]
        if fleet is not None and self.ownership.is_choice and period.size:
            period = period.with_fleet(fleet)
        # A search for cost alone is far quicker if it need not follow time and CO2.
        archives &= self.goal is None and bool(weights[1:].any())
        charges = self.ownership.spread_over(ownership_share)
        return WeightedPeriod(
            period, weights, self.switching.costs_per_period, KEPT.archive * archives, charges
        )

    def share_of(self, index: int) -> float:
        """Give a period's share of the times that any busy one happens."""
        return self.periods[index].repeats / self._repeats

    def solution(self, index: int, row: int, weighted: WeightedPeriod) -> PeriodSolution:
        """A member of a period's front, valued by `weighted`."""
        front = self.fronts[index]
        depots = front.depots[row]
        value = weighted.value_of(front.points[row], depots)
        return PeriodSolution(
            front.scored.giant_tours[row], depots, value, True, weighted.scales.penalties
        )

    def weights(self, shares: np.ndarray) -> np.ndarray:
        """Weights under which each objective's range counts for its share."""
        ranges = np.zeros(3)
        for front in self.fronts:
            points = front.points
            own_range = np.ptp(points[points.argmin(axis=0)], axis=0)
            ranges += np.maximum(own_range, LEAST_RANGE * points.min(axis=0))
        return shares / np.where(ranges > 0, ranges, 1)

    def weights_at_prices(self, multiples: np.ndarray) -> np.ndarray:
        """Weights under which the cheapest plan's objectives count for these multiples."""
        cheapest = np.sum([f.points[f.points[:, 0].argmin()] for f in self.fronts], axis=0)
        cheapest += self.settled
        return np.where(cheapest > 0, multiples / np.where(cheapest > 0, cheapest, 1), 0)

    def sample_weights(self) -> np.ndarray:
        """Weightings that stand for the whole front."""
        shares, prices = self.weights(_SAMPLE_SHARES), self.weights_at_prices(LIKELY_PRICES)
        return self.untied(np.vstack([shares, prices]))

    def untied(self, weights: np.ndarray) -> np.ndarray:
        """Add a trace of each objective, so that a best plan is never a dominated one."""
        return weights + self.weights(np.full(3, TIE_BREAK))

    def best_values(self, weights: np.ndarray) -> np.ndarray:
        """Give, for each weighting, the least value of any plan that the fronts make up."""
        if self.switching.links_periods or self.ownership.is_choice:
            branches = self.graph.branches(self.fronts)
            least = np.min([self.graph.trellis(b, weights).best_values() for b in branches], axis=0)
        else:
            least = np.sum(
                [(front.points @ weights.T).min(axis=0) for front in self.fronts], axis=0
            )
        return least + weights @ self.settled

    def least_values(self) -> list[float]:
        """The least cost, time and CO2 of any plan that the fronts make up."""
        return self.best_values(np.eye(3)).tolist()


def _has_long_stages(periods: Sequence[Period], stages: Sequence[range]) -> bool:
    busy = [[periods[index].size for index in stage if periods[index].size] for stage in stages]
    shared = [size for stage in busy if len(stage) > 1 for size in stage]
    most = 2 * len(shared) > sum(map(len, busy))
    return most and len(shared) >= LONG_STAGE_PERIODS and sum(shared) >= LONG_STAGE_CUSTOMERS
