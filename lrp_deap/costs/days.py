"""The working day: several trips, pickups, open routes and shifts.

A `Stretch` is a segment with its `Cargo`, and any two join in constant time. A reload is a visit to
the depot, which takes time like any other and *closes* a trip: its excess is booked, and the next
trip starts empty. A stretch that is closed at one end can only grow at the other.

Only scenarios with such rules have records with the fields that `unless_day` looks for.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from lrp_deap.costs.segments import Leg, Segment, customer_visit, depot_visit, merge, new_segment
from lrp_deap.kernels.compiling import folding_kernel, inner_kernel
from lrp_deap.kernels.variants import unless_given

unless_day = partial(unless_given, ("pickup", "max_trips", "reloads_after", "cargo"))


class Cargo(NamedTuple):
    """The first five fields are of the trip that is still open, and the others of all trips."""

    delivered: float
    collected: float
    peak: float  # the highest load on any leg
    volume: float
    km: float
    load_km: float  # each leg's km times its load
    overload: float  # the closed trips' excess of weight
    overvolume: float
    reloads: float


class Stretch(NamedTuple):
    """The segment's `load` is its throughput, and its `load_km` mean nothing."""

    segment: Segment
    cargo: Cargo


CARGO = np.dtype([(name, "f8") for name in Cargo._fields])


@inner_kernel
def _no_cargo(reloads: float) -> Cargo:
    return Cargo(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, reloads)


@inner_kernel
def order_visit(site: Any) -> Stretch:
    """Make the stretch that serves one customer."""
    peak = max(site.delivery, site.pickup)
    cargo = Cargo(site.delivery, site.pickup, peak, site.volume, 0.0, 0.0, 0.0, 0.0, 0.0)
    return Stretch(customer_visit(site), cargo)


@inner_kernel
def day_start(depot: Any, vehicle: Any) -> Stretch:
    """Make the stretch with which a vehicle first leaves the depot at this site."""
    return Stretch(new_segment(earliest=max(depot.earliest, vehicle.shift_start)), _no_cargo(0.0))


@inner_kernel
def day_end(depot: Any, vehicle: Any) -> Stretch:
    """Make the stretch with which its route ends. It is reached by the `last_leg`."""
    latest = min(depot.latest, vehicle.shift_end) if vehicle.returns else vehicle.shift_end
    return Stretch(new_segment(latest=latest), _no_cargo(0.0))


@inner_kernel
def last_leg(vehicle: Any, home: Leg) -> Leg:
    """Give the leg after a route's last customer, from the one that leads `home`."""
    return home if vehicle.returns else Leg(0.0, 0.0)


@folding_kernel
def join(first: Stretch, leg: Leg, second: Stretch) -> Stretch:
    """Make the stretch that runs `first`, drives the `leg` and runs `second`, in one trip."""
    one, other = first.cargo, second.cargo
    carried = other.delivered * (one.km + leg.km) + one.collected * (leg.km + other.km)
    cargo = Cargo(
        delivered=one.delivered + other.delivered,
        collected=one.collected + other.collected,
        peak=max(one.peak + other.delivered, one.collected + other.peak),
        volume=one.volume + other.volume,
        km=one.km + leg.km + other.km,
        load_km=one.load_km + carried + other.load_km,
        overload=one.overload + other.overload,
        overvolume=one.overvolume + other.overvolume,
        reloads=one.reloads + other.reloads,
    )
    return Stretch(merge(first.segment, leg, second.segment, True), cargo)


@inner_kernel
def _reload(depot: Any, vehicle: Any) -> Stretch:
    return Stretch(new_segment(duration=vehicle.reload_hours, latest=depot.latest), _no_cargo(1.0))


@inner_kernel
def _closed(stretch: Stretch, vehicle: Any) -> Stretch:
    own = stretch.cargo
    overload = own.overload + max(own.peak - vehicle.capacity, 0.0)
    overvolume = own.overvolume + max(own.volume - vehicle.volume, 0.0)
    cargo = Cargo(0.0, 0.0, 0.0, 0.0, 0.0, own.load_km, overload, overvolume, own.reloads)
    return Stretch(stretch.segment, cargo)


@inner_kernel
def then_reload(head: Stretch, to_depot: Leg, depot: Any, vehicle: Any) -> Stretch:
    """Extend the start of a day by a reload."""
    return _closed(join(head, to_depot, _reload(depot, vehicle)), vehicle)


@inner_kernel
def reload_before(tail: Stretch, from_depot: Leg, depot: Any, vehicle: Any) -> Stretch:
    """Put a reload before the end of a day."""
    return _closed(join(_reload(depot, vehicle), from_depot, tail), vehicle)


@inner_kernel
def may_reload(cargo: Any, vehicle: Any) -> bool:
    """Say whether the vehicle has a trip to spare."""
    return cargo.reloads + 1 < vehicle.max_trips


@inner_kernel
def totals_of(day: Stretch) -> Segment:
    """Give a day as `route_value` prices it. Its load is its throughput."""
    return _with_loads(day, day.segment.load, day.segment.volume)


@inner_kernel
def as_limited(day: Stretch, vehicle: Any) -> Segment:
    """Give a day with the load and the volume of one trip that has all its trips' excess.

    So `route_excess` and `route_value` both hold for it.
    """
    own = day.cargo
    load = max(own.peak, vehicle.capacity) + own.overload if own.overload > 0 else own.peak
    volume = max(own.volume, vehicle.volume) + own.overvolume if own.overvolume > 0 else own.volume
    return _with_loads(day, load, volume)


@inner_kernel
def _with_loads(day: Stretch, load: float, volume: float) -> Segment:
    own = day.segment
    return Segment(
        own.duration, own.time_warp, own.earliest, own.waiting, own.latency, own.km,
        day.cargo.load_km, own.stops, load, volume, own.latest,
    )  # fmt: skip


@inner_kernel
def _day_for_one(depot: Any, vehicle: Any, there: Leg, site: Any, back: Leg, _: bool) -> Segment:
    head = join(day_start(depot, vehicle), there, order_visit(site))
    return as_limited(join(head, last_leg(vehicle, back), day_end(depot, vehicle)), vehicle)


@unless_day(_day_for_one)
@inner_kernel
def route_for_one(
    depot: Any, vehicle: Any, there: Leg, site: Any, back: Leg, windows: bool
) -> Segment:
    """Make the route from a depot's site to one customer alone, as its limits see it."""
    home = depot_visit(depot)
    return merge(merge(home, there, customer_visit(site), windows), back, home, windows)


@inner_kernel
def _returns(vehicle: Any) -> bool:
    return vehicle.returns


@unless_day(_returns)
@inner_kernel
def returns(vehicle: Any) -> bool:
    """Say whether a vehicle type drives home."""
    return True


@inner_kernel
def stored_cargo(record: Any) -> Cargo:
    """Read a `CARGO` record."""
    return Cargo(
        record.delivered, record.collected, record.peak, record.volume, record.km, record.load_km,
        record.overload, record.overvolume, record.reloads,
    )  # fmt: skip


@inner_kernel
def store_cargo(record: Any, cargo: Cargo) -> None:
    """Write a `CARGO` record."""
    (
        record.delivered, record.collected, record.peak, record.volume, record.km, record.load_km,
        record.overload, record.overvolume, record.reloads,
    ) = cargo  # fmt: skip
