"""A short run of the routing kernel on one period of a draft, under a recipe."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from lrp_deap.genetics.effort import spend
from lrp_deap.genetics.routing.draft import Draft
from lrp_deap.genetics.routing.limits import Levels, limited, peaks, strains, with_needed_depots
from lrp_deap.genetics.routing.recipes import Recipe
from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.sets import allowed_or_largest
from lrp_deap.search.period.jobs import SHAKING, Job, PeriodSolution, Temperatures
from lrp_deap.search.period.runs import best_of_job
from lrp_deap.search.period.weighted import WeightedPeriod
from lrp_deap.search.routing.state import SITE_MASK
from lrp_deap.search.threads import Threads


class Effort(NamedTuple):
    """The moves of one run."""

    per_customer: float = 16
    least: int = 250
    most_customers: int = 150  # that it works on, in a large period


EFFORT = Effort()


class Rerouter:
    """The recipe's limits start at what the draft just keeps. A mutation may move `levels`."""

    def __init__(self, draft: Draft, recipe: Recipe, rng: np.random.Generator) -> None:
        recipe = recipe if len(draft.routes) else recipe._replace(limits=())
        self.draft, self.recipe, self.rng = draft, recipe, rng
        self.horizon, self.weights = draft.workshop.horizon, np.array(recipe.weights)
        periods, count = draft.routes["period"], len(self.horizon.periods)
        self.peaks = {kind: peaks(draft.routes, kind, count) for kind in recipe.limits}
        self.levels = {
            kind: np.where(recipe.by_period and np.isin(range(count), periods), own, own.max())
            for kind, own in self.peaks.items()
        }
        self.fleet: np.ndarray | None = None
        ownership, ties = self.horizon.ownership, self.horizon.ties
        if ownership.is_rationed or (ownership.is_choice and self.weights[0]):
            self.fleet = ownership.needed(draft.vehicles_used())
        self.territories = ties.of_tours({index: draft.giant_tour(index) for index in ties.periods})

    def levels_of(self, index: int) -> Levels:
        return {kind: levels[index] for kind, levels in self.levels.items() if levels[index] > 0}

    def weighted(self, index: int, ownership_share: float = 0.0) -> WeightedPeriod:
        period = self.horizon.periods[index]
        if self.fleet is not None and self.horizon.ownership.may_do(self.fleet):
            period = period.with_fleet(self.horizon.ownership.in_period(index, self.fleet))
        return WeightedPeriod(
            limited(period, self.levels_of(index)),
            self.weights,
            self.horizon.switching.costs_per_period,
            route_charges=self.horizon.ownership.spread_over(ownership_share),
        ).tied_to(self.territories)

    def needed_depots(self, index: int, depots: np.ndarray) -> np.ndarray:
        period = self.horizon.periods[index]
        depots = allowed_or_largest(period, depots)
        return with_needed_depots(period, depots, self.levels_of(index))

    def run_all(self, depots: Mapping[int, np.ndarray], new_fleet: bool = False) -> None:
        """Reroute some periods from these depots. With `new_fleet`, the weightiest chooses one."""
        horizon, left = self.horizon, dict(depots)
        if horizon.ties.count:
            self._redraw_territories(depots)
        if new_fleet and self.fleet is not None and left:
            lead = max(left, key=lambda k: horizon.periods[k].repeats * horizon.periods[k].demand)
            self.fleet, share = None, self.rng.uniform(horizon.share_of(lead), 1)
            solution = self.run(lead, left.pop(lead), SHAKING, ownership_share=share)
            used = horizon.periods[lead].vehicles_used(solution.giant_tour)
            self.fleet = horizon.ownership.needed({lead: used})
        for index, own in left.items():
            if not self.run(index, own, SHAKING).feasible and self.fleet is not None:
                self.fleet = None
                self.run(index, own, SHAKING, ownership_share=horizon.share_of(index))

    def _redraw_territories(self, depots: Mapping[int, np.ndarray]) -> None:
        """Where a stage gets other depots, tie each customer to the nearest."""
        ties, before = self.horizon.ties, self.draft.depots_by_stage()
        after = before.copy()
        for index, flags in depots.items():
            after[self.horizon.stage_of[index]] = flags
        nearest = ties.nearest(self.horizon.charges(self.weights), after)
        is_new = (after != before).any(axis=1)[ties.stage_of]
        self.territories = np.where(is_new, nearest, self.territories)

    def run(
        self,
        index: int,
        depots: np.ndarray,
        temperatures: Temperatures,
        effort: float = 1.0,
        start: np.ndarray | None = None,
        ownership_share: float = 0.0,
    ) -> PeriodSolution:
        """Reroute a period, even if the outcome breaks the recipe's own limits."""
        weighted = self.weighted(index, ownership_share)
        period = weighted.period
        focus = self._region(index) if period.size > EFFORT.most_customers else None
        start = self.draft.giant_tour(index) if start is None else start
        routes = self.levels["routes"][index] if "routes" in self.levels else None
        depots = allowed_or_largest(period, depots)
        job = Job(start, depots, temperatures, self.rng, focus, routes and max(1, int(routes)))
        size = min(period.size if focus is None else len(focus), EFFORT.most_customers)
        moves = effort * max(EFFORT.least, EFFORT.per_customer * size)
        solution = best_of_job(weighted, job, Budget(Threads(on_moves=spend), moves))
        self.draft.write(index, solution.giant_tour)
        return solution

    def _region(self, index: int) -> np.ndarray:
        """Give the customers nearest to one, who is on a route that breaks a limit if any does."""
        period, routes = self.horizon.periods[index], self.draft.routes_of(index)
        broken = np.zeros(len(routes), bool)
        for kind, level in self.levels_of(index).items():
            broken |= strains(routes, kind) > level
        tours = period.split(self.draft.giant_tour(index))
        centre = self.rng.choice(period.customers)
        if broken.any():
            centre = self.rng.choice(tours[self.rng.choice(np.flatnonzero(broken))][1:]) & SITE_MASK
        km = period.network.km[period.locations[centre], period.locations[period.customers]]
        near = np.argsort(km, kind="stable")[: EFFORT.most_customers]
        others = [tours[k][1:] & SITE_MASK for k in np.flatnonzero(broken)]
        return np.unique(np.concatenate([period.customers[near], *others])).astype(np.uint32)
