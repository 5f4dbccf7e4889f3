"""The checker: recomputes a plan and lists the constraints that it breaks."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import cache, partial, reduce
from itertools import product
from operator import add

from lrp_deap.model.day_check import day_violations
from lrp_deap.model.depot_rules import depot_rule_violations
from lrp_deap.model.design import based, based_violations, bases_of, territory_violations
from lrp_deap.model.driven import DrivenRoute, driven_route
from lrp_deap.model.objectives import bill_kinds, switching_costs
from lrp_deap.model.period_check import VEHICLE_SUMS, PeriodCheck, check_period
from lrp_deap.model.plan import PeriodPlan, Plan, Route
from lrp_deap.model.scenario import Scenario


@dataclass(frozen=True)
class Check:
    """What `check_plan` finds. All figures are for the whole horizon.

    Attributes
    ----------
    cost, time, co2
        The objectives, in money, hours and kg.
    cost_by_kind, co2_by_kind
        The cost and the CO2, split into the kinds that the scenario has.
    violations
        A sentence for each constraint that is broken. The property `feasible` says that there
        are none.
    complete
        Whether the plan serves each customer once on known roads, so that its objectives mean
        something even if it breaks a limit.
    by_vehicle
        The routes, km, cost and CO2 of each named type, without its ownership.
    fleet
        The vehicles needed of each type, which are its most routes in any one period. If it stays
        at its depot, they are the sum of each depot's most, in the stage for which that is largest.
        A type without an id is called "vehicle".
    fleet_by_year
        The same for each of the scenario's years, or for the whole horizon if it has none.
    """

    cost: float
    time: float
    co2: float
    cost_by_kind: dict[str, float]
    violations: tuple[str, ...]
    complete: bool
    by_vehicle: dict[str, dict[str, float]]
    co2_by_kind: dict[str, float]
    fleet: dict[str, int]
    fleet_by_year: tuple[dict[str, int], ...] = ()

    @property
    def feasible(self) -> bool:
        return not self.violations

    def score(self, plan: Plan) -> Plan:
        """The plan with these objectives."""
        return replace(plan, cost=self.cost, time=self.time, co2=self.co2)


def check_plan(scenario: Scenario, plan: Plan) -> Check:
    """Recompute a plan, and list the constraints that it breaks.

    Parameters
    ----------
    scenario
        The problem, from which alone all figures are worked out.
    plan
        The plan. The values stored with it are not read.

    Returns
    -------
    Check
        The plan's objectives, their parts, and whether it is `feasible`.

    Examples
    --------
    >>> scenario = read_scenario("R-1-3-12")
    >>> result = solve(scenario, generations=20)
    >>> check_plan(scenario, result.plans[0]).feasible
    True
    """
    return Checker(scenario).check(plan)


class Checker:
    """Checks plans of one scenario. Those of a front share many routes, which it drives once."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._routes: dict[str, dict[Route, DrivenRoute]] = defaultdict(dict)
        self._periods: dict[tuple[object, ...], tuple[PeriodCheck, PeriodPlan]] = {}
        self._switching_costs = cache(partial(switching_costs, scenario))

    def __reduce__(self) -> tuple[type, tuple[Scenario]]:
        return Checker, (self.scenario,)

    def driven(self, period: str, route: Route) -> DrivenRoute:
        """Of a route whose ids are known."""
        if (journey := self._routes[period].get(route)) is None:
            journey = self._routes[period][route] = driven_route(self.scenario, period, route)
        return journey

    def period(self, part: PeriodPlan) -> PeriodCheck:
        # The part is kept, so that no other routes can get this id.
        if (key := part.identity) not in self._periods:
            self._periods[key] = check_period(self.scenario, part, self.driven), part
        return self._periods[key][0]

    def feasible(self, plan: Plan) -> Plan | None:
        """Give the plan with its objectives, if it keeps every limit."""
        return check.score(plan) if (check := self.check(plan)).feasible else None

    def check(self, plan: Plan) -> Check:
        scenario, labels = self.scenario, Counter(part.period for part in plan.periods)
        violations = [f'Period "{name}" appears {n} times.' for name, n in labels.items() if n > 1]
        known = set(scenario.periods)
        violations += [f'Period "{n}" is not in the scenario.' for n in labels if n not in known]
        given = {part.period: part for part in plan.periods}
        parts = [given.get(label) or PeriodPlan(label, (), ()) for label in scenario.periods]
        checks = list(map(self.period, parts))
        violations += day_violations(scenario, [own.moved for own in checks])
        complete = not violations and all(own.complete for own in checks)
        names = [vehicle.name for vehicle in scenario.fleet]
        by_year = [dict.fromkeys(names, 0) for _ in scenario.year_spans]
        fleets = [own for own, year in zip(by_year, scenario.year_spans, strict=True) for _ in year]
        staying = [vehicle for vehicle in scenario.fleet if vehicle.stays_at_depot]
        for span in scenario.stage_spans:
            in_stage = {depot_id for index in span for depot_id in parts[index].depots}
            for part, own in zip(parts[span.start : span.stop], checks[span.start :], strict=False):
                causes = [*own.violations, *depot_rule_violations(scenario, part.depots, in_stage)]
                violations += [f'Period "{part.period}": {cause}' for cause in causes]
            of_stage = checks[span.start : span.stop]
            causes = list(territory_violations(own.served for own in of_stage))
            if staying and len(span) > 1:
                bases = bases_of(own.departures for own in of_stage)
                causes += based_violations(scenario, bases)
                fleet = fleets[span.start]
                fleet |= {k.name: max(fleet[k.name], based(k, bases)) for k in staying}
            violations += [f"{_stage_name(scenario, span)}: {cause}" for cause in causes]

        repeats = list(map(scenario.repeats_of, scenario.periods))
        costs, co2 = (dict.fromkeys(kinds, 0.0) for kinds in bill_kinds(scenario))
        by_vehicle = {k.id: dict.fromkeys(VEHICLE_SUMS, 0.0) for k in scenario.vehicles if k.id}
        open_before = frozenset(depot.id for depot in scenario.depots if depot.open_at_start)
        for part, own, times, fleet in zip(parts, checks, repeats, fleets, strict=True):
            _add(costs, self._switching_costs(open_before, frozenset(part.depots)), 1.0)
            _add(costs, own.bill.cost, times)
            _add(co2, own.bill.co2, times)
            for name, figures in own.by_vehicle.items():
                _add(by_vehicle.get(name, {}), figures, times)
                fleet[name] = max(fleet[name], int(figures["routes"]))
            open_before = frozenset(part.depots)
        for fleet, vehicle in product(by_year, scenario.fleet):
            _add(costs, {"ownership": vehicle.ownership_cost}, vehicle.to_buy(fleet[vehicle.name]))
        return Check(
            cost=math.fsum(costs.values()),
            time=reduce(
                add, (times * own.time for own, times in zip(checks, repeats, strict=True))
            ),
            co2=math.fsum(co2.values()),
            cost_by_kind=costs,
            co2_by_kind=co2,
            violations=tuple(violations),
            complete=complete,
            by_vehicle=by_vehicle,
            fleet={name: max(fleet[name] for fleet in by_year) for name in names},
            fleet_by_year=tuple(by_year),
        )


def _stage_name(scenario: Scenario, stage: range) -> str:
    first, last = scenario.periods[stage[0]], scenario.periods[stage[-1]]
    return f'Period "{first}"' if len(stage) == 1 else f'Periods "{first}" to "{last}"'


def _add(totals: dict[str, float], figures: dict[str, float], times: float) -> None:
    """Add figures to the totals of their kind. A kind that has no total is 0 throughout."""
    for kind in totals.keys() & figures.keys():
        totals[kind] += times * figures[kind]
