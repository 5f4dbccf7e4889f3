"""A plan's depots, routes and stops, and its design, as GeoJSON."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from lrp_deap.files.results.extras import BY_CARRIER, route_extras, stop_extras
from lrp_deap.model.objectives import drive
from lrp_deap.model.parts import Site
from lrp_deap.model.plan import PeriodPlan, Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.shares import Allocation
from lrp_deap.osrm.ways import Way
from lrp_deap.progress import counted
from lrp_deap.report.choosing.network import depot_summaries
from lrp_deap.report.exports.geometry import geometry

Ways = Mapping[tuple[str, int], Way]


def plan_features(scenario: Scenario, plan: Plan, ways: Ways) -> dict[str, Any]:
    """A route without one of the `ways` has straight lines."""
    parts = counted(plan.periods, "Drawing the map")
    features = [feature for part in parts for feature in _features(scenario, part, ways)]
    return {"type": "FeatureCollection", "features": features}


def design_features(scenario: Scenario, allocation: Allocation) -> dict[str, Any]:
    """Give each depot that opens once, and each customer once with its depot."""
    features = [
        _feature(
            _shape([row.depot]), kind="depot", id=row.depot.id, customers=row.customers,
            throughput=row.throughput, vehicles=sum(row.vehicles.values()),
        )
        for row in depot_summaries(scenario, allocation)
    ]  # fmt: skip
    places = {order.road_id: order for order in scenario.customers[::-1]}
    for name, throughput, cost, co2, depot in allocation.customers[:-1]:
        own = {"id": name, "depot": depot, "throughput": throughput, "cost": cost, "co2": co2}
        features.append(_feature(_shape([places[name]]), kind="customer", **own))
    return {"type": "FeatureCollection", "features": features}


def _features(scenario: Scenario, part: PeriodPlan, ways: Ways) -> Iterator[dict[str, Any]]:
    customers, period = scenario.customers_in(part.period), part.period
    for name in part.depots:
        yield _feature(_shape([scenario.depots_by_id[name]]), kind="depot", period=period, id=name)
    for order in map(customers.__getitem__, part.by_carrier):
        sizes = {"demand": order.demand} | ({"pickup": order.pickup} if order.pickup else {})
        yield _feature(_shape([order]), kind=BY_CARRIER, period=period, id=order.id, **sizes)
    for number, route in enumerate(part.routes, 1):
        depot, journey = scenario.depots_by_id[route.depot], drive(scenario, period, route)
        stops = [customers[stop] for stop in route.customers]
        where: dict[str, Any] = {"period": period, "route": number, "depot": depot.id}
        where |= route_extras(scenario, journey)
        sums = {"km": journey.km, "load": journey.load, "hours": journey.hours}
        if way := ways.get((period, number)):
            yield _feature(geometry(way.places), kind="route", **where, **sums, road_km=way.km)
        else:
            yield _feature(_shape(scenario.path(period, route)), kind="route", **where, **sums)
        visits = zip(
            stops, journey.arrival_hours, stop_extras(scenario, route, journey, stops), strict=True
        )
        for index, (stop, hours, extras) in enumerate(visits, 1):
            own = {"id": stop.id, "stop": index, "demand": stop.demand, "arrival_hours": hours}
            yield _feature(_shape([stop]), kind="customer", **where, **own, **extras)


def _shape(sites: Sequence[Site]) -> dict[str, Any] | None:
    """A point or a line. GeoJSON has the longitude first, and allows a feature without a place."""
    places = [(s.lon, s.lat) for s in sites if s.lon is not None and s.lat is not None]
    return geometry(places) if len(places) == len(sites) else None


def _feature(shape: dict[str, Any] | None, **properties: Any) -> dict[str, Any]:
    return {"type": "Feature", "geometry": shape, "properties": properties}
