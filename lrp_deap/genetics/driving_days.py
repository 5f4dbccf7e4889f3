"""One vehicle on the next customers of a chromosome, under the rules of the working day.

It reloads before a customer whose gene says so, or whose order would not fit, while it has trips.
"""

from typing import Any

import numpy as np

from lrp_deap.costs.days import (
    Stretch,
    as_limited,
    day_end,
    day_start,
    join,
    last_leg,
    may_reload,
    order_visit,
    then_reload,
    totals_of,
)
from lrp_deap.costs.limits import is_away, keeps_limits
from lrp_deap.costs.segments import Leg, Segment
from lrp_deap.genetics.arrays import Tables
from lrp_deap.genetics.periods import Period, leg_between, refusals, room_at, violation_of
from lrp_deap.kernels.compiling import inner_kernel, shared_kernel


@shared_kernel
def _visit(
    tables: Tables, period: Period, depot: int, vehicle: Any, head: Stretch, stop: int
) -> tuple[Stretch, int]:
    """Drive on to the customer at this position. Also count the rules that this breaks outright."""
    customer, sites = period.order[stop], period.customers
    site, is_first = sites[customer], head.segment.stops == 0
    here: Any = depot if is_first else np.int64(sites[period.order[stop - 1]].location)
    broken, visit = refusals(tables, period, customer, depot, vehicle), order_visit(site)
    cargo = join(head, Leg(0.0, 0.0), visit).cargo
    is_full = cargo.peak > vehicle.capacity or cargo.volume > vehicle.volume
    if (is_full or period.reloads[customer]) and not is_first and may_reload(cargo, vehicle):
        leg, missing = _road(leg_between(tables, period, vehicle, here, depot))
        head, here = then_reload(head, leg, tables.sites[depot], vehicle), depot
        broken += missing
    leg, missing = _road(leg_between(tables, period, vehicle, here, site.location))
    return join(head, leg, visit), broken + missing


@shared_kernel
def _ended(
    tables: Tables, period: Period, depot: int, vehicle: Any, head: Stretch, stop: int
) -> tuple[Stretch, int]:
    """End the day after the customer at this position."""
    here = period.customers[period.order[stop]].location
    leg, missing = _road(last_leg(vehicle, leg_between(tables, period, vehicle, here, depot)))
    return join(head, leg, day_end(tables.sites[depot], vehicle)), missing


@inner_kernel
def _road(leg: Leg) -> tuple[Leg, int]:
    return (leg, 0) if leg.km < np.inf else (Leg(0.0, 0.0), 1)


@shared_kernel
def stops_that_fit(
    tables: Tables, period: Period, depot: int, vehicle_type: int, served: int, limit: int
) -> int:
    """Do what `driving.stops_that_fit` does, but leave the route to `drive`."""
    vehicle, fitting = tables.fleet[vehicle_type], 0
    head, room = day_start(tables.sites[depot], vehicle), room_at(tables, period, depot)
    for stop in range(served, served + limit if limit else len(period.order)):
        head, broken = _visit(tables, period, depot, vehicle, head, stop)
        if (
            broken
            or head.segment.load > room
            or not keeps_limits(vehicle, as_limited(head, vehicle))
        ):
            break
        day, broken = _ended(tables, period, depot, vehicle, head, stop)
        if not broken and keeps_limits(vehicle, as_limited(day, vehicle)):
            fitting = stop + 1 - served
    return fitting


@shared_kernel
def drive(
    tables: Tables, period: Period, depot: int, vehicle_type: int, served: int, stops: int, _: bool
) -> tuple[Segment, float]:
    """Do what `driving.drive` does, and mark the route's reloads."""
    vehicle = tables.fleet[vehicle_type]
    head, broken_rules = day_start(tables.sites[depot], vehicle), int(is_away(vehicle, depot))
    for stop in range(served, served + stops):
        reloads = head.cargo.reloads
        head, broken = _visit(tables, period, depot, vehicle, head, stop)
        period.marks[period.order[stop]] = head.cargo.reloads > reloads
        broken_rules += broken
    day, broken = _ended(tables, period, depot, vehicle, head, served + stops - 1)
    limited, throughput = as_limited(day, vehicle), day.segment.load
    room = room_at(tables, period, depot)
    return totals_of(day), violation_of(vehicle, limited, throughput, room, broken_rules + broken)
