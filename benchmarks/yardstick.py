"""A plan that owes nothing to the solver's choice of depots.

Depots come from a mixed-integer model in which each customer pays its share of a trip out and back.
Each period is then routed at length from exactly those depots.
"""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.cluster.hierarchy import fcluster, ward
from scipy.optimize import Bounds, LinearConstraint, milp

import lrp_deap
from lrp_deap import Customer, Depot, PeriodPlan, Plan, Scenario, Vehicle
from lrp_deap.model.objectives import depot_bill

GROUPS = 40
MOST_FLOWS = 12_000  # variables; beyond that, consecutive periods share their depots
MODEL_SECONDS = 10
ROUTING_MOVES = 2_000_000
SPARE_CAPACITIES = (0.003, 0.03, 0.1, 0.2, 0.35)  # the next is tried if the orders cannot be packed


class Yardstick(NamedTuple):
    plan: Plan
    exact: bool  # the model had every period on its own, and was solved to the end


class _Block(NamedTuple):
    """Consecutive periods with one set of depots. The matrices are by depot and group."""

    periods: int
    running: np.ndarray  # by depot, for being open throughout
    charges: np.ndarray
    reaches: np.ndarray  # whether the depot can serve all of the group
    demands: np.ndarray  # of the busiest period


def yardstick(scenario: Scenario, carbon_price: float, hour_price: float) -> Yardstick:
    count = max(1, MOST_FLOWS // (GROUPS * len(scenario.depots)))
    spans = np.array_split(scenario.periods, count)
    if has_stages := len(scenario.stage_spans) < len(scenario.periods):
        spans = [np.array(scenario.periods)[stage] for stage in scenario.stage_spans]
    blocks = [_block(scenario, s.tolist(), carbon_price, hour_price) for s in spans if len(s)]
    for spare in SPARE_CAPACITIES:
        schedule, optimal = _choose_depots(scenario, blocks, spare)
        try:
            parts = [
                route_period(scenario, period, flags, carbon_price, hour_price)
                for period, flags in zip(scenario.periods, schedule, strict=True)
            ]
        except lrp_deap.InfeasibleError:
            continue
        check = lrp_deap.check_plan(scenario, Plan(parts))
        if check.feasible:
            whole = has_stages or len(blocks) == len(scenario.periods)
            return Yardstick(check.score(Plan(parts)), optimal and whole)
    raise RuntimeError(f"{scenario.name}: the yardstick found no plan")


def _block(scenario: Scenario, periods: list[str], carbon: float, hour: float) -> _Block:
    rows = [customer for period in periods for customer in scenario.customers_in(period).values()]
    places = list({customer.id: customer for customer in rows}.values())
    out, back = _km(scenario, places)
    tree = ward(np.array([(place.x, place.y) for place in places]))
    member = fcluster(tree, GROUPS, "maxclust")[:, None] == np.arange(1, GROUPS + 1)
    member = member[:, member.any(axis=0)]
    orders = np.array(
        [
            [getattr(scenario.customers_in(p).get(c.id), "throughput", 0) for c in places]
            for p in periods
        ]
    )
    busiest = orders[orders.sum(axis=1).argmax()]
    # Types with a count, a home or a shift are left to the routing. The first type has none.
    types = scenario.fleet[:1] + tuple(
        k for k in scenario.fleet[1:] if not (k.count or k.depot or k.has_shift)
    )
    repeats = np.array([scenario.repeats_of(period) for period in periods])
    by_type = [
        _charges(scenario, vehicle, places, orders, repeats, (out, back), carbon, hour)
        for vehicle in types
    ]
    charges, reaches = by_type[0]
    for others, possible in by_type[1:]:
        charges = np.where(possible, np.minimum(charges, others), charges)
    running, per_unit = np.array([_depot_values(scenario, d, carbon) for d in scenario.depots]).T
    charges = charges + np.outer(per_unit, repeats @ orders)
    by_carrier = _carrier_charges(scenario, periods, places, carbon, hour)
    charges = (
        np.where(
            np.isinf(by_carrier),
            charges,
            np.minimum(np.where(reaches, charges, np.inf), by_carrier),
        )
        @ member
    )
    reaches = np.unique(reaches | np.isfinite(by_carrier), axis=1)
    return _Block(len(periods), repeats.sum() * running, charges, reaches, busiest @ member)


def _carrier_charges(
    scenario: Scenario, periods: list[str], places: list[Customer], carbon: float, hour: float
) -> np.ndarray:
    """Give the charge for all of each place's orders, or infinity if one must be driven."""
    charges = dict.fromkeys((place.id for place in places), 0.0)
    for period in periods:
        for name, order in scenario.customers_in(period).items():
            if scenario.carrier and scenario.may_go_by_carrier(order):
                value = np.dot(scenario.carrier.objectives(order), (1, hour, carbon / 1000))
                charges[name] += scenario.repeats_of(period) * value
            else:
                charges[name] = np.inf
    return np.array([*charges.values()])


def _depot_values(scenario: Scenario, depot: Depot, carbon: float) -> tuple[float, float]:
    """Give what a depot adds for being open, and for a unit of throughput."""
    bills = (depot_bill(scenario, depot, throughput) for throughput in (0, 1))
    idle, busy = (sum(b.cost.values()) + carbon / 1000 * sum(b.co2.values()) for b in bills)
    return idle, busy - idle


def _charges(
    scenario: Scenario,
    vehicle: Vehicle,
    places: list[Customer],
    orders: np.ndarray,
    repeats: np.ndarray,
    ways: tuple[np.ndarray, np.ndarray],
    carbon: float,
    hour: float,
) -> tuple[np.ndarray, np.ndarray]:
    """By depot and place: the charge with this type, and whether it can serve the place alone."""
    (out, back), service = ways, np.array([place.service_minutes / 60 for place in places])
    back = back * vehicle.returns
    earliest, latest = np.array([scenario.window(place) for place in places]).T
    arrival = scenario.start_minutes / 60 + out / vehicle.speed_kmh
    shift, hours = vehicle.max_hours or np.inf, (out + back) / vehicle.speed_kmh
    loads = np.array([[min(vehicle.capacity, d.capacity or np.inf)] for d in scenario.depots])
    # A stop takes about twice its service, with the drive to the next.
    spare_hours = np.maximum(shift - 0.75 * hours, 2 * service)
    visits, demands = repeats @ (orders > 0), repeats @ orders
    share = np.maximum(demands / loads, visits * 2 * service / spare_hours)
    charges = (
        share * (vehicle.fixed_cost / vehicle.max_trips + vehicle.cost_per_hour * hours)
        + share * (out + back) * (vehicle.cost_per_km + carbon / 1000 * vehicle.co2_per_empty_km)
        + carbon / 1000 * vehicle.co2_per_load_km * demands * out
        + hour * visits * np.maximum(arrival - earliest, 0)
    )
    reaches = (hours + service <= shift) & (arrival <= latest)
    reaches &= (out + back <= (vehicle.max_km or np.inf)) & (orders.max(axis=0) <= vehicle.capacity)
    return charges, reaches


def _km(scenario: Scenario, places: Sequence[Customer]) -> tuple[np.ndarray, np.ndarray]:
    """From each depot to each place, and back. A missing road is passed by way of another place."""
    depots = len(scenario.depots)
    if scenario.distances is None:
        out = np.array([[scenario.leg(d, place)[0] for place in places] for d in scenario.depots])
        return out, out
    km = scenario.distances.select([site.id for site in (*scenario.depots, *places)])
    out, back = (
        np.array(
            [(row[:, None] + legs[depots:, depots:]).min(axis=0) for row in legs[:depots, depots:]]
        )
        for legs in (km, km.T)
    )
    return out, back


def _choose_depots(
    scenario: Scenario, blocks: list[_Block], spare: float
) -> tuple[np.ndarray, bool]:
    """Flags by period and depot. Each block has the variables open, opens, closes and flows."""
    depots, count = scenario.depots, len(scenario.depots)
    eye = sparse.identity(count)
    costs, binary, rows, lows, highs = [], [], [], [], []

    def constrain(parts: dict[int, sparse.spmatrix], low: float, high: float | np.ndarray) -> None:
        rows.append([parts.get(column) for column in range(4 * len(blocks))])
        height = next(iter(parts.values())).shape[0]
        lows.append(np.broadcast_to(low, height))
        highs.append(np.broadcast_to(high, height))

    for number, block in enumerate(blocks):
        is_open, opens, closes, flows = range(4 * number, 4 * number + 4)
        groups, demand = len(block.demands), block.demands.sum()
        room = np.array([min((d.capacity or np.inf) * (1 - spare), demand) for d in depots])
        costs += [block.running, [d.opening_cost for d in depots]]
        costs += [[d.closing_cost for d in depots], block.charges.ravel()]
        binary += [np.ones(count), np.zeros(2 * count + block.charges.size)]
        constrain({flows: sparse.kron(np.ones((1, count)), sparse.identity(groups))}, 1, 1)
        constrain(
            {flows: sparse.kron(eye, block.demands[None]), is_open: -sparse.diags(room)}, -np.inf, 0
        )
        each = sparse.kron(eye, np.ones((groups, 1)))
        constrain({flows: sparse.identity(count * groups), is_open: -each}, -np.inf, 0)
        constrain({is_open: sparse.csr_matrix(room)}, demand, np.inf)
        constrain(
            {is_open: sparse.csr_matrix(block.reaches.T * 1.0)},
            1,
            scenario.max_open_depots or count,
        )
        constrain(
            {is_open: sparse.csr_matrix(np.ones(count))}, 1, scenario.max_open_depots or count
        )
        before = np.array([d.open_at_start and not number for d in depots], dtype=float)
        change = {is_open: eye, opens: -eye, closes: eye} | ({is_open - 4: -eye} if number else {})
        constrain(change, before, before)
    with _silence():
        solution = milp(
            np.concatenate(costs),
            integrality=np.concatenate(binary),
            bounds=Bounds(0, 1),
            constraints=LinearConstraint(
                sparse.bmat(rows), np.concatenate(lows), np.concatenate(highs)
            ),
            options={"time_limit": MODEL_SECONDS, "mip_rel_gap": 0.001},
        )
    if solution.x is None:
        raise RuntimeError(f"{scenario.name}: {solution.message}")
    flags = solution.x[np.concatenate(binary) > 0].reshape(-1, count) > 0.5
    return np.repeat(flags, [block.periods for block in blocks], axis=0), solution.status == 0


@contextmanager
def _silence() -> Iterator[None]:
    """HiGHS prints from C even when it is told not to."""
    sys.stdout.flush()
    saved, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    try:
        yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)
        os.close(nowhere)


def route_period(
    scenario: Scenario,
    period: str,
    flags: np.ndarray,
    carbon: float,
    hour: float,
    effort: float = 1,
) -> PeriodPlan:
    """Route one period from exactly these depots, with its share of `effort` × the usual moves."""
    depots = [
        replace(d, must_open=True) for d, on in zip(scenario.depots, flags, strict=True) if on
    ]
    types = [
        vehicle for vehicle in scenario.vehicles if vehicle.depot in (None, *(d.id for d in depots))
    ]
    customers = scenario.customers_in(period).values()
    alone = replace(
        scenario,
        depots=depots,
        vehicles=types,
        customers=customers,
        periods=(),
        repeats={},
        stages={},
    )
    moves = 1 + int(effort * ROUTING_MOVES * len(alone.customers) / len(scenario.customers))
    # One worker with a deadline puts all its moves into one run.
    result = lrp_deap.solve(
        alone, carbon_price=carbon, hour_price=hour, evaluations=moves, seconds=1e6, workers=1
    )
    return result.plans[0].periods[0]
