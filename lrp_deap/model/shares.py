"""The customers' and depots' shares of a plan's cost and CO2, by the allocation of ISO 14083."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from lrp_deap.model.check import Checker
from lrp_deap.model.design import StageDesign, stage_designs
from lrp_deap.model.objectives import depot_bill
from lrp_deap.model.parts import Customer, Depot
from lrp_deap.model.plan import PeriodPlan, Plan, Route
from lrp_deap.model.roads import straight_km
from lrp_deap.model.scenario import Scenario

NOBODY = ""  # the id under which stands what belongs to no customer


class Share(NamedTuple):
    """One customer's figures over the whole horizon. Its `depot` ships most to it."""

    customer: str
    throughput: float
    cost: float
    co2: float
    depot: str | None = None


class DepotUse(NamedTuple):
    """An open depot in one stage. Its figures are its own and those of its routes."""

    stage: str
    depot: str
    customers: int
    throughput: float
    cost: float
    co2: float
    vehicles: dict[str, int]  # of each type, in its own busiest period


class Allocation:
    """Shares out a plan that serves each customer. The parts of a split order count as one.

    `shipped` has each customer's throughput by depot, and `reach` that for each direct km by depot.
    """

    def __init__(self, checker: Checker, plan: Plan) -> None:
        self._checker, self.check = checker, checker.check(plan)
        self.scenario = scenario = checker.scenario
        self._sums = {customer.road_id: [0.0, 0.0, 0.0] for customer in scenario.customers}
        self._direct: dict[tuple[object, ...], float] = {}
        self.shipped: dict[str, dict[str, float]] = {name: {} for name in self._sums}
        self.reach: dict[str, dict[float, float]] = defaultdict(lambda: defaultdict(float))
        self.depots: list[DepotUse] = []
        for stage in stage_designs(scenario, plan):
            self._add_stage(stage)

    @property
    def customers(self) -> list[Share]:
        """The last row has the rest, such as opening costs, ownership and idle depots."""
        shares = [
            Share(name, throughput, cost, co2, self.depot_of(name))
            for name, (throughput, cost, co2) in self._sums.items()
        ]
        cost = _rest(self.check.cost, [share.cost for share in shares])
        return [*shares, Share(NOBODY, 0.0, cost, _rest(self.check.co2, [s.co2 for s in shares]))]

    def depot_of(self, customer: str) -> str | None:
        shipped = self.shipped[customer]
        return max(shipped, key=shipped.__getitem__, default=None)

    def _add_stage(self, stage: StageDesign) -> None:
        """A depot's own figures go to its customers by their throughput in the whole stage."""
        scenario = self._checker.scenario
        loads: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        of_routes: dict[str, list[Sequence[float]]] = defaultdict(list)
        for part in stage.parts:
            repeats = scenario.repeats_of(part.period)
            for route in part.routes:
                of_routes[route.depot].append(self._add_route(part, route, loads[route.depot]))
            for order in map(scenario.customers_in(part.period).__getitem__, part.by_carrier):
                assert scenario.carrier
                cost, _, co2 = scenario.carrier.objectives(order)
                self._add(order.road_id, repeats * order.throughput, repeats * cost, repeats * co2)
        for name in stage.depots:
            times = math.fsum(
                scenario.repeats_of(p.period) for p in stage.parts if name in p.depots
            )
            bill = depot_bill(
                scenario,
                scenario.depots_by_id[name],
                (load := math.fsum(loads[name].values())) / times,
            )
            cost, co2 = (times * math.fsum(kinds.values()) for kinds in bill)
            own = list(loads[name].values())
            for customer, share in zip(
                loads[name], _fractions(own, own) if own else (), strict=True
            ):
                self._add(customer, 0.0, share * cost, share * co2)
                self.shipped[customer][name] = (
                    self.shipped[customer].get(name, 0) + loads[name][customer]
                )
            cost, co2 = map(math.fsum, zip((cost, co2), *of_routes[name], strict=True))
            vehicles = {vehicle.name: stage.bases[vehicle.name, name] for vehicle in scenario.fleet}
            self.depots.append(DepotUse(stage.name, name, len(own), load, cost, co2, vehicles))

    def _add_route(
        self, part: PeriodPlan, route: Route, loads: dict[str, float]
    ) -> Sequence[float]:
        """Share a route out by throughput × direct km, and give its cost and CO2."""
        scenario, journey = self._checker.scenario, self._checker.driven(part.period, route)
        repeats, depot = scenario.repeats_of(part.period), scenario.depots_by_id[route.depot]
        stops = list(map(scenario.customers_in(part.period).__getitem__, route.customers))
        sizes, activity, reach = (
            [repeats * stop.throughput for stop in stops],
            [],
            self.reach[depot.id],
        )
        for stop, size in zip(stops, sizes, strict=True):
            if (km := self._direct.get(way := (depot.id, stop.id, stop.position))) is None:
                km = self._direct[way] = direct_km(scenario, depot, stop)
            activity.append(size * km)
            reach[km] += size
        cost, co2 = repeats * journey.cost, repeats * journey.co2
        for stop, size, share in zip(stops, sizes, _fractions(activity, sizes), strict=True):
            self._add(name := stop.road_id, size, share * cost, share * co2)
            loads[name] += size
        return cost, co2

    def _add(self, customer: str, throughput: float, cost: float, co2: float) -> None:
        sums = self._sums[customer]
        sums[0] += throughput
        sums[1] += cost
        sums[2] += co2


def _rest(total: float, parts: Sequence[float]) -> float:
    """Give what the parts leave of the total, or 0 if that is only rounding."""
    return 0.0 if math.isclose(shared := math.fsum(parts), total, rel_tol=1e-11) else total - shared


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


def _fractions(weights: list[float], sizes: list[float]) -> list[float]:
    """Scale weights to a sum of 1. If all are 0, throughput decides, or else all count alike."""
    choices = weights, sizes, [1.0] * len(sizes)
    total = math.fsum(chosen := next(filter(any, choices)))
    return [weight / total for weight in chosen]
