"""Segments: summaries of consecutive visits, any two of which merge in constant time.

The times follow Vidal, Crainic, Gendreau and Prins (2013). A vehicle that reaches a window too late
is taken back in time to its end, and the hours that this takes are its *time warp*. A route keeps
all its windows exactly if it has none. All times are in hours.
"""

from typing import Any, NamedTuple

import numpy as np

from lrp_deap.kernels.compiling import folding_kernel, inner_kernel


class Segment(NamedTuple):
    """What a vehicle does from its first visit to its last.

    A whole route starts and ends at its depot, and leaves at `earliest`. Several functions below
    list the fields by position, so change them together.
    """

    duration: float  # the least possible: driving, service and waiting
    time_warp: float
    earliest: float  # the first start that gives this duration and time warp
    waiting: float  # for windows to open
    latency: float  # the sum of its services' starts less their windows' openings, from `earliest`
    km: float
    load_km: float  # each delivery times the km to it
    stops: float  # customers
    load: float  # that it delivers
    volume: float
    latest: float  # the last start that gives this duration and time warp


class Leg(NamedTuple):
    """The drive from one visit to the next."""

    km: float
    hours: float


SEGMENT = np.dtype([(name, "f8") for name in Segment._fields])


@inner_kernel
def new_segment(
    stops: Any = 0.0,
    load: Any = 0.0,
    volume: Any = 0.0,
    km: Any = 0.0,
    load_km: Any = 0.0,
    duration: Any = 0.0,
    earliest: Any = 0.0,
    latest: Any = np.inf,
    latency: Any = 0.0,
) -> Segment:
    """Make a segment from the fields that matter to the caller."""
    return Segment(duration, 0.0, earliest, 0.0, latency, km, load_km, stops, load, volume, latest)


@inner_kernel
def customer_visit(site: Any) -> Segment:
    """Make the segment that serves one customer."""
    return new_segment(
        stops=1.0,
        load=site.demand,
        volume=site.volume,
        duration=site.service_hours,
        earliest=site.earliest,
        latest=site.latest,
    )


@inner_kernel
def depot_visit(site: Any) -> Segment:
    """Make the segment with which a route leaves its depot, or comes home."""
    return new_segment(earliest=site.earliest, latest=site.latest)


@folding_kernel
def merge(first: Segment, leg: Leg, second: Segment, windows: bool) -> Segment:
    """Make the segment that runs `first`, drives the `leg` and runs `second`.

    The leg must be finite. `windows` may be False if all visits have the same `earliest` and no
    `latest`, which saves most of the work.

    All fields are exact but for one case. If `second` has several stops, and the vehicle reaches
    it early or late, the latency is an estimate. So merging stop by stop is always exact.
    """
    km = first.km + leg.km
    # From the start of `first` until the vehicle reaches `second`, as a clock would show it.
    shift = first.duration - first.time_warp + leg.hours
    waiting, time_warp, earliest, latest = 0.0, 0.0, first.earliest, first.latest
    added_latency = second.stops * shift
    if windows:
        waiting = max(second.earliest - shift - first.latest, 0.0)
        time_warp = max(first.earliest + shift - second.latest, 0.0)
        earliest = min(max(second.earliest - shift, first.earliest), first.latest)
        latest = max(min(second.latest - shift, first.latest), first.earliest)
        # A segment that starts after its `earliest` serves each of its stops that much later.
        second_starts = min(max(earliest + shift, second.earliest), second.latest)
        added_latency = first.stops * (earliest - first.earliest)
        added_latency += second.stops * (second_starts - second.earliest)
    return Segment(
        stops=first.stops + second.stops,
        load=first.load + second.load,
        volume=first.volume + second.volume,
        km=km + second.km,
        load_km=first.load_km + second.load * km + second.load_km,
        duration=first.duration + leg.hours + waiting + second.duration,
        time_warp=first.time_warp + time_warp + second.time_warp,
        waiting=first.waiting + waiting + second.waiting,
        earliest=earliest,
        latest=latest,
        latency=first.latency + added_latency + second.latency,
    )


@inner_kernel
def soonest_end(segment: Any) -> float:
    """Give the clock time at which a segment's last service ends, if it starts at `earliest`."""
    return segment.earliest + segment.duration - segment.time_warp


@inner_kernel
def with_order(segment: Segment, site: Any) -> Segment:
    """Add a customer's order to a segment, but not yet the km and the time that it takes."""
    return Segment(
        segment.duration, segment.time_warp, segment.earliest, segment.waiting, segment.latency,
        segment.km, segment.load_km, segment.stops + 1, segment.load + site.demand,
        segment.volume + site.volume, segment.latest,
    )  # fmt: skip


@inner_kernel
def stored(record: Any) -> Segment:
    """Read a segment from a `SEGMENT` record."""
    return Segment(
        record.duration, record.time_warp, record.earliest, record.waiting, record.latency,
        record.km, record.load_km, record.stops, record.load, record.volume, record.latest,
    )  # fmt: skip


@inner_kernel
def store(record: Any, segment: Segment) -> None:
    """Write a segment to a `SEGMENT` record."""
    (
        record.duration, record.time_warp, record.earliest, record.waiting, record.latency,
        record.km, record.load_km, record.stops, record.load, record.volume, record.latest,
    ) = segment  # fmt: skip
