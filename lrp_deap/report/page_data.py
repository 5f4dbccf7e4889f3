"""A result as the data that its page draws from. Routes that plans share are stored once."""

from typing import Any

from lrp_deap.files.results.result import Result
from lrp_deap.model.check import check_plans
from lrp_deap.model.objectives import drive
from lrp_deap.model.parts import Customer
from lrp_deap.model.plan import PeriodPlan, Route
from lrp_deap.model.scenario import Scenario
from lrp_deap.report.choices import against_baseline, highlights, trade_off
from lrp_deap.report.drawing import COLOURS, Projection


def page_data(result: Result) -> dict[str, Any]:
    """The baseline, if there is one, is the last of `plans`."""
    scenario, project = result.scenario, Projection(result.scenario)
    plans = [*result.plans, *filter(None, [result.baseline])]
    periods = {label: _Period(result, label) for label in scenario.periods}
    ends = highlights(result.plans)
    described = []
    for plan, check in zip(plans, check_plans(scenario, plans), strict=True):
        if plan is result.baseline:
            words = ["These are the routes given as the baseline.", *check.violations[:10]]
        else:
            words = [trade_off(plan, plans[ends["cheapest"]])]
            words += [against_baseline(plan, result.baseline)] if result.baseline else []
        parts = {part.period: part for part in plan.periods}
        described.append(
            {
                **{"cost": check.cost, "time": check.time, "co2": check.co2},
                "kinds": check.cost_by_kind,
                "vehicles": list(check.by_vehicle.values()),
                "words": " ".join(words),
                "periods": [period.describe(parts.get(label)) for label, period in periods.items()],
            }
        )
    return {
        "plans": described,
        "count": len(result.plans),
        "highlights": ends,
        "depots": [
            {"id": depot.id, "at": project(depot), "openAtStart": depot.open_at_start}
            for depot in scenario.depots
        ],
        "periods": [
            {
                "label": label,
                "customers": [
                    [c.id, *project(c), c.demand, *_window(scenario, c)]
                    for c in scenario.customers_in(label).values()
                ],
                "routes": period.routes,
            }
            for label, period in periods.items()
        ],
        "map": {"aspect": project.aspect, "labels": project.labels} if project.possible else None,
        "fleet": [{"id": kind.id, "capacity": kind.capacity} for kind in scenario.fleet],
        "hasClock": scenario.has_clock,
        "colours": COLOURS,
    }


def _window(scenario: Scenario, customer: Customer) -> list[float | None]:
    return [customer.earliest_minutes, customer.latest_minutes] if scenario.has_clock else []


class _Period:
    def __init__(self, result: Result, label: str) -> None:
        self._scenario, self._label = result.scenario, label
        self._depots = {depot.id: index for index, depot in enumerate(result.scenario.depots)}
        self._customers = {name: k for k, name in enumerate(result.scenario.customers_in(label))}
        self._known: dict[Route, int] = {}
        # Depot, stops, starts of service in minutes, load, km, hours, type and departure.
        self.routes: list[list[Any]] = []

    def describe(self, part: PeriodPlan | None) -> dict[str, list[int]]:
        return {
            "depots": sorted(self._depots[name] for name in part.depots) if part else [],
            "routes": [self._index(route) for route in part.routes] if part else [],
        }

    def _index(self, route: Route) -> int:
        if route not in self._known:
            trip = drive(self._scenario, self._label, route)
            self._known[route] = len(self.routes)
            self.routes.append(
                [
                    self._depots[route.depot],
                    [self._customers[stop] for stop in route.customers],
                    [round(60 * hours) for hours in trip.schedule.starts],
                    *(float(f"{value:.7g}") for value in (trip.load, trip.km, trip.hours)),
                    self._scenario.fleet.index(trip.vehicle),
                    round(60 * trip.schedule.departure),
                ]
            )
        return self._known[route]
