"""One search for days and a design together, under one weighting and one limit on waiting.

Given its days, a scenario is a plain one, for which `solver` chooses depots, territories and fleet.
Given such a design, the moves between days choose days and routes. A level takes the two in turns.
It then lets rival designs have days of their own, since days come to suit their design.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, partial

import numpy as np

from lrp_deap.model.dating import on_days
from lrp_deap.model.plan import Plan
from lrp_deap.search.budget import Budget
from lrp_deap.search.days.routing import DayRouter, Draft
from lrp_deap.search.days.varying import Variations
from lrp_deap.search.depots.sets import has_choice
from lrp_deap.search.design.completion import NoSolutionError
from lrp_deap.search.design.design import Design
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.period.jobs import run_temperatures
from lrp_deap.search.period.period import UNTIED
from lrp_deap.search.solver import Search


class Level:
    """`draft` is the best so far. If the stages are long, only the fleet gets duels."""

    def __init__(
        self,
        router: DayRouter,
        start: Plan | None,
        is_long: bool,
        budget: Budget,
        rng: np.random.Generator,
    ) -> None:
        self._router, self._is_long, self._rng = router, is_long, rng
        self._horizon, self._params = router.horizon, router.horizon.params.days
        self.draft = router.draft_of(start, budget, rng)

    def search(self, designs: Sequence[Design] | None, budget: Budget) -> Plan:
        """Give the best plan, not scored. Without `designs` to try, no depots are screened."""
        self._begin(budget)
        if not self.draft.is_feasible:
            solutions = sorted(self.draft.schedule.solutions.items())
            failed = (self._horizon.periods[k].label for k, own in solutions if not own.feasible)
            raise NoSolutionError(self._router.plan(self.draft), next(failed, None))
        if designs is not None and self._has_design:
            budget.at_most(self._params.designing, partial(self._redesign, designs))
        budget.within(share := self._varying_share(budget), self._vary)
        # Many duels have found good territories, which a negotiation would forget.
        self._anneal(share < self._params.varying[0], budget)
        return self._router.plan(self.draft)

    def _begin(self, budget: Budget) -> None:
        """Anneal briefly. While that ends infeasible, try other designs and ever longer runs."""
        share = self._params.first_run
        while True:
            budget.within(min(share, 1.0), partial(self._anneal, True))
            for step in (partial(self._redesign, ()), self._vary):
                if not self.draft.is_feasible and self._has_design:
                    budget.within(min(share, 0.5), step)
            if self.draft.is_feasible or share >= 1 or not budget.has_time:
                return
            share *= 3

    def _offer(self, draft: Draft) -> None:
        self.draft = min(draft, self.draft, key=lambda own: own.rank)

    def _anneal(self, negotiates: bool, budget: Budget) -> None:
        router, (design, schedule, *_) = self._router, self._router.with_its_fleet(self.draft)
        legs = self._horizon.weighted(self._horizon.busy[0], router.weights).route_legs
        heat = run_temperatures(legs, budget.left / len(schedule.choice))
        self._offer(router.anneal(design, schedule, heat, budget, self._rng, None, negotiates))

    @cached_property
    def _has_design(self) -> bool:
        """Whether anything is left to choose that the moves between days do not."""
        horizon, own_ties = self._horizon, self._router.table.orders["tie"]
        if horizon.ownership.is_choice or np.count_nonzero(own_ties != UNTIED) < horizon.ties.count:
            return True
        return has_choice(horizon.weighted(horizon.busy[0], self._router.weights), horizon.periods)

    def _on_its_days(self) -> Horizon:
        scenario, like = self._router.scenario, self._horizon
        choice = self.draft.schedule.choice[: len(scenario.days.movable)].tolist()
        weights = self._router.weights.tolist()
        return Horizon(on_days(scenario, choice), weights, like.threads, like.params)

    def _redesign(self, designs: Sequence[Design], budget: Budget) -> None:
        """Search over designs for the draft's days."""
        if budget.left <= 0:
            return
        known = [self._router.plan(self.draft)] if self.draft.is_feasible else []
        search = Search(self._on_its_days(), int(self._rng.integers(2**63)), [*designs, *known])
        with suppress(NoSolutionError):
            self._offer(self._router.draft_of(search.plan(budget), budget, self._rng))

    def _varying_share(self, budget: Budget) -> float:
        least, most = self._params.varying
        if self._is_long:
            return least * self._horizon.ownership.is_choice
        ample = self._params.ample_moves * len(self.draft.schedule.choice) ** 2
        return max(least * self._has_design, most * min(1.0, budget.left / ample))

    def _vary(self, budget: Budget) -> None:
        if budget.left <= 0:
            return
        orders, least = len(self.draft.schedule.choice), self._horizon.params.trial_moves[0]
        moves = min(budget.left / orders / 2 / self._params.duels, self._params.duel_moves * orders)
        variations = Variations(self._router, self.draft, max(least, moves), self._rng)
        budget.within(1.0 if self._is_long else 0.4, variations.fit_fleet)
        if not self._is_long:
            variations.try_depots(dated := self._on_its_days(), budget)
            variations.explore(dated, budget)
        self.draft = variations.best
