"""The way in to the search where delivery days are chosen.

Orders may first not wait at all, and then for longer and longer. Each of these *levels* begins from
the plan of the one before, so more patience is never dearer, and its saving can be stated. A front
adds the plain front for the cheapest plan's days, and days for some further weightings.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from lrp_deap.kernels.pareto import least_regret, nondominated, thin
from lrp_deap.model.check import Checker
from lrp_deap.model.dating import days_in, hours_waited, on_days
from lrp_deap.model.errors import InfeasibleError
from lrp_deap.model.feasibility import require_possible
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.step import Step
from lrp_deap.search.budget import Budget
from lrp_deap.search.day_level import Level
from lrp_deap.search.days.directions import in_cleaner_directions
from lrp_deap.search.days.routing import DayRouter
from lrp_deap.search.days.table import Table, make_table
from lrp_deap.search.design.completion import NoSolutionError
from lrp_deap.search.design.design import Design
from lrp_deap.search.design.exploring import tininess
from lrp_deap.search.front.selection import FAVOURED, GOOD_ENOUGH, PRICES
from lrp_deap.search.horizon.horizon import LEAST_RANGE, TIE_BREAK, Horizon
from lrp_deap.search.log import Log
from lrp_deap.search.solver import Points, Search

_COST = np.eye(3)[0]


class DaySearch:
    """Does what `Search` does. `as_dated` is the horizon of `on_days(scenario)`.

    `levels` gets the best plan for each limit on waiting.
    """

    def __init__(
        self,
        scenario: Scenario,
        as_dated: Horizon,
        seed: int,
        starts: Sequence[Plan | Design] = (),
        on_step: Callable[[Step], None] | None = None,
    ) -> None:
        self._scenario, self._as_dated = scenario, as_dated
        self._params, self._log = as_dated.params.days, Log(on_step)
        self._plans = [start for start in starts if isinstance(start, Plan)]
        self._designs = [start for start in starts if isinstance(start, Design)]
        self._first = Search(as_dated, seed, starts, on_step)
        self._rng, self._found = np.random.default_rng([seed, 1]), list[Plan]()
        self._on_progress: Callable[[], None] = lambda: None
        self._choices: set[tuple[int, ...]] = set()  # that have had a front of their own
        self.levels: dict[int, Plan] = {}

    def plan(self, budget: Budget) -> Plan:
        """Find the best plan for the horizon's goal."""
        self._deliver_as_dated(lambda part: [self._first.plan(part)], budget)
        return self._climb(self._as_dated.ends[0], self._params.levels, budget)

    def last_level(self, budget: Budget) -> Plan:
        """Do the same without the lower levels, for which good plans to start from make up."""
        return self._climb(self._as_dated.ends[0], (), budget)

    def front(
        self, count: int, budget: Budget, on_front: Callable[[Points], None] = lambda points: None
    ) -> list[Plan]:
        """Find a front that runs from delivering as dated to waiting as long as that pays."""
        params = self._params
        self._on_progress = partial(on_front, lambda: self._points()[self._kept(count)])
        self._deliver_as_dated(partial(self._first.front, count, on_front=on_front), budget)
        cheapest = budget.at_most(params.cheap_end, partial(self._climb, _COST, params.levels))
        with self._log.step("Search on the cheapest plan's days", budget):
            budget.at_most(
                params.its_front,
                partial(self._front_on, days_in(self._scenario, cheapest), cheapest, count),
            )
        roaming = tininess(self._as_dated, len(self._scenario.days.movable))
        with self._log.step("Choose days for other weightings", budget):
            budget.at_most(1 - roaming, partial(self._aim_at_each, count))
            self._roam(count, budget)
        return [self._found[row] for row in self._kept(count)]

    def least_values(self) -> list[float]:
        return self._points().min(axis=0).tolist() if self._found else self._first.least_values()

    def _points(self) -> np.ndarray:
        return np.array([plan.objectives for plan in self._found])

    def _best(self, weights: np.ndarray) -> Plan | None:
        return min(self._found, key=lambda p: (weights @ p.objectives, p.objectives), default=None)

    def _deliver_as_dated(self, search: Callable[[Budget], list[Plan]], budget: Budget) -> None:
        """Search as if nothing could move, unless recurring customers have yet to get days."""
        if all(order.waits for order in self._scenario.days.movable):
            with suppress(InfeasibleError, NoSolutionError):
                require_possible(on_days(self._scenario))
                self._found += budget.at_most(self._params.as_dated, search)

    def _climb(self, weights: np.ndarray, levels: Sequence[int], budget: Budget) -> Plan:
        """Search level by level. A lower one may have no feasible plan."""
        longest = self._scenario.days.longest_wait
        lower = [wait for wait in levels if wait < longest]
        if known := self._best(weights):
            self.levels[lower.pop(0)] = known
        for wait in lower:
            with suppress(NoSolutionError):
                share = self._params.lower_levels / len(lower)
                budget.at_most(share, partial(self._level, weights, wait))
        checker = Checker(self._scenario)
        self._found += filter(None, map(checker.feasible, self._plans))
        self._level(weights, longest, budget)
        best = self._best(weights)
        assert best
        return best

    def _level(self, weights: np.ndarray, wait: int, budget: Budget) -> None:
        """Only the first and the last level screen depots."""
        longest, known = self._scenario.days.longest_wait, self._best(weights)
        if budget.left > 0 or not known:
            name = f"Choose the days, with a wait of up to {wait}" if longest else "Choose the days"
            with self._log.step(name, budget):
                designs = self._designs if wait == longest or not known else None
                self.levels[wait] = self._search(weights, wait, designs, budget)
            self._on_progress()

    @cached_property
    def _horizon(self) -> Horizon:
        """Its periods have every order that they may get."""
        like = self._as_dated
        return Horizon(self._scenario, _COST.tolist(), like.threads, like.params)

    @cached_property
    def _table(self) -> Table:
        return make_table(self._scenario, self._horizon.periods)

    def _search(
        self, weights: np.ndarray, wait: int, designs: Sequence[Design] | None, budget: Budget
    ) -> Plan:
        """Go on from the best plan for these weights, and give the best after that."""
        router = DayRouter(self._scenario, self._horizon, self._table, weights, wait)
        start = self._best(weights) or next(reversed(self._plans), None)
        level = Level(router, start, self._as_dated.has_long_stages, budget, self._rng)
        plan = in_cleaner_directions(self._scenario, level.search(designs, budget), weights)
        self._found.append(Checker(self._scenario).check(plan).score(plan))
        return self._best(weights) or plan

    def _front_on(self, choice: list[int], start: Plan, count: int, budget: Budget) -> None:
        """Add the plain front for one choice of days."""
        if budget.left <= 0:
            return
        self._choices.add(tuple(choice))
        dated, like = on_days(self._scenario, choice), self._as_dated
        with suppress(InfeasibleError, NoSolutionError):
            require_possible(dated)
            horizon = Horizon(dated, None, like.threads, like.params)
            plans = Search(horizon, int(self._rng.integers(2**63)), [start]).front(count, budget)
            hours = hours_waited(self._scenario, choice)
            self._found += (replace(own, time=own.time + hours) for own in plans)
            self._on_progress()

    def _roam(self, count: int, budget: Budget) -> None:
        """Give one order of a plan on the front another option, again and again.

        Where few orders can move, that meets the plans which no weighting picks.
        """
        movable, most = self._scenario.days.movable, self._params.roamed
        choices = math.prod(len(order.options) for order in movable[:most])
        moves = max(
            budget.left / min(choices, most), self._params.roaming_moves * self._as_dated.size
        )
        if choices <= most:  # there is time to give each a longer search than it may have had
            self._choices.clear()
        for _ in range(most * len(movable)):
            if budget.left < moves / 2 or len(self._choices) >= choices:
                return
            plan = self._found[self._rng.choice(nondominated(self._points()))]
            choice = days_in(self._scenario, plan)
            for order in self._rng.integers(len(movable), size=self._rng.geometric(0.6)):
                choice[order] = int(self._rng.integers(len(movable[order].options)))
            if tuple(choice) not in self._choices:
                share = min(1.0, moves / budget.left)
                budget.at_most(share, partial(self._front_on, choice, plan, count))

    def _aim_at_each(self, count: int, budget: Budget) -> None:
        """No choice of days has less time than delivering as dated."""
        is_dated = all(order.waits for order in self._scenario.days.movable) and 0 in self.levels
        aims = [own for own in self._params.shares if own[1] < 1 or not is_dated]
        for turn, shares in enumerate(aims):
            if budget.left > 0:
                budget.at_most(
                    1 / (len(aims) - turn), partial(self._aim_at, np.array(shares), count)
                )

    def _aim_at(self, shares: np.ndarray, count: int, budget: Budget) -> None:
        """Choose days for the weighting in which each objective's range counts for its share."""
        points, is_long = self._points(), self._as_dated.has_long_stages
        ranges = np.ptp(points[points.argmin(axis=0)], axis=0)
        ranges = np.maximum(ranges, LEAST_RANGE * points.min(axis=0))
        weights = (shares + TIE_BREAK) / np.where(ranges > 0, ranges, 1)
        search = partial(self._search, weights, self._scenario.days.longest_wait, None)
        plan = budget.at_most(1.0 if is_long else 1 - self._params.its_front, search)
        if is_long:
            self._on_progress()
        else:
            self._front_on(days_in(self._scenario, plan), plan, count, budget)

    def _kept(self, count: int) -> np.ndarray:
        """Thin the plans to `count`, with a good one for each level and for each likely price."""
        points, levels = self._points(), set(map(id, self.levels.values()))
        rows, cheapest = nondominated(points), points[points[:, 0].argmin()]
        prices, most = PRICES / np.where(cheapest > 0, cheapest, np.inf), int(FAVOURED * count)
        favourites = [k for k, row in enumerate(rows) if id(self._found[row]) in levels][:most]
        favourites += least_regret(points[rows], prices, 3 * most, GOOD_ENOUGH, favourites)
        return rows[thin(points[rows], count, favourites=favourites)]
