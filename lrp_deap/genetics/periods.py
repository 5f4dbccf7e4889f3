"""A period while it is decoded."""

from typing import Any, NamedTuple

import numpy as np

from lrp_deap.costs.limits import count_refusals, route_excess
from lrp_deap.costs.segments import Leg, Segment
from lrp_deap.genetics.arrays import Tables
from lrp_deap.kernels.compiling import inner_kernel

CLOSED = -1.0


class Period(NamedTuple):
    order: np.ndarray  # the customers' genes
    customers: np.ndarray  # their sites
    first_cell: int
    locations: int
    shipped: np.ndarray  # by each depot so far, or `CLOSED`
    departed: np.ndarray  # the routes from each depot so far
    ties: np.ndarray  # the customers' numbers in `homes`
    homes: np.ndarray  # the depot of each customer that keeps one, or -1 until its first visit
    out: np.ndarray  # by depot and type that stays at its depot: the routes so far
    bases: np.ndarray  # and the most in any period of the stage so far
    based: np.ndarray  # by type, the sum of those
    fitted: np.ndarray  # one `SEGMENT`: the last route that was found to fit
    reloads: np.ndarray  # the genes of that name, and what is decoded in their place
    marks: np.ndarray


@inner_kernel
def leg_between(tables: Tables, period: Period, vehicle: Any, start: int, end: int) -> Leg:
    """Look up the leg from one location to another. It is infinite if there is no road."""
    cell = np.uint64(period.first_cell + start * period.locations + end)
    return Leg(tables.km[cell], tables.travel[cell] * vehicle.pace)


@inner_kernel
def room_at(tables: Tables, period: Period, depot: int) -> float:
    """Give what the depot can still ship."""
    return tables.depots[depot].capacity - max(0.0, period.shipped[depot])


@inner_kernel
def is_full(tables: Tables, period: Period, depot: int, vehicle_type: int) -> bool:
    """Say whether the depot has had its `max_routes`, or can get no more of a type that stays."""
    if period.departed[depot] >= tables.depots[depot].max_routes:
        return True
    if not 0 <= tables.most_based[vehicle_type] <= period.based[vehicle_type]:
        return False
    return period.out[depot, vehicle_type] >= period.bases[depot, vehicle_type]


@inner_kernel
def refusals(tables: Tables, period: Period, customer: int, depot: int, vehicle: Any) -> int:
    """Count the rules against serving a customer from this depot with this vehicle type."""
    count = count_refusals(tables.forbidden, period.customers[customer], depot, vehicle)
    if tables.tied and period.ties[customer] >= 0:
        home = period.homes[period.ties[customer]]
        count += home >= 0 and home != depot
    return count


@inner_kernel
def note_route(
    tables: Tables, period: Period, depot: int, vehicle_type: int, served: int, stops: int
) -> None:
    """Count a route at its depot, and give that depot the customers that have none yet."""
    period.departed[depot] += 1
    if tables.most_based[vehicle_type] >= 0:
        period.out[depot, vehicle_type] += 1
        is_new = period.out[depot, vehicle_type] > period.bases[depot, vehicle_type]
        period.bases[depot, vehicle_type] += is_new
        period.based[vehicle_type] += is_new
    for position in range(served, served + stops if tables.tied else 0):
        tie = period.ties[period.order[position]]
        if tie >= 0 and period.homes[tie] < 0:
            period.homes[tie] = depot


@inner_kernel
def reset_bases(tables: Tables, period: Period, within_stage: bool) -> None:
    """Bring all vehicles home for a new period. For a new stage, they may go to any depot."""
    for vehicle_type in range(len(tables.fleet)):
        period.based[vehicle_type] *= within_stage
        for depot in range(len(tables.depots) if tables.most_based[vehicle_type] >= 0 else 0):
            period.out[depot, vehicle_type] = 0
            period.bases[depot, vehicle_type] *= within_stage


@inner_kernel
def violation_of(
    vehicle: Any, route: Segment, throughput: float, room: float, broken_rules: int
) -> float:
    """Give 0 for a feasible route, and else how far off it is. `room` is its depot's."""
    excess, at_depot = route_excess(vehicle, route), min(throughput, max(0.0, throughput - room))
    violation = broken_rules + (excess.load + at_depot) / vehicle.capacity
    violation += excess.duration / vehicle.max_hours + excess.km / vehicle.max_km
    return violation + excess.volume / vehicle.volume + excess.stops + excess.time_warp
