"""Other fleets, depots and territories for a draft, each judged with days of its own.

Annealing gains by itself, so the best design runs again beside each rival, with the same effort.
"""

from collections.abc import Collection
from functools import partial

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.days.routing import DayRouter, Draft
from lrp_deap.search.days.sweeps import LEAST_SPAN
from lrp_deap.search.depots.sets import allowed
from lrp_deap.search.design.design import Design
from lrp_deap.search.design.exploring import NEIGHBOURS, other_depots, span_around
from lrp_deap.search.design.fleet_descent import descend
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.period.jobs import LONG, SHAKING, Temperatures, hot_temperatures
from lrp_deap.search.threads import Threads

HOTTER = 1.5  # than a single period's hot run, since the days must come loose too
CLOSE = 0.02  # what a short run may lose against a long one
MOST_LEADS = 5  # periods on which other depots are estimated


class Variations:
    """`best` is the best draft so far. A run has so many `moves` for each order that it covers."""

    def __init__(
        self, router: DayRouter, best: Draft, moves: float, rng: np.random.Generator
    ) -> None:
        self._router, self._horizon, self._moves, self._rng = router, router.horizon, moves, rng
        self._ownership, self.best = router.horizon.ownership, router.with_its_fleet(best)
        self._tried: set[bytes] = set()

    def _duel(
        self,
        rival: Design,
        temperatures: Temperatures,
        near: Collection[int] | None,
        budget: Budget,
    ) -> bool:
        """Say whether the rival has become the best design."""
        router, best = self._router, self.best
        share = 1.0 if near is None else min(1.0, len(near) * LEAST_SPAN / len(self._horizon.busy))
        moves = max(self._horizon.params.least_run, self._moves * share * len(best.schedule.choice))

        def run(task: tuple[Design, np.random.Generator], part: Budget) -> Draft:
            design, rng = task
            negotiates = near is None and design.territories is best.design.territories
            return router.anneal(design, best.schedule, temperatures, part, rng, near, negotiates)

        tasks = list(zip((best.design, rival), self._rng.spawn(2), strict=True))
        again, other = budget.divide(min(1.0, 2 * moves / max(budget.left, 1)), run, tasks, [1, 1])
        self.best = min(best, again, other, key=lambda draft: draft.rank)
        return self.best is other

    def fit_fleet(self, budget: Budget) -> None:
        """Descend over the fleets. Only the spans in which a change is felt are run again."""
        if self.best.design.fleet is not None:
            descend(
                self._ownership, self.best.design.depots[self._horizon.stage_of],
                self._router.usefulness(self.best), self._horizon.params.first_step, self._fleet,
                partial(self._try, budget), lambda: budget.left > 0,
            )  # fmt: skip

    def _fleet(self) -> np.ndarray:
        assert self.best.design.fleet is not None
        return self.best.design.fleet

    def _try(self, budget: Budget, fleet: np.ndarray) -> bool:
        if fleet.tobytes() in self._tried or budget.left <= 0:
            return False
        self._tried.add(fleet.tobytes())
        before, rival = self._fleet(), self.best.design._replace(fleet=fleet)
        used = self._router.used(self.best.schedule)
        if near := [k for k in used if self._ownership.is_felt(k, used[k], fleet, before)]:
            return self._duel(rival, SHAKING, near, budget)
        if only_drops_idle := bool((fleet <= before).all()):
            self.best = self.best._replace(design=rival)
        return only_drops_idle

    def try_depots(self, dated: Horizon, budget: Budget) -> None:
        """Give the likeliest other depots of a single stage a short run each, and one a long run.

        The draft's days suit its own depots, so a search on those days is biased against others.
        """
        if len(self.best.design.depots) == 1 and (rivals := self._likely_rivals(dated)):
            moves = 2 * len(rivals) * self._moves * len(self.best.schedule.choice)
            budget.at_most(min(0.75, moves / max(budget.left, 1)), partial(self._race, rivals))

    def _race(self, rivals: list[Design], budget: Budget) -> None:
        router, hot = self._router, Temperatures(HOTTER * LONG.first, SHAKING.last)

        def run(task: tuple[Design, np.random.Generator], part: Budget) -> Draft:
            return router.anneal(task[0], self.best.schedule, hot, part, task[1], None, True)

        tasks = list(zip(rivals, self._rng.spawn(len(rivals)), strict=True))
        drafts = budget.divide(0.5, run, tasks, [1] * len(tasks))
        # A rival without a fleet to keep to has used vehicles as if they were free.
        rival = min(drafts, key=lambda own: (not own.is_feasible, self._without_fleet(own)))
        behind = self._without_fleet(rival) - self._without_fleet(self.best)
        if rival.is_feasible and behind < CLOSE * abs(self.best.value):
            further = Variations(router, rival, self._moves / 2, self._rng)
            budget.at_most(0.7, further.fit_fleet)
            further._duel(further.best.design, hot, None, budget)
            self.best = min(self.best, further.best, key=lambda draft: draft.rank)

    def _without_fleet(self, draft: Draft) -> float:
        fleet = self._ownership.needed(self._router.used(draft.schedule))
        return draft.value - self._router.weights[0] * self._ownership.cost(fleet)

    def _likely_rivals(self, dated: Horizon) -> list[Design]:
        leads = self._rng.permutation(dated.busy)[:MOST_LEADS].tolist()
        estimates = [dated.estimate(k, dated.weighted(k, self._router.weights)) for k in leads]
        sets = estimates[0].neighbours(self.best.design.depots[0], NEIGHBOURS, self._rng)
        sets = sets[[all(allowed(own, depots) for own in self._horizon.periods) for depots in sets]]
        if len(sets) == 0:
            return []
        totals = sum(
            own(sets, Budget(Threads())) + sets @ own.weighted.depot_values for own in estimates
        )
        likeliest = sets[
            np.argsort(totals, kind="stable")[: self._horizon.params.days.depot_rivals]
        ]
        return [self._with_depots(self.best.design, depots[None]) for depots in likeliest]

    def _with_depots(self, design: Design, depots: np.ndarray) -> Design:
        """Bases suit one division of the work, so other depots get what they need."""
        design = self._router.with_depots(design, depots)
        return design._replace(fleet=None) if len(self._ownership.based) else design

    def explore(self, dated: Horizon, budget: Budget) -> None:
        """Spend the budget on random changes. A horizon with given days proposes the depots."""
        while budget.left > 0:
            self.best = self._router.with_its_fleet(self.best)
            hot = Temperatures(HOTTER * hot_temperatures(self._rng).first, SHAKING.last)
            self._duel(self._drawn(dated), hot, None, budget)

    def _drawn(self, dated: Horizon) -> Design:
        horizon, rng, design = self._horizon, self._rng, self.best.design
        chance = 2 * horizon.params.change_chance  # half of all runs change nothing anyway
        if not horizon.periods[0].forced.all() and rng.random() < chance:
            design = self._with_depots(design, self._other_depots(dated, design.depots))
        if design.territories is not None and rng.random() < chance:
            moved = horizon.ties.moved(design.territories, self._router.charges, design.depots, rng)
            design = design._replace(territories=moved)
        if design.fleet is not None and rng.random() < chance:
            by_period = design.depots[horizon.stage_of]
            design = design._replace(fleet=self._ownership.drawn_near(design.fleet, by_period, rng))
        return design

    def _other_depots(self, dated: Horizon, depots: np.ndarray) -> np.ndarray:
        horizon, lead, depots = self._horizon, int(self._rng.choice(dated.busy)), depots.copy()
        estimate = dated.estimate(lead, dated.weighted(lead, self._router.weights))
        wanted = other_depots(estimate, depots[horizon.stage_of[lead]], self._rng)
        for index in span_around(horizon, lead, self._rng):
            if allowed(horizon.periods[index], wanted):
                depots[horizon.stage_of[index]] = wanted
        return depots
