"""Today's plan, and the cheapest plans with one freedom more and more."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from lrp_deap.algorithms.comparing.given_routes import given_routes
from lrp_deap.algorithms.comparing.searching import Opened, Searcher
from lrp_deap.algorithms.comparing.waiving import Homes, loosened, tied_to_homes
from lrp_deap.model.check import Check, Checker
from lrp_deap.model.comparisons import (
    BETTER_DAYS,
    BETTER_DEPOTS,
    BETTER_ROUTES,
    BETTER_TERRITORIES,
    TODAY,
    Saving,
)
from lrp_deap.model.copies import with_visits
from lrp_deap.model.dating import days_in, on_days, without_waiting
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import summed_up, warn
from lrp_deap.model.parts import Customer
from lrp_deap.model.plan import PeriodPlan, Plan, Route, depots_by_period
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.today import (
    has_history,
    in_periods_of,
    open_throughout_stages,
    todays_depots,
    todays_horizon,
    todays_scenario,
    todays_visits,
)


class Today:
    """Today's business in a scenario, from a stop list or else from what the scenario says.

    What is wrong with it is refused when this is made, which is before any search. `baseline` is
    scored, and is None until all of its routes are known.
    """

    def __init__(self, scenario: Scenario, stop_list: Plan | None) -> None:
        stop_list = stop_list and in_periods_of(scenario, stop_list)
        self._scenario = scenario = todays_horizon(scenario)
        self.is_made, self._has_days = stop_list is None, bool(scenario.days.movable)
        self._steps: dict[str, tuple[Plan, Check]] = {}
        self._routes: Mapping[str, Sequence[Route]] = {}
        self._opened: Opened
        if stop_list is None:
            self._marked = todays_depots(scenario)
            self._opened = dict.fromkeys(scenario.periods, frozenset(self._marked))
            self._checker = self._checker_for(todays_visits(scenario, on_routes=True))
            self._routes = given_routes(self._checker.scenario)
            self._knows_routes, self._knows_homes = bool(self._routes), has_history(scenario)
            self._unrouted = [c for c in self._checker.scenario.customers if not c.today_route]
            self._warn_of_gaps()
            if not self._unrouted:
                self._note_today(self._with_given_routes(Plan([])))
        else:
            self._marked, self._unrouted = [], []
            self._knows_routes = self._knows_homes = True
            self._checker = self._checker_for(scenario.customers)
            self._require_whole(stop_list)
            self._note_today(stop_list := open_throughout_stages(scenario, stop_list))
            self._opened = dict.fromkeys(scenario.periods, frozenset[str]()) | depots_by_period(
                stop_list
            )

    @property
    def baseline(self) -> Plan | None:
        return self._steps[TODAY][0] if TODAY in self._steps else None

    @property
    def searches(self) -> int:
        """Count the searches that `search` will make."""
        return bool(self._unrouted) + self._knows_routes + self._knows_homes + self._has_days

    def search(self, searcher: Searcher, cheapest: Plan) -> list[Plan]:
        """Find the steps' plans, and list those that may belong on the front.

        Each search begins from the step before and from the result's `cheapest` plan, so that no
        saving comes from better luck with the same routes.
        """
        if self._unrouted:
            rest = without_waiting(with_visits(self._checker.scenario, self._unrouted))
            if found := self._cheapest(searcher, TODAY, rest, _stated_homes(rest), [cheapest]):
                self._note_today(self._with_given_routes(found))
        if (baseline := self.baseline) is None:
            cause = "The search was stopped" if searcher.is_stopped else "No routes were found"
            warn(f"{cause} for today's depots, so this result is not compared with today.")
            return []
        if self._knows_routes:
            own = (
                self._checker_for(todays_visits(self._scenario, False))
                if self.is_made
                else self._checker
            )
            dated = _on_days_of(own.scenario, baseline)
            homes = _stated_homes(dated) if self.is_made else _homes_in(baseline)
            self._take_step(searcher, BETTER_ROUTES, own, dated, homes, cheapest)
        free = self._checker_for(self._scenario.customers)
        if self._knows_homes:
            dated = _on_days_of(free.scenario, baseline)
            self._take_step(searcher, BETTER_TERRITORIES, free, dated, {}, cheapest)
        if self._has_days:
            self._take_step(searcher, BETTER_DAYS, free, free.scenario, {}, cheapest)
        return [plan for name, (plan, _) in self._steps.items() if name != TODAY or self._unrouted]

    def savings(self, cheapest: Plan) -> tuple[Saving, ...]:
        """Give the rows, up to the result's `cheapest` plan, or its first year.

        If that has today's depots, it also counts for the step that is free in all else.
        """
        if self.baseline is None:
            return ()
        last = BETTER_DAYS if self._has_days else BETTER_TERRITORIES if self._knows_homes else TODAY
        if last in self._steps and depots_by_period(cheapest) == self._opened:
            check = self._checker_for(self._scenario.customers).check(cheapest)
            if check.feasible and check.cost < self._steps[last][1].cost:
                self._steps[last] = check.score(cheapest), check
        rows = (
            Saving(name, *plan.objectives, " ".join(summed_up(check.violations)[:2]))
            for name, (plan, check) in self._steps.items()
        )
        return *rows, Saving(BETTER_DEPOTS, *cheapest.objectives)

    def _checker_for(self, visits: Sequence[Customer]) -> Checker:
        return Checker(todays_scenario(self._scenario, visits, self._marked))

    def _take_step(
        self,
        searcher: Searcher,
        name: str,
        checker: Checker,
        scenario: Scenario,
        homes: Homes,
        cheapest: Plan,
    ) -> None:
        """Search in a version of the checker's scenario, which may have its days settled."""
        before, broken = list(self._steps.values())[-1]
        if found := self._cheapest(searcher, name, scenario, homes, [before, cheapest]):
            check = checker.check(found)
            if broken.cost < check.cost and (own := checker.check(before)).feasible:
                found, check = before, own
            self._steps[name] = check.score(found), check

    def _cheapest(
        self, searcher: Searcher, name: str, scenario: Scenario, homes: Homes, starts: list[Plan]
    ) -> Plan | None:
        """Today's depots do serve the orders, so limits give way until a plan is found."""
        for version in loosened(tied_to_homes(scenario, homes)):
            if not searcher.is_stopped:
                found = searcher.best_keeping(name.capitalize(), version, self._opened, starts)
                if found and not searcher.is_stopped:  # a search cut short would inflate the saving
                    return found
        return None

    def _with_given_routes(self, rest: Plan) -> Plan:
        parts = {part.period: part for part in rest.periods}
        blanks = (parts.get(label) or PeriodPlan(label, (), ()) for label in self._opened)
        return Plan(
            [
                replace(
                    own,
                    depots=self._marked,
                    routes=[*self._routes.get(own.period, ()), *own.routes],
                )
                for own in blanks
            ]
        )

    def _require_whole(self, stop_list: Plan) -> None:
        """Today's routes may break a limit, but can be compared only if they do the same work."""
        if not (check := self._checker.check(stop_list)).complete:
            regroups = self._scenario.combine_orders or self._scenario.split_orders
            advice = (
                " If its trips combine or split the orders in another way, give the orders the "
                "columns today_depot and today_route instead."
            )
            raise InputError(
                "The baseline cannot be compared unless it serves each customer once. Correct it, "
                f"or solve without it.{advice * regroups}",
                *check.violations,
            )

    def _note_today(self, plan: Plan) -> None:
        if not (check := self._checker.check(plan)).complete:
            raise InputError("Today's routes cannot be driven.", *check.violations)
        for cause in summed_up(check.violations):
            warn(f"The baseline breaks a limit. {cause}")
        if switching := check.cost_by_kind["opening"] + check.cost_by_kind["closing"]:
            warn(
                f"The baseline pays {switching:,.2f} for opening and closing depots, which counts "
                "as today's cost. If that is not so, mark today's depots, and only those, as "
                "open_at_start, and give periods that share their depots one stage."
            )
        self._steps[TODAY] = check.score(plan), check

    def _warn_of_gaps(self) -> None:
        for key, is_known, found in (
            (
                "today_depot",
                self._knows_homes,
                "whichever of today's depots, or any carrier, is cheapest",
            ),
            ("today_route", self._knows_routes, "the cheapest routes that we find"),
        ):
            if is_known and (rows := [c for c in self._unrouted if not getattr(c, key)]):
                more = f", nor have {len(rows) - 1:,} more orders" * (len(rows) > 1)
                warn(f"{rows[0].place}: has no {key}{more}. Today they get {found}.")


def _on_days_of(scenario: Scenario, plan: Plan) -> Scenario:
    return on_days(scenario, days_in(scenario, plan))


def _stated_homes(scenario: Scenario) -> Homes:
    return {(c.period, c.id): c.today_depot for c in scenario.customers if c.today_depot}


def _homes_in(plan: Plan) -> Homes:
    routes = ((part.period, route) for part in plan.periods for route in part.routes)
    return {(period, name): route.depot for period, route in routes for name in route.customers}
