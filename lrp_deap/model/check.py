"""The checker: recomputes a plan and lists the constraints that it breaks."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import cache, partial

from lrp_deap.model.depot_rules import depot_rule_violations
from lrp_deap.model.driven import DrivenRoute, driven_route
from lrp_deap.model.objectives import depot_costs
from lrp_deap.model.period_check import VEHICLE_SUMS, PeriodCheck, check_period, sums
from lrp_deap.model.plan import PeriodPlan, Plan, Route
from lrp_deap.model.scenario import Scenario

COST_KINDS = ("depots", "opening", "closing", "vehicles", "distance")


@dataclass(frozen=True)
class Check:
    """A plan's recomputed objectives, its cost by kind, and a sentence for each violation.

    `complete` says that the plan serves each customer once on known roads, so that its objectives
    mean something even if it breaks a limit. `by_vehicle` has each named type's `VEHICLE_SUMS`.
    """

    cost: float
    time: float
    co2: float
    cost_by_kind: dict[str, float]
    violations: tuple[str, ...]
    complete: bool
    by_vehicle: dict[str, dict[str, float]]

    @property
    def feasible(self) -> bool:
        return not self.violations

    def score(self, plan: Plan) -> Plan:
        """The plan with these objectives."""
        return replace(plan, cost=self.cost, time=self.time, co2=self.co2)


def check_plan(scenario: Scenario, plan: Plan) -> Check:
    """Recompute a plan from the scenario alone; the values stored with it are not read."""
    return Checker(scenario).check(plan)


class Checker:
    """Checks plans of one scenario. Those of a front share many routes, which it drives once."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._routes: dict[str, dict[Route, DrivenRoute]] = defaultdict(dict)
        self._periods: dict[tuple[object, ...], tuple[PeriodCheck, PeriodPlan]] = {}
        self._depot_costs = cache(partial(depot_costs, scenario))

    def __reduce__(self) -> tuple[type, tuple[Scenario]]:
        return Checker, (self.scenario,)

    def driven(self, period: str, route: Route) -> DrivenRoute:
        """Of a route whose ids are known."""
        if (trip := self._routes[period].get(route)) is None:
            trip = self._routes[period][route] = driven_route(self.scenario, period, route)
        return trip

    def _period(self, part: PeriodPlan) -> PeriodCheck:
        # The part is kept, so that no other routes can get this id.
        if (key := (part.period, part.depots, id(part.routes))) not in self._periods:
            self._periods[key] = check_period(self.scenario, part, self.driven), part
        return self._periods[key][0]

    def check(self, plan: Plan) -> Check:
        scenario, labels = self.scenario, Counter(part.period for part in plan.periods)
        violations = [f'Period "{name}" appears {n} times.' for name, n in labels.items() if n > 1]
        known = set(scenario.periods)
        violations += [f'Period "{n}" is not in the scenario.' for n in labels if n not in known]
        parts = {part.period: part for part in plan.periods}
        costs = dict.fromkeys(COST_KINDS, 0.0)
        costs |= {"hours": 0.0} if any(v.cost_per_hour for v in scenario.fleet) else {}
        by_vehicle = {k.id: dict.fromkeys(VEHICLE_SUMS, 0.0) for k in scenario.vehicles if k.id}
        time = co2 = 0.0
        complete = not violations
        open_before = frozenset(depot.id for depot in scenario.depots if depot.open_at_start)
        ever_open = {depot_id for part in plan.periods for depot_id in part.depots}
        for period in scenario.periods:
            part = parts.get(period) or PeriodPlan(period, (), ())
            routing, open_now = self._period(part), frozenset(part.depots)
            for kind, cost in (
                *self._depot_costs(open_before, open_now).items(),
                *routing.costs.items(),
            ):
                costs[kind] += cost
            for name, own in routing.by_vehicle.items():
                by_vehicle[name] = sums([by_vehicle[name], own])
            time += routing.time
            co2 += routing.co2
            complete &= routing.complete
            open_before = open_now
            causes = [*routing.violations, *depot_rule_violations(scenario, open_now, ever_open)]
            violations += [f'Period "{period}": {cause}' for cause in causes]
        cost = math.fsum(costs.values())
        return Check(cost, time, co2, costs, tuple(violations), complete, by_vehicle)
