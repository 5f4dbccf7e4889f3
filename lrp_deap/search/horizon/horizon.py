"""All periods of a scenario during a search: their fronts, and the weightings for them."""

from collections.abc import Mapping, Sequence

import numpy as np

from lrp_deap import repeatable
from lrp_deap.model.scenario import Scenario
from lrp_deap.search.depots.estimate import Estimate
from lrp_deap.search.depots.groups import group_customers
from lrp_deap.search.depots.switching import Switching
from lrp_deap.search.horizon.ownership import Ownership
from lrp_deap.search.horizon.settled import without_settled_depots
from lrp_deap.search.horizon.states import StateGraph
from lrp_deap.search.horizon.ties import Ties
from lrp_deap.search.params import PARAMS, Params
from lrp_deap.search.period.front import PeriodFront, ScoredSolutions
from lrp_deap.search.period.jobs import PeriodSolution
from lrp_deap.search.period.period import NO_ROUTES, prepare_periods
from lrp_deap.search.period.weighted import WeightedPeriod
from lrp_deap.search.threads import Threads

ARCHIVE = 64  # solutions that a run keeps at most, and a period's front at least
MOST_SOLUTIONS, MOST_VISITS = 1000, 5e6  # in a period's front, and in the fronts of all periods
TIE_BREAK = 1e-9
LEAST_RANGE = 0.01  # of an objective, as a share of its least value
# Samples of the whole front: the three ends, and mixtures in quarters.
_SAMPLE_SHARES = np.array([(a, b, 4 - a - b) for a in range(5) for b in range(5 - a)]) / 4
# Prices on CO2 alone, so close together that each design which pays has one of its own.
CARBON_PRICES = np.array(
    [(1, 0, multiple) for multiple in (0, *repeatable.geomspace(0.02, 10, 56))]
)


class Horizon:
    """`goal` is the only weighting sought, or None for the whole front."""

    def __init__(
        self,
        scenario: Scenario,
        goal: Sequence[float] | None,
        threads: Threads | None = None,
        params: Params = PARAMS,
    ) -> None:
        self.goal = None if goal is None else np.array(goal, dtype=float)
        self.ends = np.eye(3) if self.goal is None else self.goal[None]
        scenario, self.settled = without_settled_depots(scenario)
        self.threads = threads or Threads()
        self.params, stages = params, scenario.stage_spans
        self.periods = periods = prepare_periods(scenario, self.threads)
        self.ownership = Ownership(scenario, periods)
        self.groups = group_customers(periods, self.threads)
        running = np.array([period.network.running for period in periods])
        self.ties = Ties(periods, stages, [own.reached for own in self.groups])
        self.switching = Switching(scenario, running, stages, self.ties.count > 0)
        self.graph = StateGraph(self.switching, self.ownership, self.ties)
        self.stage_of = [number for number, stage in enumerate(stages) for _ in stage]
        self._repeats = sum(period.repeats for period in periods if period.size)
        self.busy = [index for index, period in enumerate(self.periods) if period.size]
        self.size = sum(period.size for period in self.periods)
        shared = sum(len(stages[self.stage_of[index]]) > 1 for index in self.busy)
        is_large = shared >= params.long_periods and self.size >= params.long_visits
        self.has_long_stages = is_large and 2 * shared > len(self.busy)
        self.last_attempt: Mapping[int, PeriodSolution] = {}  # by period; it may have failed
        room = int(np.clip(MOST_VISITS / self.size, ARCHIVE, MOST_SOLUTIONS))
        self.fronts = [PeriodFront(period, room) for period in periods]
        for front in self.fronts:
            if not front.period.size:
                front.add(ScoredSolutions(np.zeros((1, 4)), [NO_ROUTES]))

    def has_plan(self) -> bool:
        if not all(map(len, self.fronts)):
            return False
        is_free = not (self.switching.has_stages or self.ties.count)
        return is_free or bool(self.graph.branches(self.fronts))

    def remember(self, solutions: Mapping[int, PeriodSolution]) -> None:
        """Note the design of solutions, by period, that were made to run in one plan."""
        self.last_attempt, tours = solutions, {k: own.giant_tour for k, own in solutions.items()}
        depots = {index: solution.depots for index, solution in solutions.items()}
        self.graph.remember(depots, self.ties.of_tours(tours))
        if self.ownership.is_choice:
            used = {index: self.periods[index].vehicles_used(tours[index]) for index in tours}
            self.graph.remember_fleets(self.ownership.needed(used))

    def charges(self, weights: np.ndarray) -> np.ndarray:
        """Give `Ties.charges` under these weights."""
        busiest = max(self.busy, key=lambda index: self.periods[index].size)
        return self.ties.charges(self.weighted_with(busiest, weights, None))

    def estimate(self, index: int, weighted: WeightedPeriod) -> Estimate:
        return Estimate(weighted, self.groups[index])

    def weighted(
        self,
        index: int,
        weights: np.ndarray,
        fleet: np.ndarray | None = None,
        ownership_share: float = 0.0,
    ) -> WeightedPeriod:
        """Weigh a period, with at most this `fleet`.

        Each route is charged the `ownership_share` of what its vehicle costs to own.
        """
        period = self.periods[index]
        if fleet is not None and self.ownership.is_choice and period.size:
            period = period.with_fleet(self.ownership.in_period(index, fleet))
        # A search for cost alone is far quicker if it need not follow time and CO2.
        archives = self.goal is None and bool(weights[1:].any()) and not self.has_long_stages
        charges = self.ownership.spread_over(ownership_share)
        return WeightedPeriod(
            period, weights, self.switching.costs_per_period, ARCHIVE * archives, charges
        )

    def weighted_with(
        self, index: int, weights: np.ndarray, fleet: np.ndarray | None
    ) -> WeightedPeriod:
        """Weigh a period for a fleet. Without one, each route pays a share of its vehicle."""
        return self.weighted(index, weights, fleet, self.share_of(index) * (fleet is None))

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
        if self.goal is not None:
            return self.ends
        prices = self.weights_at_prices(np.array([(1, *pair) for pair in self.params.prices]))
        return self.untied(np.vstack([self.weights(_SAMPLE_SHARES), prices]))

    def untied(self, weights: np.ndarray) -> np.ndarray:
        """Add a trace of each objective, so that a best plan is never a dominated one."""
        return weights + self.weights(np.full(3, TIE_BREAK))

    def best_values(self, weights: np.ndarray) -> np.ndarray:
        """Give, for each weighting, the least value of any plan that the fronts make up."""
        branches = self.graph.branches(self.fronts)
        least = np.min([self.graph.trellis(own, weights).best_values() for own in branches], axis=0)
        return least + weights @ self.settled

    def least_values(self) -> list[float]:
        """The least cost, time and CO2 of any plan that the fronts make up."""
        return self.best_values(np.eye(3)).tolist()
