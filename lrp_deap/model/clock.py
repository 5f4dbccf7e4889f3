"""Times of day, and the schedule of one route. Times count from midnight."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

# In hours: the drive to get there, the earliest and the latest start of service, and the service.
Visit = tuple[float, float, float, float]


class Schedule(NamedTuple):
    departure: float
    arrivals: tuple[float, ...]
    starts: tuple[float, ...]
    ready: float  # when the last service ends

    def without(self, visits: Sequence[int]) -> "Schedule":
        """Leave out the visits with these numbers."""
        if not visits:
            return self
        kept = sorted(set(range(len(self.starts))) - set(visits))
        arrivals, starts = (tuple(own[k] for k in kept) for own in (self.arrivals, self.starts))
        return self._replace(arrivals=arrivals, starts=starts)


def clock_time(minutes: float) -> str:
    """As 8:05, or as 26:00 for the next morning."""
    return _whole_clock_time(round(minutes)) if math.isfinite(minutes) else "never"


@lru_cache(maxsize=4096)
def _whole_clock_time(minutes: int) -> str:
    return "{}:{:02}".format(*divmod(minutes, 60))


def schedule(opens: float, visits: Sequence[Visit]) -> Schedule:
    """Leave at the earliest moment, from `opens`, that gives the route its shortest duration."""
    early = _follow(opens, visits)
    if early.arrivals == early.starts or math.inf in early.arrivals:
        return early
    waiting, slack = 0.0, math.inf
    for (_, _, latest, _), arrival, start in zip(visits, early.arrivals, early.starts, strict=True):
        waiting += start - arrival
        slack = min(slack, waiting + latest - start)
    delay = min(waiting, slack)
    return _follow(opens + delay, visits) if delay > 0 else early


def _follow(departure: float, visits: Sequence[Visit]) -> Schedule:
    clock, arrivals, starts = departure, [], []
    for drive, earliest, _, service in visits:
        arrivals.append(clock := clock + drive)
        starts.append(clock := earliest if clock < earliest else clock)
        clock += service
    return Schedule(departure, tuple(arrivals), tuple(starts), clock)
