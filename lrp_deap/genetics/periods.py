"""A period while it is decoded."""

from typing import Any, NamedTuple

import numpy as np

from lrp_deap.costs.limits import route_excess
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
def is_full(tables: Tables, period: Period, depot: int) -> bool:
    """Say whether the depot has had its `max_routes`."""
    return period.departed[depot] >= tables.depots[depot].max_routes


@inner_kernel
def violation_of(
    vehicle: Any, route: Segment, throughput: float, room: float, broken_rules: int
) -> float:
    """Give 0 for a feasible route, and else how far off it is. `room` is its depot's."""
    excess, at_depot = route_excess(vehicle, route), min(throughput, max(0.0, throughput - room))
    violation = broken_rules + (excess.load + at_depot) / vehicle.capacity
    violation += excess.duration / vehicle.max_hours + excess.km / vehicle.max_km
    return violation + excess.volume / vehicle.volume + excess.stops + excess.time_warp
