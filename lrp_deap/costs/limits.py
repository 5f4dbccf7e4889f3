"""How far a route breaks the limits of its vehicle type, and who may serve whom."""

from typing import Any, NamedTuple

import numpy as np

from lrp_deap.costs.records import NO_HOME
from lrp_deap.costs.segments import Segment
from lrp_deap.kernels.compiling import inner_kernel


class Excess(NamedTuple):
    """By how much a route is above each limit, in that limit's unit. 0 means that it holds."""

    load: float
    volume: float
    stops: float
    km: float
    duration: float
    time_warp: float


@inner_kernel
def route_excess(vehicle: Any, route: Segment) -> Excess:
    """Hold a route against the limits of a `VEHICLE_TYPE` record, and against its windows."""
    return Excess(
        load=max(route.load - vehicle.capacity, 0.0),
        volume=max(route.volume - vehicle.volume, 0.0),
        stops=max(route.stops - vehicle.max_stops, 0.0),
        km=max(route.km - vehicle.max_km, 0.0),
        duration=max(route.duration - vehicle.max_hours, 0.0),
        time_warp=route.time_warp,
    )


@inner_kernel
def keeps_limits(vehicle: Any, route: Segment) -> bool:
    """Say whether a route has no excess at all."""
    return max(route_excess(vehicle, route)) == 0


@inner_kernel
def is_away(vehicle: Any, depot: int) -> bool:
    """Say whether the vehicle type has a home, and this depot is not it."""
    return (vehicle.home != NO_HOME) & (vehicle.home != depot)


@inner_kernel
def count_refusals(forbidden: np.ndarray, site: Any, depot: int, vehicle: Any) -> int:
    """Count which of this depot and this vehicle type may not serve a customer: 0, 1 or 2."""
    row = site.forbidden_row
    return int(forbidden[row, depot]) + int(forbidden[row, vehicle.forbidden_column])
