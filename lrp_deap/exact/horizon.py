"""Joining the periods' best ways into plans, over every sequence of sets of open depots."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from lrp_deap.exact.labels import NOISE, VALUES
from lrp_deap.exact.period import Goal, Period, Ways, depot_objectives, goal_of
from lrp_deap.kernels.pareto import nondominated
from lrp_deap.model.errors import InfeasibleError
from lrp_deap.model.parts import Depot
from lrp_deap.model.plan import PeriodPlan, Plan
from lrp_deap.model.scenario import Scenario

_SUMS_AT_ONCE = 1_000_000


class _Partial(NamedTuple):
    """Plans up to some period. Each has its open depots, a way, and a row the period before."""

    values: np.ndarray
    depots: np.ndarray
    ways: np.ndarray
    parents: np.ndarray


def depot_sets(scenario: Scenario) -> list[tuple[Depot, ...]]:
    """List the sets of depots that may be open together."""
    usable = scenario.usable_depots
    forced = {depot for depot in usable if depot.must_open}
    sizes = range(min(scenario.max_open_depots or len(usable), len(usable)) + 1)
    return [own for size in sizes for own in combinations(usable, size) if forced.issubset(own)]


def proven_plans(
    scenario: Scenario, weights: Sequence[float] | None, on_progress: Callable[[float], None]
) -> list[Plan]:
    """Give a plan for each point of the front, or the best for these weights. They are not scored.

    `on_progress` is often told the share that is done, and may raise to end the search.
    """
    goal, sets, done = goal_of(weights), depot_sets(scenario), 0.0
    ways: list[list[Ways]] = []
    for label in scenario.periods:
        period = Period(scenario, label, goal, lambda: on_progress(done))  # noqa: B023
        ways.append([])
        for depots in sets:
            ways[-1].append(period.ways_from(depots))
            done += 0.9 / len(sets) / len(scenario.periods)
    join = _Join(scenario, goal, sets, ways, lambda: on_progress(done))
    by_fleet = map(join.within, _fleets(scenario))
    ends = [(steps, row) for steps in by_fleet for row in _best_rows(steps[-1].values, goal)]
    if not ends:
        raise InfeasibleError("exact has proved that no plan keeps all limits together.")
    values = np.array([steps[-1].values[row] for steps, row in ends])
    return [join.plan(*ends[index]) for index in _best_rows(values, goal)]


def _fleets(scenario: Scenario) -> range:
    """Ownership is paid on the busiest period, so each number of vehicles is joined by itself."""
    vehicle, most = (
        scenario.running_fleet[0],
        max(map(len, map(scenario.customers_in, scenario.periods))),
    )
    most = min(most, vehicle.count or most)
    return range(min(vehicle.owned, most) if vehicle.ownership_cost else most, most + 1)


class _Join:
    def __init__(
        self,
        scenario: Scenario,
        goal: Goal,
        sets: list[tuple[Depot, ...]],
        ways: list[list[Ways]],
        check_stop: Callable[[], None],
    ) -> None:
        self._scenario, self._goal, self._sets = scenario, goal, sets
        self._ways, self._check_stop = ways, check_stop
        depots = scenario.depots
        # The last row is for the start.
        flags = np.array(
            [*([d in own for d in depots] for own in sets), [d.open_at_start for d in depots]]
        )
        self._switching = (~flags * [d.opening_cost for d in depots]) @ flags.T
        self._switching += (flags * [d.closing_cost for d in depots]) @ ~flags.T
        self._running = flags @ [depot_objectives(scenario, depot, 0) for depot in depots]

    def within(self, fleet: int) -> list[_Partial]:
        """Give the partial plans after each period, with at most so many routes in any."""
        scenario, money = self._scenario, self._goal.values[0]
        vehicle, zero = scenario.running_fleet[0], np.zeros(1, int)
        ownership = vehicle.ownership_cost * vehicle.to_buy(fleet) * money
        so_far, steps = _Partial(ownership[None], zero + len(self._sets), zero, zero), []
        for stage in scenario.stage_spans:
            for index in stage:
                extended = self._extended(so_far, index, index == stage.start, fleet)
                so_far = _Partial(*map(np.concatenate, zip(*extended, strict=True)))
                steps.append(so_far)
        return steps

    def _extended(
        self, so_far: _Partial, index: int, may_switch: bool, fleet: int
    ) -> Iterator[_Partial]:
        goal, repeats = self._goal, self._scenario.repeats_of(self._scenario.periods[index])
        for state, ways in enumerate(self._ways[index]):
            parents = np.flatnonzero(may_switch | (so_far.depots == state))
            switching = self._switching[so_far.depots[parents], state]
            arriving = so_far.values[parents] + np.outer(switching, goal.values[0])
            kept = _best_rows(arriving, goal)
            rows = np.flatnonzero(ways.table.labels[:, VALUES] <= fleet)
            rows = rows[_best_rows(ways.table.labels[rows, :VALUES], goal)]
            own = repeats * (ways.table.labels[rows, :VALUES] + self._running[state] @ goal.values)
            left, right = self._best_pairs(arriving[kept], own)
            sums = arriving[kept[left]] + own[right]
            yield _Partial(sums, np.full(len(sums), state), rows[right], parents[kept[left]])

    def _best_pairs(self, one: np.ndarray, other: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Give the rows of `one` and of `other` whose sums nothing beats."""
        left = right = np.zeros(0, int)
        for first in range(0, len(one) * len(other), _SUMS_AT_ONCE):
            self._check_stop()
            pairs = np.arange(first, min(first + _SUMS_AT_ONCE, len(one) * len(other)))
            left, right = np.hstack([(left, right), np.divmod(pairs, len(other))])
            rows = _best_rows(one[left] + other[right], self._goal)
            left, right = left[rows], right[rows]
        return left, right

    def plan(self, steps: list[_Partial], row: int) -> Plan:
        parts = []
        for index, partial in reversed(list(enumerate(steps))):
            state = partial.depots[row]
            routes = self._ways[index][state].routes(partial.ways[row])
            ids = [depot.id for depot in self._sets[state]]
            parts.append(PeriodPlan(self._scenario.periods[index], ids, routes))
            row = partial.parents[row]
        return Plan(parts[::-1])


def _best_rows(values: np.ndarray, goal: Goal) -> np.ndarray:
    if len(values) < 2:
        return np.arange(len(values))
    if goal.ranked:
        tied = np.flatnonzero(values[:, 0] <= values[:, 0].min() * (1 + NOISE))
        return tied[[values[tied, 1].argmin()]]
    return nondominated(values)
