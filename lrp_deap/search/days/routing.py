"""Choosing the delivery days and the routes for a given design, under one weighting."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lrp_deap.model.dating import days_in
from lrp_deap.model.plan import PeriodPlan, Plan, depots_by_period
from lrp_deap.model.scenario import Scenario
from lrp_deap.search.budget import Budget
from lrp_deap.search.days.runs import Schedule, Terms
from lrp_deap.search.days.sweeps import anneal_schedule, value_of
from lrp_deap.search.days.table import Table, lone_ties
from lrp_deap.search.depots.sets import largest_depots
from lrp_deap.search.design.design import Design
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.period.jobs import WARM, PeriodSolution, Temperatures
from lrp_deap.search.period.period import UNTIED, Period


class Draft(NamedTuple):
    """A design with days and routes. Its `value` is that of the whole plan, less a constant."""

    design: Design
    schedule: Schedule
    value: float
    is_feasible: bool

    @property
    def rank(self) -> tuple[bool, float]:
        return not self.is_feasible, self.value


def schedule_of(
    scenario: Scenario, table: Table, periods: list[Period], plan: Plan, most_wait: int
) -> Schedule:
    """Give a plan's days and routes, as far as they fit. Nothing has been valued yet."""
    choice, solutions = np.zeros(len(table.orders), np.int64), {}
    choice[: len(scenario.days.movable)] = days_in(scenario, plan)
    choice -= np.maximum(
        table.options["wait"][table.orders["first_option"] + choice] - most_wait, 0
    )
    parts = {part.period: part for part in plan.periods}
    for index, period in enumerate(periods):
        if period.size and (part := parts.get(period.label)):
            tour = period.giant_tour(part.routes, part.by_carrier)
            solutions[index] = PeriodSolution(tour, period.depots_used(tour), np.inf, False, ())
    return Schedule(choice, solutions)


class DayRouter:
    """`horizon` is the `scenario`'s own, whose periods have every order that they may get."""

    def __init__(
        self,
        scenario: Scenario,
        horizon: Horizon,
        table: Table,
        weights: np.ndarray,
        most_wait: int,
    ) -> None:
        self.scenario, self.horizon, self.table = scenario, horizon, table
        self.weights, self.most_wait = weights, most_wait
        self.charges = horizon.charges(weights) if horizon.ties.count else np.empty(0)

    def draft_of(self, plan: Plan | None, budget: Budget, rng: np.random.Generator) -> Draft:
        """Begin from a plan, or else without routes from the largest depots and any fleet."""
        horizon, first = self.horizon, self.horizon.periods[0]
        schedule = schedule_of(
            self.scenario, self.table, horizon.periods, plan or Plan([]), self.most_wait
        )
        depots = np.tile(largest_depots(first), (len(horizon.switching.stages), 1))
        opened = depots_by_period(plan) if plan else {}
        for flags, stage in zip(depots, horizon.switching.stages, strict=True):
            names = set().union(*(opened.get(horizon.periods[k].label, ()) for k in stage))
            own = np.isin(first.ids[: first.depots], list(names)) | first.forced
            flags[:] = own if 0 < own.sum() <= first.most_open else flags
        tours = {index: own.giant_tour for index, own in schedule.solutions.items()}
        design = Design(depots, None, horizon.ties.of_tours(tours) if horizon.ties.count else None)
        design = self.with_depots(design, depots)
        return budget.within(0, lambda part: self.anneal(design, schedule, WARM, part, rng))

    def with_depots(self, design: Design, depots: np.ndarray) -> Design:
        if design.territories is None:
            return design._replace(depots=depots)
        territories = self.horizon.ties.adapted(design.territories, self.charges, depots)
        return Design(depots, design.fleet, territories)

    def used(self, schedule: Schedule) -> dict[int, np.ndarray]:
        """Give each period's `vehicles_used`."""
        periods, solutions = self.horizon.periods, schedule.solutions
        return {k: periods[k].vehicles_used(own.giant_tour) for k, own in solutions.items()}

    def usefulness(self, draft: Draft) -> np.ndarray:
        """Give `Ownership.usefulness` under a draft's routes."""
        used, horizon = self.used(draft.schedule), self.horizon
        times = {index: horizon.periods[index].repeats for index in used}
        return horizon.ownership.usefulness(used, times, draft.design.depots[horizon.stage_of])

    def with_its_fleet(self, draft: Draft) -> Draft:
        """Hold a draft to the fleet that it needs, as far as there is one.

        Where its routes break a limit, it may need more, and gets any that it can have.
        """
        ownership, fleet = self.horizon.ownership, draft.design.fleet
        if ownership.is_choice and draft.schedule.is_feasible:
            fleet = np.minimum(ownership.needed(self.used(draft.schedule)), ownership.largest)
            fleet = ownership.stationed(fleet, self.usefulness(draft))
        elif not ownership.is_rationed:
            fleet = None
        return draft._replace(design=draft.design._replace(fleet=fleet))

    def terms(self, design: Design) -> Terms:
        horizon = self.horizon
        weighted = {k: horizon.weighted_with(k, self.weights, design.fleet) for k in horizon.busy}
        depots = {index: design.depots[horizon.stage_of[index]] for index in weighted}
        return Terms(self.table, weighted, depots, self.most_wait)

    def anneal(
        self,
        design: Design,
        start: Schedule,
        temperatures: Temperatures,
        budget: Budget,
        rng: np.random.Generator,
        near: Collection[int] | None = None,
        negotiates: bool = False,
    ) -> Draft:
        """Spend the budget on the days and routes of a design. Homes may change with the days."""
        terms, territories = self.terms(design), design.territories
        if territories is not None:
            (territories := territories.copy())[lone_ties(self.table)] = UNTIED
        start = start._replace(territories=territories)
        schedule = anneal_schedule(terms, start, temperatures, budget, rng, near, negotiates)
        if schedule.territories is not None and design.territories is not None:
            kept = np.where(
                schedule.territories == UNTIED, design.territories, schedule.territories
            )
            design = design._replace(territories=kept)
        horizon, ownership = self.horizon, self.horizon.ownership
        (of_design,) = horizon.switching.objectives(self._open_depots(design, schedule)[None])
        fleet = ownership.needed(self.used(schedule))
        of_design[0] += ownership.cost(fleet)
        is_feasible = schedule.is_feasible and not ownership.lacking(fleet)
        return Draft(
            design, schedule, value_of(terms, schedule) + self.weights @ of_design, is_feasible
        )

    def _open_depots(self, design: Design, schedule: Schedule) -> np.ndarray:
        """Flag, by period, the depots that are used, and the idle ones that it pays to keep."""
        horizon = self.horizon
        used = np.tile(horizon.periods[0].forced, (len(horizon.periods), 1))
        for index, solution in schedule.solutions.items():
            used[index] = solution.depots
        firsts = [stage.start for stage in horizon.switching.stages]
        by_stage = np.logical_or.reduceat(used, firsts)[horizon.stage_of]
        options = np.array([by_stage, by_stage | design.depots[horizon.stage_of]])
        options = horizon.switching.cheapest_states(np.array([used, used]), options)
        return options[(horizon.switching.objectives(options) @ self.weights).argmin()]

    def plan(self, draft: Draft) -> Plan:
        """It is not scored."""
        opened, parts = self._open_depots(draft.design, draft.schedule), []
        for index, period in enumerate(self.horizon.periods):
            own = draft.schedule.solutions.get(index)
            part = period.plan(own.giant_tour, ()) if own else PeriodPlan(period.label, (), ())
            parts.append(replace(part, depots=period.depot_ids(opened[index])))
        return Plan(parts)
