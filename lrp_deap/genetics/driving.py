"""One vehicle on the next customers of a chromosome: how many it takes, and what that gives."""

import numpy as np

from lrp_deap.costs.days import unless_day
from lrp_deap.costs.limits import is_away, keeps_limits
from lrp_deap.costs.segments import Leg, Segment, customer_visit, depot_visit, merge, store, stored
from lrp_deap.genetics import driving_days as days
from lrp_deap.genetics.arrays import Tables
from lrp_deap.genetics.periods import Period, leg_between, refusals, room_at, violation_of
from lrp_deap.kernels.compiling import inner_kernel, shared_kernel


@unless_day(days.stops_that_fit)
@shared_kernel
def stops_that_fit(
    tables: Tables, period: Period, depot: int, vehicle_type: int, served: int, limit: int
) -> int:
    """Count how many customers after the `served` ones a vehicle takes, up to any `limit`.

    It takes the most with which it can still come home within its limits. It need not be able to
    turn home earlier, since on real roads the way home may be shorter from a later stop. If it
    takes any, `period.fitted` receives their route.
    """
    vehicle, home = tables.fleet[vehicle_type], depot_visit(tables.sites[depot])
    head, here, fitting, room = home, depot, 0, room_at(tables, period, depot)
    for stops in range(1, (limit or len(period.order) - served) + 1):
        customer = period.order[served + stops - 1]
        site = period.customers[customer]
        leg = leg_between(tables, period, vehicle, here, site.location)
        if leg.km == np.inf or refusals(tables, period, customer, depot, vehicle) > 0:
            break
        head, here = merge(head, leg, customer_visit(site), tables.windows), int(site.location)
        if head.load > room or not keeps_limits(vehicle, head):
            break
        back = leg_between(tables, period, vehicle, here, depot)
        if back.km < np.inf:
            whole = merge(head, back, home, tables.windows)
            if keeps_limits(vehicle, whole):
                store(period.fitted[0], whole)
                fitting = stops
    return fitting


@unless_day(days.drive)
@inner_kernel
def drive(
    tables: Tables,
    period: Period,
    depot: int,
    vehicle_type: int,
    served: int,
    stops: int,
    fits: bool,
) -> tuple[Segment, float]:
    """Drive a route past the next `stops` customers, whether or not it `fits`.

    Returns its segment and its violation, which is 0 if it is feasible and else says how far off.
    """
    if fits:
        return stored(period.fitted[0]), 0.0
    vehicle, home = tables.fleet[vehicle_type], depot_visit(tables.sites[depot])
    route, here, broken_rules = home, depot, int(is_away(vehicle, depot))
    for stop in range(served, served + stops + 1):
        visit, location = home, depot
        if stop < served + stops:
            site = period.customers[period.order[stop]]
            visit, location = customer_visit(site), int(site.location)
            broken_rules += refusals(tables, period, period.order[stop], depot, vehicle)
        leg = leg_between(tables, period, vehicle, here, location)
        if leg.km == np.inf:
            leg, broken_rules = Leg(0.0, 0.0), broken_rules + 1
        route, here = merge(route, leg, visit, tables.windows), location
    room = room_at(tables, period, depot)
    return route, violation_of(vehicle, route, route.load, room, broken_rules)
