"""The places, periods and routings that a page draws. Each route is stored once, packed."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from lrp_deap.files.results.routings import Routings
from lrp_deap.model.check import Checker
from lrp_deap.model.driven import DrivenRoute
from lrp_deap.model.parts import Customer
from lrp_deap.model.plan import PeriodPlan, Plan, Route
from lrp_deap.model.rules import Form, form_of
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.shares import direct_km
from lrp_deap.progress import counted
from lrp_deap.report.figures.projection import Projection
from lrp_deap.report.page.packing import DIGITS, pack

# A route's km, hours, kg of CO2 and money are stored in these.
METRES, SECONDS, GRAMS, MILLS = 1000, 3600, 1000, 1000


class Visits:
    """The visits of a result's scenario, and then those that only today makes.

    It drives a route with the first of the `checkers` that knows its visits.
    """

    def __init__(self, checkers: Sequence[Checker]) -> None:
        self._checkers, self.scenario = checkers, checkers[0].scenario
        self._by_period = {
            label: self.scenario.customers_in(label) for label in self.scenario.periods
        }
        for checker in checkers[1:]:
            for label, own in self._by_period.items():
                self._by_period[label] = own | checker.scenario.customers_in(label)

    def customers_in(self, period: str) -> dict[str, Customer]:
        return self._by_period[period]

    def driven(self, period: str, route: Route) -> DrivenRoute:
        first, *others = self._checkers
        is_known = not others or all(map(self.scenario.customers_in(period).get, route.customers))
        return (first if is_known else others[0]).driven(period, route)


def route_data(visits: Visits, plans: Sequence[Plan], project: Projection) -> dict[str, Any]:
    """`chosen` has each plan's routings.

    A routing is its period, depots, routes, `_use` and the orders that go by carrier.
    """
    scenario, routings = visits.scenario, Routings(plans)
    depots = {depot.id: index for index, depot in enumerate(scenario.depots)}
    periods = {label: index for index, label in enumerate(scenario.periods)}
    routes: dict[str, dict[Route, int]] = defaultdict(dict)
    parts = []
    for part in routings.parts:
        own = routes[part.period]
        numbers = [own.setdefault(route, len(own)) for route in part.routes]
        opened = sorted(depots[name] for name in part.depots if name in depots)
        carried = set(part.by_carrier)
        rows = [
            k
            for k, name in enumerate(visits.customers_in(part.period) if carried else ())
            if name in carried
        ]
        use = _use(visits, part, depots)
        parts.append([periods[part.period], pack(opened), pack(numbers), use, pack(rows)])
    places: dict[tuple[Any, ...], int] = {}
    served: dict[str, dict[int, Customer]] = defaultdict(dict)  # by depot and place
    described, whole_orders = [], dict[str, str]()
    for label in counted(scenario.periods, "Writing the page"):
        customers = visits.customers_in(label).values()
        rows = [places.setdefault((c.id, *project(c)), len(places)) for c in customers]
        whole_orders |= {order.id: order.part_of for order in customers if order.part_of}
        columns = _columns(scenario, list(customers))
        packed = _packed_routes(visits, label, list(routes[label]), depots)
        own_places = dict(
            zip(visits.customers_in(label), zip(rows, customers, strict=True), strict=True)
        )
        for route in routes[label]:
            served[route.depot].update(map(own_places.__getitem__, route.customers))
        packed |= {"label": label, "places": pack(rows)}
        if scenario.days.movable:
            packed["waited"] = pack([periods[label] - periods[c.period] for c in customers])
        described.append({"repeats": scenario.repeats_of(label), "columns": columns, **packed})
    return {
        "digits": DIGITS,
        "places": list(places),
        "wholeOrders": list(whole_orders.items()),
        "directMetres": [_direct_metres(scenario, name, served[name]) for name in depots],
        "periods": described,
        "routings": parts,
        "chosen": [pack(own) for own in routings.chosen],
    }


def _shows_days(scenario: Scenario) -> bool:
    return scenario.has_clock or form_of(scenario) is Form.DAY


def _columns(scenario: Scenario, orders: list[Customer]) -> dict[str, list[float | None]]:
    names = ["demand", *["earliest_minutes", "latest_minutes"] * scenario.has_clock]
    names += ["pickup"] * scenario.has_pickups
    columns = {name: [_short(getattr(order, name)) for order in orders] for name in names}
    if _shows_days(scenario):
        columns["service_minutes"] = [_short(scenario.service_minutes_of(c)) for c in orders]
    if scenario.carrier:
        columns["price"] = [_short(scenario.carrier.price(order)) for order in orders]
    return columns


def _direct_metres(scenario: Scenario, depot_id: str, served: dict[int, Customer]) -> str:
    """Pack the way from a depot to each place that it serves in some plan, and 0 for the others."""
    metres, depot = np.zeros(max(served, default=0) + 1), scenario.depots_by_id[depot_id]
    metres[list(served)] = [METRES * direct_km(scenario, depot, own) for own in served.values()]
    return pack(metres)


def _use(visits: Visits, part: PeriodPlan, depots: dict[str, int]) -> list[Any]:
    """Rows of a depot, a type, its routes from there, and their throughput."""
    counts: Counter[tuple[int, int]] = Counter()
    loads: dict[tuple[int, int], float] = defaultdict(float)
    types = {id(vehicle): index for index, vehicle in enumerate(visits.scenario.fleet)}
    for route in part.routes:
        journey = visits.driven(part.period, route)
        counts[key := (depots[route.depot], types[id(journey.vehicle)])] += 1
        loads[key] += journey.throughput
    return [(*key, count, _short(float(f"{loads[key]:.7g}"))) for key, count in counts.items()]


def _short(value: float | None) -> float | None:
    return int(value) if value is not None and value.is_integer() else value


def _packed_routes(
    visits: Visits, period: str, routes: list[Route], depots: dict[str, int]
) -> dict[str, str]:
    """`starts` are the minutes to each start of service, from the one before or the departure."""
    scenario = visits.scenario
    customers = visits.customers_in(period)
    rows = {name: index for index, name in enumerate(customers)}
    types = {id(vehicle): index for index, vehicle in enumerate(scenario.fleet)}
    journeys = [visits.driven(period, route) for route in routes]
    sums = [
        (
            depots[r.depot],
            types[id(t.vehicle)],
            len(r.customers),
            METRES * t.km,
            SECONDS * t.hours,
            60 * t.departure,
            GRAMS * t.co2,
            MILLS * t.cost,
        )
        for r, t in zip(routes, journeys, strict=True)
    ]
    table = np.rint(np.reshape(sums, (-1, 8)))
    stops = np.fromiter(
        map(rows.__getitem__, chain.from_iterable(r.customers for r in routes)), int
    )
    earliest = np.array(scenario.windows(list(customers.values()))[0])
    starts = np.rint(
        60 * (np.frombuffer(b"".join(t.latencies for t in journeys)) + earliest[stops])
    )
    before = np.roll(starts, 1)
    before[(table[:, 2].cumsum() - table[:, 2]).astype(int)] = table[:, 5]
    steps = np.maximum(starts - before, 0)
    packed = {"routes": pack(table.ravel()), "stops": pack(stops), "starts": pack(steps)}
    return packed | _packed_days(routes, journeys) if _shows_days(scenario) else packed


def _packed_days(routes: list[Route], journeys: list[DrivenRoute]) -> dict[str, str]:
    """`waits` are minutes by stop. `reloads` has each route's count, then their stops and times."""
    waits: list[float] = []
    reloads: list[float] = []
    for route, journey in zip(routes, journeys, strict=True):
        waits += journey.waits or [0] * len(route.customers)
        starts = [round(60 * hour) for hour in journey.reload_starts]
        reloads += [len(route.reloads), *route.reloads, *starts]
    return {"waits": pack(np.rint(60 * np.array(waits))), "reloads": pack(np.array(reloads))}
