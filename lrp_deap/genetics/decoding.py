"""The compiled decoder: from genes to routes, objectives and how far a plan is from feasible.

Vehicles that have a depot go in their order, then idle ones if customers are left. Each takes the
next customers while they keep its limits and its depot's. One whose type cannot take the next
customer lets the first that can go ahead. A depot that any period of a stage opens is open in all
of them. With territories, a customer's first visit in a stage decides its depot.
"""

from typing import NamedTuple

import numpy as np

from lrp_deap.costs.days import returns
from lrp_deap.costs.pricing import OBJECTIVE_COUNT, ownership_cost, route_value, switching_cost
from lrp_deap.costs.records import NO_HOME
from lrp_deap.costs.segments import SEGMENT, Segment, soonest_end, store
from lrp_deap.genetics.arrays import (
    ENDS_YEAR,
    FIRST_CELL,
    FIRST_SITE,
    LOCATIONS,
    STAGE_START,
    Tables,
)
from lrp_deap.genetics.carrying import end_of_driving, hand_over, put_carried_last
from lrp_deap.genetics.driving import drive, stops_that_fit
from lrp_deap.genetics.individual import CUSTOMERS, DEPOTS, END, KEPT_OPEN, STOP_LIMITS, VEHICLES
from lrp_deap.genetics.periods import CLOSED, Period, is_full, leg_between, note_route, reset_bases
from lrp_deap.genetics.validity import find_fault
from lrp_deap.kernels.compiling import inner_kernel, kernel, shared_kernel
from lrp_deap.kernels.references import by_reference

VIOLATION = OBJECTIVE_COUNT  # the column after the objectives
# A route as the decoder reports it. `last_start` is the hour at which its last service starts.
DECODED_ROUTE = np.dtype(
    [
        *((name, "i8") for name in ("period", "depot", "type", "trips")),
        ("last_start", "f8"),
        ("segment", SEGMENT),
    ]
)


class _Work(NamedTuple):
    """Scratch space for decoding one chromosome."""

    shipped: np.ndarray
    departed: np.ndarray
    homes: np.ndarray
    out: np.ndarray
    bases: np.ndarray
    based: np.ndarray
    fitted: np.ndarray
    queue: np.ndarray  # the vehicles, in the order that they get their turn
    unfit_at: np.ndarray  # by vehicle type: the last position whose customer it could not take
    sums: np.ndarray  # by period: its routes' objectives and violation
    routes_by_type: np.ndarray  # in the current period
    needed: np.ndarray  # by vehicle type: the most that any stage of this year has needed so far
    routes: np.ndarray
    reported: np.ndarray  # one number: how many of `routes` are filled


@kernel
def decode_rows(
    genes: np.ndarray, decoded: np.ndarray, values: np.ndarray, routes: np.ndarray, tables: Tables
) -> int:
    """Decode each row of `genes`. Return the first `validity` fault, or 0.

    A row of `values` receives the three objectives and the violation. A row of `decoded` is laid
    out like the genes. It receives the vehicles in the order that they left, padded with -1; for
    each of those its depot (from 1) and its number of stops; and a flag for each open depot.
    The carrier's orders come last among its customers, and its `reloads` have `carrying`'s marks.
    `routes` receives the first routes, as far as it has room.
    """
    work = _Work(
        np.empty(len(tables.depots)),
        np.empty(len(tables.depots), np.int64),
        np.empty(tables.tied, np.int64),
        np.empty((len(tables.depots), len(tables.fleet)), np.int64),
        np.empty((len(tables.depots), len(tables.fleet)), np.int64),
        np.empty(len(tables.fleet), np.int64),
        np.empty(1, SEGMENT),
        np.empty(len(tables.vehicle_types), np.int64),
        np.empty(len(tables.fleet), np.int64),
        np.empty((len(tables.layout), VIOLATION + 1)),
        np.empty(len(tables.fleet), np.int64),
        np.empty(len(tables.fleet), np.int64),
        routes,
        np.zeros(1, np.int64),
    )
    for row in range(len(genes)):
        fault = find_fault(genes[row], tables.layout)
        if fault:
            return fault
        _decode(tables, work, genes[row], decoded[row], values[row])
    return 0


@shared_kernel
def _decode(
    tables: Tables, work: _Work, genes: np.ndarray, decoded: np.ndarray, values: np.ndarray
) -> None:
    tables, work = by_reference(tables), by_reference(work)
    for vehicle_type in range(len(tables.fleet)):
        work.needed[vehicle_type] = 0
    for tie in range(tables.tied):
        work.homes[tie] = -1
    for period_index in range(len(tables.layout)):
        _decode_period(tables, work, period_index, genes, decoded)
        if tables.periods[period_index, ENDS_YEAR] and period_index + 1 < len(tables.layout):
            for vehicle_type in range(len(tables.fleet)):
                owning = ownership_cost(tables.fleet[vehicle_type], work.needed[vehicle_type])
                work.sums[period_index, 0] += owning
                work.needed[vehicle_type] = 0
    _open_throughout_stages(tables, decoded)
    # Sums are made period by period: another order rounds otherwise, and changes seeded runs.
    for column in range(VIOLATION + 1):
        values[column] = 0.0
    for period_index in range(len(tables.layout)):
        for column in range(VIOLATION + 1):
            values[column] += work.sums[period_index, column]
        _add_depots(tables, period_index, decoded, values)
    for vehicle_type in range(len(tables.fleet)):
        values[0] += ownership_cost(tables.fleet[vehicle_type], work.needed[vehicle_type])


@inner_kernel
def _open_throughout_stages(tables: Tables, decoded: np.ndarray) -> None:
    """Give each period the depots of its stage's last one, which has kept all that were opened."""
    for later in range(len(tables.layout) - 1, 0, -1):
        if tables.periods[later, STAGE_START] < later:
            flags, flags_before = (
                tables.layout[later, KEPT_OPEN],
                tables.layout[later - 1, KEPT_OPEN],
            )
            for depot in range(len(tables.depots)):
                decoded[flags_before + depot] = decoded[flags + depot]


@inner_kernel
def _add_depots(tables: Tables, period_index: int, decoded: np.ndarray, values: np.ndarray) -> None:
    """Add a period's depots to the objectives, once all periods have been decoded."""
    flags, flags_before = (
        tables.layout[period_index, KEPT_OPEN],
        tables.layout[period_index - 1, KEPT_OPEN],
    )
    for depot in range(len(tables.depots)):
        record, is_open = tables.depots[depot], decoded[flags + depot] != 0
        was_open = decoded[flags_before + depot] != 0 if period_index else record.open_at_start
        for objective in range(OBJECTIVE_COUNT):
            switching = switching_cost(record, was_open, is_open) if objective == 0 else 0.0
            values[objective] += (
                is_open * tables.running[period_index, depot, objective] + switching
            )


@shared_kernel
def _decode_period(
    tables: Tables, work: _Work, period_index: int, genes: np.ndarray, decoded: np.ndarray
) -> None:
    """Send out vehicles until all of a period's customers are served.

    Periods must be decoded in order, as `work.shipped` tells each which depots were open before.
    """
    starts, fleet_size, sums = tables.layout[period_index], len(work.queue), work.sums[period_index]
    period = Period(
        order=genes[starts[CUSTOMERS] : starts[STOP_LIMITS]],
        customers=tables.sites[tables.periods[period_index, FIRST_SITE] :],
        first_cell=tables.periods[period_index, FIRST_CELL],
        locations=tables.periods[period_index, LOCATIONS],
        shipped=work.shipped,
        departed=work.departed,
        ties=tables.ties[tables.periods[period_index, FIRST_SITE] :],
        homes=work.homes,
        out=work.out,
        bases=work.bases,
        based=work.based,
        fitted=work.fitted,
        reloads=genes[starts[END] : starts[-1]],
        marks=decoded[starts[END] : starts[-1]],
    )
    _line_up(work, genes, starts)
    for vehicle in range(fleet_size):
        decoded[starts[VEHICLES] + vehicle] = -1
    for column in range(VIOLATION + 1):
        sums[column] = 0.0
    within_stage = tables.periods[period_index, STAGE_START] < period_index
    reset_bases(tables, period, within_stage)
    served, routes, opened = 0, 0, _open_first_depots(tables, period, within_stage)
    repeats, must_drive = tables.repeats[period_index], end_of_driving(period)
    while served < len(period.order):
        is_idle = routes == fleet_size or genes[starts[DEPOTS] + work.queue[routes]] == 0
        if is_idle and hand_over(period, served, repeats, sums):
            served += 1
            continue
        vehicle, depot, fitting = _call_up(
            tables, work, period, genes, starts, routes, served, opened
        )
        if fitting == 0 and hand_over(period, served, repeats, sums):
            served += 1
            continue
        routes += 1
        # The last vehicle takes all that no carrier does, fitting or not.
        stops = max(fitting, must_drive - served if routes == fleet_size else 1)
        opened += period.shipped[depot] == CLOSED
        vehicle_type = tables.vehicle_types[vehicle]
        route, violation = drive(
            tables, period, depot, vehicle_type, served, stops, stops == fitting
        )
        # This also opens a depot that was `CLOSED`, which is negative.
        period.shipped[depot] = max(0.0, period.shipped[depot]) + route.load
        for objective in range(OBJECTIVE_COUNT):
            sums[objective] += route_value(
                tables.rates[period_index, vehicle_type, objective], route
            )
            sums[objective] += tables.per_unit[period_index, depot, objective] * route.load
        work.routes_by_type[vehicle_type] += 1
        sums[VIOLATION] += violation + is_full(tables, period, depot, vehicle_type)
        note_route(tables, period, depot, vehicle_type, served, stops)
        needed = max(work.routes_by_type[vehicle_type], period.based[vehicle_type])
        work.needed[vehicle_type] = max(work.needed[vehicle_type], needed)
        decoded[starts[VEHICLES] + routes - 1] = vehicle
        decoded[starts[DEPOTS] + vehicle], decoded[starts[STOP_LIMITS] + vehicle] = depot + 1, stops
        served += stops
        if work.reported[0] < len(work.routes):
            _report(tables, work, period, period_index, depot, vehicle_type, served, route)
    put_carried_last(period, decoded[starts[CUSTOMERS] : starts[STOP_LIMITS]])
    _keep_idle_depots(tables, period, genes, starts, opened)
    for depot in range(len(tables.depots)):
        decoded[starts[KEPT_OPEN] + depot] = period.shipped[depot] != CLOSED


@inner_kernel
def _report(
    tables: Tables,
    work: _Work,
    period: Period,
    period_index: int,
    depot: int,
    vehicle_type: int,
    served: int,
    route: Segment,
) -> None:
    record, last = work.routes[work.reported[0]], period.customers[period.order[served - 1]]
    record.period, record.depot, record.type = period_index, depot, vehicle_type
    store(record.segment, route)
    home = leg_between(tables, period, tables.fleet[vehicle_type], last.location, depot).hours
    home = home if home < np.inf and returns(tables.fleet[vehicle_type]) else 0.0
    record.last_start, record.trips = soonest_end(route) - last.service_hours - home, 1
    for position in range(served - int(route.stops), served if len(period.marks) else 0):
        record.trips += period.marks[period.order[position]]
    work.reported[0] += 1


@inner_kernel
def _keep_idle_depots(
    tables: Tables, period: Period, genes: np.ndarray, starts: np.ndarray, opened: int
) -> None:
    """Open the depots without a route that the genes keep open, as far as the rules allow."""
    for depot in range(len(tables.depots)):
        kept = period.shipped[depot] == CLOSED and genes[starts[KEPT_OPEN] + depot] != 0
        if kept and _may_use(tables, period, depot, opened):
            period.shipped[depot] = 0.0
            opened += 1


@inner_kernel
def _line_up(work: _Work, genes: np.ndarray, starts: np.ndarray) -> None:
    """Queue the vehicles that have a depot, and then the idle ones."""
    filled = 0
    for idle in (False, True):
        for turn in range(len(work.queue)):
            vehicle = genes[starts[VEHICLES] + turn]
            if (genes[starts[DEPOTS] + vehicle] == 0) == idle:
                work.queue[filled] = vehicle
                filled += 1
    for vehicle_type in range(len(work.unfit_at)):
        work.unfit_at[vehicle_type], work.routes_by_type[vehicle_type] = -1, 0


@inner_kernel
def _open_first_depots(tables: Tables, period: Period, within_stage: bool) -> int:
    """Open the depots that must open or stay open, close the others, and count the open ones."""
    opened = 0
    for depot in range(len(tables.depots)):
        stays = within_stage and period.shipped[depot] != CLOSED
        is_open = stays or tables.depots[depot].must_open
        period.shipped[depot], period.departed[depot] = 0.0 if is_open else CLOSED, 0
        opened += is_open
    return opened


@inner_kernel
def _call_up(
    tables: Tables,
    work: _Work,
    period: Period,
    genes: np.ndarray,
    starts: np.ndarray,
    routes: int,
    served: int,
    opened: int,
) -> tuple[int, int, int]:
    """Take from the queue the first vehicle that can serve the next customer, or else its first.

    So many `routes` have left before. Returns the vehicle, its depot and the stops that fit it.
    """
    queue, turn, depot, stops = work.queue, routes, -1, 0
    for position in range(routes, len(queue) if len(tables.fleet) > 1 else routes + 1):
        vehicle = queue[position]
        vehicle_type = tables.vehicle_types[vehicle]
        if work.unfit_at[vehicle_type] != served:
            limit = min(genes[starts[STOP_LIMITS] + vehicle], len(period.order) - served)
            wish = genes[starts[DEPOTS] + vehicle] - 1
            home, stops = _set_out(tables, period, vehicle_type, wish, served, limit, opened)
            if stops > 0 or position == routes:
                turn, depot = position, home
            if stops > 0:
                break
            work.unfit_at[vehicle_type] = served
    vehicle = queue[turn]
    for position in range(turn, routes, -1):
        queue[position] = queue[position - 1]
    return vehicle, depot, stops


@inner_kernel
def _may_use(tables: Tables, period: Period, depot: int, opened: int) -> bool:
    """Say whether the depot is open, or may open beside the `opened` others."""
    may_open = opened < tables.most_open and not tables.depots[depot].must_close
    return may_open or period.shipped[depot] != CLOSED


@inner_kernel
def _set_out(
    tables: Tables,
    period: Period,
    vehicle_type: int,
    wish: int,
    served: int,
    limit: int,
    opened: int,
) -> tuple[int, int]:
    """Find a vehicle's depot and its stops. A type with a home ignores its gene's `wish`."""
    home = tables.fleet[vehicle_type].home
    depot = wish if home == NO_HOME else home
    if (
        depot >= 0
        and _may_use(tables, period, depot, opened)
        and not is_full(tables, period, depot, vehicle_type)
    ):
        stops = stops_that_fit(tables, period, depot, vehicle_type, served, limit)
        if stops > 0 or home != NO_HOME:
            return depot, stops
    depot = _other_depot(tables, period, vehicle_type, served, opened)
    if home != NO_HOME or is_full(tables, period, depot, vehicle_type):
        return depot, 0
    return depot, stops_that_fit(tables, period, depot, vehicle_type, served, limit)


@inner_kernel
def _other_depot(
    tables: Tables, period: Period, vehicle_type: int, served: int, opened: int
) -> int:
    """Choose a depot for the next customer: by whether it fits, whether it is open, and km."""
    location = period.customers[period.order[served]].location
    best, best_rank, best_km = 0, 4, np.inf
    for depot in range(len(tables.depots)):
        if _may_use(tables, period, depot, opened):
            unfit = stops_that_fit(tables, period, depot, vehicle_type, served, 1) == 0
            unfit |= is_full(tables, period, depot, vehicle_type)
            rank = 2 * unfit + (period.shipped[depot] == CLOSED)
            km = leg_between(tables, period, tables.fleet[vehicle_type], depot, location).km
            if rank < best_rank or (rank == best_rank and km < best_km):
                best, best_rank, best_km = depot, rank, km
    return best
