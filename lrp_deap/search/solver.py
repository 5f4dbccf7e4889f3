"""The way in to the search: a first plan, the steps of its `strategy`, and the plans to return."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial

import numpy as np

from lrp_deap.model.check import check_plan
from lrp_deap.model.feasibility import none_found
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.step import Step
from lrp_deap.search.budget import Budget
from lrp_deap.search.design.comparing import Comparison
from lrp_deap.search.design.completion import NoSolutionError, complete, no_solution
from lrp_deap.search.design.design import Choice, Design
from lrp_deap.search.design.exploring import explore
from lrp_deap.search.design.fleet_descent import fit_fleets
from lrp_deap.search.design.starts import load_starts
from lrp_deap.search.design.territories import fit_territories
from lrp_deap.search.front.join_effort import join_limits, share_before_join
from lrp_deap.search.front.pruning import drop_poor_designs, has_too_many_designs
from lrp_deap.search.front.selection import best_plan, front_plans, front_points
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.log import Log
from lrp_deap.search.strategy import Strategy, choose_strategy, first_attempts, is_scant

RUNS_AT_ONCE = 4  # at least, when designs are routed, so that the threads have work

Points = Callable[[], np.ndarray]


@contextmanager
def explaining_failure(scenario: Scenario) -> Iterator[None]:
    """Turn a search's failure into the error that tells the user which limits are in the way."""
    try:
        yield
    except NoSolutionError as failure:
        starts = f'Period "{failure.failed}"', 'Periods "'
        violations = check_plan(scenario, failure.closest).violations
        # Each period lists only the depots that it uses, which is no fault of the search.
        own = [v for v in violations if v.startswith(starts) and "is closed, but" not in v]
        raise none_found(scenario, own) from None


class Search:
    """One search, from any plans or designs to start with. Its plans have the kernels' sums.

    A depot is forced or forbidden, and so a design is kept, by `must_open` and `must_close`.
    """

    def __init__(
        self,
        horizon: Horizon,
        seed: int,
        starts: Sequence[Plan | Design] = (),
        on_step: Callable[[Step], None] | None = None,
    ) -> None:
        self._horizon, self._rng, self._log = horizon, np.random.default_rng(seed), Log(on_step)
        self._plans = [start for start in starts if isinstance(start, Plan)]
        self._designs = [start for start in starts if isinstance(start, Design)]
        self._on_progress: Callable[[], None] = lambda: None
        self._keeps_all = False

    def least_values(self) -> list[float]:
        """Give the least cost, time and CO2 of any plan so far."""
        return self._horizon.least_values()

    def plan(self, budget: Budget) -> Plan:
        """Find the best plan for the horizon's goal."""
        budget.within(share_before_join(self._horizon, budget), self._search)
        return best_plan(self._horizon)

    def front(
        self, count: int, budget: Budget, on_front: Callable[[Points], None] = lambda points: None
    ) -> list[Plan]:
        """Find a front of at most `count` plans, or of all that are met if that is 0.

        `on_front` is called now and then, with a function that gives the objectives of the front.
        """
        horizon, limits = self._horizon, join_limits(self._horizon, budget, count)
        self._keeps_all = count == 0
        self._on_progress = partial(on_front, partial(front_points, horizon, limits, count))
        budget.within(share_before_join(horizon, budget, limits), self._search)
        with self._log.step("Join the periods", budget):
            return front_plans(horizon, limits, count, budget.threads)

    def _search(self, budget: Budget) -> None:
        horizon, log, scant = self._horizon, self._log, is_scant(self._horizon, budget.left)
        with log.step("Make a first plan", budget, horizon):
            load_starts(horizon, self._plans, budget, self._rng)
            self._make_first_plan(scant, budget)
        self._on_progress()
        if (moves := budget.left) <= 0 or (scant and horizon.goal is not None):
            return
        with log.step("Choose the strategy", budget) as notes:
            strategy = choose_strategy(horizon, moves, scant)
            notes.append(strategy.reasons)
        budget.within(1 - strategy.exploring, partial(self._design_and_route, strategy, log))
        if strategy.exploring:
            with log.step("Explore", budget, horizon):
                explore(horizon, budget, self._rng, self._after_round)

    def _after_round(self) -> None:
        if not self._keeps_all or has_too_many_designs(self._horizon):
            drop_poor_designs(self._horizon)
        self._on_progress()

    def _make_first_plan(self, scant: bool, budget: Budget) -> None:
        if not scant and self._horizon.has_plan():
            return
        for share, strategy in first_attempts(self._horizon, scant):
            budget.within(share, partial(self._design_and_route, strategy, Log()))
            if self._horizon.has_plan():
                return
        raise no_solution(self._horizon, self._horizon.last_attempt)

    def _design_and_route(self, strategy: Strategy, log: Log, budget: Budget) -> None:
        horizon, rng = self._horizon, self._rng
        with log.step("Screen designs", budget) as notes:
            comparison = Comparison(horizon, strategy.groups, strategy.sample, self._designs)
            trials = budget.at_most(strategy.screening, lambda part: comparison.screen(part, rng))
            notes.append(f"It made {trials:,} trials of a set of depots in a stage.")
        with log.step("Race them" if strategy.racing else "Take the best", budget, horizon):
            choices = budget.within(strategy.racing, lambda part: comparison.race(part, rng))
        if horizon.ties.count:
            with log.step("Draw the territories", budget, horizon):
                fit = partial(fit_territories, horizon, choices, rng)
                if not (choices := budget.within(strategy.territories, fit)):
                    return
        if sample := strategy.fleet_sample:
            with log.step("Fit the fleets", budget, horizon):
                choices = budget.within(
                    strategy.fleets, partial(fit_fleets, horizon, choices, sample, rng)
                )
        with log.step("Route every period", budget, horizon):
            self._route(choices, budget)

    def _route(self, choices: list[Choice], budget: Budget) -> None:
        """Route the first aim, and then the others in waves. Only a first plan may be late."""
        size = math.ceil(RUNS_AT_ONCE / len(self._horizon.busy))
        waves = [choices[:1], *(choices[k : k + size] for k in range(1, len(choices), size))]
        efforts = [sum(choice.aim.effort for choice in wave) for wave in waves]
        for number, wave in enumerate(waves):
            if budget.has_time or not self._horizon.has_plan():
                share = efforts[number] / sum(efforts[number:])
                budget.within(share, partial(complete, self._horizon, wave, self._rng))
                if self._horizon.has_plan():
                    self._on_progress()
