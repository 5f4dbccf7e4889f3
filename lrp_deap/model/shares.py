"""Each customer's share of a plan's cost and CO2, by the allocation rule of ISO 14083."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from lrp_deap.model.check import Checker
from lrp_deap.model.objectives import depot_bill
from lrp_deap.model.parts import Customer, Depot
from lrp_deap.model.plan import PeriodPlan, Plan
from lrp_deap.model.roads import straight_km
from lrp_deap.model.scenario import Scenario

NOBODY = ""  # the id under which stands what belongs to no customer


class Share(NamedTuple):
    """One customer's figures over the whole horizon."""

    customer: str
    throughput: float
    cost: float
    co2: float


def customer_shares(checker: Checker, plan: Plan) -> list[Share]:
    """Share out a plan that serves each customer. The parts of a split order count as one.

    The last row has the rest, such as opening costs, ownership and idle depots.
    """
    scenario = checker.scenario
    sums = {customer.road_id: [0.0, 0.0, 0.0] for customer in scenario.customers}
    direct: dict[tuple[object, ...], float] = {}
    for part in plan.periods:
        repeats = scenario.repeats_of(part.period)
        for name, throughput, cost, co2 in _period_shares(checker, part, direct):
            own = sums[name]
            own[0] += repeats * throughput
            own[1] += repeats * cost
            own[2] += repeats * co2
    shares, check = [Share(name, *own) for name, own in sums.items()], checker.check(plan)
    cost = _rest(check.cost, [share.cost for share in shares])
    return [*shares, Share(NOBODY, 0.0, cost, _rest(check.co2, [share.co2 for share in shares]))]


def _rest(total: float, parts: Sequence[float]) -> float:
    """Give what the parts leave of the total, or 0 if that is only rounding."""
    return 0.0 if math.isclose(shared := math.fsum(parts), total, rel_tol=1e-11) else total - shared


def _period_shares(
    checker: Checker, part: PeriodPlan, direct: dict[tuple[object, ...], float]
) -> list[tuple[str, float, float, float]]:
    """Give the fields of `Share`s. `direct` keeps the km from depots to places."""
    scenario, shares = checker.scenario, []
    by_depot: dict[str, list[Customer]] = defaultdict(list)
    for route in part.routes:
        stops = [scenario.customers_in(part.period)[name] for name in route.customers]
        by_depot[route.depot] += stops
        journey = checker.driven(part.period, route)
        cost = math.fsum(journey.vehicle.costs(journey.km, journey.hours).values())
        depot = scenario.depots_by_id[route.depot]
        activity = []
        for stop in stops:
            if (way := (depot.id, stop.id, stop.position)) not in direct:
                direct[way] = direct_km(scenario, depot, stop)
            activity.append(stop.throughput * direct[way])
        for stop, own in zip(stops, _fractions(activity, stops), strict=True):
            shares.append((stop.road_id, stop.throughput, own * cost, own * journey.co2))
    for order in map(scenario.customers_in(part.period).__getitem__, part.by_carrier):
        assert scenario.carrier
        cost, _, co2 = scenario.carrier.objectives(order)
        shares.append((order.road_id, order.throughput, cost, co2))
    for depot_id, stops in by_depot.items():
        loads = [stop.throughput for stop in stops]
        bill = depot_bill(scenario, scenario.depots_by_id[depot_id], math.fsum(loads))
        cost, co2 = (math.fsum(kinds.values()) for kinds in bill)
        for stop, own in zip(stops, _fractions(loads, stops), strict=True):
            shares.append((stop.road_id, 0.0, own * cost, own * co2))
    return shares


def direct_km(scenario: Scenario, depot: Depot, customer: Customer) -> float:
    """Give the km from a depot to a customer.

    Without a direct road, that is the road back, the straight line, or the depot's longest road.
    """
    roads = scenario.distances
    if (km := scenario.leg(depot, customer)[0]) < math.inf or roads is None:
        return km
    if (km := scenario.leg(customer, depot)[0]) < math.inf:
        return km
    if depot.has_position and customer.has_position:
        return straight_km(depot, customer) * scenario.detour
    return max(
        km for km in (0.0, *roads.values[roads.index[depot.road_id]].tolist()) if km < math.inf
    )


def _fractions(weights: list[float], stops: list[Customer]) -> list[float]:
    """Scale weights to a sum of 1. If all are 0, throughput decides, or else all count alike."""
    choices = weights, [stop.throughput for stop in stops], [1.0] * len(stops)
    total = math.fsum(chosen := next(filter(any, choices)))
    return [weight / total for weight in chosen]
