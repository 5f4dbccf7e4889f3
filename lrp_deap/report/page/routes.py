"""The places, periods and routings that a page draws. Each route is stored once, packed."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from lrp_deap.files.results.routings import Routings
from lrp_deap.model.check import Checker
from lrp_deap.model.parts import Customer
from lrp_deap.model.plan import PeriodPlan, Plan, Route
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.shares import direct_km
from lrp_deap.progress import counted
from lrp_deap.report.figures.projection import Projection
from lrp_deap.report.page.packing import DIGITS, pack

METRES, SECONDS, GRAMS = 1000, 3600, 1000  # a route's km, hours and kg of CO2 are stored in these


def route_data(checker: Checker, plans: Sequence[Plan], project: Projection) -> dict[str, Any]:
    """`chosen` has each plan's routings. A routing is its period, depots, routes and `_use`."""
    scenario, routings = checker.scenario, Routings(plans)
    depots = {depot.id: index for index, depot in enumerate(scenario.depots)}
    periods = {label: index for index, label in enumerate(scenario.periods)}
    routes: dict[str, dict[Route, int]] = defaultdict(dict)
    parts = []
    for part in routings.parts:
        own = routes[part.period]
        numbers = [own.setdefault(route, len(own)) for route in part.routes]
        opened = sorted(depots[name] for name in part.depots if name in depots)
        parts.append(
            [periods[part.period], pack(opened), pack(numbers), _use(checker, part, depots)]
        )
    places: dict[tuple[Any, ...], int] = {}
    served: dict[str, dict[int, Customer]] = defaultdict(dict)  # by depot and place
    described = []
    for label in counted(scenario.periods, "Writing the page"):
        customers = scenario.customers_in(label).values()
        visits = [places.setdefault((c.id, *project(c)), len(places)) for c in customers]
        names = ("demand", *(("earliest_minutes", "latest_minutes") * scenario.has_clock))
        columns = [[_short(getattr(c, name)) for c in customers] for name in names]
        packed = _packed_routes(checker, label, list(routes[label]), depots)
        own_places = dict(
            zip(scenario.customers_in(label), zip(visits, customers, strict=True), strict=True)
        )
        for route in routes[label]:
            served[route.depot].update(map(own_places.__getitem__, route.customers))
        packed |= {"label": label, "places": pack(visits)}
        described.append({"repeats": scenario.repeats_of(label), "columns": columns, **packed})
    return {
        "digits": DIGITS,
        "places": list(places),
        "wholeOrders": [
            (c.id, c.part_of) for c in {c.id: c for c in scenario.customers if c.part_of}.values()
        ],
        "directMetres": [_direct_metres(scenario, name, served[name]) for name in depots],
        "periods": described,
        "routings": parts,
        "chosen": [pack(own) for own in routings.chosen],
    }


def _direct_metres(scenario: Scenario, depot_id: str, served: dict[int, Customer]) -> str:
    """Pack the way from a depot to each place that it serves in some plan, and 0 for the others."""
    metres, depot = np.zeros(max(served, default=0) + 1), scenario.depots_by_id[depot_id]
    metres[list(served)] = [METRES * direct_km(scenario, depot, own) for own in served.values()]
    return pack(metres)


def _use(checker: Checker, part: PeriodPlan, depots: dict[str, int]) -> list[Any]:
    """Rows of a depot, a type, its routes from there, and their load."""
    counts: Counter[tuple[int, int]] = Counter()
    loads: dict[tuple[int, int], float] = defaultdict(float)
    types = {id(vehicle): index for index, vehicle in enumerate(checker.scenario.fleet)}
    for route in part.routes:
        trip = checker.driven(part.period, route)
        counts[key := (depots[route.depot], types[id(trip.vehicle)])] += 1
        loads[key] += trip.load
    return [(*key, count, _short(float(f"{loads[key]:.7g}"))) for key, count in counts.items()]


def _short(value: float | None) -> float | None:
    return int(value) if value is not None and value.is_integer() else value


def _packed_routes(
    checker: Checker, period: str, routes: list[Route], depots: dict[str, int]
) -> dict[str, str]:
    """`starts` are the minutes to each start of service, from the one before or the departure."""
    scenario = checker.scenario
    customers = scenario.customers_in(period)
    rows = {name: index for index, name in enumerate(customers)}
    types = {id(vehicle): index for index, vehicle in enumerate(scenario.fleet)}
    trips = [checker.driven(period, route) for route in routes]
    sums = [
        (
            depots[r.depot],
            types[id(t.vehicle)],
            len(r.customers),
            METRES * t.km,
            SECONDS * t.hours,
            60 * t.departure,
            GRAMS * t.co2,
        )
        for r, t in zip(routes, trips, strict=True)
    ]
    table = np.rint(np.reshape(sums, (-1, 7)))
    stops = np.fromiter(
        map(rows.__getitem__, chain.from_iterable(r.customers for r in routes)), int
    )
    earliest = np.array(scenario.windows(list(customers.values()))[0])
    starts = np.rint(60 * (np.frombuffer(b"".join(t.latencies for t in trips)) + earliest[stops]))
    before = np.roll(starts, 1)
    before[(table[:, 2].cumsum() - table[:, 2]).astype(int)] = table[:, 5]
    steps = np.maximum(starts - before, 0)
    return {"routes": pack(table.ravel()), "stops": pack(stops), "starts": pack(steps)}
