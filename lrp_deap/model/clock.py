"""Times of day, and the schedule of one route. Times count from midnight."""

import math
from collections.abc import Sequence
from typing import NamedTuple


class Visit(NamedTuple):
    """In hours. Service starts from `earliest` to `latest`."""

    drive: float  # to get there
    earliest: float
    latest: float
    service: float


class Schedule(NamedTuple):
    departure: float
    arrivals: tuple[float, ...]
    starts: tuple[float, ...]
    ready: float  # when the last service ends


def clock_time(minutes: float) -> str:
    """As 8:05, or as 26:00 for the next morning."""
    return "{}:{:02}".format(*divmod(round(minutes), 60)) if math.isfinite(minutes) else "never"


def schedule(opens: float, visits: Sequence[Visit]) -> Schedule:
    """Leave at the earliest moment, from `opens`, that gives the route its shortest duration."""
    early = _follow(opens, visits)
    idle, slack = 0.0, math.inf
    for visit, arrival, start in zip(visits, early.arrivals, early.starts, strict=True):
        if math.isinf(arrival):
            return early
        idle += start - arrival
        slack = min(slack, idle + visit.latest - start)
    delay = min(idle, slack)
    return _follow(opens + delay, visits) if delay > 0 else early


def _follow(departure: float, visits: Sequence[Visit]) -> Schedule:
    clock, arrivals, starts = departure, [], []
    for visit in visits:
        arrivals.append(clock + visit.drive)
        starts.append(max(arrivals[-1], visit.earliest))
        clock = starts[-1] + visit.service
    return Schedule(departure, tuple(arrivals), tuple(starts), clock)
